"""Order statistics of float32 values that are not negative, and so sort as their bits do.

Counting into bins has no branch to mispredict, which makes it several times faster than `numpy.partition`.
"""

import numpy as np
from numba import njit

_BIN_BITS = 11


def at_and_before(values: np.ndarray, place: int) -> tuple[float, float]:
    """The value at this place in sorted order, and the one before it, which is 0 for the first. Spoils `values`."""
    at, before = np.array(_select(values.view(np.int32), place), np.int32).view(np.float32).tolist()
    return at, before


@njit(cache=True, nogil=True)
def _select(keys: np.ndarray, place: int) -> tuple[int, int]:
    """Each round keeps only the bin that holds the place, until its keys are all the same."""
    before = 0
    while True:
        low, high = _extremes(keys)
        if low == high:
            return low, low if place else before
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
            before = max(before, _largest_below(keys, np.int32(start)))
        kept = np.uint64(0)
        for i in range(keys.size):
            key = keys[i]
            keys[kept] = key
            kept += np.uint64(np.uint64(key - start) < np.uint64(1 << shift))
        keys = keys[:kept]


@njit(cache=True, nogil=True)
def _extremes(keys: np.ndarray) -> tuple[int, int]:
    low = high = keys[0]
    for i in range(keys.size):
        low, high = min(low, keys[i]), max(high, keys[i])
    return int(low), int(high)


@njit(cache=True, nogil=True)
def _largest_below(keys: np.ndarray, limit: np.int32) -> int:
    largest = np.int32(0)
    for i in range(keys.size):
        largest = max(largest, keys[i] if keys[i] < limit else np.int32(0))
    return int(largest)
