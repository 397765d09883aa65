"""The data behind a result's map layers: its neighbourhoods with their values, and its grids in classes."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from assessments.accounts.models import User
from assessments.audit.coverage import shown_output
from assessments.common.errors import NotFound
from assessments.register import blobs
from assessments.register.models import Kind, Revision, StoredFile
from assessments.reports.figures.classes import Classes
from assessments.reports.figures.stored import StoredFigure
from assessments.runs.models import Edge, Result
from plugins.sdk import Message, value_at
from plugins.sdk.paths import NoSuchPath

if TYPE_CHECKING:
    from numpy import ndarray
    from rasterio import DatasetReader
    from rasterio.transform import Affine

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in m in RD New."""

_NO_GEOTIFF = Message(
    "The plugin wrote this layer in another form than GeoTIFF.",
    "De plug-in heeft deze laag in een andere vorm dan GeoTIFF geschreven.",
)


class ClassifiedGrid(NamedTuple):
    """`cells` holds each cell's class from 1, or 0 where it is empty or zero."""

    cells: "ndarray"
    transform: "Affine"


def neighbourhood_set(viewer: User, result: Result) -> Revision | None:
    """Return the set that a result read, by itself or as its file. A later set may give a code other boundaries."""
    sets = Revision.objects.visible_to(viewer).filter(kind=Kind.NEIGHBOURHOOD_SET, withdrawn=False)
    if read := sets.filter(readers__result=result).first():
        return read
    files = result.edges.filter(use=Edge.Use.READ, file__isnull=False).values_list("file", flat=True)
    return sets.filter(file_ids__overlap=list(files)).first()


def neighbourhood_values(result: Result, figure: StoredFigure) -> dict[str, float | None]:
    """Return the value that a layer shows for each neighbourhood, by code."""
    return _values_by_code(result.output_hash, result.pk, figure["rows"], figure["value"])


# Every move of the map asks again, and an output of megabytes never changes.
@lru_cache(maxsize=16)
def _values_by_code(output_hash: str, result_id: int, rows: str, value: str) -> dict[str, float | None]:
    results = Result.objects.select_related("assessment").defer("input", "figures", "watched")
    output = shown_output(results.get(pk=result_id, output_hash=output_hash))
    try:
        return {row["code"]: value_at(row, value) for row in value_at(output, rows) or ()}
    except NoSuchPath:
        return {}


def grid_file(result: Result, figure: StoredFigure) -> StoredFile | None:
    """Return the file that the plugin wrote for a grid layer."""
    return StoredFile.objects.filter(readers__result=result, readers__use=Edge.Use.WROTE, name=figure["file"]).first()


@contextmanager
def opened_grid(sha256: str, name: str) -> Iterator["DatasetReader"]:
    """Open a stored GeoTIFF."""
    import rasterio

    with blobs.workspace() as space:
        try:
            grid = rasterio.open(space.locate(sha256, name), driver="GTiff")
        except rasterio.RasterioIOError:
            raise NotFound(_NO_GEOTIFF) from None
        with grid:
            yield grid


def classified(
    grid: "DatasetReader", classes: Classes, most_pixels: int, within: Bounds | None = None
) -> ClassifiedGrid | None:
    """Read a grid in classes, thinned to `most_pixels` on its longer side. Return None if `within` lies outside it."""
    import numpy as np
    from rasterio.errors import WindowError
    from rasterio.windows import Window, from_bounds

    window = Window(0, 0, grid.width, grid.height)
    if within:
        column, row, width, height = map(int, from_bounds(*within, grid.transform).flatten())
        try:
            # The margin makes up for the fractions of a cell that were cut off.
            window = window.intersection(Window(column - 1, row - 1, width + 3, height + 3))
        except WindowError:
            return None
    scale = min(1.0, most_pixels / max(window.width, window.height))
    rows = max(1, round(window.height * scale))
    columns = max(1, round(window.width * scale))
    masked = grid.read(1, window=window, out_shape=(rows, columns), masked=True)
    values = np.nan_to_num(masked.astype("float32").filled(0))
    # In the grid's own precision, or a depth of exactly 0.2 m could fall below its limit.
    limits = np.asarray(classes.limits, "float32")
    cells = np.where(values != 0, np.digitize(values, limits) + 1, 0).astype("uint8")
    transform = grid.window_transform(window)
    return ClassifiedGrid(cells, transform @ transform.scale(window.width / columns, window.height / rows))
