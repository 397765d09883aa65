"""The ground in trapezoid cells, so that a slice finds its stresses and strength without adding up layers.

Vertical cuts stand wherever a line bends or two lines cross. Within a cell the soil is one and the stresses are
smooth; each is stored as a + b·dx + (c + d·dx)·depth, with dx from the strip's left and depth from the cell's top.
That is exact for all but heads and POPs that are interpolated between sloping lines.
"""

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array, Line, levels_at
from plugins.mechanisms.macrostability.model.strength import strength_of
from plugins.mechanisms.macrostability.model.stresses import state_at, stresses_at
from plugins.sdk import BadInput

REACH = 2_000.0  # m, that the mesh runs on past the last point of the model
MOST_CELLS = 100_000
_THINNEST = 1e-7  # m
_WIDEST = 2.0  # m, of a strip in which the interpolation is not exact
_NEAR, _FAR = 0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5  # Gauss points


class Mesh:
    """Strip i lies between `edges` i and i + 1, and holds the cells from `first[i]` on, from the top down.

    `lines` has the level at the left and the slope of each cell's top; each strip ends with an empty cell at the
    bottom. `water` has the same for the pressure of free water on each strip.
    """

    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        dividers = _dividers(stage)
        self.edges = _edges(stage, dividers)
        left, right = _sorted_levels(stage, dividers, self.edges)
        width = np.diff(self.edges)
        is_cell = np.diff(left + right, append=-np.inf) < -2 * _THINNEST
        strip, band = np.nonzero(is_cell)
        self.first = np.concatenate([[0], np.cumsum(is_cell.sum(axis=1))])
        self.lines = np.column_stack([left[is_cell], (right - left)[is_cell] / width[strip]])
        # Between two points that nearly coincide the ground has no true slope, and would seem to cut slip surfaces.
        surface_x = _distinct(np.concatenate([stage.surface.x, self.edges[[0, -1]]]))
        self.surface = np.column_stack([surface_x, stage.surface(surface_x)])
        depth = np.maximum(stage.water.phreatic_level(self.edges) - stage.surface(self.edges), 0)
        self.water = stage.water.unit_weight * np.column_stack([depth[:-1], np.diff(depth) / width])

        self._filled = band < left.shape[1] - 1
        self._sample(strip[self._filled], band[self._filled], left, right)

    def _sample(self, strip: np.ndarray, band: np.ndarray, left: Array, right: Array) -> None:
        """Find the stresses at four points in each cell: two depths at each of two x."""
        along = np.array([[_NEAR], [_FAR]])
        top, bottom = ((1 - along) * left[strip, k] + along * right[strip, k] for k in (band, band + 1))
        self._dx = along * np.diff(self.edges)[strip]
        self._depth = along[:, None] * np.maximum(top - bottom, _THINNEST / 10)
        x, z = np.broadcast_to(self.edges[strip] + self._dx, self._depth.shape).ravel(), (top - self._depth).ravel()
        found = stresses_at(self.stage, x, z)
        self._material = (2 * found.soil + found.side)[: len(strip)]
        self._stresses = [*self._fit(found.total), *self._fit(found.effective)]
        self._state = state_at(self.stage, x, z, found)

    def _fit(self, sampled: Array) -> list[Array]:
        upper, lower = sampled.reshape(self._depth.shape)
        gradient = (lower - upper) / (self._depth[1] - self._depth[0])
        terms = []
        for near, far in (upper - gradient * self._depth[0], gradient):
            slope = (far - near) / (self._dx[1] - self._dx[0])
            terms += [near - slope * self._dx[0], slope]
        return terms

    def cells(self, values: Array) -> Array:
        """A row for each cell: four terms each of total, effective and yield stress, and then its `Strength`."""
        strength = [column[self._material] for column in strength_of(self.stage, values)]
        columns = [*self._stresses, *self._fit(self._state.yield_stress(values)), *strength]
        table = np.zeros((len(self.lines), len(columns)))
        table[self._filled] = np.column_stack(columns)
        return table


def _dividers(stage: Stage) -> list[Line]:
    """Every line across which a stress may bend or jump, now or in an earlier stage."""
    lines: list[Line] = []
    for past in stage.history():
        lines += [past.surface, *past.stack.boundaries, *(state.line for state in past.state_lines)]
        lines += [past.water.phreatic_line] if past.water.phreatic_line else []
        lines += [reference.line for reference in past.water.reference_lines]
    return list({(line.x.tobytes(), line.z.tobytes()): line for line in lines}.values())


def _edges(stage: Stage, dividers: list[Line]) -> Array:
    cuts = [stage.surface.x, *(line.corners() for line in dividers)]
    for past in stage.history():
        cuts += [past.stack.edges, np.array([x for load in past.loads for x in (load.from_x, load.to_x)])]
        cuts += [head.corners() for line in past.water.reference_lines for head in (line.above, line.below) if head]
        cuts += [np.array([*state.x, *state.line.x]) for state in past.state_lines]
    edges = _distinct(np.concatenate(cuts))
    if any(past.water.reference_lines or past.state_lines for past in stage.history()):
        wide = np.flatnonzero(np.diff(edges) > _WIDEST)
        parts = np.minimum(np.diff(edges) // _WIDEST + 2, 20).astype(int)
        edges = _distinct(np.concatenate([edges, *(np.linspace(edges[i], edges[i + 1], parts[i]) for i in wide)]))
    _check_size(edges, dividers)
    edges = _distinct(np.concatenate([edges, _crossings(stage, dividers, edges), edges[[0, -1]] + [-REACH, REACH]]))
    _check_size(edges, dividers)
    return edges


def _check_size(edges: Array, dividers: list[Line]) -> None:
    if len(edges) * len(dividers) > MOST_CELLS:
        raise BadInput(
            f"the model's {len(dividers)} lines bend or cross at {len(edges):,} places, and the product of these may "
            f"be {MOST_CELLS:,} at most; thin out the points of its lines"
        )


def _distinct(x: Array) -> Array:
    x = np.sort(x)
    return x[np.diff(x, prepend=-np.inf) > 10 * _THINNEST]


def _at_ends(lines: list[Line], edges: Array) -> tuple[Array, Array]:
    """The levels at the left and right of each strip, taken from inside it, since a line may jump at an edge."""
    near, far = (levels_at(lines, edges[:-1] + share * np.diff(edges)) for share in (0.25, 0.75))
    return near - (far - near) / 2, far + (far - near) / 2


def _crossings(stage: Stage, dividers: list[Line], edges: Array) -> Array:
    left, right = _at_ends(dividers, edges)
    found = [np.empty(0)]
    for one in range(1, len(dividers)):
        before, after = left[:, :one] - left[:, [one]], right[:, :one] - right[:, [one]]
        strip, other = np.nonzero((before * after < 0) & (np.minimum(abs(before), abs(after)) > _THINNEST))
        x = edges[strip] + np.diff(edges)[strip] * before[strip, other] / (before - after)[strip, other]
        found.append(x[dividers[one](x) <= stage.surface(x) + 10 * _THINNEST])
    return np.concatenate(found)


def _sorted_levels(stage: Stage, dividers: list[Line], edges: Array) -> tuple[Array, Array]:
    ends = _at_ends([stage.surface, stage.bottom, *dividers], edges)
    left, right = (np.minimum(np.maximum(levels, levels[:, [1]]), levels[:, [0]]) for levels in ends)
    order = np.argsort(-(left + right), axis=1)
    return np.take_along_axis(left, order, axis=1), np.take_along_axis(right, order, axis=1)
