"""The unit of a sections file's column of lengths, where its name does not give one."""

from statistics import median

from plugins.readers.core import units
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.table_units import LENGTHS, current_text, report_mentions, stated_unit, statements
from plugins.readers.core.tables import Table, simplified
from plugins.sdk import BadInput

# In m. No levee is divided into sections that are all shorter than this, and in km few sections are longer.
_SHORTEST_SECTION = 20.0
# A stated length in km is a thousandth of its line; rounding and rough drawing explain a factor of two.
_LINE_PER_KM = (500, 2000)
# A title's centimetres or millimetres are more likely those of heights or grains.
_UNITS_OF_SECTIONS = ("m", "km", "ft")


def metres_per_length(table: Table, warn: Warn) -> float:
    """Return the metres in one unit of the column `length_m`, which may be called just "length" or "lengte"."""
    if "length_m" not in table.columns:
        return 1.0
    index = table.columns["length_m"]
    place = f"{table.place}, {table.column_name(index)}"
    if simplified(table.header[index]).endswith("m"):
        return 1.0
    if unit := stated_unit(table.header[index], statements(table.notes, LENGTHS), place, quantity=LENGTHS):
        if unit not in _UNITS_OF_SECTIONS:
            raise BadInput(f"a title or comment gives the unit {unit}; give metres, and name it length_m", place)
        if unit != "m":
            warn(f"{place}: the lengths were read in {unit}, as a title or comment says.")
        return units.METRES[unit]
    # Kilometres show in the values; feet do not.
    feet = {unit for note in table.notes for unit in units.units_in(current_text(note), ("ft",))}
    report_mentions(feet, "m", place, warn)
    lengths = [(row, Problems().attempt(row["length_m"].number, 0)) for row in table.rows]
    ratios = [row.geometry.length / length for row, length in lengths if length and row.geometry is not None]
    # A lone length that disagrees with its line is a slip, and is reported as one.
    if 2 * len(ratios) > len(table.rows) and _LINE_PER_KM[0] < median(ratios) < _LINE_PER_KM[1]:
        warn(f"{place}: the lengths have no unit, and were read as kilometres, which fits the lines.")
        return 1000.0
    longest = max((length for _, length in lengths if length), default=None)
    if not ratios and longest is not None and longest < _SHORTEST_SECTION:
        raise BadInput(f"the longest is {longest:g}, so these may be kilometres; name it length_km or length_m", place)
    return 1.0
