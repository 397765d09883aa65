"""Warnings about the sections of a file taken together: their overlaps and their gaps."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plugins.readers.core.problems import Warn, some
from plugins.readers.core.tables import Table, simplified
from plugins.readers.levees import section_layout
from plugins.readers.levees.section_layout import Finding, Stretch
from plugins.sdk import BadInput, Message, text

# The columns of a chainage. They are not among the reader's known columns, so that they stay in the properties.
_START = ("start_m", "from_m", "van_m", "m_start", "m_van", "metrering_van")
_END = ("end_m", "to_m", "tot_m", "m_eind", "m_tot", "metrering_tot")
_LEVEE = ("levee", "kering", "kade", "traject", "trajectory", "dijktraject", "area", "polder")
_MOST_NAMED = 20

_TOO_TANGLED = text(
    "{place}: very many sections overlap or cross each other, too many to list. Are they duplicated?",
    "{place}: zeer veel dijkvakken overlappen of kruisen elkaar, te veel om op te sommen. Staan ze er dubbel in?",
)
_NOT_LOOKED_FOR = text(
    "Overlaps and gaps were not looked for. {cause}", "Er is niet gezocht naar overlap en gaten. {cause}"
)
_OVERLAPS = text(
    "{place}: sections overlap, and count twice there: {pairs}.",
    "{place}: dijkvakken overlappen, en tellen daar dubbel: {pairs}.",
)
_GAPS = text("{place}: there is a gap between: {pairs}.", "{place}: er zit een gat tussen: {pairs}.")
_PAIR = text("{one} and {other} ({metres:.0f} m)", "{one} en {other} ({metres:.0f} m)")


def warn_of_overlaps_and_gaps(
    table: Table, codes: Sequence[str], geometries: Sequence[BaseGeometry | None], warn: Warn
) -> None:
    """Compare the sections by their lines, or by their chainage if none has a line.

    `codes` and `geometries` have an item for each row of the table.
    """
    lines = np.array(geometries, dtype=object)
    try:
        if shapely.is_missing(lines).all():
            overlaps, gaps = section_layout.chainage_faults(_stretches(table))
        else:
            overlaps = list(section_layout.overlaps(lines))
            gaps = list(section_layout.gaps(lines))
    except section_layout.TooTangled:
        warn(_TOO_TANGLED.format(place=table.place))
        return
    except BadInput as error:
        warn(_NOT_LOOKED_FOR.format(cause=str(error)))
        return
    if overlaps:
        warn(_OVERLAPS.format(place=table.place, pairs=_name_pairs(overlaps, codes)))
    if gaps:
        warn(_GAPS.format(place=table.place, pairs=_name_pairs(gaps, codes)))


def _name_pairs(findings: list[Finding], codes: Sequence[str]) -> Message:
    pairs = [_PAIR.format(one=codes[one], other=codes[other], metres=metres) for one, other, metres in findings]
    return some(pairs, _MOST_NAMED, "; ")


def _stretches(table: Table) -> list[Stretch | None]:
    start_column = _find_column(table, _START)
    end_column = _find_column(table, _END)
    levee_column = _find_column(table, _LEVEE)
    if start_column is None or end_column is None:
        return []
    stretches: list[Stretch | None] = []
    for row in table.rows:
        start = row[start_column]
        end = row[end_column]
        if start.is_empty or end.is_empty:
            stretches.append(None)
            continue
        levee = ""
        if levee_column is not None:
            levee = row[levee_column].text
        stretches.append(Stretch(levee, start.number(), end.number()))
    return stretches


def _find_column(table: Table, names: tuple[str, ...]) -> int | None:
    positions = {simplified(title): index for index, title in enumerate(table.header)}
    for name in map(simplified, names):
        if name in positions:
            return positions[name]
    return None
