"""The ground in trapezoid cells, so that a slice finds its stresses and strength without adding up layers.

Vertical cuts stand wherever a line bends or two lines cross. Within a cell the soil is one and the stresses are
smooth; each is stored as a + b·dx + (c + d·dx)·depth, with dx from the strip's left and depth from the cell's top.
That is exact for all but heads and POPs that are interpolated between sloping lines.
"""

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array, Indices, Line, levels_at
from plugins.mechanisms.macrostability.model.soil_state import state_at
from plugins.mechanisms.macrostability.model.strength import strength_of
from plugins.mechanisms.macrostability.model.stresses import stresses_at
from plugins.sdk import BadInput, text

REACH = 2_000.0  # m, that the mesh runs on past the last point of the model
MOST_CELLS = 100_000
_THINNEST = 1e-7  # m
_WIDEST = 2.0  # m, of a strip in which the interpolation is not exact
_MOST_CUTS = 20  # in one such strip, its own edges included
_GAUSS_POINTS = np.array([[0.5 - 0.5 / 3**0.5], [0.5 + 0.5 / 3**0.5]])  # as shares of a width or a thickness

_TOO_MANY_CELLS = text(
    "the model's {lines} lines bend or cross at {places:,} places, and the product of these may be {most:,} at most; "
    "thin out the points of its lines",
    "de {lines} lijnen van het model knikken of kruisen op {places:,} plaatsen, en het product daarvan mag hoogstens "
    "{most:,} zijn; dun de punten van de lijnen uit",
)


class Mesh:
    """The cells of one stage, in the tables that `slicing.py` reads. That module names their columns.

    `edges`    the x of the vertical cuts: strip i lies between edges i and i + 1.
    `first`    the number of each strip's top cell. Its cells follow from the top down, and end with an empty one.
    `lines`    the top of each cell: its level at the left of the strip, and its gradient.
    `water`    the pressure of free water on each strip, in kPa: at the left, and its gradient.
    `surface`  the points (x, z) of the ground surface.
    """

    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        dividers = _dividers(stage)
        self.edges = _edges(stage, dividers)
        width = np.diff(self.edges)
        left, right = _sorted_levels(stage, dividers, self.edges)
        is_cell = np.diff(left + right, append=-np.inf) < -2 * _THINNEST
        strip, band = np.nonzero(is_cell)
        self.first = np.concatenate([[0], np.cumsum(is_cell.sum(axis=1))])
        self.lines = np.column_stack([left[is_cell], (right - left)[is_cell] / width[strip]])

        # Between two points that nearly coincide the ground has no true slope, and would seem to cut slip surfaces.
        surface_x = _distinct(np.concatenate([stage.surface.x, self.edges[[0, -1]]]))
        self.surface = np.column_stack([surface_x, stage.surface(surface_x)])
        water_depth = np.maximum(stage.water.phreatic_level(self.edges) - stage.surface(self.edges), 0)
        self.water = stage.water.unit_weight * np.column_stack([water_depth[:-1], np.diff(water_depth) / width])

        self._has_soil = band < left.shape[1] - 1
        self._sample(strip[self._has_soil], band[self._has_soil], left, right)

    def _sample(self, strip: Indices, band: Indices, left: Array, right: Array) -> None:
        """Find the stresses at four points in each cell: two depths at each of two x."""
        along = _GAUSS_POINTS
        top = (1 - along) * left[strip, band] + along * right[strip, band]
        bottom = (1 - along) * left[strip, band + 1] + along * right[strip, band + 1]
        self._dx = along * np.diff(self.edges)[strip]
        # The axes are: upper or lower point, left or right point, and cell.
        self._depth = along[:, None] * np.maximum(top - bottom, _THINNEST / 10)
        x = np.broadcast_to(self.edges[strip] + self._dx, self._depth.shape).ravel()
        z = (top - self._depth).ravel()
        stresses = stresses_at(self.stage, x, z)
        self._material = stresses.material[: len(strip)]
        self._total = self._fit(stresses.total)
        self._effective = self._fit(stresses.effective)
        self._state = state_at(self.stage, x, z, stresses)

    def _fit(self, sampled: Array) -> list[Array]:
        """Return a, b, c and d of each cell, for the stress a + b·dx + (c + d·dx)·depth through its four samples."""
        upper, lower = sampled.reshape(self._depth.shape)
        upper_depth, lower_depth = self._depth
        per_depth = (lower - upper) / (lower_depth - upper_depth)
        at_top = upper - per_depth * upper_depth
        return [*self._fit_across(at_top), *self._fit_across(per_depth)]

    def _fit_across(self, sampled: Array) -> tuple[Array, Array]:
        """Return the value at the left of the strip and the gradient, for the line through two samples of each cell."""
        near, far = sampled
        near_dx, far_dx = self._dx
        gradient = (far - near) / (far_dx - near_dx)
        return near - gradient * near_dx, gradient

    def cells(self, values: Array) -> Array:
        """Return a row for each cell: four terms each of total, effective and yield stress, and then its strength."""
        strength = [column[self._material] for column in strength_of(self.stage, values)]
        yield_stress = self._fit(self._state.yield_stress(values))
        columns = [*self._total, *self._effective, *yield_stress, *strength]
        table = np.zeros((len(self.lines), len(columns)))
        table[self._has_soil] = np.column_stack(columns)
        return table


