"""The stable slope and the seepage length, from the design checks of `macrostability` and `piping`."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.stability import check_stability
from plugins.mechanisms.piping.design import cover_holds, design_check, warn_of_default_creep_factor
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.outputs import Bligh, Design
from plugins.mechanisms.piping.subsoil import subsoils
from plugins.mechanisms.profile_screening.fitting import Profile
from plugins.mechanisms.profile_screening.soil_inputs import Aquifer, Piping, SoilColumn, Stability
from plugins.sdk import BadInput, Context, Message, text, validate
from plugins.standards.ipo import IpoClass

SLOPES = [quarters / 4 for quarters in range(4, 81)]
"""The slopes to try, from 1:1 to 1:20."""
POLDER_REACH = 1.0  # m behind the toe, where the groundwater has come down to the polder level
_LEAST_HEIGHT = 0.1  # m
_HANDED_ON = SlopeInput.model_fields.keys() & Stability.model_fields.keys()

OF_STABILITY = text("Stability: {warning}", "Stabiliteit: {warning}")
_OF_PIPING = text("Piping: {warning}", "Piping: {warning}")
_NO_LEVEE = text(
    "the crest of class {ipo_class} does not rise above a hinterland at {ground:g} m NAP; "
    "check the levels, or list stability under not_relevant",
    "de kruin van klasse {ipo_class} komt niet boven een achterland op {ground:g} m NAP; "
    "controleer de niveaus, of zet stability onder not_relevant",
)
_FORELAND_LIMITED = Message(
    "The foreland counts for no more than half of the required seepage length.",
    "Het voorland telt voor hoogstens de helft van de benodigde kwelweglengte.",
)


@dataclass(frozen=True)
class StableSlope:
    """The steepest slope that is stable on every soil, or None if none is, with the least favourable soil."""

    slope: float | None
    soil: str
    safety_factor: float


@dataclass(frozen=True)
class SeepageLength:
    """The length that the chosen rule requires on its worst soil, and the one that Sellmeijer's requires, in m."""

    value: float
    soil: str
    by_sellmeijer: float


@dataclass(frozen=True)
class _Trial:
    """The stability check of one slope on one soil."""

    soil: str
    meets: bool
    safety_factor: float
    warnings: list[str]


@dataclass(frozen=True)
class SlopeSearch:
    """The search for one class's inner slope, on a level hinterland at `ground`. Levels are in m NAP."""

    stability: Stability
    ground: float
    ipo_class: IpoClass
    water_level: float
    crest: Profile
    rise: float = 0.0
    """Of the water level above the design level, in m."""

    def steepest_stable(self, context: Context, at_least: float) -> StableSlope:
        """Return the steepest slope, no steeper than 1:`at_least`, that meets the class on every soil."""
        if self.crest.crest_level < self.ground + _LEAST_HEIGHT:
            raise BadInput(_NO_LEVEE.format(ipo_class=self.ipo_class, ground=self.ground), "stability")
        # For each soil, a function from the slope to its trial, which computes each slope once.
        soils = [cache(partial(self._trial, index, context.seed)) for index in range(len(self.stability.soils))]
        slope = _steepest_on_all(soils, at_least)
        # Where none is stable, the flattest shows how far off it is.
        trials = [trial_at(slope or SLOPES[-1]) for trial_at in soils]
        for trial in trials:
            for warning in trial.warnings:
                context.warn(OF_STABILITY, warning=warning)
        weakest = min(trials, key=lambda trial: (trial.safety_factor, trial.soil))
        return StableSlope(slope, weakest.soil, weakest.safety_factor)

    def _trial(self, index: int, seed: int, slope: float) -> _Trial:
        soil = self.stability.soils[index]
        context = Context(seed=seed)
        try:
            design = check_stability(validate(SlopeInput, self.slope_input(soil, slope)), context)
        except BadInput as error:
            raise error.within(f"stability.soils[{index}]") from None
        return _Trial(soil.name, bool(design.meets), design.safety_factor, context.warnings)

    def slope_input(self, soil: SoilColumn, slope: float) -> dict[str, Any]:
        """Return the input of `macrostability`. Its crest runs on towards the water, which is the cautious side."""
        edge = self.crest.crest_width
        top = self.crest.crest_level
        return soil_input(self.stability, soil, edge, self.rise) | {
            "surface_line": [(0, top), (edge, top), (self._x_at(self.ground, slope), self.ground)],
            "phreatic_line": self._phreatic_line(slope),
            "ipo_class": self.ipo_class,
        }

    def _x_at(self, level: float, slope: float) -> float:
        return self.crest.crest_width + slope * max(self.crest.crest_level - level, 0)

    def _phreatic_line(self, slope: float) -> list[tuple[float, float]]:
        """Return a line from the water level under the crest, to the toe or to where the polder's water stands."""
        polder_level = self.stability.polder_level
        if polder_level is None:
            polder_level = self.ground
        exit_level = max(polder_level, self.ground)
        exit_x = self._x_at(exit_level, slope)
        under_crest = max(self.water_level - self.stability.phreatic_drop, min(exit_level, self.water_level))
        return [
            (0, self.water_level),
            (self.crest.crest_width, under_crest),
            (exit_x, exit_level),
            (exit_x + POLDER_REACH, polder_level),
        ]


