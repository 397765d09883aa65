"""The one rule for an FN curve that a user gives: its rows may come in any order, and it may not rise."""

from collections.abc import Iterable
from itertools import pairwise

from plugins.sdk import Message

Point = tuple[float, float]
"""A number of fatalities n, and P(N ≥ n) per year."""

# A computed curve may rise by this much through rounding alone.
_RELATIVE_ROUNDING = 1e-6
_ABSOLUTE_ROUNDING = 1e-15


def falling(points: Iterable[Point]) -> list[Point]:
    """Return the points from few fatalities to many, and raise `ValueError` if the probability rises.

    A flood with more fatalities also has at least fewer, so a rising list cannot be P(N ≥ n). It may hold separate
    events, or a mistake, and the two give different answers.
    """
    ordered = sorted(points, key=lambda point: (point[0], -point[1]))
    for (fewer, probability), (more, next_probability) in pairwise(ordered):
        if next_probability > probability * (1 + _RELATIVE_ROUNDING) + _ABSOLUTE_ROUNDING:
            raise ValueError(
                Message(
                    "it rises from n = {fewer:g} to {more:g}; give the probability of n or more",
                    "de curve stijgt van n = {fewer:g} naar {more:g}; geef de kans op n of meer",
                    fewer=fewer,
                    more=more,
                )
            )
    return ordered
