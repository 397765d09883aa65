"""The IPO class that a section must meet."""

from collections.abc import Mapping
from typing import Any

from plugins.standards.ipo import RETURN_PERIOD

IN_FORCE = "ipo_class_in_force"
_MILDEST_FIRST: list[str] = list(RETURN_PERIOD)
# A frequency that is written with three digits, such as 0.00333, still stands for its class.
_ROUNDING = 0.005


def class_in_force(section: Mapping[str, Any], area: Mapping[str, Any]) -> str | None:
    """Return the strictest of the section's class, its area's class, and the class for the area's norm frequency.

    A norm beyond class V is that of a primary levee, which has no class unless one is stated.
    """
    classes = [fields["ipo_class"] for fields in (section, area) if fields.get("ipo_class")]
    if frequency := area.get("norm_frequency"):
        sufficient = [name for name, period in RETURN_PERIOD.items() if period * frequency >= 1 - _ROUNDING]
        if sufficient:
            classes.append(min(sufficient, key=_MILDEST_FIRST.index))
        elif classes:
            classes.append(_MILDEST_FIRST[-1])
    return max(classes, key=_MILDEST_FIRST.index, default=None)


def is_stricter(ipo_class: str, other: str) -> bool:
    """Tell whether the first class asks for more than the other. It does not if the other is no class."""
    return other in _MILDEST_FIRST[: _MILDEST_FIRST.index(ipo_class)]
