"""The unit of a sections file's column of lengths, where its name does not give one."""

from statistics import median

from plugins.readers.core import units
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.table_units import LENGTHS, current_text, report_mentions, stated_unit, statements
from plugins.readers.core.tables import Table, simplified
from plugins.sdk import BadInput, text

# In m. No levee is divided into sections that are all shorter than this, and in km few sections are longer.
_SHORTEST_SECTION = 20.0
# A stated length in km is a thousandth of its line; rounding and rough drawing explain a factor of two.
_FEWEST_METRES_PER_KM = 500
_MOST_METRES_PER_KM = 2000
# A title's centimetres or millimetres are more likely those of heights or grains.
_UNITS_OF_SECTIONS = ("m", "km", "ft")

_UNLIKELY_UNIT = text(
    "a title or comment gives the unit {unit}; give metres, and name it length_m",
    "een titel of opmerking geeft de eenheid {unit}; geef meters, en noem de kolom lengte_m",
)
_READ_AS_TITLE_SAYS = text(
    "{place}: the lengths were read in {unit}, as a title or comment says.",
    "{place}: de lengten zijn gelezen in {unit}, zoals een titel of opmerking zegt.",
)
_READ_AS_KILOMETRES = text(
    "{place}: the lengths have no unit, and were read as kilometres, which fits the lines.",
    "{place}: de lengten hebben geen eenheid en zijn gelezen als kilometers, wat bij de lijnen past.",
)
_MAY_BE_KILOMETRES = text(
    "the longest is {longest:g}, so these may be kilometres; name it length_km or length_m",
    "de grootste lengte is {longest:g}, dus dit kunnen kilometers zijn; noem de kolom lengte_km of lengte_m",
)


def metres_per_length(table: Table, warn: Warn) -> float:
    """Return the metres in one unit of the column `length_m`, which may be called just "length" or "lengte"."""
    if "length_m" not in table.columns:
        return 1.0
    header = table.title_of("length_m")
    if simplified(header).endswith("m"):
        return 1.0
    place = table.column_place(table.columns["length_m"])
    if unit := stated_unit(header, statements(table.notes, LENGTHS), place, quantity=LENGTHS):
        if unit not in _UNITS_OF_SECTIONS:
            raise BadInput(_UNLIKELY_UNIT.format(unit=unit), place)
        if unit != "m":
            warn(_READ_AS_TITLE_SAYS.format(place=place, unit=unit))
        return units.METRES[unit]
    # Kilometres show in the values; feet do not.
    feet = {unit for note in table.notes for unit in units.units_in(current_text(note), ("ft",))}
    report_mentions(feet, "m", place, warn)
    return _metres_by_the_values(table, place, warn)


def _metres_by_the_values(table: Table, place: str, warn: Warn) -> float:
    """Return 1000 if the lines show that the lengths are kilometres, and otherwise 1."""
    lengths = []
    metres_per_unit = []
    # A faulty length is refused when its row is read.
    ignored = Problems()
    for row in table.rows:
        length = ignored.attempt(row["length_m"].number, 0)
        if not length:
            continue
        lengths.append(length)
        if row.geometry is not None:
            metres_per_unit.append(row.geometry.length / length)
    # A lone length that disagrees with its line is a slip, and is reported as one.
    most_have_both = 2 * len(metres_per_unit) > len(table.rows)
    if most_have_both and _FEWEST_METRES_PER_KM < median(metres_per_unit) < _MOST_METRES_PER_KM:
        warn(_READ_AS_KILOMETRES.format(place=place))
        return units.METRES["km"]
    if lengths and not metres_per_unit and max(lengths) < _SHORTEST_SECTION:
        raise BadInput(_MAY_BE_KILOMETRES.format(longest=max(lengths)), place)
    return 1.0
