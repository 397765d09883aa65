"""The safety class of a regional levee, as people write it: III, 3, "klasse III" or 1/100."""

import re

from plugins.readers.cells import Cell

_PERIODS = {"I": 10, "II": 30, "III": 100, "IV": 300, "V": 1000}
_NAMES = {
    spelling: name
    for number, (name, period) in enumerate(_PERIODS.items(), start=1)
    for spelling in (name, str(number), f"1/{period}")
}


def ipo_class_in(cell: Cell) -> str | None:
    if cell.is_empty:
        return None
    name = _NAMES.get(re.sub(r"IPO|KLASSE|CLASS|[\s_.-]", "", cell.text.upper()).replace(":", "/"))
    if name is None:
        raise cell.refuse(f"{cell.text[:40]!r} is not an IPO class; write I, II, III, IV or V")
    return name
