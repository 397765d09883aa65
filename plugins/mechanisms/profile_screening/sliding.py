"""The stability of the levee as it was measured. On soft ground more soil is also more weight."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plugins.levee.terrain import Array, Terrain
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.outputs import Design
from plugins.mechanisms.macrostability.stability import check_stability
from plugins.mechanisms.profile_screening.deriving import OF_STABILITY, POLDER_REACH, soil_input
from plugins.mechanisms.profile_screening.measured import Survey
from plugins.mechanisms.profile_screening.requirements import Requirement, Sliding
from plugins.mechanisms.profile_screening.soil_inputs import SoilColumn, Stability
from plugins.sdk import BadInput, Context, validate

_STEP = 1e-3  # m, so that the water line's x rises also where the crest has no width


@dataclass(frozen=True)
class MeasuredSlope:
    """The measured levee under one class's water, which stands `rise` m above the design level."""

    stability: Stability
    survey: Survey
    requirement: Requirement
    rise: float

    def least_stable(self, context: Context) -> Sliding:
        """Return the check on the soil that leaves the least margin."""
        checks = []
        for index, soil in enumerate(self.stability.soils):
            of_soil = Context(seed=context.seed)
            try:
                designs = self._designs(soil, of_soil)
            except BadInput as error:
                raise error.within(f"stability.soils[{index}]") from None
            for warning in of_soil.warnings:
                context.warn(OF_STABILITY, warning=warning)
            for design in designs:
                assert design.required_safety_factor is not None
                checks.append(Sliding(design.safety_factor, design.required_safety_factor, soil.name))
        return min(checks, key=lambda sliding: sliding.safety_factor / sliding.required)

    def _designs(self, soil: SoilColumn, context: Context) -> list[Design]:
        """Return the design check on one soil, and where the cover nearly lifts a second one by Uplift-Van."""
        given = validate(SlopeInput, self._slope_input(soil))
        # With its crossings of the surface, this line can have more points than a user may type.
        given = given.model_copy(update={"phreatic_line": self.phreatic_line()})
        design = check_stability(given, context)
        if design.method == "uplift_van" or design.uplift_factor is None or design.uplift_factor >= given.uplift_safety:
            return [design]
        # Circles overrate the stability there.
        return [design, check_stability(given.model_copy(update={"method": "uplift_van"}), context)]

    def _slope_input(self, soil: SoilColumn) -> dict[str, Any]:
        """Return the input of `macrostability` for the measured surface from the outer toe on."""
        levee = self.survey.levee
        ground = self.survey.terrain.onwards_from(levee.outer_toe.x)
        # The soil column need not reach as deep as the canal, or as terrain far into the polder.
        levels = np.maximum(ground.z, min(soil.bottom, self.survey.hinterland_level))
        surface = Terrain(ground.x, levels)
        first, *lower = soil.layers
        return soil_input(self.stability, soil, levee.inner_crest.x, self.rise) | {
            "surface_line": np.column_stack([surface.x, surface.z]).tolist(),
            "characteristic_points": {name: tuple(surface.at(point.x)) for name, point in levee.points().items()},
            "layers": [first.model_copy(update={"top": None}), *lower],
            "phreatic_line": self.requirement.water_level,
            "ipo_class": self.requirement.name,
        }

    def phreatic_line(self) -> list[tuple[float, float]]:
        """Return the water line of the derived profile, drawn through the measured crest and toe.

        Behind the crest it follows the surface where it would come out, as only the polder's water can stand there.
        """
        levee = self.survey.levee
        outside = min(self.requirement.water_level, levee.crest_level)
        land = self.survey.terrain.onwards_from(levee.inner_crest.x)
        toe = levee.inner_toe
        polder_level = self.stability.polder_level
        if polder_level is None:
            exit_level = min(toe.z, outside)
            far_level = exit_level
            ceiling = land
        else:
            if polder_level > toe.z:
                toe = land.first_at_or_below(polder_level)
            exit_level = max(polder_level, min(toe.z, outside))
            far_level = polder_level
            polder_water = Terrain(land.x[:1], np.array([polder_level]))
            ceiling = _envelope(land, polder_water, np.maximum)
        under_crest = max(outside - self.stability.phreatic_drop, min(exit_level, outside))
        line = Terrain.of([(levee.inner_crest.x, under_crest), (toe.x, exit_level), (toe.x + POLDER_REACH, far_level)])
        behind = _envelope(line, ceiling, np.minimum)
        waterline = min(levee.outer_crest.x, levee.inner_crest.x - _STEP)
        return [(waterline, outside), *zip(behind.x.tolist(), behind.z.tolist(), strict=True)]


def _envelope(one: Terrain, other: Terrain, choose: np.ufunc) -> Terrain:
    """Return the lower or the upper of two lines, with a point wherever they cross."""

    def levels(line: Terrain, x: Array) -> Array:
        return np.interp(x, line.x, line.z)

    x = np.union1d(one.x, other.x)
    gap = levels(one, x) - levels(other, x)
    before = np.flatnonzero(gap[:-1] * gap[1:] < -1e-12)
    share = gap[before] / (gap[before] - gap[before + 1])
    x = np.union1d(x, x[before] + share * np.diff(x)[before])
    return Terrain(x, choose(levels(one, x), levels(other, x)))
