"""One value of a table, which knows where it stands."""

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from plugins.readers.core.numbers import parse_number
from plugins.readers.core.places import Place
from plugins.readers.core.text import as_seen
from plugins.sdk import BadInput, Message, parse_probability

UNCALCULATED_FORMULA = "#FORMULA!"
"""Stands in a cell whose formula has no stored result. It is our own mark, in the style of Excel's errors."""
WRITE_A_SHARE = Message("write a share as 0.25 or as 25%", "schrijf een fractie als 0,25 of als 25%")

_NOTHING = {"", "-", "–", "—", "na", "n/a", "n.a.", "nan", "null", "<null>", "none", "nvt", "n.v.t.", "n.v.t", "\\n"}
_EXCEL_ERROR = re.compile(r"#(?:[A-Z/0_]+[!?]|N/[AB])")
_DATES_AND_DURATIONS = (datetime.date, datetime.time, datetime.timedelta)
# Up to here a float holds every whole number exactly.
_LARGEST_WHOLE = 1e15
_CHECK_THE_VALUE = Message("check the value and its unit", "controleer de waarde en de eenheid")


@dataclass(frozen=True, slots=True)
class Cell:
    """A value as the file holds it. Each method that reads it raises `BadInput` at its `place`."""

    value: object
    where: Place
    """Give this, and not `place`, to a cell that is derived from this one: it spares putting the place into words."""
    decimal: Callable[[], str | None] = lambda: None
    """Gives the decimal mark that holds here, if the file proves one."""
    in_percent: bool | None = False
    """Whether a bare number is a percentage; None where the column leaves that in doubt."""

    @property
    def place(self) -> str:
        if isinstance(self.where, str):
            return self.where
        return self.where()

    def refuse(self, message: str) -> BadInput:
        return BadInput(message, self.place)

    @property
    def text(self) -> str:
        """The value as the user sees it: a code 14 is not 14.0."""
        value = self.value
        if isinstance(value, str):
            return as_seen(value)
        if value is None:
            return ""
        if isinstance(value, float) and _is_whole(value):
            return str(int(value))
        if isinstance(value, datetime.date | datetime.time):
            return value.isoformat()
        return as_seen(str(value))

    @property
    def is_empty(self) -> bool:
        return self.value is None or (isinstance(self.value, str) and self.value.strip().lower() in _NOTHING)

    @property
    def plain(self) -> Any:
        """The value as JSON can hold it."""
        if isinstance(self.value, float) and _is_whole(self.value):
            return int(self.value)
        if isinstance(self.value, _DATES_AND_DURATIONS):
            return self.text
        return self.value

    def check_not_an_error(self) -> None:
        """Refuse a cell in which Excel shows an error, or whose formula has no result."""
        if self.value == UNCALCULATED_FORMULA:
            message = Message(
                "this formula was never calculated; open the workbook in Excel and save it",
                "deze formule is nooit berekend; open de werkmap in Excel en sla die op",
            )
            raise self.refuse(message)
        if isinstance(self.value, str) and _EXCEL_ERROR.fullmatch(self.value):
            message = Message(
                "the cell shows the error {error}; mend its formula",
                "de cel toont de fout {error}; herstel de formule",
                error=self.value,
            )
            raise self.refuse(message)

    def code(self) -> str:
        """Return text that identifies something, and so may not be empty."""
        self.check_not_an_error()
        text = self.text
        if isinstance(self.value, _DATES_AND_DURATIONS):
            message = Message(
                "Excel turned this into a date ({date}); format the column as text and retype it",
                "Excel heeft hier een datum van gemaakt ({date}); maak de kolom op als tekst en typ de waarde opnieuw",
                date=text,
            )
            raise self.refuse(message)
        if not text or isinstance(self.value, list | dict):
            raise self.refuse(Message("this is empty; give a code or name", "dit is leeg; geef een code of naam"))
        return text

    def number(self, minimum: float = -math.inf, maximum: float = math.inf, hint: str = "") -> float:
        """Return the number, which must lie in this range. `hint` tells the user how to mend one that does not."""
        value = self._number()
        if minimum <= value <= maximum:
            return value
        if value < minimum:
            bound = Message("below {bound:g}", "kleiner dan {bound:g}", bound=minimum)
        else:
            bound = Message("above {bound:g}", "groter dan {bound:g}", bound=maximum)
        message = Message(
            "{value:.10g} is {bound}; {hint}",
            "{value:.10g} is {bound}; {hint}",
            value=value,
            bound=bound,
            hint=hint or _CHECK_THE_VALUE,
        )
        raise self.refuse(message)

    def integer(self) -> int:
        value = self.number(-_LARGEST_WHOLE, _LARGEST_WHOLE)
        if not value.is_integer():
            raise self.refuse(Message("{value:g} is not a whole number", "{value:g} is geen geheel getal", value=value))
        return int(value)

    def fraction(self, maximum: float = 1.0, hint: str = "") -> float:
        """Return a share, probability or frequency that is written as 0.25, 25% or 1/4. `hint` is as for `number`."""
        if self.text.endswith("%"):
            percentage = Cell(self.text[:-1], self.where, self.decimal)
            return percentage.number(0, 100 * maximum, hint) / 100
        if isinstance(self.value, str) and "/" in self.value and not self.is_empty:
            try:
                return parse_probability(self.value)
            except ValueError as error:
                raise self.refuse(str(error)) from None
        if self.in_percent:
            return self.number(0, 100 * maximum, hint) / 100
        value = self.number(0, maximum, hint)
        if value and self.in_percent is None:
            message = Message(
                "{value:g} may be a share or a percentage; take the % out of the column's name, and write shares "
                "(0.25) or text with its sign (25%)",
                "{value:g} kan een fractie of een percentage zijn; haal het % uit de kolomnaam, en schrijf fracties "
                "(0,25) of tekst met het procentteken (25%)",
                value=value,
            )
            raise self.refuse(message)
        return value

    def _number(self) -> float:
        value = self.value
        if self.is_empty:
            raise self.refuse(Message("this is empty; give a number", "dit is leeg; geef een getal"))
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
            return float(value)
        self.check_not_an_error()
        if not isinstance(value, str):
            message = Message(
                "{text} is not a number; format the cell as a number and retype it",
                "{text} is geen getal; maak de cel op als getal en typ de waarde opnieuw",
                text=self.text[:40],
            )
            raise self.refuse(message)
        try:
            return parse_number(value, self.decimal)
        except ValueError as error:
            raise self.refuse(str(error)) from None


def text_of(value: object) -> str:
    """Return a value as the user sees it in a cell."""
    return Cell(value, "").text


def _is_whole(value: float) -> bool:
    return value.is_integer() and abs(value) < _LARGEST_WHOLE
