"""Numbers as people type them. One that could be read in two ways is refused."""

import math
import re

from django.utils.translation import gettext as _

from assessments.reports.numbers import is_dutch
from plugins.sdk import parse_probability

_PLAIN = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<mark>[., \u00a0\u202f])[0-9]{3}((?P=mark)[0-9]{3})*(?P<rest>[.,][0-9]+)?"
)
_BETWEEN_ITEMS = re.compile(r",\s+|[;\s]+")
Number = int | float


def _foreign_mark() -> str:
    """The mark that groups thousands in the active language."""
    return "." if is_dutch() else ","


def _is_ambiguous(written: str) -> bool:
    return bool(re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}\{_foreign_mark()}[0-9]{{3}}", written))


def parse_number(written: str, among: tuple[str, ...] = ()) -> Number:
    """`among` are the other numbers of a list, which may show that a mark is the decimal one."""
    written = written.strip().replace("−", "-")
    if _is_ambiguous(written) and not any(_foreign_mark() in one and not _is_ambiguous(one) for one in among):
        whole, decimal = written.replace(_foreign_mark(), ""), written.translate(str.maketrans(",.", ".,"))
        raise ValueError(
            _("%(typed)s can be read in two ways; write %(whole)s or %(decimal)s")
            % {"typed": written, "whole": whole, "decimal": decimal}
        )
    value = _value(written, grouping=not among)
    if value is None or not math.isfinite(value):
        raise ValueError(_("“%(typed)s” is not a number") % {"typed": written[:40]})
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _value(written: str, grouping: bool) -> float | None:
    if _PLAIN.fullmatch(written):
        return float(written.replace(",", "."))
    grouped = _GROUPED.fullmatch(written)
    if grouping and grouped and not (grouped["rest"] or "").startswith(grouped["mark"]):
        return float(written.replace(grouped["mark"], "").replace(",", "."))
    return fraction(written) if "/" in written else None


def fraction(written: str) -> float | None:
    try:
        return parse_probability(written)
    except ValueError:
        return None


def split_items(line: str) -> list[str]:
    return [item for item in _BETWEEN_ITEMS.split(re.sub(r"\s*/\s*", "/", line)) if item]


def parse_lines(text: str) -> list[list[Number]]:
    """Rows of numbers, as pasted from a spreadsheet."""
    rows = {number: split_items(line) for number, line in enumerate(text.splitlines(), start=1)}
    marked = (item for row in rows.values() for item in row if _foreign_mark() in item and not _is_ambiguous(item))
    among = (next(marked, ""),)
    parsed = []
    for number, row in rows.items():
        try:
            parsed.append([parse_number(item, among) for item in row])
        except ValueError as error:
            raise ValueError(_("line %(number)s: %(cause)s") % {"number": number, "cause": error}) from None
    return [row for row in parsed if row]
