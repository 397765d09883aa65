"""A table of soils with their weight and drained strength, as DAM's soilparameters.csv."""

import re
from dataclasses import dataclass
from typing import Any

from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.table_units import current_text, report_mentions, statements
from plugins.readers.core.tables import Row, Table, check_codes, read_table, simplified
from plugins.sdk import BadInput, File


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
_RANGES = {
    "unit_weight_dry": (0.1, 30, "give kN/m³"),
    "unit_weight_wet": (0.1, 30, "give kN/m³"),
    "friction_angle": (0, 60, "give degrees"),
    "cohesion": (0, 1000, "give kPa"),
}
_OTHER_UNITS = re.compile(r"\b(t/m[23]|ton/m[23]|kg/c?m[23]|g/cm3|n/mm?2|mpa|pa|psf|pcf|psi|rad|radians|radialen)\b")
_QUANTITIES = (
    r"cohesi(e|on)|c|phi|φ|wrijvingshoek|(friction )?angles?|hoeken|\w*gewicht(en)?|weights?|gamma|dichtheid|density"
)
# No soil is this light in kN/m³, and none is heavier in t/m³. Only foam is.
_LIGHTEST_SOIL = 3.0
# In kN/m³. Dense gravel weighs 23 and concrete 24; grains of quartz and clay weigh 26 to 27.
_HEAVIEST_SOIL = 25.0
# In kPa. The drained cohesion of Dutch soils stays under 30 or so.
_UNUSUAL_COHESION = 100.0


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
    table, problems = read_table(file, _COLUMNS, list(_COLUMNS), warn), Problems()
    _check_notes(table, warn)
    check_codes(table.rows, "code", problems)
    soils = [_soil(row, problems) for row in table.rows]
    problems.refuse_if_any()
    if all(soil.unit_weight_wet < _LIGHTEST_SOIL for soil in soils) and not _states_kilonewtons(table):
        message = "every soil is far lighter than water, so the weights look like t/m³; give kN/m³"
        raise BadInput(message, f"{table.place}, {table.column_name(table.columns['unit_weight_wet'])}")
    for row, soil in zip(table.rows, soils, strict=True):
        if min(soil.unit_weight_dry, soil.unit_weight_wet) < _LIGHTEST_SOIL:
            warn(f"{row.place}: {soil.code} is as light as foam. Is its weight in t/m³ instead of kN/m³?")
        if soil.unit_weight_wet > _HEAVIEST_SOIL:
            warn(f"{row.place}: {soil.code} is as heavy as rock. Is this the weight of its grains?")
        if soil.cohesion > _UNUSUAL_COHESION:
            warn(f"{row.place}: the cohesion of {soil.code} is {soil.cohesion:g} kPa. Is it in Pa?")
        if soil.unit_weight_dry > soil.unit_weight_wet:
            warn(f"{row.place}: {soil.code} is heavier dry than wet. Are the columns swapped?")
        if 0 < soil.friction_angle < 1:
            warn(f"{row.place}: the friction angle of {soil.code} is below 1 degree. Is it in radians?")
    return soils


def _states_kilonewtons(table: Table) -> bool:
    return simplified(table.header[table.columns["unit_weight_wet"]]).endswith("knm3")


def _check_notes(table: Table, warn: Warn) -> None:
    """Refuse a table whose notes give its values another unit, and warn of one that they only mention."""
    for clause in statements(table.notes, _QUANTITIES):
        if found := _OTHER_UNITS.search(clause):
            message = f"a note gives the unit {found[0]!r}; give kN/m³, degrees and kPa, and take the note out"
            raise BadInput(message, table.place)
    mentioned = {unit for note in table.notes for unit in _OTHER_UNITS.findall(current_text(note))}
    report_mentions(mentioned, "kN/m³, °, kPa", table.place, warn)


def _soil(row: Row, problems: Problems) -> Soil:
    code = problems.attempt(row["code"].code) or ""
    values = {key: problems.attempt(row[key].number, *bounds) or 0.0 for key, bounds in _RANGES.items()}
    return Soil(code, **values, properties=row.properties())
