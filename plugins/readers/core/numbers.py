"""Numbers as people write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable, Iterable

from plugins.sdk import Message

# 12.5, 12,5 and Fortran's 1.2D+3.
_PLAIN = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eEdD][+-]?[0-9]+)?")
# In 1.234 and 1,234 the mark may stand before decimals or between thousands.
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")
# 1.234,5 and 1 234 567.
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<thousands>[., '])[0-9]{3}(?:(?P=thousands)[0-9]{3})*"
    r"(?:(?!(?P=thousands))(?P<decimal>[.,])[0-9]*)?"
)
# Word processors put in true minus signs, narrow spaces and curly apostrophes.
_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")
_LONGEST_NUMBER = 100


def parse_number(written: str, decimal: str | Callable[[], str | None] | None = None) -> float:
    """Return a finite number in any usual style: 1234.5, 1.234,5, 1 234,5 or 1.2D+3. Raise ValueError if it is none.

    Only 1.234 and 1,234 can be read in two ways. They need `decimal`, the file's decimal mark. Finding that
    takes a pass over the table, so it may be a function, which is called only for such a number.
    """
    if not written.isascii():
        written = written.translate(_TYPOGRAPHY)
    text = written.strip()
    if len(text) > _LONGEST_NUMBER:
        raise ValueError(Message("{start!r}... is not a number", "{start!r}... is geen getal", start=text[:40]))
    if ambiguous := _AMBIGUOUS.fullmatch(text):
        if callable(decimal):
            decimal = decimal()
        return _by_decimal_mark(text, ambiguous["mark"], decimal)
    if not _PLAIN.fullmatch(text):
        text = _without_thousands_marks(text)
    value = float(text.replace(",", ".").lower().replace("d", "e"))
    if not math.isfinite(value):
        raise ValueError(Message("{text!r} is too large a number", "{text!r} is een te groot getal", text=text))
    return value


def _by_decimal_mark(text: str, mark: str, decimal: str | None) -> float:
    if mark == decimal:
        return float(text.replace(",", "."))
    whole = text.replace(mark, "")
    if decimal is None:
        message = Message(
            "{text!r} can be read in two ways; write {whole}, or {text}0 if these are decimals",
            "{text!r} is op twee manieren te lezen; schrijf {whole}, of {text}0 als dit decimalen zijn",
            text=text,
            whole=whole,
        )
        raise ValueError(message)
    return float(whole)


def _without_thousands_marks(text: str) -> str:
    grouped = _GROUPED.fullmatch(text)
    if not grouped:
        message = Message(
            "{text!r} is not a number; write digits only, such as 12.5",
            "{text!r} is geen getal; schrijf alleen cijfers, zoals 12,5",
            text=text[:40],
        )
        raise ValueError(message)
    return text.replace(grouped["thousands"], "")


def decimal_marks(values: Iterable[object]) -> set[str]:
    """Return the decimal marks that these texts prove: 0,5 and 1.234.567 prove a comma, and 1.234 proves nothing."""
    marks: set[str] = set()
    for value in values:
        if not isinstance(value, str) or len(value) > _LONGEST_NUMBER or _AMBIGUOUS.fullmatch(value):
            continue
        if "." not in value and "," not in value:
            continue
        if _PLAIN.fullmatch(value):
            if "." in value:
                marks.add(".")
            else:
                marks.add(",")
        elif grouped := _GROUPED.fullmatch(value):
            marks.add(_decimal_mark_of(grouped))
    return marks


def _decimal_mark_of(grouped: re.Match[str]) -> str:
    if grouped["decimal"]:
        return grouped["decimal"]
    if grouped["thousands"] == ".":
        return ","
    return "."


def decimal_mark(values: Iterable[object]) -> str | None:
    """Return the `decimal` for `parse_number`, or None where the texts do not settle it."""
    return only_mark(decimal_marks(values))


def only_mark(marks: set[str]) -> str | None:
    """Return the one mark in the set, or None if it holds none or both."""
    if len(marks) != 1:
        return None
    [mark] = marks
    return mark
