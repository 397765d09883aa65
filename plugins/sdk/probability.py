"""Probabilities as people write them: 0.0008, "0,0008" or "1/1250"."""

import math
import re
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

from plugins.sdk.messages import Message, number

# "1/1.250" and "1/10,000" are whole return periods: nobody gives one to three decimals.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([., \u00a0\u202f])\d{3})(?:\1\d{3})*")

CERTAIN_BETA = 8.0
"""In a curve, this stands in for a probability of exactly 0, and its negative for 1: Φ(−8) is 6e-16."""


def _denominator(written: str) -> float:
    if _GROUPED.fullmatch(written):
        return float(re.sub(r"\D", "", written))
    period = float(written.replace(",", "."))
    # "1/inf" would pass as a probability of 0.
    if not 0 < period < math.inf:
        raise ValueError(written)
    return period


def _from_text(written: str) -> float:
    top, *bottom = (part.strip() for part in re.split("[/:]", written, maxsplit=1))
    try:
        value = float(top.replace(",", "."))
        if bottom:
            return value / _denominator(bottom[0])
        return value
    except (ValueError, ZeroDivisionError):
        raise ValueError(
            Message(
                '{written!r} is not a probability; write a number such as 0.001, or "1/1000"',
                '{written!r} is geen kans; schrijf een getal zoals 0,001, of "1/1000"',
                written=written,
            )
        ) from None


def parse_probability(value: Any) -> float:
    """Return a number from 0 to 1, given as a number or as text. Raises `ValueError` for anything else."""
    if isinstance(value, str):
        value = _from_text(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise ValueError(
            Message(
                'a probability is a number such as 0.001, or a fraction such as "1/1000"',
                'een kans is een getal zoals 0,001, of een breuk zoals "1/1000"',
            )
        )
    if value > 1:
        raise ValueError(
            Message(
                '{value:g} is above 1; if it is a return period, write "1/{value:g}"',
                '{value:g} is groter dan 1; is het een terugkeertijd, schrijf dan "1/{value:g}"',
                value=value,
            )
        )
    if value < 0:
        raise ValueError(
            Message(
                "{value:g} is negative; a probability lies between 0 and 1",
                "{value:g} is negatief; een kans ligt tussen 0 en 1",
                value=value,
            )
        )
    return float(value)


def one_in(probability: float) -> str:
    """Return a probability as 1/T, with three significant digits, in the notation of each language."""
    if not 1e-12 <= probability <= 0.5:
        return number(probability, ".3g")
    period = 1 / probability
    rounded = round(period, 2 - math.floor(math.log10(period)))
    if rounded >= 100:
        return "1/" + number(rounded, ",.0f")
    return "1/" + number(rounded)


def reliability_index(probability: float) -> float:
    """Return β = −Φ⁻¹(P), which is infinite for a probability of exactly 0 or 1."""
    if probability == 0:
        return math.inf
    if probability == 1:
        return -math.inf
    return -NormalDist().inv_cdf(probability)


def finite_betas(betas: Sequence[float], warn: Callable[[str], None]) -> list[float]:
    """Return a curve's indices with a stand-in for each infinite one, and warn of what was taken.

    A probability of 0 or 1 becomes β = ±8, or the curve's most extreme index if that lies further out.
    """
    finite = [beta for beta in betas if math.isfinite(beta)]
    lowest = min([-CERTAIN_BETA, *finite])
    highest = max([CERTAIN_BETA, *finite])
    if len(finite) < len(betas):
        warn(
            Message(
                "A probability of exactly 0 is read as β = {highest:.3g}, and 1 as β = {lowest:.3g}.",
                "Een kans van precies 0 is gelezen als β = {highest:.3g}, en 1 als β = {lowest:.3g}.",
                highest=highest,
                lowest=lowest,
            )
        )
    return [min(max(beta, lowest), highest) for beta in betas]


def curve_betas(probabilities: Sequence[float], warn: Callable[[str], None]) -> list[float]:
    """Return the reliability indices of a fragility curve that is given as probabilities, 0 and 1 included."""
    return finite_betas([reliability_index(probability) for probability in probabilities], warn)


Probability = Annotated[
    float,
    BeforeValidator(parse_probability),
    WithJsonSchema(
        {"type": ["number", "string"], "minimum": 0, "maximum": 1, "x-type": "probability"}, mode="validation"
    ),
    WithJsonSchema({"type": "number", "x-type": "probability"}, mode="serialization"),
]
