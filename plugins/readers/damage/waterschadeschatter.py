"""The damage table of STOWA's Waterschadeschatter: a .cfg file with a section per land-use code."""

import configparser
from dataclasses import dataclass
from itertools import pairwise

from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.units import SQUARE_METRES
from plugins.readers.damage.damage_curve import CODE_STANDS_TWICE, DamageCurve, DamageTable
from plugins.sdk import BadInput, Message, text

_AREAS = {"/m2": SQUARE_METRES["m2"], "/m²": SQUARE_METRES["m2"], "/ha": SQUARE_METRES["ha"]}
_SHALLOWEST = -10  # m
_DEEPEST = 50  # m

_WHAT_IS_USED = text(
    "{file}: the mean direct damage is used, for the table's longest flood in the worst month; indirect damage is "
    "left out. Its curves end at {depth:g} m, and deeper water does no more damage.",
    "{file}: de gemiddelde directe schade is gebruikt, voor de langste overstromingsduur van de tabel in de "
    "ongunstigste maand; indirecte schade is weggelaten. De schadefuncties eindigen bij {depth:g} m, en dieper water "
    "geeft geen extra schade.",
)


@dataclass(frozen=True)
class _Section:
    """The lines under a title in square brackets, each as a key and its value."""

    lines: dict[str, str]
    place: str

    def cell(self, key: str) -> Cell:
        if key not in self.lines:
            message = Message("the line {key} is missing; add it", "de regel {key} ontbreekt; voeg die toe", key=key)
            raise BadInput(message, self.place)
        return Cell(self.lines[key], f"{self.place}, {key}", lambda: ".")

    def numbers(self, key: str, minimum: float = 0) -> tuple[float, ...]:
        """Return the numbers of a list such as "[0, 0.5, 1]"."""
        cell = self.cell(key)
        items = cell.text.strip("[], ").split(",")
        return tuple(Cell(item, cell.where, cell.decimal).number(minimum) for item in items)


def parse_waterschadeschatter(content: str, name: str, warn: Warn) -> DamageTable:
    """Return the mean direct damage, for the table's longest flood in the worst month, as suits a breach.

    `content` is the text of the file `name`.
    """
    lines_by_title = _parse(content, name)
    depths = _depths(_Section(lines_by_title.pop("algemeen", {}), f"{name}, [algemeen]"))
    problems = Problems()
    table: DamageTable = {}
    for title, lines in lines_by_title.items():
        section = _Section(lines, f"{name}, [{title}]")
        with problems.gathering():
            curve = _curve(title, section, depths)
            if curve.code in table:
                raise BadInput(CODE_STANDS_TWICE, section.place)
            table[curve.code] = curve
    problems.refuse_if_any()
    if not table:
        message = Message(
            "there are no land uses; add a section such as [2] for each code",
            "er staat geen landgebruik in; voeg voor elke code een sectie toe, zoals [2]",
        )
        raise BadInput(message, name)
    warn(_WHAT_IS_USED.format(file=name, depth=depths[-1]))
    return table


def _parse(content: str, name: str) -> dict[str, dict[str, str]]:
    parser = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=("#",))
    try:
        parser.read_string(content, source=name)
    except configparser.Error as error:
        message = Message(
            "this is not a well-formed .cfg file: {cause}",
            "dit is geen geldig .cfg-bestand: een regel is niet te lezen of staat er dubbel in ({cause})",
            cause=" ".join(error.message.split())[:300],
        )
        raise BadInput(message, name) from None
    return {title.strip().lower(): dict(parser[title]) for title in parser.sections()}


def _depths(general: _Section) -> tuple[float, ...]:
    """Return the depths in m at which every land use gives its factors."""
    depths = general.numbers("inundatiediepte", minimum=_SHALLOWEST)
    are_rising = all(shallower < deeper for shallower, deeper in pairwise(depths))
    if len(depths) < 2 or not are_rising or depths[-1] > _DEEPEST:
        message = Message(
            "give at least two depths, in metres and rising", "geef ten minste twee waterdiepten, in meters en oplopend"
        )
        raise general.cell("inundatiediepte").refuse(message)
    return depths


def _curve(title: str, section: _Section, depths: tuple[float, ...]) -> DamageCurve:
    """Return one land use's curve: damage = direct_gem · γ(depth) · γ(duration) · γ(month), in euro per m²."""
    square_metres = _square_metres(section.cell("direct_eenheid"))
    factors = section.numbers("gamma_inundatiediepte")
    if len(factors) != len(depths):
        message = Message(
            "gamma_inundatiediepte has {factors} factors for {depths} depths",
            "gamma_inundatiediepte heeft {factors} factoren voor {depths} waterdiepten",
            factors=len(factors),
            depths=len(depths),
        )
        raise BadInput(message, section.place)
    longest_flood = section.numbers("gamma_inundatieduur")[-1]
    worst_month = max(section.numbers("gamma_maand"))
    mean_damage = section.cell("direct_gem").number(0) / square_metres
    max_damage = mean_damage * longest_flood * worst_month
    code = Cell(title, section.place).integer()
    return DamageCurve(code, section.lines.get("omschrijving", ""), max_damage, depths, factors)


def _square_metres(unit: Cell) -> float:
    written = unit.text.lower().replace(" ", "")
    if written not in _AREAS:
        message = Message(
            "the unit {unit!r} is not per area; give the damage /m2 or /ha",
            "de eenheid {unit!r} is niet per oppervlakte; geef de schade /m2 of /ha",
            unit=unit.text,
        )
        raise unit.refuse(message)
    return _AREAS[written]
