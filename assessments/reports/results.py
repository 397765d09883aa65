"""A stored result in words. It needs only the declaration stored with it, so its plugin may have gone."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assessments.accounts.models import User
from assessments.audit import coverage, coverage_1_0_0
from assessments.audit.caveats import Caveats, caveats_of
from assessments.common.language import in_language, is_dutch, stored_messages
from assessments.register.models import Kind
from assessments.reports import numbers, values
from assessments.reports.figures.stored import StoredFigure
from assessments.reports.outline import Fact, Outliner, Part
from assessments.reports.schemas import JsonObject, Schema, label_text
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Assessment, Edge, Result
from assessments.runs.models.results import ResultQuerySet

Side = Literal["input", "output"]

STATUS_NAMES = {
    "draft": gettext_lazy("Draft"),
    "submitted": gettext_lazy("Submitted"),
    "approved": gettext_lazy("Approved"),
    "rejected": gettext_lazy("Rejected"),
}
KIND_NAMES = {
    Kind.AREA.value: gettext_lazy("Area"),
    Kind.SCENARIO.value: gettext_lazy("Scenario"),
    Kind.SECTION.value: gettext_lazy("Section"),
    Kind.NEIGHBOURHOOD_SET.value: gettext_lazy("Neighbourhoods"),
}
_HEADLINE_DIGITS = 3


@dataclass(frozen=True)
class Headline:
    """One of a result's main figures. `aside` is a probability's other notation."""

    label: str
    text: str
    unit: str
    aside: str


def readable(viewer: User) -> ResultQuerySet:
    """Return the results that the viewer may read, with all that a `ResultPresenter` needs."""
    return for_presenting(Result.objects.visible_to(viewer))


def for_presenting(results: ResultQuerySet) -> ResultQuerySet:
    """Add to a queryset of results all that a `ResultPresenter` needs."""
    related = ("assessment__subject", "organisation", "author", "setup")
    return results.with_standing().select_related(*related).defer("setup__parameters")


def presenters_of(results: Iterable[Result]) -> list["ResultPresenter"]:
    """Return a presenter for each result, with one query for all their declarations."""
    listed = list(results)
    declared = declarations_of({result.release_id for result in listed})
    return [ResultPresenter(result, declared[result.release_id]) for result in listed]


@dataclass
class ResultPresenter:
    """Gives a result's title, figures, input and output in the active language."""

    result: Any
    """A `Result` with the annotations of `for_presenting`, such as `status` and `stale_reason`."""
    declaration: JsonObject

    @property
    def plugin_title(self) -> str:
        return label_text(self.declaration["title"])

    @property
    def method(self) -> str:
        return label_text(self.declaration["description"])

    @property
    def title(self) -> str:
        if self.result.setup.name:
            return self.result.setup.name
        variant = self.result.assessment.variant
        if self.result.assessment.is_example:
            variant = _("invented example") + variant.removeprefix(Assessment.EXAMPLE)
        if variant:
            return f"{self.plugin_title} ({variant})"
        return self.plugin_title

    @property
    def subject(self) -> str:
        record = self.result.assessment.subject
        if record is None:
            return ""
        return f"{KIND_NAMES[record.kind]} {record.code}"

    @property
    def stale_reason(self) -> str:
        return in_language(self.result.worded.stale_reason or "")

    @property
    def warnings(self) -> list[str]:
        stored = stored_messages(self.result.output["warnings"], self.result.dutch)
        return [in_language(warning) for warning in stored]

    @cached_property
    def caveats(self) -> Caveats:
        """What weakens the result. It walks the whole lineage, so ask it of a few results and not of a list."""
        return caveats_of(self.result)

    def schema(self, side: Side) -> Schema:
        return Schema.of_plugin(self.declaration[f"{side}_schema"])

    @cached_property
    def headlines(self) -> list[Headline]:
        """The main figures. A label that would come twice is given with its place, as in "Design › Method"."""
        output_schema = self.schema("output")
        headlines: list[Headline] = []
        for item in self.result.headline:
            value = item["value"]
            schema = output_schema.at(item["path"])
            # The stored Dutch takes a query for each result in a list, so it is fetched only for free text.
            if is_dutch() and isinstance(value, str) and not schema.choices:
                value = stored_messages(value, self.result.dutch)
            label = schema.label
            if any(earlier.label == label for earlier in headlines):
                label = output_schema.label_of(item["path"])
            text = values.bare(_rounded(value), schema, _HEADLINE_DIGITS)
            headlines.append(Headline(label, text, schema.unit, values.aside(value, schema)))
        if count := self._unrecorded_neighbourhoods():
            headlines.append(Headline(_("Neighbourhoods not simulated"), numbers.number(count), "", ""))
        return headlines

    def _unrecorded_neighbourhoods(self) -> int:
        """Count those that were not simulated, for an individual risk whose release did not."""
        if self.declaration["name"] != coverage_1_0_0.PLUGIN or coverage_1_0_0.COUNT in self.declaration["headline"]:
            return 0
        return coverage_1_0_0.unrecorded_count(self.result.pk, self.result.output_hash)

    def values_of(self, side: Side) -> JsonObject:
        """Return the input, or the output as it is to be shown."""
        if side == "input":
            return self.result.input
        return coverage.shown_output(self.result)

    def figure(self, name: str) -> StoredFigure | None:
        return next((figure for figure in self.result.figures if figure["name"] == name), None)

    def outliner(self, side: Side, most_rows: int, most_unfolded: int = 0) -> Outliner:
        """Return the outliner for one side. That of the input says where each value came from."""
        if side == "output":
            return Outliner(most_rows, most_unfolded=most_unfolded)
        read = self.result.edges.filter(use__in=(Edge.Use.READ, Edge.Use.PINNED))
        sources = read.exclude(reference__startswith="files/").values_list("field", "reference").distinct()
        return Outliner(most_rows, given=True, sources=dict(sources), most_unfolded=most_unfolded)

    def outline(self, side: Side, most_rows: int, most_unfolded: int = 0) -> Part:
        """Return the whole input or output as facts and tables. The warnings are shown apart."""
        shown = self.values_of(side)
        if side == "output":
            # What was told afterwards has no label in the stored schema, and stands in the headlines.
            stored = self.result.output.keys() - {"warnings"}
            shown = {name: value for name, value in shown.items() if name in stored}
        part = self.outliner(side, most_rows, most_unfolded).part(shown, self.schema(side))
        part.help = ""
        return part

    def origin(self) -> list[Fact]:
        """Return who made the result, when, and with which code."""
        result = self.result
        libraries = ", ".join(f"{name} {version}" for name, version in sorted(result.libraries.items()))
        runs = ", ".join(f"{name} {version}" for name, version in self.declaration.get("runs", {}).items())
        made_on = Fact(_("Made on"), numbers.moment(result.created_at))
        if result.reused:
            made_on.note = _("copied from an earlier run with the same input")
        return [
            Fact(_("Made by"), f"{result.author.username}, {result.organisation.name}"),
            made_on,
            Fact(_("Plugin"), f"{result.assessment.plugin} {result.plugin_version}", runs),
            Fact(_("Seed"), str(result.seed)),
            Fact(_("Libraries"), libraries),
        ]

    def hashes(self) -> list[Fact]:
        return [
            Fact(_("Input"), self.result.input_hash),
            Fact(_("Output"), self.result.output_hash),
            Fact(_("Figures"), self.result.figures_hash),
            Fact(_("Result"), self.result.hash),
        ]


def _rounded(value: object) -> object:
    """Round a large figure, since a damage to the last euro would claim a precision that it lacks."""
    if isinstance(value, float) and abs(value) >= 1e6:
        return float(f"{value:.{_HEADLINE_DIGITS}g}")
    return value
