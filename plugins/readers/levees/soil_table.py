"""A table of soils with their weight and drained strength, as DAM's soilparameters.csv."""

import re
from dataclasses import dataclass
from typing import Any

from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.table_units import current_text, report_mentions, statements
from plugins.readers.core.tables import Row, Table, check_codes, read_table, simplified
from plugins.sdk import BadInput, File, Message, text


def _with_units(names: tuple[str, ...], *units: str) -> list[str]:
    return [name + unit for name in names for unit in ("", *units)]


_COLUMNS = {
    "code": ("name", "naam", "soil", "soil_name", "grondsoort"),
    "unit_weight_dry": _with_units(
        ("unit_weight_dry", "gamma_dry", "gamma_droog", "gamma_unsat", "yd", "γd"), "_kn_m3"
    ),
    # Beside a column that says "saturated", γs is the weight of the grains.
    "unit_weight_wet": _with_units(
        ("unit_weight_wet", "gamma_sat", "γsat", "gamma_nat", "gamma_wet", "ys", "γs"), "_kn_m3"
    ),
    "friction_angle": _with_units(("phi", "φ", "wrijvingshoek", "friction_angle"), "_deg", "_degrees", "_graden"),
    "cohesion": _with_units(("cohesie", "c", "cohesion"), "_kpa", "_kn_m2"),
}
# The lowest and the highest value of each column, and the hint for one outside them.
_WEIGHT_RANGE = (0.1, 30, Message("give kN/m³", "geef kN/m³"))
_RANGES = {
    "unit_weight_dry": _WEIGHT_RANGE,
    "unit_weight_wet": _WEIGHT_RANGE,
    "friction_angle": (0, 60, Message("give degrees", "geef graden")),
    "cohesion": (0, 1000, Message("give kPa", "geef kPa")),
}
_OTHER_UNITS = re.compile(r"\b(t/m[23]|ton/m[23]|kg/c?m[23]|g/cm3|n/mm?2|mpa|pa|psf|pcf|psi|rad|radians|radialen)\b")
# English only: these are the words by which a note in a file names a quantity.
_QUANTITIES = (
    r"cohesi(e|on)|c|phi|φ|wrijvingshoek|(friction )?angles?|hoeken|\w*gewicht(en)?|weights?|gamma|dichtheid|density"
)
# No soil is this light in kN/m³, and none is heavier in t/m³. Only foam is.
_LIGHTEST_SOIL = 3.0
# In kN/m³. Dense gravel weighs 23 and concrete 24; grains of quartz and clay weigh 26 to 27.
_HEAVIEST_SOIL = 25.0
# In kPa. The drained cohesion of Dutch soils stays under 30 or so.
_UNUSUAL_COHESION = 100.0

_ALL_TOO_LIGHT = Message(
    "every soil is far lighter than water, so the weights look like t/m³; give kN/m³",
    "elke grondsoort is veel lichter dan water, dus de gewichten lijken in t/m³ te staan; geef kN/m³",
)
_OTHER_UNIT_IN_NOTE = text(
    "a note gives the unit {unit!r}; give kN/m³, degrees and kPa, and take the note out",
    "een opmerking geeft de eenheid {unit!r}; geef kN/m³, graden en kPa, en verwijder de opmerking",
)
_LIGHT_AS_FOAM = text(
    "{place}: {soil} is as light as foam. Is its weight in t/m³ instead of kN/m³?",
    "{place}: {soil} is zo licht als schuim. Is het gewicht in t/m³ gegeven in plaats van kN/m³?",
)
_HEAVY_AS_ROCK = text(
    "{place}: {soil} is as heavy as rock. Is this the weight of its grains?",
    "{place}: {soil} is zo zwaar als gesteente. Is dit het gewicht van de korrels?",
)
_HIGH_COHESION = text(
    "{place}: the cohesion of {soil} is {cohesion:g} kPa. Is it in Pa?",
    "{place}: de cohesie van {soil} is {cohesion:g} kPa. Is die in Pa gegeven?",
)
_HEAVIER_DRY = text(
    "{place}: {soil} is heavier dry than wet. Are the columns swapped?",
    "{place}: {soil} is droog zwaarder dan nat. Zijn de kolommen verwisseld?",
)
_SMALL_ANGLE = text(
    "{place}: the friction angle of {soil} is below 1 degree. Is it in radians?",
    "{place}: de hoek van inwendige wrijving van {soil} is kleiner dan 1 graad. Staat die in radialen?",
)


@dataclass(frozen=True)
class Soil:
    """Weights in kN/m³, above and below the phreatic line; the friction angle in degrees; cohesion in kPa."""

    code: str
    unit_weight_dry: float
    unit_weight_wet: float
    friction_angle: float
    cohesion: float
    properties: dict[str, Any]


def read_soil_table(file: File, warn: Warn) -> list[Soil]:
    """Return a soil for each row. Values that suggest another unit give a warning."""
    table = read_table(file, _COLUMNS, list(_COLUMNS), warn)
    _check_notes(table, warn)
    problems = Problems()
    check_codes(table.rows, "code", problems)
    soils = [_soil(row, problems) for row in table.rows]
    problems.refuse_if_any()
    if all(soil.unit_weight_wet < _LIGHTEST_SOIL for soil in soils) and not _states_kilonewtons(table):
        raise BadInput(_ALL_TOO_LIGHT, table.column_place(table.columns["unit_weight_wet"]))
    for row, soil in zip(table.rows, soils, strict=True):
        _warn_if_implausible(soil, row, warn)
    return soils


def _soil(row: Row, problems: Problems) -> Soil:
    code = problems.attempt(row["code"].code) or ""
    values = {}
    for column, (lowest, highest, hint) in _RANGES.items():
        values[column] = problems.attempt(row[column].number, lowest, highest, hint) or 0.0
    return Soil(code, **values, properties=row.properties())


def _states_kilonewtons(table: Table) -> bool:
    return simplified(table.title_of("unit_weight_wet")).endswith("knm3")


def _check_notes(table: Table, warn: Warn) -> None:
    """Refuse a table whose notes give its values another unit, and warn of one that they only mention."""
    for clause in statements(table.notes, _QUANTITIES):
        if found := _OTHER_UNITS.search(clause):
            raise BadInput(_OTHER_UNIT_IN_NOTE.format(unit=found[0]), table.place)
    mentioned = {unit for note in table.notes for unit in _OTHER_UNITS.findall(current_text(note))}
    report_mentions(mentioned, "kN/m³, °, kPa", table.place, warn)


def _warn_if_implausible(soil: Soil, row: Row, warn: Warn) -> None:
    if min(soil.unit_weight_dry, soil.unit_weight_wet) < _LIGHTEST_SOIL:
        warn(_LIGHT_AS_FOAM.format(place=row.place, soil=soil.code))
    if soil.unit_weight_wet > _HEAVIEST_SOIL:
        warn(_HEAVY_AS_ROCK.format(place=row.place, soil=soil.code))
    if soil.cohesion > _UNUSUAL_COHESION:
        warn(_HIGH_COHESION.format(place=row.place, soil=soil.code, cohesion=soil.cohesion))
    if soil.unit_weight_dry > soil.unit_weight_wet:
        warn(_HEAVIER_DRY.format(place=row.place, soil=soil.code))
    if 0 < soil.friction_angle < 1:
        warn(_SMALL_ANGLE.format(place=row.place, soil=soil.code))
