"""Incremental files of SOBEK and Delft-FLS (fls_h.inc): the times at which cells change depth class.

After the header there are two kinds of line. A time line has the time in hours, a 0 and perhaps the number of a
quantity. The lines under it have a column, a row counted from the south, and the class that this cell enters.
"""

from functools import cache
from typing import BinaryIO

import numpy as np
from numba import njit

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base import limits
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.base.raster import NOTABLE_SHARE, RISE_FROM_M, RISE_TO_M, ArrayRaster, Band, GridFile, Raster
from plugins.readers.grids.base.scanning import open_bytes, place_of_line, read_numbers
from plugins.readers.grids.formats.incremental_header import Header, frame_aligned_on, frame_without_depth, read_header
from plugins.sdk import BadInput, File, Message, text

_LAYERS = ("max_depth", "rise_rate", "arrival_time")
_DEPTH_QUANTITY = 1

# The places in `clock`, which is carried from one chunk of the file to the next. Times are in hours.
_NOW, _STEP_BEFORE, _QUANTITY, _SHORTEST_STEP = range(4)
# The places in `sudden`, which is about the cells that fill within one step that is longer than the shortest.
_CELLS, _LONGEST_STEP = range(2)

_NO_FAULT, _UNKNOWN_LINE, _CELL_OUTSIDE, _UNKNOWN_CLASS, _TIME_BACKWARDS = range(5)
_FAULTS = {
    _UNKNOWN_LINE: Message(
        "expected a time line or 'column row class'; the file is damaged or cut short, so export it again",
        "hier hoort een tijdregel of 'kolom rij klasse'; het bestand is beschadigd of afgebroken, dus exporteer het "
        "opnieuw",
    ),
    _CELL_OUTSIDE: Message(
        "the cell lies outside MAIN DIMENSIONS; export the file again",
        "de cel ligt buiten MAIN DIMENSIONS; exporteer het bestand opnieuw",
    ),
    _UNKNOWN_CLASS: Message(
        "this class is not among the file's depth classes; export the file again",
        "deze klasse is geen diepteklasse van het bestand; exporteer het bestand opnieuw",
    ),
    _TIME_BACKWARDS: Message(
        "time runs backwards here; give one simulation per file",
        "de tijd loopt hier terug; geef één simulatie per bestand",
    ),
}
_TOO_MANY_CELLS = text(
    "it has over {most:,} cells; give the rise rate as a grid instead",
    "het heeft meer dan {most:,} cellen; geef de stijgsnelheid als raster",
)
_NO_TIME_STEPS = Message(
    "it has no time steps; the file is cut short, so export it again",
    "het heeft geen tijdstappen; het bestand is afgebroken, dus exporteer het opnieuw",
)
_NO_DEEP_CLASS = text(
    "{name} has no depth class of 1.5 m or more, so its rise rate is 0 everywhere.",
    "{name} heeft geen diepteklasse van 1,5 m of meer, dus de stijgsnelheid is overal 0.",
)


def open_incremental(file: File, depth: Frame | None, warn: Warn) -> GridFile:
    """Offer the depth, the rise rate and the arrival time. The file is read when the first of them is opened.

    `depth` is the frame of the same simulation's depth grid, which settles what the header leaves open.
    """

    @cache
    def read() -> dict[str, Raster]:
        with open_bytes(file) as stream:
            header = read_header(stream, file.name)
            if depth:
                frame = frame_aligned_on(depth, header, file.name)
            else:
                frame = frame_without_depth(header, file.name, warn)
            if frame.rows * frame.columns > limits.MOST_INCREMENTAL_CELLS:
                raise BadInput(_TOO_MANY_CELLS.format(most=limits.MOST_INCREMENTAL_CELLS), file.name)
            rasters = _read_changes(stream, header, frame, file.name)
        if header.classes.max() < RISE_TO_M:
            warn(_NO_DEEP_CLASS.format(name=file.name))
        return rasters

    def band(layer: str) -> Band:
        return Band((layer,), lambda: read()[layer], derived=True)

    return GridFile(file.name, [band(layer) for layer in _LAYERS], is_computed=True)


