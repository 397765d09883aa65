"""Numbers and fractions as people type them.

The form's language says what a point and a comma are. The other language's spelling is read too, where it can mean
only one thing. That leaves a single mark before three digits, as in 1.250, which is never read against the language:

- In a number it is read if it is the language's decimal mark, since a level is often given to the millimetre.
- In a denominator it is read if it is the language's thousands mark, since a return period has no three decimals.

Otherwise it is refused. In a list, the other numbers show which mark is the decimal one.
"""

import math
import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from assessments.common.language import is_dutch

_PLAIN = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<mark>[., \u00a0\u202f])[0-9]{3}((?P=mark)[0-9]{3})*(?P<rest>[.,][0-9]+)?"
)
_TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")
_BETWEEN_CELLS = re.compile(r"[;\t]")
_BETWEEN_WORDS = re.compile(r",? +")
# What is left of 10 000 or 1 050,5 after a split at the space.
_LOOSE_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2} 0[0-9]{2}(?![0-9])")
_OTHER_MARK = {".": ",", ",": "."}
_LONGEST_QUOTE = 40
Number = int | float


def _decimal_mark() -> str:
    if is_dutch():
        return ","
    return "."


def decimal_marks_in(items: Iterable[str]) -> frozenset[str]:
    """Return the marks that these numbers show to be decimal: 0,5 shows the comma, and so does 1.000.000."""
    marks = set()
    for item in map(_tidied, items):
        if _TWO_READINGS.fullmatch(item):
            continue
        if _PLAIN.fullmatch(item):
            marks |= set(item) & set(_OTHER_MARK)
        elif (grouped := _GROUPED.fullmatch(item)) and grouped["mark"] in _OTHER_MARK:
            marks.add(_OTHER_MARK[grouped["mark"]])
    return frozenset(marks)


def parse_number(written: str, shown_marks: frozenset[str] = frozenset()) -> Number:
    """Read a number or a fraction. `shown_marks` comes from `decimal_marks_in`, for a number in a list."""
    written = _tidied(written)
    numerator, slash, denominator = written.partition("/")
    value = _number(numerator.strip(), shown_marks)
    if slash:
        value /= _denominator(denominator.strip(), numerator.strip()) or math.nan
    if not math.isfinite(value):
        raise ValueError(_("“%(typed)s” is not a number") % {"typed": written[:_LONGEST_QUOTE]})
    if value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value


def _tidied(written: str) -> str:
    return written.strip().replace("−", "-")


def _number(written: str, shown_marks: frozenset[str]) -> float:
    if doubtful := _TWO_READINGS.fullmatch(written):
        decimal_mark = _decimal_mark()
        if len(shown_marks) == 1:
            [decimal_mark] = shown_marks
        if doubtful["mark"] != decimal_mark:
            raise _ambiguous(written, decimal_mark)
    return _value(written)


def _denominator(written: str, numerator: str) -> float:
    doubtful = _TWO_READINGS.fullmatch(written)
    if not doubtful:
        return _value(written)
    if doubtful["mark"] != _decimal_mark():
        return float(written.replace(doubtful["mark"], ""))
    whole = written.replace(doubtful["mark"], "")
    # With fewer or more than three decimals it has one reading.
    decimal = written.rstrip("0").rstrip(".,")
    if decimal == written:
        decimal += "0"
    raise _two_ways(f"{numerator}/{written}", f"{numerator}/{whole}", f"{numerator}/{decimal}")


def _ambiguous(written: str, decimal_mark: str) -> ValueError:
    other_mark = _OTHER_MARK[decimal_mark]
    return _two_ways(written, written.replace(other_mark, ""), written.replace(other_mark, decimal_mark))


def _two_ways(typed: str, whole: str, decimal: str) -> ValueError:
    wording = _("%(typed)s can be read in two ways; write %(whole)s or %(decimal)s")
    return ValueError(wording % {"typed": typed, "whole": whole, "decimal": decimal})


def _value(written: str) -> float:
    """Read a number that has one reading. Return NaN if it is no number."""
    if _PLAIN.fullmatch(written):
        return float(written.replace(",", "."))
    grouped = _GROUPED.fullmatch(written)
    if grouped and not (grouped["rest"] or "").startswith(grouped["mark"]):
        return float(written.replace(grouped["mark"], "").replace(",", "."))
    return math.nan


def split_items(line: str) -> list[str]:
    """Split at semicolons and tabs, or else at spaces. Only in the first case can a space group thousands."""
    line = re.sub(r" */ *", "/", line.strip())
    if _BETWEEN_CELLS.search(line):
        return [cell.strip() for cell in _BETWEEN_CELLS.split(line) if cell.strip()]
    if loose := _LOOSE_THOUSANDS.search(line):
        raise _two_ways(loose[0], loose[0].replace(" ", ""), loose[0].replace(" ", "; "))
    return [word for word in _BETWEEN_WORDS.split(line) if word]


def parse_lines(text: str) -> list[list[Number]]:
    """Read rows of numbers, as pasted from a spreadsheet."""
    rows = {}
    number = 0
    try:
        for number, line in enumerate(text.splitlines(), start=1):
            rows[number] = split_items(line)
        shown_marks = decimal_marks_in(item for row in rows.values() for item in row)
        parsed = []
        for number in rows:
            parsed.append([parse_number(item, shown_marks) for item in rows[number]])
    except ValueError as error:
        raise ValueError(_("line %(number)s: %(cause)s") % {"number": number, "cause": error}) from None
    return [row for row in parsed if row]
