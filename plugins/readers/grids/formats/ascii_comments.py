"""What the comments in the header of an ASCII grid say of its values."""

import re

from plugins.readers.core import units
from plugins.readers.grids.base.names import layer_named

# One number after the unit makes it a setting of the run: "Water level (m NAP): 3.2".
_SETTING = re.compile(r"[^(\[]*[(\[][^)\]]*[)\]][ :=]*[-+]?\d+([.,]\d+)?[\s*/]*")
# The unit in such a comment is that of the coordinates.
_ABOUT_POSITION = re.compile(r"cell|\bcel|grid ?size|co.rdina|resolut|\b(map|xy|horizontal) units?", re.IGNORECASE)


def unit_in_comment(line: str) -> str:
    """Return the unit of the values, as in "/* Waterdepth (cm)" or "# unit: ft", or "" if the comment gives none."""
    if _ABOUT_POSITION.search(line[:500]):
        return ""
    declared = units.declared_unit(line) or ""
    if units.symbol(declared) in units.KNOWN or units.area_in(declared):
        return declared
    if _SETTING.fullmatch(line[:500]):
        return ""
    # Only the unit that follows a layer's name counts: a comment also gives the time, or the level of the sea.
    quantity = re.split(r"[(\[]", line)[0]
    bracketed = re.match(r"[(\[]([^)\]]*)", line[len(quantity) :])
    if not bracketed or not layer_named(quantity) or re.search(r"\b(time|tijd|t)\W*$", quantity, re.IGNORECASE):
        return ""
    is_unit = units.symbol(bracketed[1]) in units.KNOWN or units.area_in(bracketed[1])
    # In "Water depth (h)" and "Depth (d)" the letter is the symbol of the quantity.
    if is_unit and bracketed[1] not in ("h", "d"):
        return bracketed[1]
    return ""


def quantity_in_comment(line: str) -> str:
    """Return a comment that only names a quantity, as "/* Maximum water level (m)" does, or else an empty text."""
    if _SETTING.fullmatch(line[:500]):
        return ""
    quantity = re.split(r"[(\[]", line[:200])[0].strip("/*# \t")
    is_a_name = re.fullmatch(r"[A-Za-z_ .]+", quantity) is not None and len(quantity.split()) <= 4
    if is_a_name and layer_named(quantity) in ("water_level", "duration", "arrival_time", "classes", "rise_rate"):
        return quantity
    return ""
