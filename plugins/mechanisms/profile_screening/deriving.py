"""The stable slope and the seepage length, from the design checks of `macrostability` and `piping`."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from typing import Any

from plugins.mechanisms.macrostability.design import check_stability
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.piping.design import design_check, margin
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.subsoil import subsoils
from plugins.mechanisms.profile_screening.fitting import Profile
from plugins.mechanisms.profile_screening.soil_inputs import Aquifer, Piping, SoilColumn, Stability
from plugins.risk.regional_norm.ipo import IpoClass
from plugins.sdk import BadInput, Context, validate

SLOPES = [quarters / 4 for quarters in range(4, 81)]
_HANDED_ON = SlopeInput.model_fields.keys() & Stability.model_fields.keys()
_LEAST_HEIGHT = 0.1  # m


@dataclass(frozen=True)
class Derived:
    """`value` is None where no slope is stable."""

    value: float | None
    soil: str
    safety_factor: float | None = None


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
        edge, top, traffic = self.crest.width, self.crest.top, self.stability.traffic
        load = {"from_x": edge - traffic.width, "to_x": edge, **traffic.model_dump(exclude={"width"})}
        return {name: getattr(self.stability, name) for name in _HANDED_ON & self.stability.model_fields_set} | {
            "surface_line": [(0, top), (edge, top), (self._x_at(self.ground, slope), self.ground)],
            "layers": soil.layers,
            "bottom": soil.bottom,
            "head_lines": soil.head_lines,
            "phreatic_line": self._phreatic_line(slope),
            "loads": [load] if traffic.pressure else [],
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
        return [(0, self.water_level), (self.crest.width, under_crest), (exit_x, toe), (exit_x + 1, polder)]


def seepage_length(piping: Piping, water_level: float, context: Context) -> Derived:
    own, lengths = Context(seed=context.seed), []
    for index, soil in enumerate(piping.soils):
        try:
            lengths.append(_length_needed(piping, soil, water_level, own))
        except BadInput as error:
            raise error.within(f"piping.soils[{index}]") from None
    for warning in own.warnings:
        if piping.rule == "bligh" or "Bligh" not in warning:
            context.warn(f"Piping: {warning}")
    return Derived(max(lengths), piping.soils[lengths.index(max(lengths))].name)


def _length_needed(piping: Piping, soil: Aquifer, water_level: float, context: Context) -> float:
    """None is needed where the cover neither lifts nor heaves. What is required does not depend on what is there."""
    fields = {name: value for name, value in [*piping, *soil] if name in PipingInput.model_fields}
    given = validate(PipingInput, fields | {"seepage_length": 1})
    design = design_check(subsoils(given, context)[0], water_level, given, context)
    cover = [margin(member.safety_factor) for member in design.sub_mechanisms if member.name != "backward_erosion"]
    if max(cover) >= given.required_safety_factor:
        return 0.0
    needed = (design.bligh if piping.rule == "bligh" else design).required_seepage_length
    return max(needed - design.entry_length, 0.0)
