"""A polder's sections against its mechanisms, as a table."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from assessments.register.drafts import section_length
from assessments.register.models import Revision
from assessments.reports import numbers
from assessments.reports.figures import classes
from assessments.reports.results import ResultPresenter, presenters_of
from assessments.reports.vocabulary import term
from assessments.runs.inputs.values import MECHANISM_OUTPUTS
from assessments.runs.review import pending
from assessments.web import selections


@dataclass
class Entry:
    shown: ResultPresenter
    said: dict[str, Any]
    """What the assembly reads from its output."""
    awaits_removal: bool = False

    @property
    def probability(self) -> float | None:
        return self.said.get("probability")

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
    awaits_removal: bool = False


def natural_order(code: str) -> list[Any]:
    """So that section 2 comes before section 10."""
    return [int(part) if number % 2 else part.casefold() for number, part in enumerate(re.split("([0-9]+)", code))]


def table(user: Any, sections: list[Revision], assembly: ResultPresenter | None) -> tuple[list[str], list[Row]]:
    """The mechanisms' names, and a row for each section."""
    results = selections.counting(user).filter(assessment__subject__in=[one.record_id for one in sections])
    results = results.annotate(**{f"said_{name}": F(f"output__{name}") for name in MECHANISM_OUTPUTS})
    entries = defaultdict(list)
    names: dict[str, str] = {}
    described = presenters_of(results.order_by("pk"))
    leaving_assessments = pending.assessments_among(shown.result for shown in described)
    leaving_sections = pending.records_among(sections)
    for shown in described:
        result = shown.result
        if shown.declaration["kind"] == "mechanism":
            said = {name: value for name in MECHANISM_OUTPUTS if (value := getattr(result, f"said_{name}")) is not None}
            mechanism = said.get("mechanism") or result.assessment.plugin
            entry = Entry(shown, said, awaits_removal=result.assessment_id in leaving_assessments)
            entries[result.assessment.subject_id, mechanism].append(entry)
            is_own = mechanism == result.assessment.plugin and term(mechanism) == mechanism
            names[mechanism] = shown.plugin_title if is_own else names.get(mechanism, term(mechanism))
    output = assembly.result.output if assembly else {}
    names |= {one["name"]: term(one["name"]) for one in output.get("mechanisms", ()) if one["name"] not in names}
    totals = {one["code"]: one for one in output.get("sections", ())}
    rows = [Row(one, section_length(one.data, one.geometry), assembled=totals.get(one.record.code)) for one in sections]
    for row in rows:
        row.awaits_removal = row.section.record_id in leaving_sections
        found = (entries[row.section.record_id, mechanism] for mechanism in sorted(names))
        row.cells = [sorted(cell, key=lambda entry: -(entry.probability or 0)) for cell in found]
    return [names[mechanism] for mechanism in sorted(names)], rows
