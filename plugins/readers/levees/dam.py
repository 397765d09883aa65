"""Cross-sections from the CSV files of DAM (Dijksterkte Analyse Module): surface lines and characteristic points."""

from typing import Literal

from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.levees.cross_sections import CrossSection, cross_section, doubts_about, polder_comes_first
from plugins.readers.levees.dam_tables import read_characteristic_points, read_surface_lines
from plugins.readers.levees.point_names import CHARACTERISTIC_POINTS
from plugins.sdk import File, Message, text

__all__ = ["CHARACTERISTIC_POINTS", "CrossSection", "read_cross_sections"]

_WATER_SIDE_ASSUMED = text(
    "No characteristic points tell where the water is for {codes}; it is taken at the first point.",
    "Voor {codes} blijkt niet uit karakteristieke punten waar het water ligt; het is bij het eerste punt aangenomen.",
)
_NO_SURFACE_LINE = text(
    "{file} has no surface line for the characteristic points of {codes}.",
    "{file} heeft geen maaiveldlijn bij de karakteristieke punten van {codes}.",
)
_DOUBTFUL_POINTS = text(
    "Check these characteristic points. {doubts}.", "Controleer deze karakteristieke punten. {doubts}."
)


def read_cross_sections(
    surface_lines: File,
    warn: Warn,
    characteristic_points: File | None = None,
    *,
    water_side: Literal["first", "last"] | None = None,
) -> list[CrossSection]:
    """Return a cross-section for each surface line, with the water on the left.

    The characteristic points tell where the water is. Failing those, `water_side` names its end of each line.
    """
    problems = Problems()
    lines = problems.attempt(read_surface_lines, surface_lines, warn, problems) or {}
    named_by_code = {}
    if characteristic_points:
        named_by_code = read_characteristic_points(characteristic_points, warn, problems)

    sections = []
    without_water_side = []
    for code, line in lines.items():
        named = named_by_code.get(code, {})
        turn = polder_comes_first(line.points, named)
        if turn is None:
            turn = water_side == "last"
            without_water_side.append(code)
        place = Message("{row} ({code})", "{row} ({code})", row=line.place, code=code)
        with problems.gathering():
            sections.append(cross_section(code, line.points, named, turn, place))
    problems.refuse_if_any()

    if without_water_side and water_side is None:
        warn(_WATER_SIDE_ASSUMED.format(codes=some(without_water_side)))
    if unused := [code for code in named_by_code if code not in lines]:
        warn(_NO_SURFACE_LINE.format(file=surface_lines.name, codes=some(unused)))
    if doubts := [f"{section.code}: " + doubt for section in sections for doubt in doubts_about(section)]:
        warn(_DOUBTFUL_POINTS.format(doubts=some(doubts, 8, "; ")))
    return sections
