"""The stable slope and the seepage length, from the design checks of `macrostability` and `piping`."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from plugins.mechanisms.macrostability.design.check import check_stability
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.piping.design import cover_holds, design_check, warn_of_default_creep_factor
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.outputs import Bligh, Design
from plugins.mechanisms.piping.subsoil import subsoils
from plugins.mechanisms.profile_screening.fitting import Profile
from plugins.mechanisms.profile_screening.soil_inputs import Aquifer, Piping, SoilColumn, Stability
from plugins.sdk import BadInput, Context, validate
from plugins.standards.ipo import IpoClass

SLOPES = [quarters / 4 for quarters in range(4, 81)]
_HANDED_ON = SlopeInput.model_fields.keys() & Stability.model_fields.keys()
_LEAST_HEIGHT = 0.1  # m
POLDER_REACH = 1.0  # m behind the toe, where the groundwater has come down to the polder level


@dataclass(frozen=True)
class Derived:
    """`value` is None where no slope is stable."""

    value: float | None
    soil: str
    safety_factor: float | None = None


@dataclass(frozen=True)
class SeepageLength:
    """The length that the chosen rule requires on its worst soil, and the one that Sellmeijer's requires, in m."""

    value: float
    soil: str
    by_sellmeijer: float


@dataclass(frozen=True)
class _Trial:
    meets: bool
    safety_factor: float
    warnings: list[str]


@dataclass(frozen=True)
class SlopeSearch:
    stability: Stability
    ground: float
    name: IpoClass
    water_level: float
    crest: Profile
    rise: float = 0.0
    """Of the water level above the design level, in m."""

    def steepest_stable(self, context: Context, at_least: float) -> Derived:
        if self.crest.top < self.ground + _LEAST_HEIGHT:
            message = f"the crest of class {self.name} does not rise above a hinterland at {self.ground:g} m NAP"
            raise BadInput(f"{message}; check the levels, or list stability under not_relevant", "stability")
        trial = cache(lambda index, slope: self._trial(index, slope, context))
        indices, step = range(len(self.stability.soils)), bisect_left(SLOPES, at_least)
        while step < len(SLOPES) and (weak := next((i for i in indices if not trial(i, SLOPES[step]).meets), -1)) >= 0:
            step = bisect_left(SLOPES, True, step + 1, key=lambda slope: trial(weak, slope).meets)
        trials = [trial(index, SLOPES[min(step, len(SLOPES) - 1)]) for index in indices]
        for warning in (warning for each in trials for warning in each.warnings):
            context.warn(f"Stability: {warning}")
        factor, soil = min(
            (each.safety_factor, soil.name) for each, soil in zip(trials, self.stability.soils, strict=True)
        )
        return Derived(SLOPES[step] if step < len(SLOPES) else None, soil, factor)

    def _trial(self, index: int, slope: float, context: Context) -> _Trial:
        own = Context(seed=context.seed)
        try:
            design = check_stability(validate(SlopeInput, self.slope_input(self.stability.soils[index], slope)), own)
        except BadInput as error:
            raise error.within(f"stability.soils[{index}]") from None
        return _Trial(bool(design.meets), design.safety_factor, own.warnings)

    def slope_input(self, soil: SoilColumn, slope: float) -> dict[str, Any]:
        """The crest runs on towards the water, which is cautious for sliding inwards."""
        edge = self.crest.width
        top = self.crest.top
        return soil_input(self.stability, soil, edge, self.rise) | {
            "surface_line": [(0, top), (edge, top), (self._x_at(self.ground, slope), self.ground)],
            "phreatic_line": self._phreatic_line(slope),
            "ipo_class": self.name,
        }

    def _x_at(self, level: float, slope: float) -> float:
        return self.crest.width + slope * max(self.crest.top - level, 0)

    def _phreatic_line(self, slope: float) -> list[tuple[float, float]]:
        """From the water level under the crest, straight to the toe or to where the polder's water meets the slope."""
        polder = self.ground if self.stability.polder_level is None else self.stability.polder_level
        toe = max(polder, self.ground)
        under_crest = max(self.water_level - self.stability.phreatic_drop, min(toe, self.water_level))
        exit_x = self._x_at(toe, slope)
        return [(0, self.water_level), (self.crest.width, under_crest), (exit_x, toe), (exit_x + POLDER_REACH, polder)]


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
    own = Context(seed=context.seed)
    lengths = []
    for index, soil in enumerate(piping.soils):
        try:
            lengths.append(_length_needed(piping, soil, water_level, own))
        except BadInput as error:
            raise error.within(f"piping.soils[{index}]") from None
    for warning in own.warnings:
        context.warn(f"Piping: {warning}")
    longest = max(lengths, key=lambda length: length.value)
    return replace(longest, by_sellmeijer=max(length.by_sellmeijer for length in lengths))


def _length_needed(piping: Piping, soil: Aquifer, water_level: float, context: Context) -> SeepageLength:
    """None is needed where the cover neither lifts nor heaves. What is required does not depend on what is there."""
    fields = {name: value for name, value in [*piping, *soil] if name in PipingInput.model_fields}
    given = validate(PipingInput, fields | {"seepage_length": 1})
    design = design_check(subsoils(given, context)[0], water_level, given, context)
    if piping.rule == "bligh":
        warn_of_default_creep_factor(design, given, context)
    if cover_holds(design, given.required_safety_factor):
        return SeepageLength(0.0, soil.name, 0.0)
    chosen = design.bligh if piping.rule == "bligh" else design
    if 0 < chosen.required_seepage_length < 2 * chosen.entry_length:
        context.warn("The foreland counts for no more than half of the required seepage length.")
    return SeepageLength(_under_levee(chosen), soil.name, _under_levee(design))


def _under_levee(rule: Design | Bligh) -> float:
    """Return the required length less the foreland's share.

    A pipe grows to about half of the seepage length before it fails, and that half must lie under the levee.
    """
    required = float(rule.required_seepage_length)
    return max(required - rule.entry_length, required / 2)
