"""Exact medians per neighbourhood, from blocks that pass from north to south, in bounded memory."""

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
from plugins.readers.grids.zones import Zones
from plugins.risk.individual_risk.survey.selection import at_and_before

# Values beyond this number wait in a temporary file.
HELD_VALUES = 24_000_000


class ZoneMedians:
    """Of values that are not negative. A zone's values are dropped as soon as its last row has passed.

    With `all_cells`, each zone counts that many values, of which those that were not flooded are 0.
    """

    def __init__(self, zones: Zones, all_cells: np.ndarray | None, resources: ExitStack) -> None:
        self._zones, self._all_cells, self._resources = zones, all_cells, resources
        self._last_row = np.zeros(zones.cells.size, np.int32)
        np.maximum.at(self._last_row, zones.runs[:, 0], zones.runs[:, 1])
        self._counts = np.zeros(zones.cells.size, np.int64)
        self._medians = np.zeros(zones.cells.size)
        self._held: dict[int, list[np.ndarray]] = {}
        self._held_count = 0
        self._stored: dict[int, list[tuple[int, int]]] = defaultdict(list)

    def add(self, window: Window, depth: np.ndarray, values: np.ndarray) -> None:
        """Takes `values` where `depth` is wet. NaN counts as 0."""
        gathered, starts, ends = _gather(self._zones.runs_in(window), depth, values, self._counts.size)
        self._counts += ends - starts
        closes = self._last_row < window[0].stop
        for zone in np.flatnonzero(ends > starts).tolist():
            piece = gathered[starts[zone] : ends[zone]]
            # A view would keep the whole block alive.
            self._held.setdefault(zone, []).append(piece if closes[zone] else piece.copy())
        self._held_count += int((ends - starts).sum())
        for zone in [zone for zone in self._held if closes[zone]]:
            self._close(zone)
        if self._held_count > HELD_VALUES:
            self._store()

    def result(self) -> np.ndarray:
        """0 for a zone that stayed dry."""
        for zone in list(self._held):
            self._close(zone)
        return self._medians

    @cached_property
    def _file(self) -> IO[bytes]:
        return self._resources.enter_context(tempfile.TemporaryFile())

    def _store(self) -> None:
        for zone, pieces in self._held.items():
            for piece in pieces:
                self._stored[zone].append((self._file.seek(0, 2), piece.nbytes))
                self._file.write(piece.data)
            pieces.clear()
        self._held_count = 0

    def _pieces(self, zone: int) -> Iterator[np.ndarray]:
        for offset, size in self._stored.get(zone, ()):
            self._file.seek(offset)
            yield np.frombuffer(self._file.read(size), np.float32)
        yield from self._held[zone]

    def _close(self, zone: int) -> None:
        wet = int(self._counts[zone])
        count = wet if self._all_cells is None else max(round(self._all_cells[zone]), wet)
        # The places of the middle two among the wet values. A negative place is a dry cell.
        lower, upper = (count - 1) // 2 - (count - wet), count // 2 - (count - wet)
        if upper >= 0 and wet > HELD_VALUES:
            self._medians[zone] = sum(self._by_counting(zone, place) for place in (lower, upper) if place >= 0) / 2
        elif upper >= 0:
            at, before = at_and_before(np.concatenate(list(self._pieces(zone))), upper)
            self._medians[zone] = at if lower == upper else (before + at) / 2
        self._held_count -= sum(piece.size for piece in self._held.pop(zone))

    def _by_counting(self, zone: int, place: int) -> float:
        """The value at this place in sorted order. Such floats sort as their bits do, so two histograms find it."""
        bits = 0
        for shift in (16, 0):
            counts = np.zeros(2**16, np.int64)
            for piece in self._pieces(zone):
                keys = piece.view(np.uint32)
                counts += np.bincount(keys >> 16 if shift else keys[keys >> 16 == bits >> 16] & 0xFFFF, minlength=2**16)
            digit = int(np.searchsorted(np.cumsum(counts), place, side="right"))
            bits, place = bits | digit << shift, place - int(counts[:digit].sum())
        return float(np.uint32(bits).view(np.float32))


@njit(cache=True, nogil=True)
def _gather(runs: np.ndarray, depth: np.ndarray, values: np.ndarray, count: int) -> tuple[np.ndarray, ...]:
    """The wet cells' values, zone by zone, with each zone's start and end."""
    room = np.zeros(count + 1, np.int64)
    for run in range(len(runs)):
        room[runs[run, 0] + 1] += runs[run, 3] - runs[run, 2]
    starts = np.cumsum(room)
    gathered, ends = np.empty(starts[-1], np.float32), starts[:-1].copy()
    for run in range(len(runs)):
        zone, row, first, last = runs[run]
        depths, source, at = depth[row][first:last], values[row][first:last], np.uint64(ends[zone])
        wet = 0
        for i in range(depths.size):
            wet += depths[i] >= DRY_BELOW_M
        # Most runs are all wet or all dry, and a plain copy is vectorised.
        if wet == depths.size:
            target = gathered[ends[zone] :]
            for i in range(wet):
                target[i] = source[i] if source[i] > 0 else np.float32(0)
        elif wet:
            for i in range(depths.size):
                # Writing always, and moving on only if wet, needs no branch.
                gathered[at] = source[i] if source[i] > 0 else np.float32(0)
                at += np.uint64(depths[i] >= DRY_BELOW_M)
        ends[zone] += wet
    return gathered, starts[:-1], ends
