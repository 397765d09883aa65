"""The method of an assessment whose cover lifts only in a case or at a level."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from plugins.mechanisms.macrostability.design.limits import CIRCLES_OVERRATE
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.flood_level import statistics_of
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import levees_of
from plugins.mechanisms.macrostability.model.uplift import can_lift
from plugins.mechanisms.macrostability.schematisation.situations import curve_levels, load_combinations, stage_at
from plugins.mechanisms.macrostability.search.from_input import model_factor_for, own_method, own_search
from plugins.mechanisms.macrostability.search.slope_model import SlopeModel
from plugins.sdk import BadInput, Context, text

_UPLIFT_VAN_FOR_SITUATION = text(
    "In a case or at a level the uplift safety behind the levee is below {required:g}, where circles overrate the "
    "stability, so the method is Uplift-Van.",
    "In een situatie of bij een waterstand is de opdrukveiligheid achter de kering lager dan {required:g}; "
    "glijcirkels overschatten dan de stabiliteit. De methode is daarom Uplift-Van.",
)


def with_method_for_all_situations(model: SlopeModel, given: MacrostabilityInput, context: Context) -> SlopeModel:
    """Return the model with Uplift-Van if a typed head can lift the cover in any situation.

    Where the input or its project asks for circles they stay, with a warning.
    """
    if model.method != "bishop" or not _lifts_in_any_situation(model.stage, given):
        return model
    if own_method(given) or given.stix:
        context.warn(CIRCLES_OVERRATE, required=given.uplift_safety)
        return model
    context.warn(_UPLIFT_VAN_FOR_SITUATION, required=given.uplift_safety)
    return replace(
        model,
        method="uplift_van",
        surfaces=own_search(given, model.stage, "uplift_van"),
        model_factor=model_factor_for(given, "uplift_van"),
    )


def _lifts_in_any_situation(stage: Stage, given: MacrostabilityInput) -> bool:
    # Which ridge is weakest is not known yet, and the levels that are derived depend on it.
    per_levee = [replace(stage, weakest_levee=levee) for levee in levees_of(stage)]
    for ground in per_levee or [stage]:
        for situation in _stages(ground, given):
            if not situation.water.has_project_heads and can_lift(situation, given.uplift_safety):
                return True
    return False


def _stages(stage: Stage, given: MacrostabilityInput) -> Iterator[Stage]:
    """Yield the ground under each water that may count. The assessment itself reports what is wrong with any."""
    yield stage
    quiet = Context()
    levels = list(given.fragility_levels)
    without_levels = given.model_copy(update={"fragility_levels": [], "traffic_cases": []})
    with suppress(BadInput):
        levels += curve_levels(stage, without_levels, statistics_of(given), quiet)
    for combination in load_combinations(stage, without_levels, quiet):
        yield combination.stage
        for level in levels:
            with suppress(BadInput):
                yield stage_at(combination, level, quiet)
