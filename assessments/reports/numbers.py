"""Numbers and moments, written in the active language."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils import dateformat

from assessments.common.language import is_dutch
from plugins.sdk import one_in

_SWAP_MARKS = str.maketrans(",.", ".,")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NETHERLANDS = ZoneInfo("Europe/Amsterdam")


def localised(english: str) -> str:
    """Return a number that is written in English with the decimal and thousands marks of the active language."""
    if is_dutch():
        return english.translate(_SWAP_MARKS)
    return english


def scientific(value: float, digits: int = 3) -> str:
    """Write a number as 2.5×10⁻⁷, with at most this many significant digits."""
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    mantissa = mantissa.rstrip("0").rstrip(".")
    written = "10" + str(int(exponent)).translate(_SUPERSCRIPT)
    if mantissa != "1":
        written = f"{mantissa}×{written}"
    return localised(written).replace("-", "−")


def number(value: float, digits: int = 4) -> str:
    """Write a number rounded to significant digits, but never in its whole part."""
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e13:
        return scientific(value, digits)
    if abs(value) >= 10 ** (digits - 1):
        english = f"{value:,.0f}"
    else:
        english = f"{value:,.{digits}g}"
    return localised(english).replace("-", "−")


def signed(value: float, digits: int = 4) -> str:
    """Write a change, with a plus sign if it is a rise."""
    if value > 0:
        return f"+{number(value, digits)}"
    return number(value, digits)


def editable(value: float) -> str:
    """Write a number with every digit and no grouping, so that it reads back as the same number."""
    return localised(repr(value).removesuffix(".0"))


def has_return_period(probability: float) -> bool:
    """Tell whether a probability reads well as 1/T."""
    return 1e-12 <= probability <= 0.5


def probability(value: float) -> str:
    """Write a probability as 1/T, or as a plain number where that would not read well."""
    if has_return_period(value):
        return localised(one_in(value))
    return number(value, 3)


def moment(when: datetime) -> str:
    """Write a date and time as the clock in the Netherlands showed it."""
    local = when.astimezone(_NETHERLANDS)
    if is_dutch():
        return dateformat.format(local, "j b Y, H:i T")
    return dateformat.format(local, "j M Y, H:i T")
