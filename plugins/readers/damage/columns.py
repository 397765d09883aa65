"""The columns that the tabular layouts share, and how a maximum damage and a curve are read from their cells."""

import re

from plugins.readers.core import units
from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, Table
from plugins.readers.damage import damage_units
from plugins.readers.damage.damage_curve import DamageCurve
from plugins.sdk import BadInput, Message

_AMOUNTS = ("max_damage", "maximum_damage", "maxdam", "damage", "maximale_schade", "max_schade", "schade")
_DEPTHS = ("depth", "diepte", "waterdiepte", "water_depth", "inundatiediepte", "flood_depth", "inundation_depth")
_DEPTH_UNITS = ("", "_m", "_meter", "_metres", "_meters", "_dm", "_mm", "_ft", "_feet", "_inch", "_inches")
COLUMNS = {
    "code": ("land_use", "land_use_code", "landgebruik", "landgebruikscode", "object_type", "class"),
    "name": ("naam", "description", "omschrijving"),
    "max_damage": [name + unit for name in _AMOUNTS for unit in ("", "_m2", "_per_m2", "_eur_m2", "_euro_m2")],
    "max_damage_per_ha": [name + unit for name in _AMOUNTS for unit in ("_ha", "_per_ha", "_eur_ha", "_euro_ha")],
    "depth": [name + unit for unit in _DEPTH_UNITS for name in _DEPTHS],
    "depth_cm": [name + "_cm" for name in _DEPTHS],
    "factor": ("damage_factor", "schadefactor"),
}
MAX_DAMAGE_COLUMNS = ("max_damage", "max_damage_per_ha")
STARTS_AS_A_NUMBER = re.compile(r"-?[.,]?\d")

CurveCells = list[tuple[Cell, Cell]]
"""For each point of a curve, the cell of its depth and that of its factor."""

_SHALLOWEST = -1.0  # m
_DEEPEST = 30.0  # m
_LARGEST_FACTOR = 25.0  # The Waterschadeschatter's reach 20.
_NAMES_A_DAMAGE = re.compile(r"schade|damage|maxdam|inboedel|content|inventar|factor", re.IGNORECASE)
_AMOUNT_OR_FACTOR = re.compile(r"[€ ]*[\d., ]+%?")

_GIVE_METRES = Message("give metres, or name the column depth_cm", "geef meters, of noem de kolom diepte_cm")
_WRITE_A_FACTOR = Message("write a factor as 0.4 or as 40%", "schrijf een factor als 0,4 of als 40%")


def max_damage_in(rows: list[Row]) -> float:
    """Return a land use's maximum damage in euro per m². One of its rows must give it, and none may contradict it."""
    amounts = set()
    for row in rows:
        for column in MAX_DAMAGE_COLUMNS:
            cell = row[column]
            if cell.is_empty:
                continue
            if isinstance(cell.value, str):
                cell = Cell(cell.value.strip("€ "), cell.where, cell.decimal)
            amounts.add(cell.number(0) / damage_units.square_metres(row, column))
    if not amounts:
        message = Message(
            "this land use has no maximum damages; give one", "dit landgebruik heeft geen maximale schade; geef er één"
        )
        raise BadInput(message, rows[0].place)
    if len(amounts) > 1:
        message = Message(
            "this land use has {count} maximum damages; give one",
            "dit landgebruik heeft {count} maximale schades; geef er één",
            count=len(amounts),
        )
        raise BadInput(message, rows[0].place)
    return amounts.pop()


def curve_in(code: int, cells: CurveCells, depth_unit: str, place: str, problems: Problems) -> DamageCurve:
    """Return a land use's curve, still without its name and its maximum damage.

    A curve whose depths all lie above zero is made to start from no damage at zero. Faulty cells go to `problems`.
    """
    factor_by_depth: dict[float, float] = {}
    units_per_metre = 1 / units.METRES[depth_unit]
    for depth_cell, factor_cell in cells:
        with problems.gathering():
            written = depth_cell.number(_SHALLOWEST * units_per_metre, _DEEPEST * units_per_metre, _GIVE_METRES)
            depth = written / units_per_metre
            if depth in factor_by_depth:
                message = Message(
                    "the depth {depth:g} m stands twice; keep one",
                    "de waterdiepte {depth:g} m staat er twee keer in; houd er één over",
                    depth=depth,
                )
                raise depth_cell.refuse(message)
            # The depth is entered first, so that a repeat is found even if this factor is refused.
            factor_by_depth[depth] = 0.0
            factor_by_depth[depth] = factor_cell.fraction(_LARGEST_FACTOR, _WRITE_A_FACTOR)
    if len(cells) < 2:
        message = Message(
            "land use {code} needs a factor for at least two depths",
            "landgebruik {code} heeft voor ten minste twee waterdiepten een factor nodig",
            code=code,
        )
        raise BadInput(message, place)
    if min(factor_by_depth, default=0) > 0:
        factor_by_depth[0.0] = 0.0
    depths = tuple(sorted(factor_by_depth))
    factors = tuple(factor_by_depth[depth] for depth in depths)
    return DamageCurve(code, name="", max_damage=0.0, depths=depths, factors=factors)


def warn_of_other_damages(table: Table, warn: Warn) -> None:
    """Name the columns of numbers that may hold a second kind of damage, such as that to a building's contents."""
    unused = [
        name
        for index, name in table.other_columns.items()
        if _NAMES_A_DAMAGE.search(name) and any(_AMOUNT_OR_FACTOR.fullmatch(row[index].text) for row in table.rows)
    ]
    if unused:
        warn(
            Message(
                "{place}: each land use has one maximum damage and one curve, so {columns} is not counted.",
                "{place}: elk landgebruik heeft één maximale schade en één curve, dus {columns} telt niet mee.",
                place=table.place,
                columns=some(unused),
            )
        )
