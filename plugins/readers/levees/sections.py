"""Levee sections (dijkvakken), from a layer of lines or a table."""

from dataclasses import dataclass, replace
from typing import Any

from shapely.geometry.base import BaseGeometry

from plugins.readers.core.cells import Cell
from plugins.readers.core.ipo_class import IPO_CLASS_NAMES, ipo_class_in
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, check_codes, simplified
from plugins.readers.levees.dotted_columns import nested_values, path_of
from plugins.readers.levees.section_checks import warn_of_overlaps_and_gaps
from plugins.readers.levees.section_lengths import metres_per_length
from plugins.readers.vector.records import geometry_of, identifying_column, read_records
from plugins.sdk import File, Message, text

_COLUMNS = {
    "code": (
        *("section", "section_code", "vakcode", "dijkvakcode", "vak_id", "vaknummer"),
        *("dijkvak", "kadevak", "vak", "id"),
    ),
    "name": ("naam", "vaknaam", "dijkvaknaam", "section_name"),
    "length_m": ("lengte_m", "vaklengte_m", "length", "lengte", "vaklengte"),
    "length_km": ("lengte_km", "vaklengte_km"),
    "ipo_class": IPO_CLASS_NAMES,
    "load_group": ("belastinggroep", "belastingsgroep", "belastingg"),
}
_NEGLIGIBLE = {"negligiblelengthm", "negligiblelength", "verwaarloosbarelengte", "verwaarloosbarelengtem"}
_SHORTEST = 0.1  # m
_LONGEST = 1e6  # m
# A stated length may differ from its line by this share, and always by a metre.
LENGTH_TOLERANCE = 0.05
_LEAST_TOLERANCE = 1.0  # m

_GIVE_A_LENGTH = Message(
    "give the section's length, or leave it empty", "geef de lengte van het dijkvak, of laat de cel leeg"
)
_WITHIN_THE_SECTION = Message(
    "it must lie between 0 and the section's length", "de waarde moet tussen 0 en de lengte van het dijkvak liggen"
)
_ONLY_ONE_CELL = Message(
    "this row has only one cell; fill it in, or take it out if it is a note",
    "deze rij heeft maar één cel; vul de rij in, of verwijder die als het een opmerking is",
)
_WHICH_MECHANISM = Message(
    "say for which mechanism: name the column like piping.negligible_length_m",
    "geef aan voor welk faalmechanisme: geef de kolom een naam zoals piping.negligible_length_m",
)
_SEVERAL_SPELLINGS = text(
    "{file}: load groups were spelled in several ways; read {changes}.",
    "{file}: belastinggroepen zijn op meerdere manieren gespeld; gelezen is {changes}.",
)
_NO_LENGTH = text(
    "{file}: there is neither a length (column length_m) nor a line for {sections}.",
    "{file}: er is geen lengte (kolom length_m) en geen lijn voor {sections}.",
)
_LENGTH_DISAGREES = text(
    "{file}: the stated length, which is used, disagrees with the line for {sections}.",
    "{file}: de opgegeven lengte, die is gebruikt, wijkt af van de lijn voor {sections}.",
)
_STATED_AND_DRAWN = text("{code} ({stated:g} m against {drawn:.0f} m)", "{code} ({stated:g} m tegen {drawn:.0f} m)")


@dataclass(frozen=True)
class SectionRow:
    """`length_m` is the stated length, or else the line's. `negligible_length_m` is by mechanism.

    `inputs` holds the columns with a dot in their name, nested; `properties` holds all other unknown columns.
    """

    code: str
    name: str
    geometry: BaseGeometry | None
    length_m: float | None
    ipo_class: str | None
    load_group: str | None
    negligible_length_m: dict[str, float]
    inputs: dict[str, Any]
    properties: dict[str, Any]
    place: str


def read_sections(file: File, warn: Warn, layer: str | None = None) -> list[SectionRow]:
    """Return the sections in a vector file or a table. `layer` names the one to read of several."""
    table = read_records(file, _COLUMNS, [("code", "name")], warn, layer, hints=("section", "vak"))
    key = identifying_column(table)
    problems = Problems()
    check_codes(table.rows, key, problems)
    metres_per_unit = problems.attempt(metres_per_length, table, warn) or 1.0
    sections = [_section(row, key, metres_per_unit, problems) for row in table.rows]
    problems.refuse_if_any()

    _warn_of_lengths(sections, file.name, warn)
    codes = [section.code for section in sections]
    geometries = [section.geometry for section in sections]
    warn_of_overlaps_and_gaps(table, codes, geometries, warn)
    return _with_one_spelling(sections, file.name, warn)


