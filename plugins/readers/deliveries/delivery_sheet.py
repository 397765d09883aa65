"""The layout of the national delivery sheet (Groupimport): its columns, its guidance rows and its code lists."""

from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import Sheet
from plugins.readers.core.tables import Row, Table, find_table, sheets_with, simplified
from plugins.readers.core.units import bracketed_units
from plugins.readers.grids.base.names import GRID_SUFFIXES, layer_named
from plugins.readers.vector.breaches import X_NAMES, Y_NAMES
from plugins.sdk import BadInput, File


def _with_formats(*names: str, units: tuple[str, ...] = ()) -> list[str]:
    """Return the names, each also with the formats or with the layer's own unit after it."""
    formats = ("", "asc of zip", "inc of zip", "tif of zip", "asc tif of zip", "asc", "tif", "nc", "h5", "pdf of word")
    return [f"{name} {kinds}".strip() for name in names for kinds in (*formats, *units)]


LAYER_COLUMNS = {
    "max_depth": _with_formats("Maximale waterdiepte", "Waterdiepte", units=("m",)),
    "simulation": _with_formats("3Di resultaat", "Simulatie"),
    "max_velocity": _with_formats("Maximale stroomsnelheid", "Stroomsnelheid", "Velocity", units=("m/s",)),
    "incremental": _with_formats("Animatie waterdiepte"),
    "rise_rate": _with_formats(
        "Stijgsnelheid",
        "Maximale stijgsnelheid",
        "Rise rate",
        "Rising speed",
        "Rate of rise",
        units=("m/h", "m/u", "m/uur"),
    ),
    "arrival_time": _with_formats("Aankomsttijd", "Aankomsttijden", units=("h", "u", "uur")),
    "damage": _with_formats("Schaderaster"),
    "terrain": _with_formats("Bathymetrie"),
    "grid_administration": _with_formats("Gridadmin"),
}
COLUMNS = {
    "active": ("Actief",),
    "code": ("Scenario Identificatie", "Scenario ID"),
    "name": ("Scenarionaam", "Naam"),
    "area_code": ("Gebiedscode",),
    "area": ("Gebiedsnaam", "Gebied", "area_name"),
    "x": X_NAMES,
    "y": Y_NAMES,
    "breach_name": ("Naam doorbraaklocatie",),
    "return_period": ("Overschrijdingsfrequentie", "Herhalingstijd", "Terugkeertijd"),
    "load": ("Belasting",),
    "length_km": ("Lengte (km)", "Lengte dijkringdeel (km)"),
    "length_m": ("Lengte (m)", "Lengte dijkringdeel (m)"),
    "stretch": ("Lengte dijkringdeel",),
    "conditional_probability": ("Conditionele kans",),
    "evacuation_fraction": ("Evacuatiefractie",),
    "report": _with_formats("Rapportage"),
    **LAYER_COLUMNS,
}
_TYPES = {"id", "tekst", "decimaal", "selectie", "integer", "boolean", "bestand"}
_HELP = ("vul hier", "zelf te kiezen", "naam van het scenario", "rd-co", "relatieve bestandslocatie")
_YES = {"x", "ja", "j", "yes", "y", "1", "true", "waar"}
_NO = {"nee", "n", "no", "0", "false", "onwaar"}
_LIST_OF_COLUMN = {"houdbaarheidscenario": "houdbaarheidvanscenario"}


class CodeLists:
    """The second sheet, on which a `Code` column stands before each list of names."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self._lists: dict[str, dict[str, str]] = {}
        for sheet in sheets:
            header = [simplified(str(name)) for name in sheet.rows[0][1]] if sheet.rows else []
            for at in (at for at, name in enumerate(header[:-1]) if name == "code"):
                pairs = (row[at : at + 2] for _, row in sheet.rows[1:] if len(row) > at + 1)
                self._lists[header[at + 1]] = {Cell(code, "").text: Cell(name, "").text for code, name in pairs}

    def name_for(self, column: str, cell: Cell) -> str | None:
        key = simplified(column)
        return self._lists.get(_LIST_OF_COLUMN.get(key, key), {}).get(cell.text) if cell.text else None


def read_sheet(file: File, warn: Warn) -> tuple[Table, CodeLists]:
    """The table without the rows of types and help that stand under its names."""
    sheets = sheets_with(file, COLUMNS, warn)
    table = find_table(sheets, COLUMNS, [("name", "code"), ("max_depth", "simulation", "incremental")])
    while table.rows and _is_guidance(table.rows[0]):
        table.rows.pop(0)
    _refuse_layers_in_other_units(table)
    return table, CodeLists([sheet for sheet in sheets if sheet.place != table.place])


def _refuse_layers_in_other_units(table: Table) -> None:
    """A column such as "Stijgsnelheid (cm/uur)" would pass for metadata, and its grids be read without that unit."""
    for index, name in table.other_columns.items():
        names_grids = any(row[index].text.lower().endswith((*GRID_SUFFIXES, ".zip")) for row in table.rows)
        if names_grids and layer_named(name) in LAYER_COLUMNS and bracketed_units(name):
            raise BadInput(
                "the sheet cannot set a grid's unit; take it out of the column's name, and declare it in the grids or "
                "in their file names",
                f"{table.place}, {table.column_name(index)}",
            )


def _is_guidance(row: Row) -> bool:
    texts = [str(value).lower() for value in row.values]
    return sum(text in _TYPES for text in texts) >= 3 or sum(text.startswith(_HELP) for text in texts) >= 2


def active_rows(table: Table, warn: Warn, problems: Problems) -> list[Row]:
    rows = _without_owner_list(table.rows)
    if "active" not in table.columns:
        return rows
    active, passed = [], []
    for row in rows:
        mark = row["active"]
        if mark.text.lower() in _YES:
            active.append(row)
        elif mark.is_empty or mark.text.lower() in _NO:
            passed.append(row.number)
        else:
            problems.add(mark.place, f"{mark.text[:40]!r} is unclear; put an x to deliver this row, or leave it empty")
    if passed:
        warn(f"{table.place}: row {some(passed, 20)} has no x under Actief, and was left out.")
    return active


def _without_owner_list(rows: list[Row]) -> list[Row]:
    """Far down, the national form has a list of owners under "Column1", in the column of the codes."""
    start = next((at for at, row in enumerate(rows) if row["code"].text == "Column1"), len(rows))
    return rows[:start] + [row for row in rows[start:] if sum(value != "" for value in row.values) > 1]
