"""A stored result in words. It needs only the declaration stored with it, so its plugin may have gone."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assessments.audit import coverage, coverage_1_0_0
from assessments.audit.caveats import Caveats, caveats_of
from assessments.register.models import Kind
from assessments.reports import numbers, values
from assessments.reports.messages import translated
from assessments.reports.outline import Fact, Outliner, Part
from assessments.reports.schemas import Schema, in_language
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Assessment, Edge, Result

STATUS_NAMES = {
    "draft": gettext_lazy("Draft"),
    "submitted": gettext_lazy("Submitted"),
    "approved": gettext_lazy("Approved"),
    "rejected": gettext_lazy("Rejected"),
}
KIND_NAMES: dict[str, Any] = {
    Kind.AREA: gettext_lazy("Area"),
    Kind.SCENARIO: gettext_lazy("Scenario"),
    Kind.SECTION: gettext_lazy("Section"),
    Kind.NEIGHBOURHOOD_SET: gettext_lazy("Neighbourhoods"),
}


@dataclass(frozen=True)
class Headline:
    label: str
    text: str
    unit: str
    aside: str


def _rounded(value: Any) -> Any:
    """A damage to the last euro would claim a precision that it lacks. The output keeps every digit."""
    return float(f"{value:.3g}") if isinstance(value, float) and abs(value) >= 1e6 else value


def readable(viewer: Any) -> Any:
    """The results that the viewer may read, with all that `ResultPresenter` needs."""
    return with_descriptions(Result.objects.visible_to(viewer))


def with_descriptions(results: Any) -> Any:
    """Add to a queryset of results all that `ResultPresenter` needs."""
    related = ("assessment__subject", "organisation", "author", "setup")
    return results.with_standing().select_related(*related).defer("setup__parameters")


def presenters_of(results: Iterable[Result]) -> list["ResultPresenter"]:
    listed = list(results)
    declared = declarations_of({result.release_id for result in listed})
    return [ResultPresenter(result, declared[result.release_id]) for result in listed]


@dataclass
class ResultPresenter:
    result: Any
    """A `Result` from `readable`."""
    declaration: dict[str, Any]

    @property
    def plugin_title(self) -> str:
        return in_language(self.declaration["title"])

    @property
    def method(self) -> str:
        return in_language(self.declaration["description"])

    @property
    def title(self) -> str:
        variant = self.result.assessment.variant
        if self.result.assessment.is_example:
            variant = _("invented example") + variant.removeprefix(Assessment.EXAMPLE)
        return self.result.setup.name or (f"{self.plugin_title} ({variant})" if variant else self.plugin_title)

    @property
    def subject(self) -> str:
        record = self.result.assessment.subject
        return f"{KIND_NAMES[record.kind]} {record.code}" if record else ""

    @property
    def stale_reason(self) -> str:
        return translated(self.result.stale_reason or "")

    @cached_property
    def caveats(self) -> Caveats:
        """It walks the whole lineage, so ask it of a few results and not of a list."""
        return caveats_of(self.result)

    def schema(self, side: str) -> Schema:
        return Schema.of(self.declaration[f"{side}_schema"])

    @cached_property
    def headlines(self) -> list[Headline]:
        """A label that would come twice is given with its place, such as "Before proven strength"."""
        schema, found = self.schema("output"), list[Headline]()
        for item in self.result.headline:
            value, at = item["value"], schema.at(item["path"])
            label = schema.label_of(item["path"]) if any(one.label == at.label for one in found) else at.label
            found.append(Headline(label, values.bare(_rounded(value), at, 3), at.unit, values.aside(value, at)))
        if count := self._unrecorded_neighbourhoods():
            found.append(Headline(_("Neighbourhoods not simulated"), numbers.number(count), "", ""))
        return found

    def _unrecorded_neighbourhoods(self) -> int:
        """Count those that were not simulated, for an individual risk whose release did not."""
        if self.declaration["name"] != coverage_1_0_0.PLUGIN or coverage_1_0_0.COUNT in self.declaration["headline"]:
            return 0
        return coverage_1_0_0.unrecorded_count(self.result.pk, self.result.output_hash)

    def values_of(self, side: str) -> dict[str, Any]:
        """Return its `input`, or its `output` as it is to be shown."""
        return coverage.shown_output(self.result) if side == "output" else self.result.input

    def figure(self, name: str) -> dict[str, Any] | None:
        return next((figure for figure in self.result.figures if figure["name"] == name), None)

    def outliner(self, side: str, most_rows: int, most_unfolded: int = 0) -> Outliner:
        if side == "output":
            return Outliner(most_rows, most_unfolded=most_unfolded)
        edges = self.result.edges.filter(use__in=(Edge.Use.READ, Edge.Use.PINNED)).exclude(
            reference__startswith="files/"
        )
        return Outliner(most_rows, True, dict(edges.values_list("field", "reference").distinct()), most_unfolded)

    def outline(self, side: str, most_rows: int, most_unfolded: int = 0) -> Part:
        """Of its `input` or its `output`."""
        shown = {name: value for name, value in self.values_of(side).items() if (side, name) != ("output", "warnings")}
        if side == "output":
            # What was told afterwards has no label in the stored schema, and stands in the headlines.
            shown = {name: value for name, value in shown.items() if name in self.result.output}
        part = self.outliner(side, most_rows, most_unfolded).part(shown, self.schema(side))
        part.help = ""
        return part

    def origin(self) -> list[Fact]:
        result = self.result
        libraries = ", ".join(f"{name} {version}" for name, version in sorted(result.libraries.items()))
        runs = ", ".join(f"{name} {version}" for name, version in self.declaration.get("runs", {}).items())
        reused = _("copied from an earlier run with the same input") if result.reused else ""
        return [
            Fact(_("Made by"), f"{result.author.username}, {result.organisation.name}"),
            Fact(_("Made on"), numbers.moment(result.created_at), reused),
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