def _section(row: Row, key: str, metres_per_unit: float, problems: Problems) -> SectionRow:
    code = problems.attempt(row[key].code) or ""
    if _looks_like_a_note(row):
        problems.add(row.place, _ONLY_ONE_CELL)
    line = None
    if row.geometry is not None:
        line = problems.attempt(geometry_of, row, "line")
    length = problems.attempt(_stated_length, row, metres_per_unit)
    if length is None and line is not None:
        length = line.length

    others = row.others()
    negligible_lengths = _take_negligible_lengths(others, length, problems)
    ipo_class = problems.attempt(ipo_class_in, row["ipo_class"])
    load_group = None
    if not row["load_group"].is_empty:
        load_group = problems.attempt(row["load_group"].code)
    return SectionRow(
        code=code,
        name=row["name"].text or code,
        geometry=line,
        length_m=length,
        ipo_class=ipo_class,
        load_group=load_group,
        negligible_length_m=negligible_lengths,
        inputs=nested_values(others, problems),
        properties={name: cell.plain for name, cell in others.items() if not path_of(name)},
        place=row.place,
    )


def _looks_like_a_note(row: Row) -> bool:
    """Say whether a row of a wide table has only one cell filled, as a remark under the table has."""
    if row.geometry is not None or len(row.table.header) <= 2:
        return False
    return sum(value not in (None, "") for value in row.values) == 1


def _stated_length(row: Row, metres_per_unit: float) -> float | None:
    """Return the length in m. `metres_per_unit` is for the column `length_m`, whose name may lack the unit."""
    for column, metres in (("length_m", metres_per_unit), ("length_km", 1000)):
        cell = row[column]
        if not cell.is_empty:
            return metres * cell.number(_SHORTEST / metres, _LONGEST / metres, _GIVE_A_LENGTH)
    return None


def _take_negligible_lengths(cells: dict[str, Cell], length: float | None, problems: Problems) -> dict[str, float]:
    """Take the negligible lengths out of `cells`, and return them in m, by mechanism.

    Their columns are named like `piping.negligible_length_m` or `negligible_length_m.piping`.
    """
    lengths = {}
    for column in list(cells):
        steps = column.lower().split(".")
        other_steps = [step for step in steps if simplified(step) not in _NEGLIGIBLE]
        if len(other_steps) == len(steps):
            continue
        cell = cells.pop(column)
        if cell.is_empty:
            continue
        with problems.gathering():
            if len(other_steps) != 1:
                raise cell.refuse(_WHICH_MECHANISM)
            [mechanism] = other_steps
            lengths[mechanism] = cell.number(0, length or _LONGEST, _WITHIN_THE_SECTION)
    return lengths


def _warn_of_lengths(sections: list[SectionRow], file_name: str, warn: Warn) -> None:
    if unknown := [section.code for section in sections if section.length_m is None]:
        warn(_NO_LENGTH.format(file=file_name, sections=some(unknown)))
    differing = []
    for section in sections:
        if section.geometry is None or section.length_m is None:
            continue
        drawn = section.geometry.length
        if abs(section.length_m - drawn) > max(LENGTH_TOLERANCE * drawn, _LEAST_TOLERANCE):
            differing.append(_STATED_AND_DRAWN.format(code=section.code, stated=section.length_m, drawn=drawn))
    if differing:
        warn(_LENGTH_DISAGREES.format(file=file_name, sections=some(differing, 20)))


def _with_one_spelling(sections: list[SectionRow], file_name: str, warn: Warn) -> list[SectionRow]:
    """Return the sections with each load group spelled as it first was.

    Groups that differ only in case or a full stop would otherwise count as independent.
    """
    first_spellings: dict[str, str] = {}
    meant = {}
    for section in sections:
        if group := section.load_group:
            meant[group] = first_spellings.setdefault(group.casefold().rstrip("."), group)
    changes = [
        Message("{written!r} as {read!r}", "{written!r} als {read!r}", written=written, read=read)
        for written, read in meant.items()
        if written != read
    ]
    if not changes:
        return sections
    warn(_SEVERAL_SPELLINGS.format(file=file_name, changes=some(changes)))
    return [replace(section, load_group=meant.get(section.load_group or "")) for section in sections]
