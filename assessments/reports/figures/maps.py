"""A result's map layer as a still picture in RD New, for the report."""

from collections.abc import Callable
from typing import Any

import shapely
from django.utils.translation import gettext as _

from assessments.register.geometry import to_shapely
from assessments.reports import numbers
from assessments.reports.figures import classes, drawing, layers
from assessments.reports.vocabulary import unit_name
from assessments.runs.models import Result

_PIXELS = 1000
Painter = Callable[[Any], None]


def svg(viewer: Any, result: Result, figure: dict[str, Any]) -> bytes | None:
    """None where there is nothing to draw on."""
    is_grid = figure["kind"] == "grid"
    paint = _grid(result, figure) if is_grid else _neighbourhoods(viewer, result, figure)
    if paint is None:
        return None
    legend = classes.of_figure(figure).legend("" if is_grid else _("no value"))

    def draw(axes: Any) -> None:
        paint(axes)
        _frame(axes, legend, unit_name(figure["unit"]))
        drawing.to_scale(axes)

    return drawing.svg(draw, 3.9)


def _grid(result: Result, figure: dict[str, Any]) -> Painter | None:
    from matplotlib.colors import ListedColormap

    file, scale = layers.grid_file(result, figure), classes.of_figure(figure)
    if file is None:
        return None
    with layers.opened_grid(file.sha256, file.name) as grid:
        found, bounds = layers.classified(grid, scale, _PIXELS), grid.bounds
    colours = ListedColormap(["#ffffff00", *scale.colours])
    look = {"cmap": colours, "vmin": -0.5, "vmax": colours.N - 0.5, "interpolation": "nearest", "aspect": "auto"}
    extent = (bounds.left, bounds.right, bounds.bottom, bounds.top)
    return (lambda axes: axes.imshow(found[0], extent=extent, **look)) if found else None


def _neighbourhoods(viewer: Any, result: Result, figure: dict[str, Any]) -> Painter | None:
    from matplotlib.collections import PathCollection

    revision = layers.neighbourhood_set(viewer, result)
    if revision is None:
        return None
    found, scale = layers.neighbourhood_values(result, figure), classes.of_figure(figure)
    rows, colours = list(revision.neighbourhoods.values_list("code", "geometry")), scale.colours
    fills = [
        classes.NO_VALUE if (value := found.get(code)) is None else colours[scale.index(value)] for code, _ in rows
    ]
    shapes = [to_shapely(geometry) for _, geometry in rows]
    west, south, east, north = shapely.total_bounds(shapes)
    paths = [_path(shape) for shape in shapely.simplify(shapes, max(east - west, north - south) / _PIXELS)]

    def paint(axes: Any) -> None:
        many = len(paths) > 1000
        look = {"edgecolors": drawing.MUTED, "linewidths": 0 if many else 0.3, "rasterized": many}
        axes.add_collection(PathCollection(paths, facecolors=fills, **look), autolim=False)
        axes.set(xlim=(west, east), ylim=(south, north))

    return paint


def _path(shape: Any) -> Any:
    from matplotlib.path import Path

    # Holes stay open only if they run the other way round.
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))


def _frame(axes: Any, legend: list[tuple[str, str]], unit: str) -> None:
    from matplotlib.patches import Patch
    from matplotlib.ticker import FuncFormatter

    for axis, name in ((axes.xaxis, "x"), (axes.yaxis, "y")):
        axis.set_major_formatter(FuncFormatter(lambda metres, _: numbers.number(metres / 1000, 6)))
        axis.set_label_text(f"RD {name} (km)")
    handles = [Patch(facecolor=colour, edgecolor=drawing.MUTED, linewidth=0.4) for colour, _ in legend]
    axes.figure.legend(handles, [label for _, label in legend], loc="outside right upper", title=drawing.short(unit))
