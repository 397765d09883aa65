"""Query parameters that narrow a list."""

from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet, TextField
from django.utils.dateparse import parse_datetime
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema_field
from rest_framework.request import Request

from assessments.accounts.models import Organisation
from assessments.api import crs
from assessments.common.conditions import among_few, nearly_always
from assessments.common.statements import Moment, Placeholder, Statement
from assessments.ledger.models import LedgerEntry
from assessments.register.models import Revision, StoredFile
from assessments.runs.models import Assessment, Job, Result, Setup
from assessments.standing import effective
from assessments.standing.reviewable import Status
from plugins.sdk import BadInput, Message, Problem
from plugins.sdk.validation import nearest_name


def parse_moment(written: str, name: str) -> datetime:
    """Read the parameter `name` as ISO 8601, in UTC unless it says otherwise. A date alone is the start of that day."""
    repaired = written
    if "T" in written:
        # An unescaped "+01:00" arrives with a space for its plus.
        repaired = written.replace(" ", "+")
    with suppress(ValueError, OverflowError):
        if moment := parse_datetime(repaired):
            if moment.tzinfo is None:
                return moment.replace(tzinfo=UTC)
            return moment.astimezone(UTC)
    raise BadInput(
        Message(
            "{written!r} is not a moment; write it like 2026-03-01T12:00:00Z",
            "{written!r} is geen tijdstip; schrijf het als 2026-03-01T12:00:00Z",
            written=written[:40],
        ),
        name,
    )


def refuse_unknown_parameters(view: Any) -> None:
    """Refuse a misspelt filter, since ignoring it would answer another question than was asked."""
    known = {"cursor", "limit", *view.own_parameters}
    if filterset := getattr(view, "filterset_class", None):
        known.update(filterset.base_filters)
    allow_only(view.request, known)


def allow_only(request: Request, known: Collection[str]) -> None:
    """Refuse each query parameter that is not among these, with the one that was probably meant."""
    unknown = Message("unknown parameter", "onbekende parameter")
    if names := [name for name in request.query_params if name not in known]:
        raise BadInput(Problem(name, unknown + nearest_name(name, known)) for name in names)


@cache
def _organisation_by_code() -> Statement:
    code = Placeholder("code", TextField(), one_plan=True)
    return Statement(Organisation.objects.filter(code=code).values_list("pk"))


class StrictFilterBackend(DjangoFilterBackend):
    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        refuse_unknown_parameters(view)
        return super().filter_queryset(request, queryset, view)


class IdFilter(django_filters.NumberFilter):
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, min_value=0, max_value=2**63 - 1, **kwargs)


