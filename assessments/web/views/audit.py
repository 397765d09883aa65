"""Comparing, tracing and replaying results, and the ledger."""

from collections.abc import Iterable

from django.http import HttpResponse
from django.shortcuts import redirect, render
from pydantic import BaseModel

from assessments.accounts.models import User
from assessments.audit.comparison import attribution, difference, replay
from assessments.common.language import stored_messages
from assessments.ledger import ledger
from assessments.ledger.models import LedgerEntry
from assessments.reports import values
from assessments.reports.results import ResultPresenter, presenters_of, readable
from assessments.reports.schemas import JsonObject, Schema
from assessments.runs import lineage
from assessments.web import comparing
from assessments.web.requests import Context, PageRequest, whole
from assessments.web.views.base import action, page, paged, paged_uncounted
from assessments.web.views.results import charts_of, find

_MOST_OFFERED = 100
_MOST_TRACED = 300
_MOST_UPSTREAM = 20
# The ledger's filters: each query parameter, and what it is held against.
_LEDGER_FILTERS = {"action": "action__startswith", "actor": "actor_name", "object": "object_id"}


@page
def compare(request: PageRequest, pk: int) -> HttpResponse:
    new = find(request.user, pk)
    candidates = _candidates(request.user, new)
    old = _nearest_version(new, candidates)
    if asked := whole(request.GET, "with"):
        old = find(request.user, asked)
    context = {"shown": new, "result": new.result, "old": old, "candidates": candidates}
    if old:
        context |= _comparison(request.user, old, new)
    return render(request, "web/compare.html", context)


def _candidates(user: User, shown: ResultPresenter) -> list[ResultPresenter]:
    """Return a result's other versions, and then other results of its plugin, each with the newest first."""
    result = shown.result
    of_plugin = readable(user).light().filter(assessment__plugin=result.assessment.plugin).exclude(pk=result.pk)
    versions = of_plugin.filter(assessment=result.assessment_id).order_by("-pk")[:_MOST_OFFERED]
    others = of_plugin.exclude(assessment=result.assessment_id).order_by("-pk")[:_MOST_OFFERED]
    return presenters_of([*versions, *others])


def _nearest_version(shown: ResultPresenter, candidates: list[ResultPresenter]) -> ResultPresenter | None:
    """Return the version before this one, or else the one after it."""
    versions = [other for other in candidates if other.result.assessment_id == shown.result.assessment_id]
    if not versions:
        return None
    return next((version for version in versions if version.result.pk < shown.result.pk), versions[-1])


def _comparison(user: User, old: ResultPresenter, new: ResultPresenter) -> Context:
    traced = difference.traced(user, old.result, new.result)
    changed = [change for change in traced.upstream if change.inputs and change.new][:_MOST_UPSTREAM]
    upstream_results = readable(user).light().filter(pk__in=[change.new for change in changed])
    by_id = {shown.result.pk: shown for shown in presenters_of(upstream_results)}
    upstream = [(by_id[change.new], _rows(change.inputs, by_id[change.new].schema("input"))) for change in changed]
    outputs = [_with_messages(change.model_dump(), old, new) for change in traced.outputs[: comparing.MOST_SHOWN]]
    old_charts = {chart["name"]: chart for chart in charts_of(old)}
    return {
        "pair": [old, new],
        "difference": traced,
        "most_shown": comparing.MOST_SHOWN,
        "method": _rows(traced.method, comparing.UNDECLARED),
        "inputs": _rows(traced.inputs, new.schema("input")),
        "outputs": comparing.change_rows(outputs, new.schema("output"), values.ROUNDED),
        "upstream": upstream,
        "chart_pairs": [(old_charts[chart["name"]], chart) for chart in charts_of(new) if chart["name"] in old_charts],
    }


def _rows(changes: Iterable[BaseModel], schema: Schema) -> list[dict[str, str]]:
    return comparing.change_rows((change.model_dump() for change in changes), schema, values.IN_FULL)


def _with_messages(change: JsonObject, old: ResultPresenter, new: ResultPresenter) -> JsonObject:
    """A changed output may be a warning, whose Dutch is stored with the result that gave it."""
    return change | {
        "old": stored_messages(change["old"], old.result.dutch),
        "new": stored_messages(change["new"], new.result.dutch),
    }


@action
def explain(request: PageRequest, pk: int) -> HttpResponse:
    old = find(request.user, whole(request.POST, "with"))
    new = find(request.user, pk)
    return redirect("web:job", attribution.start(request.user, old.result, new.result).pk)


@action
def start_replay(request: PageRequest, pk: int) -> HttpResponse:
    return redirect("web:job", replay.start(request.user, find(request.user, pk).result).pk)


@page
def trace(request: PageRequest, pk: int) -> HttpResponse:
    """Show what a result was made from, and what rests on it."""
    shown = find(request.user, pk)
    made_from = lineage.upstream(request.user, shown.result)
    resting_on_it = lineage.downstream(request.user, shown.result)
    listed = paged(request, resting_on_it.results.order_by("-pk"))
    # The first is the result itself.
    upstream_results = made_from.results[1:]
    context = {
        "shown": shown,
        "result": shown.result,
        "results": presenters_of(upstream_results[:_MOST_TRACED]),
        "revisions": made_from.revisions[:_MOST_TRACED],
        "files": made_from.files[:_MOST_TRACED],
        "is_complete": made_from.complete and resting_on_it.complete,
        "page": listed,
        "dependents": presenters_of(listed),
    }
    if max(len(upstream_results), len(made_from.revisions), len(made_from.files)) > _MOST_TRACED:
        context["cut_at"] = _MOST_TRACED
    return render(request, "web/lineage.html", context)


@page
def entries(request: PageRequest) -> HttpResponse:
    """List the entries of the ledger that the user may read, the newest first."""
    visible = LedgerEntry.objects.visible_to(request.user).select_related("organisation")
    for parameter, column in _LEDGER_FILTERS.items():
        if wanted := request.GET.get(parameter, "").strip():
            visible = visible.filter(**{column: wanted})
    listed = paged_uncounted(request, visible.order_by("-sequence"))
    return render(request, "web/ledger.html", {"page": listed, "head": ledger.head()})
