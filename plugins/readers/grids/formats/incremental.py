"""Incremental files of SOBEK and Delft-FLS (fls_h.inc): the times at which cells change depth class."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import BinaryIO

import numpy as np
from numba import njit

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base import limits
from plugins.readers.grids.base.frame import Frame, check_size
from plugins.readers.grids.base.names import label, layer_named
from plugins.readers.grids.base.raster import NOTABLE_SHARE, RISE_FROM_M, RISE_TO_M, ArrayRaster, Band, GridFile, Raster
from plugins.readers.grids.base.scanning import header_lines, open_bytes, read_numbers
from plugins.sdk import BadInput, File

_FAULTS = {
    1: "expected a time line or 'column row class'; the file is damaged or cut short, so export it again",
    2: "the cell lies outside MAIN DIMENSIONS; export the file again",
    3: "this class is not among the file's depth classes; export the file again",
    4: "time runs backwards here; give one simulation per file",
}
_LAYERS = ("max_depth", "rise_rate", "arrival_time")
# Headers round their coordinates.
_ROUNDING_IN_CELLS = 0.05


@dataclass(frozen=True)
class _Header:
    """`rows` is None where NMAX overflowed its column. `classes` are lower limits in m, after a 0 for dry."""

    columns: int
    rows: int | None
    dx: float
    dy: float
    x0: float
    y0: float
    classes: np.ndarray
    end: int
    first_data_line: int


def open_incremental(file: File, depth: Frame | None, warn: Warn) -> GridFile:
    """`depth` is the frame of the same simulation's depth grid, which settles what the header leaves open."""

    @cache
    def read() -> dict[str, Raster]:
        with open_bytes(file) as stream:
            header = _read_header(stream, file.name)
            frame = _aligned(header, depth, file.name) if depth else _alone(header, file.name, warn)
            if frame.rows * frame.columns > limits.MOST_INCREMENTAL_CELLS:
                most = limits.MOST_INCREMENTAL_CELLS
                raise BadInput(f"it has over {most:,} cells; give the rise rate as a grid instead", file.name)
            grids, time_step_h = _follow(stream, header, frame, file.name)
        if header.classes.max() < RISE_TO_M:
            warn(f"{file.name} has no depth class of 1.5 m or more, so its rise rate is 0 everywhere.")
        rasters: dict[str, Raster] = {
            layer: ArrayRaster(file.name, frame, grid) for layer, grid in zip(_LAYERS, grids, strict=True)
        }
        rasters["rise_rate"].time_step_h = time_step_h
        return rasters

    def band(layer: str) -> Band:
        return Band((layer,), lambda: read()[layer], derived=True)

    return GridFile(file.name, [band(layer) for layer in _LAYERS], is_computed=True)


def _read_header(stream: BinaryIO, name: str) -> _Header:
    sections: dict[str, list[list[str]]] = {}
    current, lines = "", header_lines(stream)
    for _, line, _ in lines:
        keyword = re.match(r"MAIN DIMENSIONS|GRID|CLASSES|ENDCLASSES|[A-Z/]", " ".join(line.upper().split()))
        current = keyword[0] if keyword else current
        if current == "ENDCLASSES":
            break
        if keyword and current == "CLASSES":
            _refuse_other_quantity(line, name)
        if words := re.findall(r"(?<!\S)(?:[-+]?[.,]?\d\S*|\*+)", line):
            sections.setdefault(current, []).append(words)
    number, _, end = next(lines, (0, "", 0))
    if not end or not {"MAIN DIMENSIONS", "GRID", "CLASSES"} <= sections.keys():
        raise BadInput("the header needs MAIN DIMENSIONS, GRID, CLASSES and ENDCLASSES; export the file again", name)
    if len(sections["GRID"]) > 1:
        raise BadInput("it holds several domains; give the file of one domain, or a rise-rate grid", name)
    try:
        columns, rows = re.findall(r"\d+|\*+", " ".join(sections["MAIN DIMENSIONS"][0]))
        grid = [float(word.replace(",", ".")) for word in sections["GRID"][0]]
        dx, dy, x0, y0 = grid if len(grid) == 4 else (grid[0], *grid)
        depths = [float(words[0].replace(",", ".")) for words in sections["CLASSES"]]
        classes = np.array([0, *(depth for depth in depths if depth > -998)], np.float32)
        header = _Header(int(columns), None if "*" in rows else int(rows), dx, dy, x0, y0, classes, end, number)
    except ValueError:
        raise BadInput(
            "the numbers under MAIN DIMENSIONS, GRID or CLASSES cannot be read; correct them", name
        ) from None
    if not all(map(math.isfinite, grid)) or min(dx, dy) < limits.SMALLEST_CELL_M or max(map(abs, grid)) > 1e7:
        raise BadInput("the numbers under GRID are no cell size and origin in RD New; correct them", name)
    if classes.size < 2 or not (np.diff(classes[1:]) > 0).all():
        raise BadInput("it has no rising list of depth classes; give the file of water depths (fls_h.inc)", name)
    check_size(name, 1 if header.rows is None else header.rows, header.columns)
    return header


def _refuse_other_quantity(title: str, name: str) -> None:
    """The title of the classes names their columns, and the first of those is read as the depth."""
    first = re.search(r"FILE\s+(water ?level|\S+)", title, re.IGNORECASE)
    layer = layer_named(first[1]) if first else None
    if layer in ("max_velocity", "water_level"):
        raise BadInput(f"its classes are those of the {label(layer)}; give the file of water depths (fls_h.inc)", name)


