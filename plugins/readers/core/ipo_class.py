"""The safety class of a regional levee, as people write it: III, 3, "klasse III" or 1/100."""

import math
import re

from plugins.readers.core.cells import Cell
from plugins.sdk import Message, parse_probability
from plugins.standards.ipo import RETURN_PERIOD, SAME_NORM

IPO_CLASS_NAMES = ("ipo_klasse", "ipo", "kadeklasse", "veiligheidsklasse")
"""The other names of a column `ipo_class`."""

_NAMES = {spelling: name for number, name in enumerate(RETURN_PERIOD, start=1) for spelling in (name, str(number))}
# Only the words around a class are dropped. Signs within it stay, or the range I-II would become III.
_CLASS = re.compile(r"(?:(?:IPO|KLASSE|CLASS)[\s_.:-]*)*(?P<name>.*?)(?:[\s_-]*(?:IPO|KLASSE|CLASS))*\.?", re.DOTALL)
_WHOLE_NUMBER = re.compile(r"(\d)[.,]0+")
_LONGEST = 40


def ipo_class_in(cell: Cell) -> str | None:
    """Return the class in the cell, from I to V, or None if the cell is empty."""
    if cell.is_empty:
        return None
    name = _class_named(cell.text.upper().strip())
    if name is None:
        message = Message(
            "{written!r} is not an IPO class; write I, II, III, IV or V",
            "{written!r} is geen IPO-klasse; schrijf I, II, III, IV of V",
            written=cell.text[:_LONGEST],
        )
        raise cell.refuse(message)
    return name


def _class_named(text: str) -> str | None:
    if len(text) > _LONGEST:
        return None
    match = _CLASS.fullmatch(text)
    if not match:
        return None
    written = match["name"]
    if number := _WHOLE_NUMBER.fullmatch(written):
        written = number[1]
    return _NAMES.get(written) or _class_with_frequency(written)


def _class_with_frequency(written: str) -> str | None:
    try:
        frequency = parse_probability(written)
    except ValueError:
        return None
    for name, period in RETURN_PERIOD.items():
        if math.isclose(frequency, 1 / period, rel_tol=SAME_NORM):
            return name
    return None
