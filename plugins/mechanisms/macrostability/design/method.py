"""The method of an assessment whose cover lifts only in a case or at a level."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import levees_of
from plugins.mechanisms.macrostability.model.uplift import can_lift
from plugins.mechanisms.macrostability.schematisation.situations import curve_levels, load_combinations, stage_at
from plugins.mechanisms.macrostability.search.slope_model import MODEL_FACTORS, SlopeModel, own_search
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.sdk import BadInput, Context


def with_method_for_all_situations(model: SlopeModel, given: MacrostabilityInput, context: Context) -> SlopeModel:
    """Return the model with Uplift-Van if a typed head can lift the cover in any situation.

    Where the input or its project asks for circles they stay, with a warning.
    """
    if model.method != "bishop":
        return model
    # Which ridge is weakest is not known yet, and the levels that are derived depend on it.
    per_levee = [replace(model.stage, weakest_levee=levee) for levee in levees_of(model.stage)]
    stages = chain.from_iterable(_stages(stage, given) for stage in per_levee or [model.stage])
    typed = (stage for stage in stages if not stage.water.has_project_heads)
    if not any(can_lift(stage, given.uplift_safety) for stage in typed):
        return model
    if given.method or given.circle or given.stix:
        context.warn(
            f"The uplift safety behind the levee is below {given.uplift_safety:g}, where circles overrate the "
            "stability. Set method to uplift_van."
        )
        return model
    context.warn(
        f"In a case or at a level the uplift safety behind the levee is below {given.uplift_safety:g}, where circles "
        "overrate the stability, so the method is Uplift-Van."
    )
    model = replace(model, method="uplift_van", surfaces=own_search(given, model.stage, "uplift_van"))
    if given.model_factor is None:
        return replace(model, model_factor=MODEL_FACTORS["uplift_van"])
    return model


def _stages(stage: Stage, given: MacrostabilityInput) -> Iterator[Stage]:
    """Yield the ground under each water that may count. The assessment itself reports what is wrong with any."""
    yield stage
    quiet = Context()
    levels = list(given.fragility_levels)
    without_levels = given.model_copy(update={"fragility_levels": [], "traffic_cases": []})
    with suppress(BadInput):
        levels += curve_levels(stage, without_levels, water_level_distribution(given, quiet), quiet)
    for combination in load_combinations(stage, without_levels, quiet):
        yield combination.stage
        for level in levels:
            with suppress(BadInput):
                yield stage_at(combination, level, quiet)
