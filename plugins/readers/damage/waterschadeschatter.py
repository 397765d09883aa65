"""The damage table of STOWA's Waterschadeschatter: a .cfg file with a section per land-use code."""

import configparser
from itertools import pairwise
from typing import Any

from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.damage.damage_curve import DamageCurve, DamageTable
from plugins.sdk import BadInput

_SQUARE_METRES = {"/m2": 1.0, "/m²": 1.0, "/ha": 10_000.0}


def parse_waterschadeschatter(text: str, name: str, warn: Warn) -> DamageTable:
    """Mean direct damage, for the table's longest flood in the worst month, as suits a breach."""
    sections = _sections(text, name)
    general = sections.pop("algemeen", {})
    depths = _numbers(general, "inundatiediepte", f"{name}, [algemeen]", minimum=-10)
    if len(depths) < 2 or any(a >= b for a, b in pairwise(depths)) or depths[-1] > 50:
        raise BadInput("give at least two depths, in metres and rising", f"{name}, [algemeen], inundatiediepte")
    problems = Problems()
    table: dict[int, Any] = {}
    for title, section in sections.items():
        with problems.gathering():
            curve = _curve(title, section, depths, f"{name}, [{title}]")
            if table.setdefault(curve.code, curve) is not curve:
                raise BadInput("this land-use code stands twice; keep one", f"{name}, [{title}]")
    problems.refuse_if_any()
    if not table:
        raise BadInput("there are no land uses; add a section such as [2] for each code", name)
    warn(
        f"{name}: the mean direct damage is used, for the table's longest flood in the worst month; indirect damage is "
        f"left out. Its curves end at {depths[-1]:g} m, and deeper water does no more damage."
    )
    return table


def _sections(text: str, name: str) -> dict[str, dict[str, str]]:
    parser = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=("#",))
    try:
        parser.read_string(text, source=name)
    except configparser.Error as error:
        raise BadInput(f"this is not a well-formed .cfg file: {' '.join(error.message.split())[:300]}", name) from None
    return {title.strip().lower(): dict(parser[title]) for title in parser.sections()}


def _cell(section: dict[str, str], key: str, place: str) -> Cell:
    if key not in section:
        raise BadInput(f"the line {key} is missing; add it", place)
    return Cell(section[key], f"{place}, {key}", lambda: ".")


def _numbers(section: dict[str, str], key: str, place: str, minimum: float = 0) -> tuple[float, ...]:
    cell = _cell(section, key, place)
    return tuple(Cell(item, cell.place, cell.decimal).number(minimum) for item in cell.text.strip("[], ").split(","))


def _curve(title: str, section: dict[str, str], depths: tuple[float, ...], place: str) -> DamageCurve:
    unit = _cell(section, "direct_eenheid", place)
    area = _SQUARE_METRES.get(unit.text.lower().replace(" ", ""))
    if area is None:
        raise unit.refuse(f"the unit {unit.text!r} is not per area; give the damage /m2 or /ha")
    factors = _numbers(section, "gamma_inundatiediepte", place)
    if len(factors) != len(depths):
        raise BadInput(f"gamma_inundatiediepte has {len(factors)} factors for {len(depths)} depths", place)
    longest_flood = _numbers(section, "gamma_inundatieduur", place)[-1]
    worst_month = max(_numbers(section, "gamma_maand", place))
    max_damage = _cell(section, "direct_gem", place).number(0) / area * longest_flood * worst_month
    return DamageCurve(Cell(title, place).integer(), section.get("omschrijving", ""), max_damage, depths, factors)
