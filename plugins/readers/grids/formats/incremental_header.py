"""The header of an incremental file, and where it puts the grid."""

import math
import re
from dataclasses import dataclass, replace
from typing import BinaryIO

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base import limits
from plugins.readers.grids.base.frame import Frame, check_size
from plugins.readers.grids.base.names import label, layer_named
from plugins.readers.grids.base.scanning import header_lines
from plugins.sdk import BadInput, Message, text

Sections = dict[str, list[list[str]]]
"""The numbers on each line under a keyword, as they are written."""

_KEYWORD = re.compile(r"MAIN DIMENSIONS|GRID|CLASSES|ENDCLASSES|[A-Z/]")
# Fortran writes stars for a number that is too wide for its column.
_NUMBER = re.compile(r"(?<!\S)(?:[-+]?[.,]?\d\S*|\*+)")
# A class that is not in use has a limit of -999.
_UNUSED_CLASS = -998
_LARGEST_COORDINATE_M = 1e7
# Headers round their coordinates.
_ROUNDING_IN_CELLS = 0.05

_INCOMPLETE = Message(
    "the header needs MAIN DIMENSIONS, GRID, CLASSES and ENDCLASSES; export the file again",
    "de kop moet MAIN DIMENSIONS, GRID, CLASSES en ENDCLASSES bevatten; exporteer het bestand opnieuw",
)
_SEVERAL_DOMAINS = Message(
    "it holds several domains; give the file of one domain, or a rise-rate grid",
    "het bevat meerdere domeinen; geef het bestand van één domein, of een stijgsnelheidsraster",
)
_UNREADABLE = Message(
    "the numbers under MAIN DIMENSIONS, GRID or CLASSES cannot be read; correct them",
    "de getallen onder MAIN DIMENSIONS, GRID of CLASSES zijn onleesbaar; verbeter ze",
)
_IMPOSSIBLE_GRID = Message(
    "the numbers under GRID are no cell size and origin in RD New; correct them",
    "de getallen onder GRID zijn geen celgrootte en oorsprong in RD New; verbeter ze",
)
_NO_DEPTH_CLASSES = Message(
    "it has no rising list of depth classes; give the file of water depths (fls_h.inc)",
    "het heeft geen oplopende lijst van diepteklassen; geef het bestand met de waterdiepten (fls_h.inc)",
)
_OTHER_QUANTITY = text(
    "its classes are those of the {layer}; give the file of water depths (fls_h.inc)",
    "de klassen zijn die van de {layer}; geef het bestand met de waterdiepten (fls_h.inc)",
)
_NMAX_NEEDS_DEPTH = Message(
    "NMAX is unreadable (***); give the depth grid of the same simulation with it",
    "NMAX is onleesbaar (***); geef het waterdiepteraster van dezelfde simulatie erbij",
)
_NMAX_UNKNOWN = text(
    "NMAX is unreadable (***), and the depth grid has other cells ({cells}); fill in NMAX",
    "NMAX is onleesbaar (***), en het waterdiepteraster heeft andere cellen ({cells}); vul NMAX in",
)
_WITHOUT_DEPTH_GRID = text(
    "{name} comes without a depth grid. Depths are the lower limits of its classes, so they are too low, and X0, Y0 "
    "is taken as the centre of the south-west cell. Add the maximum depth grid.",
    "{name} is aangeleverd zonder waterdiepteraster. De diepten zijn de ondergrenzen van de klassen, en dus te laag, "
    "en X0, Y0 geldt als het midden van de zuidwestelijke cel. Voeg het raster met de maximale waterdiepte toe.",
)


@dataclass(frozen=True)
class Header:
    """`rows` is None where NMAX overflowed its column. `classes` are lower limits in m, after a 0 for dry.

    `end` is the offset of the first line after the header.
    """

    columns: int
    rows: int | None
    dx: float
    dy: float
    x0: float
    y0: float
    classes: np.ndarray
    end: int
    first_data_line: int


