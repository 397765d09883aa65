"""Numbers and moments, written in the active language."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils import dateformat
from django.utils.translation import get_language

from plugins.sdk import one_in

_SWAP_MARKS = str.maketrans(",.", ".,")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NETHERLANDS = ZoneInfo("Europe/Amsterdam")


def is_dutch() -> bool:
    return (get_language() or "").startswith("nl")


def localised(english: str) -> str:
    return english.translate(_SWAP_MARKS) if is_dutch() else english


def scientific(value: float, digits: int = 3) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    mantissa = mantissa.rstrip("0").rstrip(".")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPT)
    return localised(power if mantissa == "1" else f"{mantissa}×{power}").replace("-", "−")


def number(value: float, digits: int = 4) -> str:
    """Rounded to significant digits, but never in its whole part."""
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e13:
        return scientific(value, digits)
    english = f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:,.{digits}g}"
    return localised(english).replace("-", "−")


def editable(value: float) -> str:
    """With every digit and no grouping, so that it reads back as the same number."""
    return localised(repr(value).removesuffix(".0"))


def has_return_period(probability: float) -> bool:
    return 1e-12 <= probability <= 0.5


def probability(value: float) -> str:
    """As 1/T."""
    return localised(one_in(value)) if has_return_period(value) else number(value, 3)


def moment(when: datetime) -> str:
    return dateformat.format(when.astimezone(_NETHERLANDS), "j b Y, H:i T" if is_dutch() else "j M Y, H:i T")
