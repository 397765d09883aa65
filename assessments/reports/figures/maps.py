"""A result's map layer as a still picture in RD New, for the report."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import shapely

from assessments.accounts.models import User
from assessments.register.geometry import to_shapely
from assessments.reports import numbers
from assessments.reports.figures import classes, drawing, layers
from assessments.reports.figures.stored import StoredFigure, is_grid
from assessments.reports.units import unit_name
from assessments.runs.models import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.path import Path

_PIXELS = 1000
_HEIGHT_INCHES = 3.9
# With more neighbourhoods their borders would hide their colours, and the file would be huge.
_MOST_OUTLINED = 1000
_TRANSPARENT = "#ffffff00"
Painter = Callable[["Axes"], None]


def svg(viewer: User, result: Result, figure: StoredFigure) -> bytes | None:
    """Draw a map layer, or return None if its grid or its neighbourhoods are not there."""
    if is_grid(figure):
        paint = _grid_painter(result, figure)
    else:
        paint = _neighbourhood_painter(viewer, result, figure)
    if paint is None:
        return None

    def draw(axes: "Axes") -> None:
        paint(axes)
        _draw_frame(axes, classes.legend_of(figure), unit_name(figure["unit"]))
        drawing.to_scale(axes)

    return drawing.svg(draw, _HEIGHT_INCHES)


def _grid_painter(result: Result, figure: StoredFigure) -> Painter | None:
    from matplotlib.colors import ListedColormap

    file = layers.grid_file(result, figure)
    if file is None:
        return None
    scale = classes.of_figure(figure)
    with layers.opened_grid(file.sha256, file.name) as grid:
        classified = layers.classified(grid, scale, _PIXELS)
        bounds = grid.bounds
    if classified is None:
        return None
    colours = ListedColormap([_TRANSPARENT, *scale.colours])

    def paint(axes: "Axes") -> None:
        axes.imshow(
            classified.cells,
            extent=(bounds.left, bounds.right, bounds.bottom, bounds.top),
            cmap=colours,
            vmin=-0.5,
            vmax=colours.N - 0.5,
            interpolation="nearest",
            aspect="auto",
        )

    return paint


def _neighbourhood_painter(viewer: User, result: Result, figure: StoredFigure) -> Painter | None:
    from matplotlib.collections import PathCollection

    revision = layers.neighbourhood_set(viewer, result)
    if revision is None:
        return None
    by_code = layers.neighbourhood_values(result, figure)
    scale = classes.of_figure(figure)
    rows = list(revision.neighbourhoods.values_list("code", "geometry"))
    fills = [scale.colour_of(by_code.get(code)) for code, _geometry in rows]
    shapes = [to_shapely(geometry) for _code, geometry in rows]
    west, south, east, north = shapely.total_bounds(shapes)
    pixel = max(east - west, north - south) / _PIXELS
    paths = [_path(shape) for shape in shapely.simplify(shapes, pixel)]

    def paint(axes: "Axes") -> None:
        collection = PathCollection(paths, facecolors=fills, edgecolors=drawing.MUTED, linewidths=0.3)
        if len(paths) > _MOST_OUTLINED:
            collection.set(linewidth=0, rasterized=True)
        axes.add_collection(collection, autolim=False)
        axes.set(xlim=(west, east), ylim=(south, north))

    return paint


def _path(shape: shapely.Geometry) -> "Path":
    from matplotlib.path import Path

    # Holes stay open only if they run the other way round.
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))


def _draw_frame(axes: "Axes", legend: classes.Legend, unit: str) -> None:
    from matplotlib.patches import Patch
    from matplotlib.ticker import FuncFormatter

    for axis, name in ((axes.xaxis, "x"), (axes.yaxis, "y")):
        axis.set_major_formatter(FuncFormatter(lambda metres, _position: numbers.number(metres / 1000, 6)))
        axis.set_label_text(f"RD {name} (km)")
    handles = [Patch(facecolor=colour, edgecolor=drawing.MUTED, linewidth=0.4) for colour, _label in legend]
    labels = [label for _colour, label in legend]
    axes.figure.legend(handles, labels, loc="outside right upper", title=drawing.short(unit))
