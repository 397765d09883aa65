"""Probabilities as people write them: 0.0008, "0,0008" or "1/1250"."""

import math
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

# "1/1.250" and "1/10,000" are whole return periods: nobody gives one to three decimals.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([., \u00a0\u202f])\d{3})(?:\1\d{3})*")


def _denominator(written: str) -> float:
    return float(re.sub(r"\D", "", written) if _GROUPED.fullmatch(written) else written.replace(",", "."))


def _from_text(written: str) -> float:
    top, *bottom = (part.strip() for part in re.split("[/:]", written, maxsplit=1))
    try:
        value = float(top.replace(",", "."))
        return value / _denominator(bottom[0]) if bottom else value
    except (ValueError, ZeroDivisionError):
        raise ValueError(f'{written!r} is not a probability; write a number such as 0.001, or "1/1000"') from None


def parse_probability(value: Any) -> float:
    if isinstance(value, str):
        value = _from_text(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise ValueError('a probability is a number such as 0.001, or a fraction such as "1/1000"')
    if value > 1:
        raise ValueError(f'{value:g} is above 1; if it is a return period, write "1/{value:g}"')
    if value < 0:
        raise ValueError(f"{value:g} is negative; a probability lies between 0 and 1")
    return float(value)


def one_in(probability: float) -> str:
    """A probability as 1/T, with three significant digits."""
    if not 1e-12 <= probability <= 0.5:
        return f"{probability:.3g}"
    period = 1 / probability
    rounded = round(period, 2 - math.floor(math.log10(period)))
    return f"1/{rounded:,.0f}" if rounded >= 100 else f"1/{rounded:g}"


Probability = Annotated[
    float,
    BeforeValidator(parse_probability),
    WithJsonSchema(
        {"type": ["number", "string"], "minimum": 0, "maximum": 1, "x-type": "probability"}, mode="validation"
    ),
    WithJsonSchema({"type": "number", "x-type": "probability"}, mode="serialization"),
]