@extend_schema_field(bool)
class Flag(django_filters.TypedChoiceFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(*args, choices=choices, coerce=lambda written: written == "true", **kwargs)


class CommonFilters(django_filters.FilterSet):
    """A filter of text or a number may get a placeholder for its value, so it only hands that value to a lookup."""

    organisation = django_filters.CharFilter(method="by_owner", help_text="The code of the owner.")
    created_after = django_filters.CharFilter(method="by_moment", help_text="From this moment on (ISO 8601).")
    created_before = django_filters.CharFilter(method="by_moment", help_text="Before this moment (ISO 8601).")

    # The filters of text or a number that need the value itself.
    compiled_by_value: tuple[str, ...] = ()

    def __init__(self, *args: Any, placeholders: dict[str, Placeholder] | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.placeholders = placeholders or {}

    @staticmethod
    def parsed(name: str, cleaned: Any, request: Any) -> Any:
        """Return the value that a filter compares with, from what its form field made of the parameter."""
        if name in ("created_after", "created_before"):
            return parse_moment(cleaned, name)
        if name == "bbox":
            return crs.box(request, cleaned)
        if name == "organisation":
            # Given the id itself, PostgreSQL knows how many rows to expect. No organisation has the id 0.
            found = _organisation_by_code().fetch({"code": cleaned})
            if not found:
                return 0
            return found[0][0]
        return cleaned

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        values = self.form.cleaned_data
        for name, cleaned in values.items():
            if name in self.placeholders:
                values[name] = self.placeholders[name]
            elif cleaned not in (None, ""):
                values[name] = self.parsed(name, cleaned, self.request)
        return super().filter_queryset(queryset)

    @property
    def moment(self) -> Moment:
        if not self.data.get("as_of"):
            return None
        return self.placeholders.get("as_of") or parse_moment(self.data["as_of"], "as_of")

    def by_owner(self, rows: QuerySet[Any], name: str, organisation_id: Any) -> QuerySet[Any]:
        return rows.filter(organisation=organisation_id)

    def by_status(self, rows: Any, name: str, status: str) -> QuerySet[Any]:
        return rows.in_status(status, self.moment)

    def by_moment(self, rows: QuerySet[Any], name: str, moment: Moment) -> QuerySet[Any]:
        if name == "created_after":
            return rows.filter(created_at__gte=moment)
        return rows.filter(created_at__lt=moment)


class StandingFilters(CommonFilters):
    """For rows that have a standing. Filters go by its columns, since the planner knows which of those go together."""

    def by_owner(self, rows: QuerySet[Any], name: str, organisation_id: Any) -> QuerySet[Any]:
        return rows.filter(standing__organisation_id=organisation_id)


# English only: it stands in the API's reference.
_AREA_HELP = "The area itself, or a scenario or section in it."
# English only: it stands in the API's reference.
_BBOX_HELP = "west,south,east,north in CRS84, or in RD with the header Accept-Crs."


class RecordFilters(StandingFilters):
    code = django_filters.CharFilter("record__code")
    search = django_filters.CharFilter(method="by_text", help_text="A part of the name or the code.")
    status = django_filters.ChoiceFilter(method="by_status", choices=Status.choices, label="Status")
    bbox = django_filters.CharFilter(method="by_box", help_text=_BBOX_HELP)
    withdrawn = Flag(
        "standing__withdrawn", label="Withdrawn", help_text="Withdrawn records are left out unless this is true."
    )

    class Meta:
        model = Revision
        fields: list[str] = []

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.data.get("withdrawn"):
            queryset = queryset.filter(standing__withdrawn=False)
        return super().filter_queryset(queryset)

    def by_text(self, rows: Any, name: str, text: str) -> QuerySet[Any]:
        return rows.matching(text)

    def by_box(self, rows: QuerySet[Any], name: str, box: Any) -> QuerySet[Any]:
        return rows.filter(geometry__intersects=box)


class AreaFilters(RecordFilters):
    kind = django_filters.CharFilter("data__kind")

    # Django writes the value as JSON.
    compiled_by_value = ("kind",)


class MemberRecordFilters(RecordFilters):
    area = IdFilter("standing__area_id", label="Area")


class FileFilters(StandingFilters):
    class Meta:
        model = StoredFile
        fields = ["name", "sha256"]


class SubjectFilters(StandingFilters):
    plugin = django_filters.CharFilter("standing__plugin", label="Plugin")
    area = IdFilter("standing__area_id", help_text=_AREA_HELP)
    subject = IdFilter("assessment__subject", help_text="The id of an area, a scenario or a section.")
    variant = django_filters.CharFilter("assessment__variant")
    bbox = django_filters.CharFilter(method="by_box", help_text=f"Where the subject lies: {_BBOX_HELP}")

    def by_box(self, rows: QuerySet[Any], name: str, box: Any) -> QuerySet[Any]:
        subjects = effective.revisions(self.request.user, self.moment)
        inside = subjects.filter(geometry__intersects=box)
        assessments = Assessment.objects.filter(among_few(inside.values("record"), "subject"))
        return rows.filter(among_few(assessments.values("pk"), "assessment"))


class AssessmentFilters(SubjectFilters):
    withdrawn = Flag(
        "standing__withdrawn", label="Withdrawn", help_text="Withdrawn assessments are left out unless this is true."
    )

    class Meta:
        model = Setup
        fields: list[str] = []

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.data.get("withdrawn"):
            queryset = queryset.filter(standing__withdrawn=False)
        return super().filter_queryset(queryset)


class ResultFilters(SubjectFilters):
    assessment = IdFilter("assessment")
    version = IdFilter("version")
    status = django_filters.ChoiceFilter(method="by_status", choices=Status.choices, label="Status")
    stale = Flag(method="by_staleness", label="Stale")
    current = Flag(method="by_currency", help_text="True gives only the last version of each assessment.")
    counts = Flag(method="by_effect", help_text="True gives the version of each assessment that feeds your results.")

    class Meta:
        model = Result
        fields: list[str] = []

    def by_staleness(self, rows: Any, name: str, wanted: bool) -> QuerySet[Any]:
        if self.moment is None:
            return rows.filter(standing__stale=wanted)
        if wanted:
            # A stale result stays stale, so what was stale then still is.
            return rows.stale().filter(nearly_always(Q(stale_reason__isnull=False)))
        return rows.filter(stale_reason__isnull=True)

    def by_effect(self, rows: Any, name: str, wanted: bool) -> QuerySet[Any]:
        counts = effective.result_counts(self.request.user, self.moment)
        if wanted:
            return rows.chosen_for(self.request.user, self.moment, counts)
        return rows.not_chosen_for(self.request.user, self.moment, counts)

    def by_currency(self, rows: Any, name: str, wanted: bool) -> QuerySet[Any]:
        if wanted:
            return rows.last_for(self.request.user, self.moment)
        return rows.replaced_for(self.request.user, self.moment)


class JobFilters(CommonFilters):
    assessment = IdFilter("setup__assessment")
    batch = IdFilter("batch")

    class Meta:
        model = Job
        fields = ["state", "kind"]


class LedgerFilters(CommonFilters):
    actor = django_filters.CharFilter("actor_name")
    after = IdFilter("sequence", lookup_expr="gt", help_text="Entries after this sequence number.")

    class Meta:
        model = LedgerEntry
        fields = ["action", "object_type", "object_id"]
