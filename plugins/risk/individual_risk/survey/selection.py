"""The value at a given place in sorted order, without sorting.

The values are float32 and not negative, and so sort as their bits do. Counting those into bins has no branch to
mispredict, which makes it several times faster than `numpy.partition`.
"""

from collections.abc import Callable, Iterable

import numpy as np
from numba import njit

_BIN_BITS = 11
_HALF_BITS = 16


def at_and_before(values: np.ndarray, place: int) -> tuple[float, float]:
    """Return the value at this place in sorted order, and the one before it, which is 0 for the first.

    This overwrites `values`.
    """
    bits = _select(values.view(np.int32), place)
    at, before = np.array(bits, np.int32).view(np.float32).tolist()
    return at, before


def by_counting(pieces: Callable[[], Iterable[np.ndarray]], place: int) -> float:
    """Return the value at this place in sorted order, for more values than fit in memory.

    `pieces` gives the values, and is called twice: to find the upper half of the value's bits, and the lower half.
    """
    upper_halves = (piece.view(np.uint32) >> _HALF_BITS for piece in pieces())
    upper, place_in_bin = _half_at(upper_halves, place)
    all_bits = (piece.view(np.uint32) for piece in pieces())
    lower_halves = (bits[bits >> _HALF_BITS == upper] & (2**_HALF_BITS - 1) for bits in all_bits)
    lower, _ = _half_at(lower_halves, place_in_bin)
    return float(np.uint32(upper << _HALF_BITS | lower).view(np.float32))


def _half_at(pieces: Iterable[np.ndarray], place: int) -> tuple[int, int]:
    """Return the number of 16 bits at this place in sorted order, and the place among the numbers equal to it."""
    counts = np.zeros(2**_HALF_BITS, np.int64)
    for piece in pieces:
        counts += np.bincount(piece, minlength=counts.size)
    half = int(np.searchsorted(np.cumsum(counts), place, side="right"))
    return half, place - int(counts[:half].sum())


@njit(cache=True, nogil=True)
def _select(keys: np.ndarray, place: int) -> tuple[int, int]:
    """Return the key at this place in sorted order, and the one before it.

    Each round keeps only the bin that holds the place, until its keys are all the same.
    """
    before = 0
    while True:
        low, high = _extremes(keys)
        if low == high:
            if place:
                return low, low
            return low, before

        # Bins are 2**shift wide: the narrowest of which 2,048 span all keys.
        shift = 0
        while (high - low) >> shift >> _BIN_BITS:
            shift += 1
        counts = np.zeros(((high - low) >> shift) + 1, np.int32)
        for i in range(keys.size):
            counts[np.uint64((keys[i] - low) >> shift)] += 1

        chosen = 0
        while place >= counts[chosen]:
            place -= counts[chosen]
            chosen += 1
        start = low + (chosen << shift)
        if place == 0:
            # The key before the wanted one lies in a bin that is about to be dropped.
            before = max(before, _largest_below(keys, np.int32(start)))

        kept = np.uint64(0)
        for i in range(keys.size):
            key = keys[i]
            keys[kept] = key
            # A key below the bin wraps round to a huge number, so one comparison tests both ends.
            kept += np.uint64(np.uint64(key - start) < np.uint64(1 << shift))
        keys = keys[:kept]


@njit(cache=True, nogil=True)
def _extremes(keys: np.ndarray) -> tuple[int, int]:
    low = high = keys[0]
    for i in range(keys.size):
        low = min(low, keys[i])
        high = max(high, keys[i])
    return int(low), int(high)


@njit(cache=True, nogil=True)
def _largest_below(keys: np.ndarray, limit: np.int32) -> int:
    largest = np.int32(0)
    for i in range(keys.size):
        key = keys[i]
        if key >= limit:
            key = np.int32(0)
        largest = max(largest, key)
    return int(largest)