def _read_changes(stream: BinaryIO, header: Header, frame: Frame, name: str) -> dict[str, Raster]:
    """Follow the lines after the header, and return the raster of each layer."""
    depth, rise_rate, arrival_time = np.full((3, frame.rows, frame.columns), np.nan, np.float32)
    clock = np.full(4, np.nan)
    clock[_QUANTITY] = _DEPTH_QUANTITY
    sudden = np.zeros(2)
    stream.seek(header.end)
    for numbers in read_numbers(stream, name, header.first_data_line):
        line, fault = _apply_lines(
            numbers.values, numbers.counts, header.classes, clock, sudden, depth, rise_rate, arrival_time
        )
        if fault:
            raise BadInput(_FAULTS[fault], place_of_line(name, numbers.lines[line]))
    if np.isnan(clock[_NOW]):
        raise BadInput(_NO_TIME_STEPS, name)

    np.nan_to_num(rise_rate, copy=False)
    rates = ArrayRaster(name, frame, rise_rate)
    # Output often thins out after the first hours, and then the longer steps limit the rates that it can show.
    if sudden[_CELLS] > np.count_nonzero(rise_rate) * NOTABLE_SHARE:
        rates.time_step_h = float(sudden[_LONGEST_STEP])
    else:
        rates.time_step_h = float(np.nan_to_num(clock[_SHORTEST_STEP]))
    return {
        "max_depth": ArrayRaster(name, frame, depth),
        "rise_rate": rates,
        "arrival_time": ArrayRaster(name, frame, arrival_time),
    }


@njit(cache=True, nogil=True)
def _apply_lines(
    values: np.ndarray,
    counts: np.ndarray,
    classes: np.ndarray,
    clock: np.ndarray,
    sudden: np.ndarray,
    depth: np.ndarray,
    rise_rate: np.ndarray,
    arrival_time: np.ndarray,
) -> tuple[int, int]:
    """Update the three grids with lines of `counts` values each. Return the first faulty line's index and fault."""
    rows, columns = depth.shape
    end = 0
    for line in range(counts.size):
        at = end
        count = counts[line]
        end += count

        if 2 <= count <= 4 and values[at + 1] == 0:
            time = values[at]
            if time < clock[_NOW]:
                return line, _TIME_BACKWARDS
            if time != clock[_NOW]:
                clock[_STEP_BEFORE] = clock[_NOW]
                clock[_NOW] = time
                clock[_SHORTEST_STEP] = np.fmin(clock[_SHORTEST_STEP], clock[_NOW] - clock[_STEP_BEFORE])
            clock[_QUANTITY] = _DEPTH_QUANTITY
            if count > 2:
                clock[_QUANTITY] = values[at + 2]
            continue

        if count != 3 or np.isnan(clock[_NOW]):
            return line, _UNKNOWN_LINE
        column = values[at]
        row_from_south = values[at + 1]
        depth_class = values[at + 2]
        if column % 1 != 0 or row_from_south % 1 != 0:
            return line, _UNKNOWN_LINE
        if not clock[_QUANTITY] <= _DEPTH_QUANTITY:
            continue
        if not (1 <= column <= columns and 1 <= row_from_south <= rows):
            return line, _CELL_OUTSIDE
        if not 0 <= depth_class < classes.size:
            return line, _UNKNOWN_CLASS

        cell = (rows - int(row_from_south), int(column) - 1)
        new_depth = classes[int(depth_class)]
        # Negated, so that it also holds for a cell that has no depth yet.
        if not depth[cell] >= new_depth:
            depth[cell] = new_depth
        if new_depth >= RISE_FROM_M and np.isnan(arrival_time[cell]):
            arrival_time[cell] = clock[_NOW]
        if new_depth >= RISE_TO_M and np.isnan(rise_rate[cell]):
            step = clock[_NOW] - clock[_STEP_BEFORE]
            hours = _hours_of_rise(arrival_time[cell], clock[_NOW], step)
            rise_rate[cell] = _rise_rate(new_depth, hours)
            if step > 1.01 * clock[_SHORTEST_STEP] and hours < 1.001 * step:
                sudden[_CELLS] += 1
                sudden[_LONGEST_STEP] = max(sudden[_LONGEST_STEP], step)
    return 0, _NO_FAULT


@njit(cache=True, nogil=True, inline="always")
def _hours_of_rise(arrival_time: np.float32, now: float, step: float) -> float:
    """Return the hours since the water arrived. A cell that fills at once took one step at most."""
    if np.float32(now) > arrival_time:
        return now - arrival_time  # type: ignore[return-value]
    return step


@njit(cache=True, nogil=True, inline="always")
def _rise_rate(depth: np.float32, hours: float) -> float:
    """Return (h − 0.02 m) / t, in m/h. What is deep from the start has no t, and never rose."""
    if hours > 0:
        return (depth - RISE_FROM_M) / hours  # type: ignore[return-value]
    return 0.0