def _dividers(stage: Stage) -> list[Line]:
    """Return every line across which a stress may bend or jump, now or in an earlier stage, each line once."""
    lines: list[Line] = []
    for past in stage.history():
        lines += [past.surface, *past.stack.boundaries]
        lines += [state.line for state in past.state_lines]
        if past.water.phreatic_line:
            lines.append(past.water.phreatic_line)
        lines += [reference.line for reference in past.water.reference_lines]
    return list({(line.x.tobytes(), line.z.tobytes()): line for line in lines}.values())


def _edges(stage: Stage, dividers: list[Line]) -> Array:
    """Return the x of the vertical cuts: at each corner, each end of a load, and each crossing of two dividers."""
    cuts = [stage.surface.x, *(line.corners() for line in dividers)]
    for past in stage.history():
        cuts.append(past.stack.edges)
        cuts += [np.array([load.from_x, load.to_x]) for load in past.loads]
        cuts += [head.corners() for head in past.water.heads()]
        cuts += [np.array([*state.x, *state.line.x]) for state in past.state_lines]
    edges = _distinct(np.concatenate(cuts))
    if any(past.water.reference_lines or past.state_lines for past in stage.history()):
        edges = _with_wide_strips_divided(edges)
    _check_size(edges, dividers)
    far_ends = edges[[0, -1]] + [-REACH, REACH]
    edges = _distinct(np.concatenate([edges, _crossings(stage, dividers, edges), far_ends]))
    _check_size(edges, dividers)
    return edges


def _with_wide_strips_divided(edges: Array) -> Array:
    widths = np.diff(edges)
    counts = np.minimum(widths // _WIDEST + 2, _MOST_CUTS).astype(int)
    more = [np.linspace(edges[strip], edges[strip + 1], counts[strip]) for strip in np.flatnonzero(widths > _WIDEST)]
    return _distinct(np.concatenate([edges, *more]))


def _check_size(edges: Array, dividers: list[Line]) -> None:
    if len(edges) * len(dividers) > MOST_CELLS:
        raise BadInput(_TOO_MANY_CELLS.format(lines=len(dividers), places=len(edges), most=MOST_CELLS))


def _distinct(x: Array) -> Array:
    """Return the values in rising order, without those that nearly repeat the one before."""
    x = np.sort(x)
    return x[np.diff(x, prepend=-np.inf) > 10 * _THINNEST]


def _at_ends(lines: list[Line], edges: Array) -> tuple[Array, Array]:
    """Return the levels at the left and right of each strip, taken from inside it, since a line may jump at an edge."""
    widths = np.diff(edges)
    near = levels_at(lines, edges[:-1] + 0.25 * widths)
    far = levels_at(lines, edges[:-1] + 0.75 * widths)
    quarter_rise = (far - near) / 2
    return near - quarter_rise, far + quarter_rise


def _crossings(stage: Stage, dividers: list[Line], edges: Array) -> Array:
    """Return each x at which two dividers cross in the ground."""
    left, right = _at_ends(dividers, edges)
    crossings = [np.empty(0)]
    for one in range(1, len(dividers)):
        gap_left = left[:, :one] - left[:, [one]]
        gap_right = right[:, :one] - right[:, [one]]
        is_clear = np.minimum(abs(gap_left), abs(gap_right)) > _THINNEST
        strip, other = np.nonzero((gap_left * gap_right < 0) & is_clear)
        x = edges[strip] + np.diff(edges)[strip] * gap_left[strip, other] / (gap_left - gap_right)[strip, other]
        in_ground = dividers[one](x) <= stage.surface(x) + 10 * _THINNEST
        crossings.append(x[in_ground])
    return np.concatenate(crossings)


def _sorted_levels(stage: Stage, dividers: list[Line], edges: Array) -> tuple[Array, Array]:
    """Return the levels of all lines at the left and the right of each strip, from the surface down to the bottom."""
    left, right = map(_within_ground, _at_ends([stage.surface, stage.bottom, *dividers], edges))
    order = np.argsort(-(left + right), axis=1)
    return np.take_along_axis(left, order, axis=1), np.take_along_axis(right, order, axis=1)


def _within_ground(levels: Array) -> Array:
    """Return the levels clipped to their first column, the surface, and their second, the bottom."""
    surface = levels[:, [0]]
    bottom = levels[:, [1]]
    return np.minimum(np.maximum(levels, bottom), surface)