def _steepest_on_all(soils: Sequence[Callable[[float], _Trial]], at_least: float) -> float | None:
    """Return the first of `SLOPES` from `at_least` on that meets on every soil, or None.

    The slope is flattened by bisection for the first soil that fails, and then all soils are tried again.
    """
    step = bisect_left(SLOPES, at_least)
    while step < len(SLOPES):
        failing = next((trial_at for trial_at in soils if not trial_at(SLOPES[step]).meets), None)
        if failing is None:
            return SLOPES[step]
        step = _first_stable_step(failing, after=step)
    return None


def _first_stable_step(trial_at: Callable[[float], _Trial], after: int) -> int:
    return bisect_left(SLOPES, True, after + 1, key=lambda slope: trial_at(slope).meets)


def soil_input(stability: Stability, soil: SoilColumn, crest_edge: float, rise: float) -> dict[str, Any]:
    """Return the input of `macrostability` that does not depend on the surface.

    The traffic stands against x = `crest_edge`. A head follows the water's `rise` above the design level by its
    response, and gets no credit for a lower level.
    """
    traffic = stability.traffic
    loads = []
    if traffic.pressure:
        place = {"from_x": crest_edge - traffic.width, "to_x": crest_edge}
        loads.append(place | traffic.model_dump(exclude={"width"}))
    head_lines = []
    for line in soil.head_lines:
        head = line.head
        if isinstance(head, float):
            head += line.response * max(rise, 0.0)
        head_lines.append(line.model_copy(update={"head": head}))
    options = {name: getattr(stability, name) for name in _HANDED_ON & stability.model_fields_set}
    return options | {"layers": soil.layers, "bottom": soil.bottom, "head_lines": head_lines, "loads": loads}


def seepage_length(piping: Piping, water_level: float, context: Context) -> SeepageLength:
    """Return the length from toe to toe that serves every soil, at a water level in m NAP."""
    of_piping = Context(seed=context.seed)
    lengths = []
    for index, soil in enumerate(piping.soils):
        try:
            lengths.append(_length_needed(piping, soil, water_level, of_piping))
        except BadInput as error:
            raise error.within(f"piping.soils[{index}]") from None
    for warning in of_piping.warnings:
        context.warn(_OF_PIPING, warning=warning)
    longest = max(lengths, key=lambda length: length.value)
    return replace(longest, by_sellmeijer=max(length.by_sellmeijer for length in lengths))


def _length_needed(piping: Piping, soil: Aquifer, water_level: float, context: Context) -> SeepageLength:
    """Return the length that one soil needs, which is 0 where its cover neither lifts nor heaves."""
    fields = {name: value for name, value in [*piping, *soil] if name in PipingInput.model_fields}
    # The required length does not depend on the one that is there, so any will do.
    given = validate(PipingInput, fields | {"seepage_length": 1})
    [subsoil] = subsoils(given, context)
    design = design_check(subsoil, water_level, given, context)
    by_rule: Design | Bligh = design
    if piping.rule == "bligh":
        warn_of_default_creep_factor(design, given, context)
        by_rule = design.bligh
    if cover_holds(design, given.required_safety_factor):
        return SeepageLength(0.0, soil.name, 0.0)
    if 0 < by_rule.required_seepage_length < 2 * by_rule.entry_length:
        context.warn(_FORELAND_LIMITED)
    return SeepageLength(_under_levee(by_rule), soil.name, _under_levee(design))


def _under_levee(rule: Design | Bligh) -> float:
    """Return the required length less the foreland's share.

    A pipe grows to about half of the seepage length before it fails, and that half must lie under the levee.
    """
    required = float(rule.required_seepage_length)
    return max(required - rule.entry_length, required / 2)
