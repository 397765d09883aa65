"""The IPO classes of regional levees, from Veiligheidsbenadering regionale keringen (2024)."""

import math
from typing import Any, Literal

from plugins.sdk import field, text

IpoClass = Literal["I", "II", "III", "IV", "V"]

RETURN_PERIOD: dict[IpoClass, int] = {"I": 10, "II": 30, "III": 100, "IV": 300, "V": 1000}
"""In years, from the mildest class to the strictest."""

LEAST_DAMAGE_EUR: dict[IpoClass, float] = {"I": 0, "II": 8e6, "III": 25e6, "IV": 80e6, "V": 250e6}
"""The direct damage from which a polder needs each class."""

DAMAGE_FACTOR: dict[IpoClass, float] = {"I": 0.80, "II": 0.85, "III": 0.90, "IV": 0.95, "V": 1.00}
"""γn, the part of the required safety factor for macrostability that depends on the class.

These were not checked against their source, so a result that uses them says so.
"""

ALLOWABLE_FRACTION = 0.2
"""The allowable flood probability over the norm frequency."""

STABILITY_SHARE = 0.8
"""The part of the allowable flood probability that macrostability may take."""

SAME_NORM = 0.011
"""The relative difference within which two frequencies are one norm: 0.0033 is how people write 1/300."""

ROUNDING = 1 + 1e-9
"""The factor by which a limit is widened, so that a probability of exactly the norm meets it."""

CLASS_AND_FREQUENCY_DIFFER = text(
    "IPO class {ipo_class} and the norm frequency of {frequency} differ; the stricter counts.",
    "IPO-klasse {ipo_class} en de normfrequentie van {frequency} verschillen; de strengste geldt.",
)


def norm_frequency(name: IpoClass) -> float:
    """Return how often per year the design water level of a class is exceeded."""
    return 1 / RETURN_PERIOD[name]


def is_same_norm(frequency: float, other: float) -> bool:
    """Tell whether two frequencies per year differ by no more than the rounding of a written norm."""
    return math.isclose(frequency, other, rel_tol=SAME_NORM)


def class_for_damage(damage_eur: float) -> IpoClass:
    """Return the class that a direct damage asks for. A damage on a boundary takes the stricter class."""
    reached = [name for name, least in LEAST_DAMAGE_EUR.items() if damage_eur >= least]
    return reached[-1]


def allowable_fraction_field() -> Any:
    """Declare the input that replaces `ALLOWABLE_FRACTION`."""
    return field(
        "Allowable flood probability over norm frequency",
        "Toelaatbare overstromingskans gedeeld door normfrequentie",
        ALLOWABLE_FRACTION,
        ge=0.001,
        le=1,
    )
