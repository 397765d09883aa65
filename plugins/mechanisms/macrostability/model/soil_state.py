"""The yield stress of the soil, from its pre-overburden pressure (POP) and the stresses of earlier stages."""

from dataclasses import dataclass

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage, StateLine
from plugins.mechanisms.macrostability.model.lines import Array, Indices, levels_at
from plugins.mechanisms.macrostability.model.stresses import ON_LINE, Stresses, enclosing_lines, stresses_at

_ALONG_BOUNDARY = 0.01  # m: state lines are drawn by hand along layer boundaries
_NO_POP = -1  # in place of a parameter's position


@dataclass(frozen=True)
class SoilState:
    """What the soil at some points remembers of its loading."""

    reference: Array
    """The effective stress at the moment that the POP was set, in kPa."""
    greatest: Array
    """The greatest effective stress since then, in kPa."""
    parameters: Indices
    """The positions of all POPs in a vector of values."""
    weights: Array
    """The share of each of those (column) in the POP of each point (row)."""

    def yield_stress(self, values: Array) -> Array:
        """Return σ′y = max(σ′ᵥ when the POP was set + POP, greatest σ′ᵥ since) at each point, in kPa."""
        pop = values[..., self.parameters] @ self.weights.T
        return np.maximum(self.reference + pop, self.greatest)


def state_at(stage: Stage, x: Array, z: Array, now: Stresses) -> SoilState:
    """Return the state at the points (x, z), by following them through all stages. `now` has their present stresses."""
    history = stage.history()
    parameters = np.array(sorted({index for past in history for index in _pop_parameters(past)}), dtype=np.int64)
    reference = np.zeros_like(x)
    greatest = np.zeros_like(x)
    weights = np.zeros((len(x), len(parameters)))
    for past in history:
        then = now
        if past is not stage:
            then = stresses_at(past, x, z)
        in_soil = z <= past.surface(x) + ON_LINE
        effective = np.where(in_soil, then.effective, 0)
        # A layer's POP belongs to the strength that applies now, on whichever side of the water it was then.
        weights_then = _pop_weights(past, x, z, then, now.side, parameters) * in_soil[:, None]
        is_set = weights_then.any(axis=1)
        weights[is_set] = weights_then[is_set]
        reference[is_set] = effective[is_set]
        # A new POP replaces what the soil remembered, and soil that is dug away takes its memory along.
        starts_anew = is_set | ~in_soil
        greatest = np.where(starts_anew, effective, np.maximum(greatest, effective))
    return SoilState(reference, greatest, parameters, weights)


def _pop_parameters(stage: Stage) -> list[int]:
    of_soils = [index for soil in stage.soils for index in soil.pop or ()]
    of_lines = [index for line in stage.state_lines for index in line.above + line.below]
    return of_soils + of_lines


def _pop_weights(stage: Stage, x: Array, z: Array, stresses: Stresses, side: Indices, parameters: Indices) -> Array:
    """Return the share of each parameter in the POP that this stage sets at each point.

    A soil's own POP holds throughout it. Otherwise the POP is linear between the state lines in or along the soil.
    """
    own = np.array([soil.pop or (_NO_POP, _NO_POP) for soil in stage.soils])[stresses.soil, side]
    weights = (own[:, None] == parameters) * 1.0
    if not stage.state_lines:
        return weights
    levels = levels_at([state.line for state in stage.state_lines], x)
    reaches = np.column_stack([(x >= state.line.x[0]) & (x <= state.line.x[-1]) for state in stage.state_lines])
    under_top = levels <= stresses.soil_top[:, None] + _ALONG_BOUNDARY
    over_bottom = levels >= stresses.soil_bottom[:, None] - _ALONG_BOUNDARY
    counts = reaches & under_top & over_bottom
    upper, lower, share = enclosing_lines(levels, z, counts)
    applies = counts.any(axis=1) & (own == _NO_POP)
    for number, state in enumerate(stage.state_lines):
        as_upper = applies * (upper == number) * (1 - share)
        as_lower = applies * (lower == number) * share
        weights += as_upper[:, None] * _shares_along(state, state.below, x, parameters)
        weights += as_lower[:, None] * _shares_along(state, state.above, x, parameters)
    return weights


def _shares_along(state: StateLine, sources: tuple[int, ...], x: Array, parameters: Indices) -> Array:
    """Return the share of each parameter in the POP along one side of a state line, with a row for each x."""
    return np.column_stack([np.interp(x, state.x, np.equal(sources, index) * 1.0) for index in parameters])
