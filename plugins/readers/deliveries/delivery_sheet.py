"""The layout of the national delivery sheet (Groupimport): its columns, its guidance rows and its code lists."""

from plugins.readers.core.cells import Cell, text_of
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import Sheet
from plugins.readers.core.tables import Row, Table, find_table, sheets_with, simplified
from plugins.readers.core.units import bracketed_units
from plugins.readers.grids.base.names import GRID_SUFFIXES, layer_named
from plugins.readers.vector.breaches import X_NAMES, Y_NAMES
from plugins.sdk import BadInput, File, Message, text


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
"""The columns that name a scenario's files, by the fields of `SimulationFiles`."""
MAIN_LAYERS = ("max_depth", "simulation", "incremental")
"""Each scenario needs one of these, for its depths."""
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
# Under its names the form has a row with each column's type, and a row of help.
_TYPES = {"id", "tekst", "decimaal", "selectie", "integer", "boolean", "bestand"}
_HELP = ("vul hier", "zelf te kiezen", "naam van het scenario", "rd-co", "relatieve bestandslocatie")
_YES = {"x", "ja", "j", "yes", "y", "1", "true", "waar"}
_NO = {"nee", "n", "no", "0", "false", "onwaar"}
# One column has another name than its code list.
_LIST_OF_COLUMN = {"houdbaarheidscenario": "houdbaarheidvanscenario"}

_UNIT_IN_SHEET = Message(
    "the sheet cannot set a grid's unit; take it out of the column's name, and declare it in the grids or in their "
    "file names",
    "het aanleverformulier kan de eenheid van een raster niet bepalen; haal de eenheid uit de kolomnaam, en vermeld "
    "die in de rasters of in hun bestandsnamen",
)
_UNCLEAR_MARK = text(
    "{mark!r} is unclear; put an x to deliver this row, or leave it empty",
    "{mark!r} is onduidelijk; zet een x om deze rij aan te leveren, of laat de cel leeg",
)
_NOT_ACTIVE = text(
    "{place}: row {numbers} has no x under Actief, and was left out.",
    "{place}: rij {numbers} heeft geen x onder Actief, en is weggelaten.",
)


class CodeLists:
    """The second sheet, on which a `Code` column stands before each list of names."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self._lists: dict[str, dict[str, str]] = {}
        for sheet in sheets:
            if sheet.rows:
                self._add_lists_of(sheet)

    def _add_lists_of(self, sheet: Sheet) -> None:
        header, *rows = [values for _, values in sheet.rows]
        titles = [simplified(str(title)) for title in header]
        for code_column, title in enumerate(titles[:-1]):
            if title != "code":
                continue
            name_column = code_column + 1
            filled = [row for row in rows if len(row) > name_column]
            self._lists[titles[name_column]] = {text_of(row[code_column]): text_of(row[name_column]) for row in filled}

    def name_for(self, title: str, cell: Cell) -> str | None:
        """Return the name that a cell's code stands for in the column with this title, if that has a list."""
        if not cell.text:
            return None
        column = simplified(title)
        names = self._lists.get(_LIST_OF_COLUMN.get(column, column), {})
        return names.get(cell.text)


def read_sheet(file: File, warn: Warn) -> tuple[Table, CodeLists]:
    """Return the table of scenarios, without the form's rows of types and help, and the code lists beside it."""
    sheets = sheets_with(file, COLUMNS, warn)
    table = find_table(sheets, COLUMNS, [("name", "code"), MAIN_LAYERS])
    while table.rows and _is_guidance(table.rows[0]):
        table.rows.pop(0)
    _refuse_layers_in_other_units(table)
    return table, CodeLists([sheet for sheet in sheets if sheet.place != table.place])


def _refuse_layers_in_other_units(table: Table) -> None:
    """Refuse a column such as "Stijgsnelheid (cm/uur)".

    It would pass for metadata, and its grids would be read without that unit.
    """
    for index, name in table.other_columns.items():
        names_grids = any(row[index].text.lower().endswith((*GRID_SUFFIXES, ".zip")) for row in table.rows)
        if names_grids and layer_named(name) in LAYER_COLUMNS and bracketed_units(name):
            raise BadInput(_UNIT_IN_SHEET, table.column_place(index))


def _is_guidance(row: Row) -> bool:
    cells = [str(value).lower() for value in row.values]
    types = sum(cell in _TYPES for cell in cells)
    help_texts = sum(cell.startswith(_HELP) for cell in cells)
    return types >= 3 or help_texts >= 2


def active_rows(table: Table, warn: Warn, problems: Problems) -> list[Row]:
    """Return the rows that are marked under Actief, or all rows if the sheet has no such column."""
    rows = _without_owner_list(table.rows)
    if "active" not in table.columns:
        return rows
    active = []
    left_out = []
    for row in rows:
        mark = row["active"]
        if mark.text.lower() in _YES:
            active.append(row)
        elif mark.is_empty or mark.text.lower() in _NO:
            left_out.append(row.number)
        else:
            problems.add(mark.place, _UNCLEAR_MARK.format(mark=mark.text[:40]))
    if left_out:
        warn(_NOT_ACTIVE.format(place=table.place, numbers=some(left_out, 20)))
    return active


def _without_owner_list(rows: list[Row]) -> list[Row]:
    """Drop the list of owners that the national form has far down, under "Column1" in the column of the codes."""
    for position, row in enumerate(rows):
        if row["code"].text == "Column1":
            return rows[:position] + [below for below in rows[position:] if _count_filled(below) > 1]
    return rows


def _count_filled(row: Row) -> int:
    return sum(value != "" for value in row.values)
