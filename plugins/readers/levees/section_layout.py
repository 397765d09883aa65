"""Whether levee sections follow on from each other, without overlaps or gaps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

SAME_LINE = 0.25
"""Metres between two lines that are drawn over each other."""
TOLERANCE = 1.0
"""Metres of overlap or gap that drawing and rounding explain."""
WIDEST_GAP = 500.0
"""Metres; loose ends further apart are taken for the ends of separate levees."""
_NEIGHBOURS_EACH = 10
_BATCH = 200
Lines = NDArray[np.object_]
Finding = tuple[int, int, float]
"""Two sections, by position, and the metres of their overlap or gap."""


class TooTangled(Exception):
    """The lines meet far more often than those of levees do, and comparing them all would take too long."""


def overlaps(lines: Lines) -> Iterator[Finding]:
    tree, budget = shapely.STRtree(lines), _NEIGHBOURS_EACH * len(lines) + 10_000
    for start in range(0, len(lines), _BATCH):
        first, second = tree.query(lines[start : start + _BATCH], predicate="dwithin", distance=SAME_LINE)
        first += start
        budget -= len(first)
        if budget < 0:
            raise TooTangled
        first, second = first[first < second], second[first < second]
        # Most neighbours only touch, and their boxes share too little to hold an overlap.
        a, b = shapely.bounds(lines[first]), shapely.bounds(lines[second])
        shared = np.minimum(a[:, 2:], b[:, 2:]) - np.maximum(a[:, :2], b[:, :2]) + SAME_LINE
        near = np.hypot(*shared.T) > TOLERANCE
        first, second = first[near], second[near]
        strips = shapely.buffer(lines[second], SAME_LINE, cap_style="flat", quad_segs=1)
        lengths = shapely.length(shapely.intersection(lines[first], strips))
        found = lengths > TOLERANCE
        yield from zip(first[found].tolist(), second[found].tolist(), lengths[found].tolist(), strict=True)


def gaps(lines: Lines) -> Iterator[Finding]:
    """Loose ends of two sections that are each other's nearest."""
    ends, owners = shapely.get_parts(shapely.boundary(lines), return_index=True)
    tree, loose = shapely.STRtree(lines), np.ones(len(ends), dtype=bool)
    for start in range(0, len(ends), _BATCH):
        end, line = tree.query(ends[start : start + _BATCH], predicate="dwithin", distance=TOLERANCE)
        loose[(end + start)[owners[end + start] != line]] = False
    points, owners = shapely.get_coordinates(ends[loose]), owners[loose]
    if len(points) < 2:
        return
    from scipy.spatial import KDTree  # Slow to import, and most files have few loose ends.

    distances, candidates = KDTree(points).query(points, k=min(8, len(points)))
    distances[owners[candidates] == owners[:, None]] = np.inf
    nearest = candidates[np.arange(len(points)), distances.argmin(axis=1)]
    for end, (other, distance) in enumerate(zip(nearest, distances.min(axis=1), strict=True)):
        if end < other and nearest[other] == end and distance <= WIDEST_GAP:
            yield int(owners[end]), int(owners[other]), float(distance)


def chainage_faults(stretches: Sequence[tuple[Any, float, float] | None]) -> tuple[list[Finding], list[Finding]]:
    """Overlaps and gaps among (levee, start, end) in metres."""
    levees = defaultdict(list)
    for index, stretch in enumerate(stretches):
        if stretch:
            levees[stretch[0]].append((min(stretch[1:]), max(stretch[1:]), index))
    overlapping, apart = [], []
    for (_, reach, furthest), *following in map(sorted, levees.values()):
        for start, end, index in following:
            if min(reach, end) - start > TOLERANCE:
                overlapping.append((furthest, index, min(reach, end) - start))
            elif start - reach > TOLERANCE:
                apart.append((furthest, index, start - reach))
            if end > reach:
                reach, furthest = end, index
    return overlapping, apart
