"""ESRI ASCII grids. GDAL reads a short, long or garbled one without a word, so we read them ourselves."""

import math
import re
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from typing import BinaryIO

import numpy as np

from plugins.readers.grids.base.cleaning import as_float32, blank
from plugins.readers.grids.base.frame import Frame, check_size
from plugins.readers.grids.base.names import layer_in_file_name
from plugins.readers.grids.base.raster import Band, GridFile, Raster, SpooledRaster
from plugins.readers.grids.base.scanning import Numbers, header_lines, open_bytes, read_numbers
from plugins.readers.grids.formats.ascii_comments import quantity_in_comment, unit_in_comment
from plugins.sdk import BadInput, File

_KEYS = {
    **{key: key for key in ("ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize")},
    **{
        "xllcentre": "xllcenter",
        "yllcentre": "yllcenter",
        "dx": "dx",
        "dy": "dy",
        "xcellsize": "dx",
        "ycellsize": "dy",
    },
    **{"nodata_value": "nodata", "nodata": "nodata", "nodatavalue": "nodata"},
}
_ENTRY = re.compile(r'([a-z_]+)[\s=:;,"]+(.*?)[\s;,"]*')
_VALUES = re.compile(r"[-+]?([.,]?\d|nan\b)|\*\*", re.IGNORECASE)


@dataclass(frozen=True)
class _Header:
    frame: Frame
    nodata: float
    end: int
    first_data_line: int
    unit: str
    quantity: str


def open_ascii(file: File, resources: ExitStack, epsg: int | None = None) -> GridFile:
    """`epsg` comes from the .prj file beside it, if there is one."""

    @cache
    def read() -> Raster:
        with open_bytes(file) as stream:
            header = _read_header(stream, file.name)
            raster = SpooledRaster(file.name, header.frame, epsg, resources)
            raster.unit = header.unit
            stream.seek(header.end)
            layout = _Layout(header.frame, file.name)
            for numbers in read_numbers(stream, file.name, header.first_data_line):
                layout.see(numbers)
                blank(numbers.values, as_float32(header.nodata).flat[0])
                raster.append(numbers.values)
        layout.conclude()
        return raster

    return GridFile(file.name, [Band(_names(file), read)])


def _names(file: File) -> tuple[str, ...]:
    """Return what a comment calls the values, for a file whose own name tells no layer."""
    if layer_in_file_name(file.name):
        return ()
    with open_bytes(file) as stream:
        quantity = _read_header(stream, file.name).quantity
    return (quantity,) if quantity else ()


def _read_header(stream: BinaryIO, name: str) -> _Header:
    """Lines that are neither an entry nor values are comments, as SOBEK writes above the header."""
    entries: dict[str, list[float]] = {}
    unit = quantity = ""
    for number, line, start in header_lines(stream):
        entry = _ENTRY.fullmatch(line[:200].lower())
        if entry and entry[1] in _KEYS:
            if _KEYS[entry[1]] in entries:
                raise BadInput(f"{entry[1]} stands twice in the header; keep one", f"{name}, line {number}")
            entries[_KEYS[entry[1]]] = _numbers(entry[1], entry[2], f"{name}, line {number}")
        elif entries and (_VALUES.match(line) or _is_garbled_row(line, entries)):
            return _Header(_frame(entries, name), entries.get("nodata", [math.nan])[0], start, number, unit, quantity)
        else:
            unit = unit or unit_in_comment(line)
            quantity = quantity or quantity_in_comment(line)
    raise BadInput("there are no values after the header; the file is cut short, so export it again", name)


def _is_garbled_row(line: str, entries: dict[str, list[float]]) -> bool:
    """A first row that starts with something else than a number, and would otherwise pass for a comment."""
    first, *rest = line.split() or [""]
    is_as_wide = [len(rest) + 1] == entries.get("ncols")
    return bool(rest) and is_as_wide and first not in ("#", "/*") and all(map(_VALUES.match, rest))


def _numbers(key: str, written: str, place: str) -> list[float]:
    try:
        values = [float(word.replace(",", ".")) for word in re.split(r"/\*|#", written)[0].split()]
    except ValueError:
        values = []
    finite = _KEYS[key] == "nodata" or all(map(math.isfinite, values))
    if not finite or not 1 <= len(values) <= (2 if key == "cellsize" else 1):
        raise BadInput(f"{key} is {written[:40]!r}; give one number, without thousands separators", place)
    return values


def _frame(entries: dict[str, list[float]], name: str) -> Frame:
    def first_of(*keys: str) -> list[float]:
        if given := [entries[key] for key in keys if key in entries]:
            return given[0]
        raise BadInput(f"the header lacks {' or '.join(keys)}; add it", name)

    rows, columns = first_of("nrows")[0], first_of("ncols")[0]
    dx, dy = first_of("dx", "cellsize")[0], first_of("dy", "cellsize")[-1]
    if rows % 1 or columns % 1 or min(dx, dy) <= 0:
        raise BadInput("ncols and nrows must be whole numbers, and the cell size above 0; correct the header", name)
    check_size(name, int(rows), int(columns))
    west = first_of("xllcorner", "xllcenter")[0] - (0 if "xllcorner" in entries else dx / 2)
    south = first_of("yllcorner", "yllcenter")[0] - (0 if "yllcorner" in entries else dy / 2)
    return Frame(west, south + rows * dy, dx, dy, int(rows), int(columns))


class _Layout:
    """Checks that the values fill the grid. Rows may be wrapped over lines, but one line a row must be regular."""

    def __init__(self, frame: Frame, name: str) -> None:
        self._frame, self._name = frame, name
        self._values = self._lines = 0
        self._odd_line = ""
        self._transposed = frame.rows != frame.columns and min(frame.rows, frame.columns) > 1

    def see(self, numbers: Numbers) -> None:
        self._values += numbers.values.size
        self._lines += numbers.lines.size
        self._transposed &= bool((numbers.counts == self._frame.rows).all())
        odd = np.flatnonzero(numbers.counts != self._frame.columns)
        if odd.size and not self._odd_line:
            self._odd_line = f"line {numbers.lines[odd[0]]} has {numbers.counts[odd[0]]}"
        if self._values > self._frame.rows * self._frame.columns:
            raise self._refusal("there are more", "correct the header, or export the grid again")

    def conclude(self) -> None:
        if self._values < self._frame.rows * self._frame.columns:
            raise self._refusal(f"there are only {self._values:,}", "the file is cut short, so export or send it again")
        if self._transposed:
            raise self._refusal(f"each line has {self._frame.rows}", "ncols and nrows seem swapped, so correct them")
        if self._odd_line and self._lines == self._frame.rows:
            raise self._refusal("the rows differ in length", "export the grid again")

    def _refusal(self, found: str, remedy: str) -> BadInput:
        where = f" ({self._odd_line})" if self._odd_line else ""
        promised = f"{self._frame.rows:,} rows of {self._frame.columns:,} values"
        return BadInput(f"the header promises {promised}, but {found}{where}; {remedy}", self._name)
