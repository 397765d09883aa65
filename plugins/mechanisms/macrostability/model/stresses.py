"""Vertical stresses at points in the ground, in kPa."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plugins.mechanisms.macrostability.model.ground import ABOVE_WATER, BELOW_WATER, Stage
from plugins.mechanisms.macrostability.model.lines import Array, Indices, Line, Mask, levels_at

ON_LINE = 1e-6  # m, within which a point lies on a line


@dataclass(frozen=True)
class Stresses:
    """The soil and the vertical stresses at some points, with a value for each point."""

    soil: Indices
    side: Indices
    """ABOVE_WATER or BELOW_WATER."""
    total: Array
    pore_pressure: Array
    effective: Array
    """Total stress less pore pressure. It is negative where the water lifts the soil."""
    soil_top: Array
    soil_bottom: Array

    @property
    def material(self) -> Indices:
        """The position of each point's material among those of `strength_of`."""
        return 2 * self.soil + self.side


def stresses_at(stage: Stage, x: Array, z: Array) -> Stresses:
    """Return the stresses at the points (x, z): σ′ᵥ = σᵥ − u.

    A load q adds q to σᵥ straight under it, and (1 − U)·q to u, where U is its degree of consolidation in that soil.
    """
    points = np.arange(len(x))
    levels = stage.levels(x)
    soils = stage.stack.soils_at(x)
    # A point on a boundary belongs to the band above it.
    band = (levels[:, 1:-1] > z[:, None] + 1e-10).sum(axis=1)
    soil = soils[points, band]
    phreatic = stage.water.phreatic_level(x)
    is_wet = z < phreatic

    total = _weight_above(stage, z, levels, soils, phreatic)
    # u = γw·(head − z) under the phreatic line. There is no suction.
    pore_pressure = stage.water.unit_weight * np.maximum(head_at(stage, x, z) - z, 0) * is_wet
    takes_excess_pressure = is_wet | (not stage.as_d_stability)
    for load in stage.loads:
        pressure = load.pressure * ((x > load.from_x) & (x < load.to_x))
        consolidation = np.array(load.consolidation)[soil]
        total += pressure
        pore_pressure += pressure * (1 - consolidation) * takes_excess_pressure
    return Stresses(
        soil=soil,
        side=is_wet.astype(np.int64),
        total=total,
        pore_pressure=pore_pressure,
        effective=total - pore_pressure,
        soil_top=levels[points, band],
        soil_bottom=levels[points, band + 1],
    )


def _weight_above(stage: Stage, z: Array, levels: Array, soils: Indices, phreatic: Array) -> Array:
    """Return the weight of the soil and the free water above each point, in kPa: Σ γ·h + γw·(depth of the water)."""
    unit_weights = np.array([soil.unit_weights for soil in stage.soils])
    above_point = np.maximum(levels, z[:, None])
    thickness = -np.diff(above_point)
    dry = -np.diff(np.maximum(above_point, phreatic[:, None]))
    wet = thickness - dry
    of_soil = (unit_weights[soils, ABOVE_WATER] * dry + unit_weights[soils, BELOW_WATER] * wet).sum(axis=1)
    water_depth = np.maximum(phreatic - levels[:, 0], 0)
    return of_soil + stage.water.unit_weight * water_depth


def head_at(stage: Stage, x: Array, z: Array) -> Array:
    """Return the head at the points (x, z), in m NAP.

    It is linear between the reference lines, and constant below the last. The top of the saturated soil counts as the
    first reference line, with the phreatic level for its head.
    """
    phreatic = stage.water.phreatic_level(x)
    references = stage.water.reference_lines
    if not references:
        return phreatic

    def level_of(head: Line | None) -> Array:
        if head is None:
            return phreatic
        return head(x)

    top = np.minimum(phreatic, stage.surface(x))
    levels = np.column_stack([top, levels_at([reference.line for reference in references], x)])
    heads_above = np.column_stack([phreatic, *(level_of(reference.above) for reference in references)])
    heads_below = np.column_stack([phreatic, *(level_of(reference.below) for reference in references)])
    is_saturated = levels <= top[:, None] + ON_LINE
    upper, lower, share = enclosing_lines(levels, np.minimum(z, top), is_saturated)
    points = np.arange(len(x))
    return (1 - share) * heads_below[points, upper] + share * heads_above[points, lower]


class Enclosure(NamedTuple):
    """For each point, the nearest line above and below it, and the lower one's share in a linear interpolation."""

    upper: Indices
    lower: Indices
    share: Array


def enclosing_lines(levels: Array, z: Array, counts: Mask) -> Enclosure:
    """Return the lines between which each point lies. Of lines that coincide, the later lies below the earlier.

    `levels` has a row for each point and a column for each line, and `counts` says which of those may be taken.
    A point with a line on one side only gives that line the whole share.
    """
    height = levels - z[:, None]
    distances_up = np.where(counts & (height >= 0), height, np.inf)
    distances_down = np.where(counts & (height < 0), -height, np.inf)
    last = levels.shape[1] - 1
    upper = last - distances_up[:, ::-1].argmin(axis=1)
    lower = distances_down.argmin(axis=1)
    to_upper = distances_up.min(axis=1)
    gap = to_upper + distances_down.min(axis=1)
    one_sided_share = np.isinf(to_upper) * 1.0
    share = np.divide(to_upper, gap, out=one_sided_share, where=np.isfinite(gap))
    return Enclosure(upper, lower, share)
