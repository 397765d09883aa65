"""Classes of values and their colours. Each ramp darkens steadily, so it reads in any colour vision and in print."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.translation import gettext as _

from assessments.reports import numbers
from assessments.reports.figures.stored import StoredFigure, is_grid
from assessments.reports.units import PER_YEAR

Legend = list[tuple[str, str]]
"""Colours with their labels."""

# Red, green and blue at even steps, from the lowest class to the highest.
_WARM = ((255, 246, 199), (250, 196, 98), (229, 120, 48), (170, 45, 72), (72, 18, 84))
_WATER = ((214, 234, 248), (140, 192, 228), (64, 138, 198), (24, 82, 156), (12, 32, 84))
NO_VALUE = "#c9cfd4"


def _colour_along(ramp: Sequence[Sequence[int]], fraction: float) -> str:
    position = fraction * (len(ramp) - 1)
    step = min(int(position), len(ramp) - 2)
    channels = zip(ramp[step], ramp[step + 1], strict=True)
    mixed = [round(low + (high - low) * (position - step)) for low, high in channels]
    return "#{:02x}{:02x}{:02x}".format(*mixed)


@dataclass(frozen=True)
class Classes:
    """The classes between rising limits. A value on a limit belongs to the class above it."""

    limits: Sequence[float]
    unit: str = ""
    as_return_periods: bool = False

    def index(self, value: float) -> int:
        """Return the number of a value's class, from 0 for the lowest."""
        return bisect_right(self.limits, value)

    @property
    def colours(self) -> list[str]:
        ramp = _WARM
        if self.unit == "m":
            ramp = _WATER
        highest = len(self.limits)
        return [_colour_along(ramp, index / max(highest, 1)) for index in range(highest + 1)]

    def colour_of(self, value: float | None) -> str:
        if value is None:
            return NO_VALUE
        return self.colours[self.index(value)]

    @property
    def labels(self) -> list[str]:
        if not self.limits:
            return [_("any value")]
        if self.as_return_periods:
            written = [numbers.probability(limit) for limit in self.limits]
        else:
            written = [numbers.number(limit) for limit in self.limits]
        between = [f"{low} – {high}" for low, high in pairwise(written)]
        return [f"< {written[0]}", *between, f"≥ {written[-1]}"]

    def legend(self, no_value: str = "") -> Legend:
        """Return the classes from the highest down, and then the colour for no value if that gets a label."""
        legend = list(zip(self.colours, self.labels, strict=True))[::-1]
        if no_value:
            legend.append((NO_VALUE, no_value))
        return legend


def of_figure(figure: StoredFigure) -> Classes:
    """Return the classes of a map layer."""
    return Classes(sorted(figure["class_limits"]), figure["unit"])


def legend_of(figure: StoredFigure) -> Legend:
    """Return the legend of a map layer. A grid's empty cells are not drawn, so they need no entry."""
    if is_grid(figure):
        return of_figure(figure).legend()
    return of_figure(figure).legend(_("no value"))


PROBABILITY = Classes((1 / 100_000, 1 / 10_000, 1 / 3000, 1 / 1000, 1 / 300), PER_YEAR, as_return_periods=True)
LIR = Classes((1e-7, 1e-6, 1e-5, 1e-4), PER_YEAR)
