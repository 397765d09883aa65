"""Levels in a levee file: their range, the names of their column, and their unit."""

from collections.abc import Collection, Mapping

from plugins.readers.core import units
from plugins.readers.core.cells import Cell
from plugins.readers.core.metres import GIVE_METRES_NAP, HIGHEST_LEVEL, LOWEST_LEVEL
from plugins.readers.core.problems import Warn, some
from plugins.readers.core.table_units import stated_unit
from plugins.readers.core.tables import Table, simplified
from plugins.sdk import BadInput, File, Message

LEVEL_WORDS = ("level", "water_level", "waterstand", "hydraulicload", "peil", "boezempeil", "belastingniveau", "h")
LEVEL_NAMES = [word + unit for word in LEVEL_WORDS for unit in ("", "_m", "_m_nap", "_nap", "_m_tov_nap")]
"""The names of a column of water levels in metres. The first is the one that readers know it by."""
LEVEL_UNITS = ("m", "dm", "cm", "mm", "ft")
UNIT_COLUMN_NAMES = ("eenheid", "units", "level_unit")
"""The other names of a column `unit`, which gives the unit of each row's level."""


def level_in(cell: Cell) -> float:
    """Return the level in a cell, in m NAP."""
    return cell.number(LOWEST_LEVEL, HIGHEST_LEVEL, GIVE_METRES_NAP)


def converted_level_in(cell: Cell, metres_per_unit: float) -> float:
    """Return the level in m NAP, from a cell that gives it in a unit of so many metres."""
    return level_in(Cell(cell.number() * metres_per_unit, cell.where))


def units_by_column_name(level_units: Collection[str]) -> dict[str, str]:
    """Return the unit of each column name that holds one of these, such as "peil_cm_nap", by its simplified form."""
    return {
        simplified(word + unit + datum): unit
        for word in LEVEL_WORDS
        for unit in level_units
        for datum in ("", "_nap", "_tov_nap")
    }


def metres_per_level_unit(
    table: Table, unit_by_name: Mapping[str, str], noticed_units: Collection[str], warn: Warn
) -> float:
    """Return the metres in one unit of the column `level`, as its header, a title or a column `unit` gives it.

    `unit_by_name` comes from `units_by_column_name`. `noticed_units` are looked for in the header and the titles; a
    file that gives one that is no unit of levels is refused. A file that gives no unit is in metres.
    """
    header = table.title_of("level")
    stated = {units.symbol(row["unit"].text) or "m" for row in table.rows if not row["unit"].is_empty}
    if unit := stated_unit(header, table.notes, table.place, noticed_units):
        stated.add(unit)
    # A header matches whatever its spaces and signs, so one such as "peilcm" has a unit that stands in no word.
    if unit := unit_by_name.get(simplified(header)):
        stated.add(unit)
    if len(stated) > 1 or not stated <= set(LEVEL_UNITS):
        message = Message(
            "it gives the levels in {units}; give them all in metres above NAP",
            "de waterstanden staan in {units}; geef ze alle in meters ten opzichte van NAP",
            units=some(sorted(stated)),
        )
        raise BadInput(message, table.place)
    unit = min(stated, default="m")
    if unit != "m":
        warn(
            Message(
                "{place}: the water levels are in {unit}, and were converted to metres.",
                "{place}: de waterstanden staan in {unit}, en zijn omgerekend naar meters.",
                place=table.place,
                unit=unit,
            )
        )
    return units.METRES[unit]


def warn_of_unit_in_name(file: File, warn: Warn) -> None:
    """Warn that a unit in a file's name, as in "peilen_cm.csv", is not applied to its levels."""
    if named := units.units_in(file.name, LEVEL_UNITS) - {"m"}:
        warn(
            Message(
                "{file}: the unit {unit} in its name is not used; only the table itself can give a unit.",
                "{file}: de eenheid {unit} in de naam is niet gebruikt; alleen de tabel zelf kan een eenheid aangeven.",
                file=file.name,
                unit=min(named),
            )
        )
