"""A table of soils with their weight and drained strength, as DAM's soilparameters.csv."""

from dataclasses import dataclass
from typing import Any

from plugins.readers.problems import Problems, Warn
from plugins.readers.tables import Row, check_codes, read_table
from plugins.sdk import File


def _with_units(names: tuple[str, ...], *units: str) -> list[str]:
    return [name + unit for name in names for unit in ("", *units)]


_COLUMNS = {
    "code": ("name", "naam", "soil", "soil_name", "grondsoort"),
    "unit_weight_dry": _with_units(("yd", "γd", "gamma_dry", "gamma_droog", "gamma_unsat", "unit_weight_dry"), "kn_m3"),
    "unit_weight_wet": _with_units(("ys", "γs", "gamma_sat", "gamma_nat", "gamma_wet", "unit_weight_wet"), "kn_m3"),
    "friction_angle": _with_units(("phi", "φ", "wrijvingshoek", "friction_angle"), "deg", "degrees", "graden"),
    "cohesion": _with_units(("cohesie", "c", "cohesion"), "kpa", "kn_m2"),
}
_RANGES = {
    "unit_weight_dry": (0.1, 30, "give kN/m³"),
    "unit_weight_wet": (0.1, 30, "give kN/m³"),
    "friction_angle": (0, 60, "give degrees"),
    "cohesion": (0, 1000, "give kPa"),
}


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
    check_codes(table.rows, "code", problems)
    soils = [_soil(row, problems) for row in table.rows]
    problems.refuse_if_any()
    for row, soil in zip(table.rows, soils, strict=True):
        if soil.unit_weight_dry > soil.unit_weight_wet:
            warn(f"{row.place}: {soil.code} is heavier dry than wet. Are the columns swapped?")
        if 0 < soil.friction_angle < 1:
            warn(f"{row.place}: the friction angle of {soil.code} is below 1 degree. Is it in radians?")
    return soils


def _soil(row: Row, problems: Problems) -> Soil:
    code = problems.attempt(row["code"].code) or ""
    values = {key: problems.attempt(row[key].number, *bounds) or 0.0 for key, bounds in _RANGES.items()}
    return Soil(code, **values, properties=row.properties())
