"""Levee sections (dijkvakken), from a layer of lines or a table."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from plugins.readers.core.cells import Cell
from plugins.readers.core.dotted_columns import nested_values, path_of
from plugins.readers.core.ipo_class import ipo_class_in
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, Table, check_codes, simplified
from plugins.readers.levees import section_layout
from plugins.readers.levees.section_lengths import metres_per_length
from plugins.readers.vector.records import geometry_of, read_records
from plugins.sdk import BadInput, File

_COLUMNS = {
    "code": (
        "section",
        "section_code",
        "vakcode",
        "dijkvakcode",
        "vak_id",
        "vaknummer",
        "dijkvak",
        "kadevak",
        "vak",
        "id",
    ),
    "name": ("naam", "vaknaam", "dijkvaknaam", "section_name"),
    "length_m": ("lengte_m", "vaklengte_m", "length", "lengte", "vaklengte"),
    "length_km": ("lengte_km", "vaklengte_km"),
    "ipo_class": ("ipo_klasse", "ipo", "kadeklasse", "veiligheidsklasse"),
    "load_group": ("belastinggroep", "belastingsgroep", "belastingg"),
}
# These stay among the properties.
_START = ("start_m", "from_m", "van_m", "m_start", "m_van", "metrering_van")
_END = ("end_m", "to_m", "tot_m", "m_eind", "m_tot", "metrering_tot")
_LEVEE = ("levee", "kering", "kade", "traject", "trajectory", "dijktraject", "area", "polder")

_NEGLIGIBLE = {"negligiblelengthm", "negligiblelength", "verwaarloosbarelengte", "verwaarloosbarelengtem"}
_LONGEST = 1e6  # m
LENGTH_TOLERANCE = 0.05


@dataclass(frozen=True)
class SectionRow:
    """`length_m` is the stated length, or else the line's. `negligible_length_m` is by mechanism.

    `inputs` holds the columns with a dot in their name, nested; `properties` holds all other unknown columns.
    """

    code: str
    name: str
    geometry: Any
    length_m: float | None
    ipo_class: str | None
    load_group: str | None
    negligible_length_m: dict[str, float]
    inputs: dict[str, Any]
    properties: dict[str, Any]
    place: str


def read_sections(file: File, warn: Warn, layer: str | None = None) -> list[SectionRow]:
    table = read_records(file, _COLUMNS, [("code", "name")], warn, layer, hints=("section", "vak"))
    key = "code" if "code" in table.columns else "name"
    problems = Problems()
    check_codes(table.rows, key, problems)
    metres = problems.attempt(metres_per_length, table, warn) or 1.0
    sections = [_section(row, key, metres, problems) for row in table.rows]
    problems.refuse_if_any()
    _report_lengths(sections, file.name, warn)
    _report_layout(table, sections, warn)
    return _with_one_spelling(sections, file.name, warn)


def _section(row: Row, key: str, metres: float, problems: Problems) -> SectionRow:
    code = problems.attempt(row[key].code) or ""
    if row.geometry is None and len(row.table.header) > 2 and sum(value not in (None, "") for value in row.values) == 1:
        problems.add(row.place, "this row has only one cell; fill it in, or take it out if it is a note")
    geometry = None if row.geometry is None else problems.attempt(geometry_of, row, "line")
    length = problems.attempt(_stated_length, row, metres) or (None if geometry is None else geometry.length)
    others = row.others()
    negligible = _take_negligible_lengths(others, length, problems)
    return SectionRow(
        code=code,
        name=row["name"].text or code,
        geometry=geometry,
        length_m=length,
        ipo_class=problems.attempt(ipo_class_in, row["ipo_class"]),
        load_group=None if row["load_group"].is_empty else problems.attempt(row["load_group"].code),
        negligible_length_m=negligible,
        inputs=nested_values(others, problems),
        properties={name: cell.plain for name, cell in others.items() if not path_of(name)},
        place=row.place,
    )


def _stated_length(row: Row, metres_per_unit: float) -> float | None:
    for column, metres in (("length_m", metres_per_unit), ("length_km", 1000)):
        if not (cell := row[column]).is_empty:
            return metres * cell.number(0.1 / metres, _LONGEST / metres, "give the section's length, or leave it empty")
    return None


def _with_one_spelling(sections: list[SectionRow], name: str, warn: Warn) -> list[SectionRow]:
    """Load groups that differ only in case or a full stop would otherwise count as independent."""
    first: dict[str, str] = {}
    groups = dict.fromkeys(section.load_group for section in sections if section.load_group)
    meant = {group: first.setdefault(group.casefold().rstrip("."), group) for group in groups}
    if changed := [f"{group!r} as {other!r}" for group, other in meant.items() if group != other]:
        warn(f"{name}: load groups were spelled in several ways; read {some(changed)}.")
    return [replace(section, load_group=meant.get(section.load_group or "")) for section in sections]


def _take_negligible_lengths(cells: dict[str, Cell], length: float | None, problems: Problems) -> dict[str, float]:
    """From columns like `piping.negligible_length_m` or `negligible_length_m.piping`, which leave `cells`."""
    lengths = {}
    for column in list(cells):
        steps = column.lower().split(".")
        mechanism = [step for step in steps if simplified(step) not in _NEGLIGIBLE]
        if len(mechanism) == len(steps) or (cell := cells.pop(column)).is_empty:
            continue
        with problems.gathering():
            if len(mechanism) != 1:
                raise cell.refuse("say for which mechanism: name the column like piping.negligible_length_m")
            lengths[mechanism[0]] = cell.number(0, length or _LONGEST, "it must lie between 0 and the section's length")
    return lengths


def _report_lengths(sections: list[SectionRow], name: str, warn: Warn) -> None:
    if unknown := [section.code for section in sections if section.length_m is None]:
        warn(f"{name}: there is neither a length (column length_m) nor a line for {some(unknown)}.")
    differing = [
        f"{section.code} ({section.length_m:g} m against {drawn:.0f} m)"
        for section in sections
        if section.geometry is not None
        and section.length_m is not None
        and abs(section.length_m - (drawn := section.geometry.length)) > max(LENGTH_TOLERANCE * drawn, 1.0)
    ]
    if differing:
        warn(f"{name}: the stated length, which is used, disagrees with the line for {some(differing, 20)}.")


def _report_layout(table: Table, sections: list[SectionRow], warn: Warn) -> None:
    lines = np.array([section.geometry for section in sections], dtype=object)
    try:
        if shapely.is_missing(lines).all():
            overlaps, gaps = section_layout.chainage_faults(_stretches(table))
        else:
            overlaps, gaps = list(section_layout.overlaps(lines)), list(section_layout.gaps(lines))
    except section_layout.TooTangled:
        warn(f"{table.place}: very many sections overlap or cross each other, too many to list. Are they duplicated?")
        return
    except BadInput as error:
        warn(f"Overlaps and gaps were not looked for. {error}")
        return
    for findings, remark in ((overlaps, "sections overlap, and count twice there"), (gaps, "there is a gap between")):
        if findings:
            pairs = (f"{sections[a].code} and {sections[b].code} ({metres:.0f} m)" for a, b, metres in findings)
            warn(f"{table.place}: {remark}: {some(pairs, 20, '; ')}.")


def _stretches(table: Table) -> list[tuple[str, float, float] | None]:
    positions = {simplified(name): index for index, name in enumerate(table.header)}
    start, end, levee = (
        next((positions[name] for name in map(simplified, names) if name in positions), None)
        for names in (_START, _END, _LEVEE)
    )
    if start is None or end is None:
        return []
    return [
        None
        if row[start].is_empty or row[end].is_empty
        else ("" if levee is None else row[levee].text, row[start].number(), row[end].number())
        for row in table.rows
    ]
