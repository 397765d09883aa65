"""Comparing, tracing and replaying results, and the ledger."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from assessments.audit.comparison import attribution, difference, replay
from assessments.ledger import ledger
from assessments.ledger.models import LedgerEntry
from assessments.reports import values
from assessments.reports.results import ResultPresenter, presenters_of, readable
from assessments.reports.schemas import Schema
from assessments.runs import lineage
from assessments.web import comparing
from assessments.web.views.base import action, page, paged, paged_uncounted, whole
from assessments.web.views.results import charts_of, find

_MOST_OFFERED, _MOST_TRACED = 100, 300


def _rows(changes: list[Any], schema: Schema, digits: int = values.IN_FULL) -> list[dict[str, str]]:
    return comparing.change_rows((one.model_dump() for one in changes[: comparing.MOST_SHOWN]), schema, digits)


def _candidates(request: Any, shown: ResultPresenter) -> list[ResultPresenter]:
    """Its other versions, and then other results of its plugin."""
    row = shown.result
    others = readable(request.user).light().filter(assessment__plugin=row.assessment.plugin).exclude(pk=row.pk)
    versions = others.filter(assessment=row.assessment_id).order_by("-pk")[:_MOST_OFFERED]
    return presenters_of([*versions, *others.exclude(assessment=row.assessment_id).order_by("-pk")[:_MOST_OFFERED]])


@page
def compare(request: Any, pk: int) -> HttpResponse:
    new = find(request, pk)
    candidates = _candidates(request, new)
    same = [one for one in candidates if one.result.assessment_id == new.result.assessment_id]
    nearest = next((one for one in same if one.result.pk < pk), same[-1] if same else None)
    old = find(request, asked) if (asked := whole(request.GET, "with")) else nearest
    context = {"shown": new, "result": new.result, "old": old, "candidates": candidates}
    return render(request, "web/compare.html", context | (_compared(request, old, new) if old else {}))


def _compared(request: Any, old: ResultPresenter, new: ResultPresenter) -> dict[str, Any]:
    found = difference.traced(request.user, old.result, new.result)
    changed = [one for one in found.upstream if one.inputs][:20]
    upstream = {
        one.result.pk: one for one in presenters_of(readable(request.user).light().filter(pk__in=[c.new for c in changed]))
    }
    before = {chart["name"]: chart for chart in charts_of(old)}
    return {
        "pair": [old, new],
        "difference": found,
        "most_shown": comparing.MOST_SHOWN,
        "method": _rows(found.method, Schema({}, {})),
        "inputs": _rows(found.inputs, new.schema("input")),
        "outputs": _rows(found.outputs, new.schema("output"), values.ROUNDED),
        "upstream": [(upstream[c.new], _rows(c.inputs, upstream[c.new].schema("input"))) for c in changed],
        "chart_pairs": [(before[one["name"]], one) for one in charts_of(new) if one["name"] in before],
    }


@action
def explain(request: Any, pk: int) -> HttpResponse:
    old, new = find(request, whole(request.POST, "with")), find(request, pk)
    return redirect("web:job", attribution.start(request.user, old.result, new.result).pk)


@action
def start_replay(request: Any, pk: int) -> HttpResponse:
    return redirect("web:job", replay.start(request.user, find(request, pk).result).pk)


@page
def trace(request: Any, pk: int) -> HttpResponse:
    shown = find(request, pk)
    made_from, resting = lineage.upstream(request.user, shown.result), lineage.downstream(request.user, shown.result)
    listed = paged(request, resting.results.order_by("-pk"))
    parts = (made_from.results[1:], made_from.revisions, made_from.files)
    context = {
        "shown": shown,
        "result": shown.result,
        "results": presenters_of(parts[0][:_MOST_TRACED]),
        "revisions": parts[1][:_MOST_TRACED],
        "files": parts[2][:_MOST_TRACED],
        "cut_at": _MOST_TRACED if any(len(part) > _MOST_TRACED for part in parts) else 0,
        "is_complete": made_from.complete and resting.complete,
        "page": listed,
        "dependents": presenters_of(listed),
    }
    return render(request, "web/lineage.html", context)


@page
def entries(request: Any) -> HttpResponse:
    found = LedgerEntry.objects.visible_to(request.user).select_related("organisation")
    wanted = {"action__startswith": "action", "actor_name": "actor", "object_id": "object"}
    asked = {column: request.GET.get(name, "").strip() for column, name in wanted.items()}
    found = found.filter(**{column: text for column, text in asked.items() if text})
    listed = paged_uncounted(request, found.order_by("-sequence"))
    return render(request, "web/ledger.html", {"page": listed, "head": ledger.head()})
