"""Vertical stresses at points in the ground, in kPa."""

from dataclasses import dataclass

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage, StateLine
from plugins.mechanisms.macrostability.model.lines import Array, Indices, levels_at

_ON_LINE = 1e-6  # m


@dataclass(frozen=True)
class Stresses:
    """`effective` is negative where the water lifts the soil. `side` is 0 above the phreatic line and 1 below."""

    soil: Indices
    side: Indices
    total: Array
    pore_pressure: Array
    effective: Array
    soil_top: Array
    soil_bottom: Array


def stresses_at(stage: Stage, x: Array, z: Array) -> Stresses:
    levels, soils, rows = stage.levels(x), stage.stack.soils_at(x), np.arange(len(x))
    phreatic = stage.water.phreatic_level(x)
    band = (levels[:, 1:-1] > z[:, None] + 1e-10).sum(axis=1)
    soil, wet = soils[rows, band], z < phreatic

    weights = np.array([soil.unit_weights for soil in stage.soils])
    above = np.maximum(levels, z[:, None])
    thickness, dry = -np.diff(above), -np.diff(np.maximum(above, phreatic[:, None]))
    total = (weights[soils, 0] * dry + weights[soils, 1] * (thickness - dry)).sum(axis=1)
    total += stage.water.unit_weight * np.maximum(phreatic - levels[:, 0], 0)

    pore_pressure = stage.water.unit_weight * np.maximum(head_at(stage, x, z) - z, 0) * wet
    for load in stage.loads:
        pressure = load.pressure * ((x > load.from_x) & (x < load.to_x))
        total += pressure
        pore_pressure += pressure * (1 - np.array(load.consolidation)[soil]) * (wet | (not stage.as_d_stability))
    limits = levels[rows, band], levels[rows, band + 1]
    return Stresses(soil, wet.astype(np.int64), total, pore_pressure, total - pore_pressure, *limits)


def head_at(stage: Stage, x: Array, z: Array) -> Array:
    """Linear between reference lines and constant below the last. The top of the saturated soil is the first."""
    phreatic, references = stage.water.phreatic_level(x), stage.water.reference_lines
    if not references:
        return phreatic
    top = np.minimum(phreatic, stage.surface(x))
    levels = np.column_stack([top, levels_at([reference.line for reference in references], x)])
    above = np.column_stack([phreatic, *(r.above(x) if r.above else phreatic for r in references)])
    below = np.column_stack([phreatic, *(r.below(x) if r.below else phreatic for r in references)])
    upper, lower, share = _between(levels, np.minimum(z, top), levels <= top[:, None] + _ON_LINE)
    rows = np.arange(len(x))
    return (1 - share) * below[rows, upper] + share * above[rows, lower]


def _between(levels: Array, z: Array, counts: np.ndarray) -> tuple[Indices, Indices, Array]:
    """The nearest line that counts above and below each point, and the lower one's share in a linear interpolation.

    Of lines that coincide, the later lies below the earlier.
    """
    height = levels - z[:, None]
    up, down = np.where(counts & (height >= 0), height, np.inf), np.where(counts & (height < 0), -height, np.inf)
    upper, lower = levels.shape[1] - 1 - up[:, ::-1].argmin(axis=1), down.argmin(axis=1)
    to_upper, to_lower = up.min(axis=1), down.min(axis=1)
    both = np.isfinite(to_upper + to_lower)
    return upper, lower, np.divide(to_upper, to_upper + to_lower, out=np.isinf(to_upper) * 1.0, where=both)


@dataclass(frozen=True)
class State:
    """What points remember: the effective stress when their POP was set, and the greatest since.

    Their POP is `weights` times the values of `parameters`.
    """

    reference: Array
    greatest: Array
    parameters: Indices
    weights: Array

    def yield_stress(self, values: Array) -> Array:
        return np.maximum(self.reference + values[..., self.parameters] @ self.weights.T, self.greatest)


def state_at(stage: Stage, x: Array, z: Array, now: Stresses) -> State:
    history = stage.history()
    parameters = np.array(sorted({index for past in history for index in _pop_parameters(past)}), dtype=np.int64)
    reference, greatest, weights = np.zeros_like(x), np.zeros_like(x), np.zeros((len(x), len(parameters)))
    for past in history:
        then = now if past is stage else stresses_at(past, x, z)
        in_soil = z <= past.surface(x) + _ON_LINE
        effective = np.where(in_soil, then.effective, 0)
        # A layer's POP belongs to the strength that applies now, on whichever side of the water it was then.
        set_then = _pop_weights(past, x, z, then, now.side, parameters) * in_soil[:, None]
        is_set = set_then.any(axis=1)
        weights[is_set], reference[is_set] = set_then[is_set], effective[is_set]
        greatest = np.where(is_set | ~in_soil, effective, np.maximum(greatest, effective))
    return State(reference, greatest, parameters, weights)


def _pop_parameters(stage: Stage) -> list[int]:
    of_soils = [index for soil in stage.soils for index in soil.pop or ()]
    return of_soils + [index for line in stage.state_lines for index in line.above + line.below]


def _pop_weights(stage: Stage, x: Array, z: Array, found: Stresses, side: Indices, parameters: Indices) -> Array:
    """A soil's own POP holds throughout it. Otherwise POP is linear between the state lines in or along it."""
    own = np.array([soil.pop or (-1, -1) for soil in stage.soils])[found.soil, side]
    weights = (own[:, None] == parameters) * 1.0
    if not stage.state_lines:
        return weights
    levels = levels_at([state.line for state in stage.state_lines], x)
    reaches = np.column_stack([(x >= state.line.x[0]) & (x <= state.line.x[-1]) for state in stage.state_lines])
    near = 0.01  # m: state lines are drawn by hand along layer boundaries
    counts = reaches & (levels <= found.soil_top[:, None] + near) & (levels >= found.soil_bottom[:, None] - near)
    upper, lower, share = _between(levels, z, counts)
    applies = counts.any(axis=1) & (own < 0)
    for number, state in enumerate(stage.state_lines):
        weights += (applies * (upper == number) * (1 - share))[:, None] * _along(state, state.below, x, parameters)
        weights += (applies * (lower == number) * share)[:, None] * _along(state, state.above, x, parameters)
    return weights


def _along(state: StateLine, sources: tuple[int, ...], x: Array, parameters: Indices) -> Array:
    return np.column_stack([np.interp(x, state.x, np.equal(sources, index) * 1.0) for index in parameters])