def read_header(stream: BinaryIO, name: str) -> Header:
    """Read and check the header of the file called `name`."""
    sections, first_data_line, end = _read_sections(stream, name)
    if not end or not {"MAIN DIMENSIONS", "GRID", "CLASSES"} <= sections.keys():
        raise BadInput(_INCOMPLETE, name)
    if len(sections["GRID"]) > 1:
        raise BadInput(_SEVERAL_DOMAINS, name)
    try:
        columns, rows = _dimensions(sections["MAIN DIMENSIONS"][0])
        grid = [_number(word) for word in sections["GRID"][0]]
        if len(grid) == 3:
            # Square cells have one size.
            grid.insert(0, grid[0])
        dx, dy, x0, y0 = grid
        depths = [_number(words[0]) for words in sections["CLASSES"]]
    except ValueError:
        raise BadInput(_UNREADABLE, name) from None

    is_finite = all(map(math.isfinite, grid))
    if not is_finite or min(dx, dy) < limits.SMALLEST_CELL_M or max(map(abs, grid)) > _LARGEST_COORDINATE_M:
        raise BadInput(_IMPOSSIBLE_GRID, name)
    classes = np.array([0, *(depth for depth in depths if depth > _UNUSED_CLASS)], np.float32)
    if classes.size < 2 or not (np.diff(classes[1:]) > 0).all():
        raise BadInput(_NO_DEPTH_CLASSES, name)
    if rows is None:
        check_size(name, 1, columns)
    else:
        check_size(name, rows, columns)
    return Header(columns, rows, dx, dy, x0, y0, classes, end, first_data_line)


def _read_sections(stream: BinaryIO, name: str) -> tuple[Sections, int, int]:
    """Return the sections, and the number and offset of the line after them. Both are 0 if there is no such line."""
    sections: Sections = {}
    section = ""
    lines = header_lines(stream)
    for _, line, _ in lines:
        keyword = _KEYWORD.match(" ".join(line.upper().split()))
        if keyword:
            section = keyword[0]
        if section == "ENDCLASSES":
            break
        if keyword and section == "CLASSES":
            _refuse_other_quantity(line, name)
        if words := _NUMBER.findall(line):
            sections.setdefault(section, []).append(words)
    number, _, offset = next(lines, (0, "", 0))
    return sections, number, offset


def _dimensions(words: list[str]) -> tuple[int, int | None]:
    """Return MMAX and NMAX: the numbers of columns and of rows."""
    columns, rows = re.findall(r"\d+|\*+", " ".join(words))
    if "*" in rows:
        return int(columns), None
    return int(columns), int(rows)


def _number(word: str) -> float:
    return float(word.replace(",", "."))


def _refuse_other_quantity(title: str, name: str) -> None:
    """Check the title of the classes, which names their columns. The first of those is read as the depth."""
    first = re.search(r"FILE\s+(water ?level|\S+)", title, re.IGNORECASE)
    if not first:
        return
    layer = layer_named(first[1])
    if layer in ("max_velocity", "water_level"):
        raise BadInput(_OTHER_QUANTITY.format(layer=label(layer)), name)


def frame_without_depth(header: Header, name: str, warn: Warn) -> Frame:
    """Return the frame by the header alone, which takes X0, Y0 as the centre of the south-west cell."""
    if header.rows is None:
        raise BadInput(_NMAX_NEEDS_DEPTH, name)
    warn(_WITHOUT_DEPTH_GRID.format(name=name))
    west = header.x0 - header.dx / 2
    north = header.y0 + (header.rows - 0.5) * header.dy
    return Frame(west, north, header.dx, header.dy, header.rows, header.columns)


def frame_aligned_on(depth: Frame, header: Header, name: str) -> Frame:
    """Return the reading of the header that lies nearest the frame of the same simulation's depth grid."""
    readings = _readings(header, header.rows or depth.rows)
    readings.sort(key=lambda frame: np.abs(np.subtract(frame.bounds, depth.bounds)).sum())
    nearest = readings[0]
    within_a_cell = np.allclose(nearest.bounds, depth.bounds, rtol=0, atol=1.01 * max(header.dx, header.dy))
    if within_a_cell and replace(nearest, west=depth.west, north=depth.north).matches(depth):
        return depth
    if header.rows is None:
        raise BadInput(_NMAX_UNKNOWN.format(cells=depth.description), name)
    # A clipped depth grid is as near to the centre's reading as to the corner's, but its cells line up with only one.
    return next((frame for frame in readings if _lines_up(frame, depth)), nearest)


def _readings(header: Header, rows: int) -> list[Frame]:
    """Return the four frames that programs mean: X0, Y0 is a centre or a corner, in the south or in the north."""
    readings = []
    for inset in (0.5, 0):
        west = header.x0 - inset * header.dx
        from_south = header.y0 + (rows - inset) * header.dy
        from_north = header.y0 + inset * header.dy
        for north in (from_south, from_north):
            readings.append(Frame(west, north, header.dx, header.dy, rows, header.columns))
    return readings


def _lines_up(frame: Frame, depth: Frame) -> bool:
    """Say whether the two grids lie a whole number of the finer one's cells apart."""
    columns = (frame.west - depth.west) / min(frame.dx, depth.dx)
    rows = (frame.north - depth.north) / min(frame.dy, depth.dy)
    return all(abs(cells - round(cells)) < _ROUNDING_IN_CELLS for cells in (columns, rows))
