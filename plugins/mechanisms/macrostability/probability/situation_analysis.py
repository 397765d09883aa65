"""One situation, which is a load combination at a water level: its safety factor and its reliability index."""

from dataclasses import dataclass

from plugins.mechanisms.macrostability.design.conditions import critical_in, mesh_in
from plugins.mechanisms.macrostability.design.describing import describe
from plugins.mechanisms.macrostability.design.limits import warn_of_limits
from plugins.mechanisms.macrostability.design.support import factor_with_lifted_cover, factor_without_support
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.outputs import Situation
from plugins.mechanisms.macrostability.probability.slope_reliability import (
    CERTAIN,
    FailureMode,
    SlopeReliability,
    series_beta,
)
from plugins.mechanisms.macrostability.schematisation.plausibility import warn_of_situation
from plugins.mechanisms.macrostability.schematisation.situations import LoadCombination, stage_at
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.mechanisms.macrostability.soil_inputs import FragilityLevel
from plugins.reliability import probability_of
from plugins.sdk import Context, Message, text

_FORM_OFF = 0.2  # in β: where FORM lies more than this above sampling, the sampled β counts

_AT_LEVEL = text("{name} at {level:.3f} m NAP", "{name} bij {level:.3f} m NAP")
_IN_SITUATION = text("in the situation {name!r}", "in de situatie {name!r}")
_TRAFFIC_SUPPORTS = Message(
    "A load in traffic_cases lies on the polder side, and holds the slope up. Leave it out unless it is there whenever "
    "that case occurs.",
    "Een belasting in traffic_cases ligt aan de polderzijde en steunt het talud. Laat haar weg, tenzij ze er in die "
    "situatie altijd is.",
)
_NEWLY_LIFTED_COVER = Message(
    "In a case or at a level, the slip surface crosses a thin cover that lifts. It keeps the strength which the file "
    "gives it, so the result may be too favourable. Draw that situation in the project.",
    "In een situatie of bij een waterstand doorsnijdt het glijvlak een dunne deklaag die opdrijft. Die houdt de "
    "sterkte uit het bestand, dus het resultaat kan te gunstig zijn. Teken die situatie in het project.",
)
_FORM_NOT_CONVERGED = Message(
    "FORM did not converge in a situation, and importance sampling was used there.",
    "FORM convergeerde in een situatie niet; daar is importance sampling gebruikt.",
)
_FORM_UNCHECKED = Message(
    "Importance sampling gave no estimate in a situation, so FORM is unchecked there.",
    "Importance sampling gaf in een situatie geen schatting, dus FORM is daar niet gecontroleerd.",
)
_FORM_TOO_HIGH = text(
    "FORM's β is over {margin} too high in a situation; the sampled one is used.",
    "De β van FORM is in een situatie meer dan {margin} te hoog; die van de sampling is gebruikt.",
)


@dataclass(frozen=True)
class ComputedSituation:
    """A situation's row in the result, with its ground and its failure modes. With fixed strengths it has no modes."""

    row: Situation
    modes: list[FailureMode]
    stage: Stage


class SituationAnalysis:
    """Computes situations of one model. `design` is the critical surface under the model's own water and loads."""

    def __init__(
        self, model: SlopeModel, design: CriticalSurface, given: MacrostabilityInput, context: Context
    ) -> None:
        self.model = model
        self.design = design
        self.given = given
        self.context = context
        self.reliability = SlopeReliability(model, [pair.as_tuple for pair in given.correlations], context)
        self.is_random = self.reliability.variables.dimension > 0

    def compute(
        self,
        combination: LoadCombination,
        level: FragilityLevel | None,
        earlier: list[FailureMode],
        *,
        is_highest: bool,
    ) -> ComputedSituation:
        """Return a situation with its safety factor and, if the soil has distributions, its reliability.

        Without a `level` the combination has its own water. `earlier` holds the modes of the level below.
        Only at the highest level is a traffic case checked for loads that hold the slope up, as that takes a search.
        """
        model = self.model
        given = self.given
        stage = stage_at(combination, level, self.context)
        name = combination.name
        if level:
            name = _AT_LEVEL.format(name=name, level=level.level)
            if level.phreatic_line is not None or level.head_lines:
                warn_of_situation(stage, self.context)

        mesh = mesh_in(stage, model, given)
        design = self.design
        if stage != model.stage:
            design = model.critical(mesh, model.parameters.design_values(given.material_factors))
        if combination.traffic and is_highest and factor_without_support(stage, model, design, given) is not None:
            self.context.warn(_TRAFFIC_SUPPORTS)
        if stage.water.has_project_heads:
            self._warn_of_newly_lifted_cover(stage, design)

        modes = []
        slip = design.slip
        if self.is_random:
            modes = self.reliability.modes(mesh, design, _IN_SITUATION.format(name=name), earlier)
            slip = modes[0].slip
        warn_of_limits(model, slip, given, self.context)
        row = Situation(
            name=name,
            traffic_case=combination.traffic,
            phreatic_case=combination.phreatic,
            level=_level_of(level),
            safety_factor=design.factor,
            slip_surface=describe(slip),
            **self._reliability_fields(modes),
        )
        return ComputedSituation(row, modes, stage)

    def design_only(self, combination: LoadCombination, level: FragilityLevel | None) -> ComputedSituation:
        """Return a situation that is not reported, with only its safety factor and without warnings."""
        stage = stage_at(combination, level, Context())
        design = critical_in(stage, self.model, self.given)
        row = Situation(
            name=combination.name,
            level=_level_of(level),
            safety_factor=design.factor,
            slip_surface=describe(design.slip),
        )
        return ComputedSituation(row, [], stage)

    def _warn_of_newly_lifted_cover(self, stage: Stage, critical: CriticalSurface) -> None:
        """Warn if a project's cover lifts only under other water than its author drew the lifted zone for."""
        model = self.model
        if factor_with_lifted_cover(stage, model, critical, self.given) is None:
            return
        if factor_with_lifted_cover(model.stage, model, self.design, self.given) is None:
            self.context.warn(_NEWLY_LIFTED_COVER)

    def _reliability_fields(self, modes: list[FailureMode]) -> dict[str, float]:
        """Return a row's β and probability: FORM's, unless sampling on the likeliest surface is clearly lower."""
        if not modes:
            return {}
        beta = series_beta(modes)
        sampling_check = {}
        if any(mode.reliability.sampling_error[0] for mode in modes):
            self.context.warn(_FORM_NOT_CONVERGED)
        if abs(beta) < CERTAIN:
            sampled = self.reliability.sampled(modes[0])
            if sampled.converged[0]:
                sampled_beta = float(sampled.beta[0])
                sampling_check = {"sampled_beta": sampled_beta, "sampling_error": float(sampled.sampling_error[0])}
                if sampled_beta < beta - _FORM_OFF:
                    self.context.warn(_FORM_TOO_HIGH, margin=_FORM_OFF)
                    beta = sampled_beta
            else:
                self.context.warn(_FORM_UNCHECKED)
        return sampling_check | {"beta": beta, "probability": float(probability_of(beta))}


def _level_of(level: FragilityLevel | None) -> float | None:
    if level is None:
        return None
    return level.level
