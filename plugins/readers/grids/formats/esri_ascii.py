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
from plugins.readers.grids.base.scanning import Numbers, header_lines, open_bytes, place_of_line, read_numbers
from plugins.readers.grids.formats.ascii_comments import quantity_in_comment, unit_in_comment
from plugins.sdk import BadInput, File, Message, Text, joined, text

Entries = dict[str, list[float]]
"""The numbers in a header, by the usual spelling of their key."""

_USUAL_KEYS = ("ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata")
_OTHER_SPELLINGS = {
    "xllcentre": "xllcenter",
    "yllcentre": "yllcenter",
    "xcellsize": "dx",
    "ycellsize": "dy",
    "nodata_value": "nodata",
    "nodatavalue": "nodata",
}
_KEYS = {key: key for key in _USUAL_KEYS} | _OTHER_SPELLINGS
_ENTRY = re.compile(r'([a-z_]+)[\s=:;,"]+(.*?)[\s;,"]*')
_VALUES = re.compile(r"[-+]?([.,]?\d|nan\b)|\*\*", re.IGNORECASE)

_KEY_TWICE = text("{key} stands twice in the header; keep one", "{key} staat twee keer in de kop; laat er één staan")
_NO_VALUES = Message(
    "there are no values after the header; the file is cut short, so export it again",
    "na de kop staan geen waarden; het bestand is afgebroken, dus exporteer het opnieuw",
)
_NO_NUMBER = text(
    "{key} is {written!r}; give one number, without thousands separators",
    "{key} is {written!r}; geef één getal, zonder scheidingstekens voor duizendtallen",
)
_KEY_MISSING = text("the header lacks {keys}; add it", "in de kop ontbreekt {keys}; voeg dat toe")
_IMPOSSIBLE_SIZE = Message(
    "ncols and nrows must be whole numbers, and the cell size above 0; correct the header",
    "ncols en nrows moeten gehele getallen zijn, en de celgrootte groter dan 0; verbeter de kop",
)
_PROMISE = text(
    "the header promises {rows:,} rows of {columns:,} values, but {fault}",
    "de kop belooft {rows:,} rijen van {columns:,} waarden, maar {fault}",
)
_ODD_LINE = text(" (line {line} has {count})", " (regel {line} heeft er {count})")
_TOO_MANY = text(
    "there are more{odd_line}; correct the header, or export the grid again",
    "er zijn er meer{odd_line}; verbeter de kop, of exporteer het raster opnieuw",
)
_TOO_FEW = text(
    "there are only {count:,}{odd_line}; the file is cut short, so export or send it again",
    "er zijn er slechts {count:,}{odd_line}; het bestand is afgebroken, dus exporteer of verstuur het opnieuw",
)
_TRANSPOSED = text(
    "each line has {count}{odd_line}; ncols and nrows seem swapped, so correct them",
    "elke regel heeft er {count}{odd_line}; ncols en nrows lijken verwisseld, dus verbeter ze",
)
_UNEVEN_ROWS = text(
    "the rows differ in length{odd_line}; export the grid again",
    "de rijen verschillen in lengte{odd_line}; exporteer het raster opnieuw",
)


@dataclass(frozen=True)
class _Header:
    """`end` is the offset of the first value. `unit` and `quantity` are what the comments tell, or else empty."""

    frame: Frame
    nodata: float
    end: int
    first_data_line: int
    unit: str
    quantity: str


def open_ascii(file: File, resources: ExitStack, epsg: int | None = None) -> GridFile:
    """Offer the grid as one band, which is read when it is opened. `epsg` comes from a .prj file beside it."""

    @cache
    def read() -> Raster:
        with open_bytes(file) as stream:
            header = _read_header(stream, file.name)
            raster = SpooledRaster(file.name, header.frame, epsg, resources)
            raster.unit = header.unit
            stream.seek(header.end)
            layout = _LayoutCheck(header.frame, file.name)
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
    if quantity:
        return (quantity,)
    return ()


