"""A polder's sections against its mechanisms, as a table and as a strip along the levee."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from assessments.register.drafts import section_length
from assessments.register.models import Revision
from assessments.reports import classes, numbers
from assessments.reports.results import Described, describe
from assessments.reports.vocabulary import term
from assessments.web import standing

STRIP_WIDTH, _STRIP_LEFT, _ROW_HEIGHT = 1000, 170, 30
_LETTER_WIDTH = 7


@dataclass
class Entry:
    shown: Described
    probability: float | None

    @property
    def text(self) -> str:
        if self.probability is not None:
            return numbers.probability(self.probability)
        return next((f"{one.label}: {one.text}" for one in self.shown.headlines), _("no probability"))

    @property
    def colour(self) -> str:
        scale = classes.PROBABILITY
        return classes.NO_VALUE if self.probability is None else scale.colours[scale.index(self.probability)]


@dataclass
class Row:
    section: Revision
    length_m: float | None
    cells: list[list[Entry]] = field(default_factory=list)
    """For each mechanism its results, the highest probability first."""
    assembled: dict[str, Any] | None = None


def natural_order(code: str) -> list[Any]:
    """So that section 2 comes before section 10."""
    return [int(part) if number % 2 else part.casefold() for number, part in enumerate(re.split("([0-9]+)", code))]


def table(user: Any, sections: list[Revision], assembly: Described | None) -> tuple[list[str], list[Row]]:
    """The mechanisms' names, and a row for each section."""
    results = standing.counting(user).filter(assessment__subject__in=[one.record_id for one in sections])
    results = results.annotate(probability=F("output__probability"), mechanism=F("output__mechanism"))
    entries = defaultdict(list)
    names: dict[str, str] = {}
    for shown in describe(results.order_by("pk")):
        result = shown.result
        if shown.declaration["kind"] == "mechanism":
            mechanism = result.mechanism or result.assessment.plugin
            entries[result.assessment.subject_id, mechanism].append(Entry(shown, result.probability))
            is_own = mechanism == result.assessment.plugin and term(mechanism) == mechanism
            names[mechanism] = shown.plugin_title if is_own else names.get(mechanism, term(mechanism))
    output = assembly.result.output if assembly else {}
    names |= {one["name"]: term(one["name"]) for one in output.get("mechanisms", ()) if one["name"] not in names}
    totals = {one["code"]: one for one in output.get("sections", ())}
    rows = [Row(one, section_length(one.data, one.geometry), assembled=totals.get(one.record.code)) for one in sections]
    for row in rows:
        found = (entries[row.section.record_id, mechanism] for mechanism in sorted(names))
        row.cells = [sorted(cell, key=lambda entry: -(entry.probability or 0)) for cell in found]
    return [names[mechanism] for mechanism in sorted(names)], rows


def strip(mechanisms: list[str], rows: list[Row]) -> dict[str, Any]:
    """Each section is as wide as it is long, and each block as high as its class. Coordinates are whole or text."""
    known = [row.length_m for row in rows if row.length_m]
    lengths = [row.length_m or (min(known) if known else 1) for row in rows]
    scale, left = (STRIP_WIDTH - _STRIP_LEFT) / sum(lengths), float(_STRIP_LEFT)
    blocks, codes = [], []
    for row, length in zip(rows, lengths, strict=True):
        width, code = length * scale, row.section.record.code
        place = {"x": f"{left:.1f}", "width": f"{max(width - 1.5, 0.5):.1f}"}
        blocks += [place | _block(line, cell, f"{code}, {mechanisms[line]}") for line, cell in enumerate(row.cells)]
        codes += [{"x": f"{left + width / 2:.1f}", "text": code}] if width > _LETTER_WIDTH * len(code) else []
        left += width
    bottom = _ROW_HEIGHT * len(mechanisms)
    labels = [{"y": _ROW_HEIGHT * (line + 1) - 8, "text": name[:24]} for line, name in enumerate(mechanisms)]
    return {"blocks": blocks, "labels": labels, "codes": codes, "codes_y": bottom + 16, "height": bottom + 24}


def _block(line: int, cell: list[Entry], title: str) -> dict[str, Any]:
    entry = cell[0] if cell else None
    has_value = entry is not None and entry.probability is not None
    height = 8 + 4 * classes.PROBABILITY.index(entry.probability or 0) if entry and has_value else 4
    return {
        "y": _ROW_HEIGHT * (line + 1) - 2 - height,
        "height": height,
        "colour": entry.colour if entry else "none",
        "title": f"{title}: {entry.text if entry else _('no result')}",
    }
