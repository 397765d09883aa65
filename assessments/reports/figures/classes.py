"""Classes of values and their colours. Each ramp darkens steadily, so it reads in any colour vision and in print."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from assessments.reports import numbers

_WARM = ((255, 246, 199), (250, 196, 98), (229, 120, 48), (170, 45, 72), (72, 18, 84))
_WATER = ((214, 234, 248), (140, 192, 228), (64, 138, 198), (24, 82, 156), (12, 32, 84))
NO_VALUE = "#c9cfd4"


def _colour(ramp: Sequence[Sequence[int]], fraction: float) -> str:
    position = fraction * (len(ramp) - 1)
    low = min(int(position), len(ramp) - 2)
    mixed = (round(a + (b - a) * (position - low)) for a, b in zip(ramp[low], ramp[low + 1], strict=True))
    return "#{:02x}{:02x}{:02x}".format(*mixed)


@dataclass(frozen=True)
class Classes:
    """A value on a limit belongs to the class above it."""

    limits: Sequence[float]
    unit: str = ""
    as_return_periods: bool = False

    def index(self, value: float) -> int:
        return bisect_right(self.limits, value)

    @property
    def colours(self) -> list[str]:
        ramp = _WATER if self.unit == "m" else _WARM
        return [_colour(ramp, k / max(len(self.limits), 1)) for k in range(len(self.limits) + 1)]

    @property
    def labels(self) -> list[str]:
        written = [numbers.probability(one) if self.as_return_periods else numbers.number(one) for one in self.limits]
        if not written:
            return [_("any value")]
        between = [f"{low} – {high}" for low, high in pairwise(written)]
        return [f"< {written[0]}", *between, f"≥ {written[-1]}"]

    def legend(self, no_value: str = "") -> list[tuple[str, str]]:
        """Colours with their labels, highest first."""
        listed = list(zip(self.colours, self.labels, strict=True))[::-1]
        return [*listed, (NO_VALUE, no_value)] if no_value else listed


def of_figure(figure: dict[str, Any]) -> Classes:
    return Classes(sorted(figure["class_limits"]), figure["unit"])


PROBABILITY = Classes((1 / 100_000, 1 / 10_000, 1 / 3000, 1 / 1000, 1 / 300), "1/year", as_return_periods=True)
LIR = Classes((1e-7, 1e-6, 1e-5, 1e-4), "1/year")