def _alone(header: _Header, name: str, warn: Warn) -> Frame:
    if header.rows is None:
        raise BadInput("NMAX is unreadable (***); give the depth grid of the same simulation with it", name)
    warn(
        f"{name} comes without a depth grid. Depths are the lower limits of its classes, so they are too low, and "
        "X0, Y0 is taken as the centre of the south-west cell. Add the maximum depth grid."
    )
    north = header.y0 + (header.rows - 0.5) * header.dy
    return Frame(header.x0 - header.dx / 2, north, header.dx, header.dy, header.rows, header.columns)


def _aligned(header: _Header, depth: Frame, name: str) -> Frame:
    """X0, Y0 is a centre or a corner, in the south or the north: the reading nearest the depth grid wins."""
    rows, dx, dy = header.rows or depth.rows, header.dx, header.dy
    readings = [
        Frame(header.x0 - inset * dx, north, dx, dy, rows, header.columns)
        for inset in (0.5, 0)
        for north in (header.y0 + (rows - inset) * dy, header.y0 + inset * dy)
    ]
    readings.sort(key=lambda frame: np.abs(np.subtract(frame.bounds, depth.bounds)).sum())
    nearest = readings[0]
    close = np.allclose(nearest.bounds, depth.bounds, rtol=0, atol=1.01 * max(dx, dy))
    if close and replace(nearest, west=depth.west, north=depth.north).matches(depth):
        return depth
    if header.rows is None:
        raise BadInput(f"NMAX is unreadable (***), and the depth grid has other cells ({depth}); fill in NMAX", name)
    # A clipped depth grid is as near to the centre's reading as to the corner's, but its cells line up with only one.
    return next((frame for frame in readings if _lines_up(frame, depth)), nearest)


def _lines_up(frame: Frame, depth: Frame) -> bool:
    """Say whether the two grids lie a whole number of the finer one's cells apart."""
    columns = (frame.west - depth.west) / min(frame.dx, depth.dx)
    rows = (frame.north - depth.north) / min(frame.dy, depth.dy)
    return all(abs(cells - round(cells)) < _ROUNDING_IN_CELLS for cells in (columns, rows))


def _follow(stream: BinaryIO, header: _Header, frame: Frame, name: str) -> tuple[np.ndarray, float]:
    """Return a grid for each of `_LAYERS`, and the time step in hours by which to judge the rise rates."""
    grids = np.full((len(_LAYERS), frame.rows, frame.columns), np.nan, np.float32)
    # The time, the time of the step before, the quantity that the lines are about, and the shortest step.
    clock = np.array([np.nan, np.nan, 1.0, np.nan])
    # Of the cells that fill within a step longer than the shortest: their number, and the longest such step.
    sudden = np.zeros(2)
    stream.seek(header.end)
    for numbers in read_numbers(stream, name, header.first_data_line):
        line, fault = _apply(numbers.values, numbers.counts, header.classes, clock, sudden, *grids)
        if fault:
            raise BadInput(_FAULTS[fault], f"{name}, line {numbers.lines[line]}")
    if np.isnan(clock[0]):
        raise BadInput("it has no time steps; the file is cut short, so export it again", name)
    np.nan_to_num(grids[1], copy=False)
    if sudden[0] > np.count_nonzero(grids[1]) * NOTABLE_SHARE:
        return grids, float(sudden[1])
    return grids, float(np.nan_to_num(clock[3]))


@njit(cache=True, nogil=True)
def _apply(
    values: np.ndarray,
    counts: np.ndarray,
    classes: np.ndarray,
    clock: np.ndarray,
    sudden: np.ndarray,
    depth: np.ndarray,
    rise_rate: np.ndarray,
    arrival: np.ndarray,
) -> tuple[int, int]:
    """Gives the index of the first faulty line and its key in `_FAULTS`, or zeros."""
    rows, columns = depth.shape
    end = 0
    for line in range(counts.size):
        at, end = end, end + counts[line]
        if 2 <= counts[line] <= 4 and values[at + 1] == 0:
            if values[at] < clock[0]:
                return line, 4
            if values[at] != clock[0]:
                clock[0], clock[1] = values[at], clock[0]
                clock[3] = np.fmin(clock[3], clock[0] - clock[1])
            clock[2] = values[at + 2] if counts[line] > 2 else 1
        elif counts[line] != 3 or np.isnan(clock[0]) or values[at] % 1 != 0 or values[at + 1] % 1 != 0:
            return line, 1
        elif clock[2] <= 1:
            if not (1 <= values[at] <= columns and 1 <= values[at + 1] <= rows):
                return line, 2
            if not 0 <= values[at + 2] < classes.size:
                return line, 3
            cell, h = (rows - int(values[at + 1]), int(values[at]) - 1), classes[int(values[at + 2])]
            if not depth[cell] >= h:
                depth[cell] = h
            if h >= RISE_FROM_M and np.isnan(arrival[cell]):
                arrival[cell] = clock[0]
            if h >= RISE_TO_M and np.isnan(rise_rate[cell]):
                # A cell that fills at once took one step at most. What is deep from the start never rose.
                hours = clock[0] - arrival[cell] if np.float32(clock[0]) > arrival[cell] else clock[0] - clock[1]
                rise_rate[cell] = (h - RISE_FROM_M) / hours if hours > 0 else 0
                step = clock[0] - clock[1]
                if step > 1.01 * clock[3] and hours < 1.001 * step:
                    sudden[0] += 1
                    sudden[1] = max(sudden[1], step)
    return 0, 0
