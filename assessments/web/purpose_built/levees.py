"""A polder's sections against its mechanisms, as a table."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import F
from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.register.drafts import section_length
from assessments.register.models import Revision
from assessments.reports import numbers
from assessments.reports.figures import classes
from assessments.reports.results import ResultPresenter, presenters_of
from assessments.reports.schemas import JsonObject, label_text
from assessments.runs.inputs.values import MECHANISM_OUTPUTS
from assessments.runs.review import pending
from assessments.web import selections
from plugins.standards import mechanisms


@dataclass
class Entry:
    """One mechanism's result for one section."""

    shown: ResultPresenter
    output: JsonObject
    """What the assembly reads from its output."""
    awaits_removal: bool = False

    @property
    def mechanism(self) -> str:
        """The plugin's own name, unless it stands in for another mechanism."""
        return self.output.get("mechanism") or self.shown.result.assessment.plugin

    @property
    def probability(self) -> float | None:
        return self.output.get("probability")

    @property
    def text(self) -> str:
        if self.probability is not None:
            return numbers.probability(self.probability)
        return next((f"{one.label}: {one.text}" for one in self.shown.headlines), _("no probability"))

    @property
    def colour(self) -> str:
        return classes.PROBABILITY.colour_of(self.probability)


@dataclass
class Row:
    section: Revision
    length_m: float | None
    cells: list[list[Entry]]
    """For each mechanism its results, the highest probability first."""
    awaits_removal: bool
    assembled: JsonObject | None = None
    """The section's row in the assembly, of which `verdict` is the verdict in words."""
    verdict: str = ""

    @property
    def entries(self) -> list[Entry]:
        return [entry for cell in self.cells for entry in cell]


def mechanism_title(name: str) -> str:
    """Return a standard mechanism's name in the active language. Any other shows as it is spelt."""
    return label_text(mechanisms.mechanism_label(name))


def table(user: User, sections: list[Revision], assembly: ResultPresenter | None) -> tuple[list[str], list[Row]]:
    """Return the titles of the mechanisms, and a row for each section."""
    entries = _entries(user, sections)
    titles = _titles(entries, assembly)
    columns = sorted(titles)
    by_cell = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: -(entry.probability or 0)):
        by_cell[entry.shown.result.assessment.subject_id, entry.mechanism].append(entry)
    awaiting_removal = pending.records_among(sections)
    rows = [
        Row(
            section,
            length_m=section_length(section.data, section.geometry),
            cells=[by_cell[section.record_id, mechanism] for mechanism in columns],
            awaits_removal=section.record_id in awaiting_removal,
        )
        for section in sections
    ]
    if assembly:
        _add_totals(rows, assembly)
    return [titles[mechanism] for mechanism in columns], rows


def _entries(user: User, sections: list[Revision]) -> list[Entry]:
    results = selections.effective_results(user).filter(assessment__subject__in=[one.record_id for one in sections])
    # Only these fields are fetched, since a whole output can run to megabytes.
    results = results.annotate(**{f"read_{name}": F(f"output__{name}") for name in MECHANISM_OUTPUTS})
    presenters = presenters_of(results.order_by("pk"))
    awaiting_removal = pending.assessments_among(shown.result for shown in presenters)
    entries = []
    for shown in presenters:
        if shown.declaration["kind"] == "mechanism":
            read = {name: getattr(shown.result, f"read_{name}") for name in MECHANISM_OUTPUTS}
            output = {name: value for name, value in read.items() if value is not None}
            entries.append(Entry(shown, output, awaits_removal=shown.result.assessment_id in awaiting_removal))
    return entries


def _titles(entries: list[Entry], assembly: ResultPresenter | None) -> dict[str, str]:
    """Return the title of each mechanism that has a result, or that the assembly expects."""
    names = [entry.mechanism for entry in entries]
    if assembly:
        names += [mechanism["name"] for mechanism in assembly.result.output.get("mechanisms", ())]
    titles = {name: mechanism_title(name) for name in names}
    for entry in entries:
        has_own_plugin = entry.mechanism == entry.shown.result.assessment.plugin
        if has_own_plugin and entry.mechanism not in mechanisms.STANDARD:
            titles[entry.mechanism] = entry.shown.plugin_title
    return titles


def _add_totals(rows: list[Row], assembly: ResultPresenter) -> None:
    totals = {total["code"]: total for total in assembly.result.output.get("sections", ())}
    verdict_schema = assembly.schema("output").at("sections[0].verdict")
    for row in rows:
        row.assembled = totals.get(row.section.record.code)
        if row.assembled:
            row.verdict = verdict_schema.choice_label(row.assembled.get("verdict") or "")
