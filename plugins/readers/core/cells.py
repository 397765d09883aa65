"""One value of a table, which knows where it stands."""

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from plugins.readers.core.text import as_seen, parse_number
from plugins.sdk import BadInput, parse_probability

_NOTHING = {"", "-", "–", "—", "na", "n/a", "n.a.", "nan", "null", "<null>", "none", "nvt", "n.v.t.", "n.v.t", "\\n"}
_EXCEL_ERROR = re.compile(r"#(?:[A-Z/0_]+[!?]|N/[AB])")


@dataclass(frozen=True, slots=True)
class Cell:
    """Each way of reading it raises `BadInput` at `place`. `decimal` gives the decimal mark that holds here."""

    value: Any
    place: str
    decimal: Callable[[], str | None] = lambda: None
    in_percent: bool | None = False
    """Whether a bare number is a percentage; None where the column leaves that in doubt."""

    def refuse(self, message: str) -> BadInput:
        return BadInput(message, self.place)

    @property
    def text(self) -> str:
        """As the user sees it: a code 14 is not 14.0."""
        value = self.value
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        if isinstance(value, datetime.date | datetime.time):
            return value.isoformat()
        return "" if value is None else as_seen(str(value))

    @property
    def is_empty(self) -> bool:
        return self.value is None or (isinstance(self.value, str) and self.value.strip().lower() in _NOTHING)

    @property
    def plain(self) -> Any:
        """The value for JSON."""
        if isinstance(self.value, float) and self.value.is_integer() and abs(self.value) < 1e15:
            return int(self.value)
        return self.text if isinstance(self.value, datetime.date | datetime.time | datetime.timedelta) else self.value

    def check_not_an_error(self) -> None:
        if self.value == "#FORMULA!":
            raise self.refuse("this formula was never calculated; open the workbook in Excel and save it")
        if isinstance(self.value, str) and _EXCEL_ERROR.fullmatch(self.value):
            raise self.refuse(f"the cell shows the error {self.value}; mend its formula")

    def code(self) -> str:
        """Text that identifies something, and so may not be empty."""
        self.check_not_an_error()
        if isinstance(self.value, datetime.date | datetime.time | datetime.timedelta):
            raise self.refuse(f"Excel turned this into a date ({self.text}); format the column as text and retype it")
        if not self.text or isinstance(self.value, list | dict):
            raise self.refuse("this is empty; give a code or name")
        return self.text

    def number(self, minimum: float = -math.inf, maximum: float = math.inf, hint: str = "") -> float:
        value = self._number()
        if not minimum <= value <= maximum:
            bound = f"below {minimum:g}" if value < minimum else f"above {maximum:g}"
            raise self.refuse(f"{value:.10g} is {bound}; {hint or 'check the value and its unit'}")
        return value

    def integer(self) -> int:
        value = self.number(-1e15, 1e15)
        if not value.is_integer():
            raise self.refuse(f"{value:g} is not a whole number")
        return int(value)

    def fraction(self, maximum: float = 1.0, hint: str = "") -> float:
        """A share, probability or frequency: 0.25, 25% or 1/4."""
        if self.text.endswith("%"):
            return Cell(self.text[:-1], self.place, self.decimal).number(0, 100 * maximum, hint) / 100
        if isinstance(self.value, str) and "/" in self.value and not self.is_empty:
            try:
                return parse_probability(self.value)
            except ValueError as error:
                raise self.refuse(str(error)) from None
        if self.in_percent:
            return self.number(0, 100 * maximum, hint) / 100
        value = self.number(0, maximum, hint)
        if value and self.in_percent is None:
            remedy = "take the % out of the column's name, and write shares (0.25) or text with its sign (25%)"
            raise self.refuse(f"{value:g} may be a share or a percentage; {remedy}")
        return value

    def _number(self) -> float:
        value = self.value
        if self.is_empty:
            raise self.refuse("this is empty; give a number")
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
            return float(value)
        self.check_not_an_error()
        if not isinstance(value, str):
            raise self.refuse(f"{self.text[:40]} is not a number; format the cell as a number and retype it")
        try:
            return parse_number(value)
        except ValueError:
            pass  # Only now is it worth finding the table's decimal mark.
        try:
            return parse_number(value, self.decimal())
        except ValueError as error:
            raise self.refuse(str(error)) from None
