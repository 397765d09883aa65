"""How far a breach may lie from the flood that it is said to cause."""

from collections.abc import Sequence

import shapely

# Boundaries are drawn roughly, a dune breach lies well before the first wet cell, and a grid may be clipped short of
# its breach. None of that explains this distance, so a breach that lies further away belongs to another flood.
ANOTHER_FLOOD_M = 5_000


def lies_far_from_grid(breach: Sequence[float], bounds: Sequence[float]) -> bool:
    """Say whether a breach lies so far outside a grid that it belongs to another flood.

    `breach` is x and y, and `bounds` are west, south, east and north, all in m in RD New.
    """
    west, south, east, north = bounds
    distance = shapely.box(west, south, east, north).distance(shapely.Point(breach))
    return bool(distance > ANOTHER_FLOOD_M)