def _read_header(stream: BinaryIO, name: str) -> _Header:
    """Read up to the first value. A line that is no entry is a comment, as SOBEK writes above the header."""
    entries: Entries = {}
    unit = ""
    quantity = ""
    for number, line, start in header_lines(stream):
        entry = _ENTRY.fullmatch(line[:200].lower())
        if entry and entry[1] in _KEYS:
            key, written = entry.groups()
            place = place_of_line(name, number)
            if _KEYS[key] in entries:
                raise BadInput(_KEY_TWICE.format(key=key), place)
            entries[_KEYS[key]] = _numbers(key, written, place)
        elif entries and (_VALUES.match(line) or _is_garbled_row(line, entries)):
            nodata = entries.get("nodata", [math.nan])[0]
            return _Header(_frame(entries, name), nodata, start, number, unit, quantity)
        else:
            unit = unit or unit_in_comment(line)
            quantity = quantity or quantity_in_comment(line)
    raise BadInput(_NO_VALUES, name)


def _is_garbled_row(line: str, entries: Entries) -> bool:
    """Recognise a first row that starts with something else than a number, and would pass for a comment."""
    words = line.split()
    if len(words) < 2 or words[0] in ("#", "/*"):
        return False
    return [len(words)] == entries.get("ncols") and all(map(_VALUES.match, words[1:]))


def _numbers(key: str, written: str, place: str) -> list[float]:
    """Return the number after a key. A cell size may be two: along x and along y."""
    before_comment = re.split(r"/\*|#", written)[0]
    try:
        values = [float(word.replace(",", ".")) for word in before_comment.split()]
    except ValueError:
        values = []
    is_finite = _KEYS[key] == "nodata" or all(map(math.isfinite, values))
    has_right_count = len(values) == 1 or (len(values) == 2 and key == "cellsize")
    if not (is_finite and has_right_count):
        raise BadInput(_NO_NUMBER.format(key=key, written=written[:40]), place)
    return values


def _frame(entries: Entries, name: str) -> Frame:
    def first_of(*keys: str) -> list[float]:
        for key in keys:
            if key in entries:
                return entries[key]
        raise BadInput(_KEY_MISSING.format(keys=joined(keys, Message(" or ", " of "))), name)

    rows = first_of("nrows")[0]
    columns = first_of("ncols")[0]
    dx = first_of("dx", "cellsize")[0]
    dy = first_of("dy", "cellsize")[-1]
    if rows % 1 or columns % 1 or min(dx, dy) <= 0:
        raise BadInput(_IMPOSSIBLE_SIZE, name)
    check_size(name, int(rows), int(columns))
    west = first_of("xllcorner", "xllcenter")[0]
    if "xllcorner" not in entries:
        west -= dx / 2
    south = first_of("yllcorner", "yllcenter")[0]
    if "yllcorner" not in entries:
        south -= dy / 2
    return Frame(west, south + rows * dy, dx, dy, int(rows), int(columns))


class _LayoutCheck:
    """Checks that the values fill the grid. Rows may be wrapped over lines, but one line a row must be regular."""

    def __init__(self, frame: Frame, name: str) -> None:
        self._rows = frame.rows
        self._columns = frame.columns
        self._name = name
        self._values = 0
        self._lines = 0
        self._odd_line = ""
        self._may_be_transposed = frame.rows != frame.columns and min(frame.rows, frame.columns) > 1

    def see(self, numbers: Numbers) -> None:
        self._values += numbers.values.size
        self._lines += numbers.lines.size
        self._may_be_transposed &= bool((numbers.counts == self._rows).all())
        odd = np.flatnonzero(numbers.counts != self._columns)
        if odd.size and not self._odd_line:
            self._odd_line = _ODD_LINE.format(line=numbers.lines[odd[0]], count=numbers.counts[odd[0]])
        if self._values > self._rows * self._columns:
            raise self._refusal(_TOO_MANY)

    def conclude(self) -> None:
        if self._values < self._rows * self._columns:
            raise self._refusal(_TOO_FEW, count=self._values)
        if self._may_be_transposed:
            raise self._refusal(_TRANSPOSED, count=self._rows)
        if self._odd_line and self._lines == self._rows:
            raise self._refusal(_UNEVEN_ROWS)

    def _refusal(self, fault: Text, **values: int) -> BadInput:
        found = fault.format(odd_line=self._odd_line, **values)
        return BadInput(_PROMISE.format(rows=self._rows, columns=self._columns, fault=found), self._name)
