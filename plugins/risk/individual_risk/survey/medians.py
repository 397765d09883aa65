"""Exact medians per neighbourhood, from blocks that pass from north to south, in bounded memory.

The median is that of step 3 in Deltares (2011), section 2.4.1: the middle value, or the mean of the middle two. Each
cell counts once, in the neighbourhood that holds its centre.
"""

import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cached_property
from typing import IO

import numpy as np
from numba import njit

from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.zones import END, FIRST, ROW, ZONE, Zones
from plugins.risk.individual_risk.survey.selection import at_and_before, by_counting

# Values beyond this number wait in a temporary file.
HELD_VALUES = 24_000_000


class ZoneMedians:
    """Takes the medians of one layer that is not negative. A zone's values are dropped once its last row has passed.

    Without `counted_cells`, only the wet cells count. With it, each zone counts that many values, of which those that
    were not flooded are 0.
    """

    def __init__(self, zones: Zones, counted_cells: np.ndarray | None, resources: ExitStack) -> None:
        self._zones = zones
        self._counted_cells = counted_cells
        self._resources = resources
        self._last_row = np.zeros(zones.cells.size, np.int32)
        np.maximum.at(self._last_row, zones.runs[:, ZONE], zones.runs[:, ROW])
        self._wet_cells = np.zeros(zones.cells.size, np.int64)
        self._medians = np.zeros(zones.cells.size)
        # The values of the zones that are still open: in memory, or in the file by their offset and size in bytes.
        self._held: dict[int, list[np.ndarray]] = {}
        self._held_count = 0
        self._stored: dict[int, list[tuple[int, int]]] = defaultdict(list)

    def add(self, window: Window, depth: np.ndarray, values: np.ndarray) -> None:
        """Take a block's `values` where its `depth` is wet. NaN counts as 0."""
        rows, _ = window
        gathered, starts, ends = _gather(self._zones.runs_in(window), depth, values, self._medians.size)
        wet_cells = ends - starts
        self._wet_cells += wet_cells
        is_complete = self._last_row < rows.stop
        for zone in np.flatnonzero(wet_cells).tolist():
            piece = gathered[starts[zone] : ends[zone]]
            if not is_complete[zone]:
                # A view would keep the whole block alive.
                piece = piece.copy()
            self._held.setdefault(zone, []).append(piece)
        self._held_count += int(wet_cells.sum())
        for zone in [zone for zone in self._held if is_complete[zone]]:
            self._close(zone)
        if self._held_count > HELD_VALUES:
            self._store()

    def result(self) -> np.ndarray:
        """Return each zone's median, which is 0 for a zone that stayed dry."""
        for zone in list(self._held):
            self._close(zone)
        return self._medians

    def _close(self, zone: int) -> None:
        self._medians[zone] = self._median(zone)
        self._held_count -= sum(piece.size for piece in self._held.pop(zone))

    def _median(self, zone: int) -> float:
        wet = int(self._wet_cells[zone])
        count = wet
        if self._counted_cells is not None:
            count = max(round(self._counted_cells[zone]), wet)
        dry = count - wet
        # The places of the middle two among the sorted wet values. A negative place is a dry cell, which is 0.
        lower = (count - 1) // 2 - dry
        upper = count // 2 - dry
        if upper < 0:
            return 0.0
        if wet > HELD_VALUES:
            wet_places = [place for place in (lower, upper) if place >= 0]
            return sum(by_counting(lambda: self._pieces(zone), place) for place in wet_places) / 2
        at_upper, before_upper = at_and_before(np.concatenate(list(self._pieces(zone))), upper)
        if lower == upper:
            return at_upper
        return (before_upper + at_upper) / 2

    @cached_property
    def _file(self) -> IO[bytes]:
        return self._resources.enter_context(tempfile.TemporaryFile())

    def _store(self) -> None:
        """Move all the values that are held to the temporary file."""
        for zone, pieces in self._held.items():
            for piece in pieces:
                offset = self._file.seek(0, os.SEEK_END)
                self._file.write(piece.data)
                self._stored[zone].append((offset, piece.nbytes))
            pieces.clear()
        self._held_count = 0

    def _pieces(self, zone: int) -> Iterator[np.ndarray]:
        """Yield all of a zone's values, from the file and from memory."""
        for offset, size in self._stored.get(zone, ()):
            self._file.seek(offset)
            yield np.frombuffer(self._file.read(size), np.float32)
        yield from self._held[zone]


@njit(cache=True, nogil=True)
def _gather(runs: np.ndarray, depth: np.ndarray, values: np.ndarray, zone_count: int) -> tuple[np.ndarray, ...]:
    """Return the wet cells' values, zone by zone, and where each zone's values start and end."""
    room = np.zeros(zone_count + 1, np.int64)
    for run in range(len(runs)):
        room[runs[run, ZONE] + 1] += runs[run, END] - runs[run, FIRST]
    starts = np.cumsum(room)
    ends = starts[:-1].copy()
    gathered = np.empty(starts[-1], np.float32)

    for run in range(len(runs)):
        zone, row, first, end = runs[run]
        depths = depth[row][first:end]
        source = values[row][first:end]
        wet = 0
        for i in range(depths.size):
            wet += depths[i] >= DRY_BELOW_M
        # Most runs are all wet or all dry, and a plain copy is vectorised.
        if wet == depths.size:
            target = gathered[ends[zone] :]
            for i in range(wet):
                target[i] = _positive_or_zero(source[i])
        elif wet:
            at = np.uint64(ends[zone])
            for i in range(depths.size):
                # Writing always, and moving on only if wet, needs no branch.
                gathered[at] = _positive_or_zero(source[i])
                at += np.uint64(depths[i] >= DRY_BELOW_M)
        ends[zone] += wet
    return gathered, starts[:-1], ends


@njit(cache=True, nogil=True, inline="always")
def _positive_or_zero(value: np.float32) -> np.float32:
    """Return 0 also for NaN and for −0, whose bits would not sort as their values do."""
    if value > 0:
        return value
    return np.float32(0)
