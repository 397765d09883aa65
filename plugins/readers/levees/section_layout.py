"""Whether levee sections follow on from each other, without overlaps or gaps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

SAME_LINE = 0.25
"""Metres between two lines that are drawn over each other."""
TOLERANCE = 1.0
"""Metres of overlap or gap that drawing and rounding explain."""
WIDEST_GAP = 500.0
"""Metres; loose ends further apart are taken for the ends of separate levees."""
# The search gives up beyond this many pairs of lines that meet: so many for each line, and a fixed number more.
_PAIRS_PER_LINE = 10
_SPARE_PAIRS = 10_000
_BATCH = 200
# The nearest loose ends include the end itself, and may include others of its own section.
_NEAREST_ENDS = 8

Lines = NDArray[np.object_]
"""Each section's line in RD New, or None."""


class Finding(NamedTuple):
    """Two sections, by position, and the metres of their overlap or gap."""

    one: int
    other: int
    metres: float


class Stretch(NamedTuple):
    """A section by its chainage (metrering) along a levee, in m. `start` may lie beyond `end`."""

    levee: str
    start: float
    end: float


class TooTangled(Exception):
    """The lines meet far more often than those of levees do, and comparing them all would take too long."""


def overlaps(lines: Lines) -> Iterator[Finding]:
    """Yield each pair of sections of which one runs along the other. Raise `TooTangled` if too many meet."""
    tree = shapely.STRtree(lines)
    budget = _PAIRS_PER_LINE * len(lines) + _SPARE_PAIRS
    for start in range(0, len(lines), _BATCH):
        pairs = tree.query(lines[start : start + _BATCH], predicate="dwithin", distance=SAME_LINE)
        # The query counts from the start of the batch, and finds each pair twice and each line with itself.
        pairs[0] += start
        budget -= pairs.shape[1]
        if budget < 0:
            raise TooTangled
        first, second = pairs[:, pairs[0] < pairs[1]]
        may_overlap = _shared_box_diagonal(lines[first], lines[second]) > TOLERANCE
        first = first[may_overlap]
        second = second[may_overlap]
        strips = shapely.buffer(lines[second], SAME_LINE, cap_style="flat", quad_segs=1)
        lengths = shapely.length(shapely.intersection(lines[first], strips))
        for one, other, length in zip(first.tolist(), second.tolist(), lengths.tolist(), strict=True):
            if length > TOLERANCE:
                yield Finding(one, other, length)


def _shared_box_diagonal(lines: Lines, others: Lines) -> NDArray[np.float64]:
    """Return, in m, the diagonal of what the bounding boxes of each pair share.

    Most neighbours only touch, and their boxes share too little to hold an overlap.
    """
    south_west, north_east = np.hsplit(shapely.bounds(lines), 2)
    other_south_west, other_north_east = np.hsplit(shapely.bounds(others), 2)
    shared = np.minimum(north_east, other_north_east) - np.maximum(south_west, other_south_west) + SAME_LINE
    width, height = shared.T
    return np.hypot(width, height)


def gaps(lines: Lines) -> Iterator[Finding]:
    """Yield each pair of sections with loose ends that are each other's nearest."""
    points, owners = _loose_ends(lines)
    if len(points) < 2:
        return
    # This is slow to import, and most files have few loose ends.
    from scipy.spatial import KDTree

    distances, candidates = KDTree(points).query(points, k=min(_NEAREST_ENDS, len(points)))
    is_of_same_section = owners[candidates] == owners[:, None]
    distances[is_of_same_section] = np.inf
    nearest = candidates[np.arange(len(points)), distances.argmin(axis=1)]
    for end, (other, distance) in enumerate(zip(nearest, distances.min(axis=1), strict=True)):
        if end < other and nearest[other] == end and distance <= WIDEST_GAP:
            yield Finding(int(owners[end]), int(owners[other]), float(distance))


def _loose_ends(lines: Lines) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Return the x and y of each end that touches no other section, and the position of its own section."""
    ends, owners = shapely.get_parts(shapely.boundary(lines), return_index=True)
    tree = shapely.STRtree(lines)
    is_loose = np.ones(len(ends), dtype=bool)
    for start in range(0, len(ends), _BATCH):
        end, line = tree.query(ends[start : start + _BATCH], predicate="dwithin", distance=TOLERANCE)
        end += start
        touches_another = owners[end] != line
        is_loose[end[touches_another]] = False
    return shapely.get_coordinates(ends[is_loose]), owners[is_loose]


def chainage_faults(stretches: Sequence[Stretch | None]) -> tuple[list[Finding], list[Finding]]:
    """Return the overlaps and the gaps among the sections of each levee. A section without a chainage is None."""
    by_levee = defaultdict(list)
    for index, stretch in enumerate(stretches):
        if stretch:
            start, end = sorted((stretch.start, stretch.end))
            by_levee[stretch.levee].append((start, end, index))
    overlapping = []
    apart = []
    for sections in by_levee.values():
        first, *following = sorted(sections)
        # `reach` is how far the levee is covered so far, and `furthest` is the section that ends there.
        _, reach, furthest = first
        for start, end, index in following:
            overlap = min(reach, end) - start
            gap = start - reach
            if overlap > TOLERANCE:
                overlapping.append(Finding(furthest, index, overlap))
            elif gap > TOLERANCE:
                apart.append(Finding(furthest, index, gap))
            if end > reach:
                reach = end
                furthest = index
    return overlapping, apart
