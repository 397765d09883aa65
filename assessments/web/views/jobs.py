"""Jobs and batches. While one is open, its page asks for itself again through htmx."""

from contextlib import suppress
from typing import Any

from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from assessments.common.errors import Conflict
from assessments.register.models import Kind
from assessments.reports import values
from assessments.runs import batches
from assessments.runs.jobs import lifecycle as service
from assessments.runs.models import Batch, Job
from assessments.web import comparing, selections
from assessments.web.views.base import action, page, paged
from assessments.web.views.records import open_jobs
from assessments.web.views.results import find

_TROUBLE = (Job.State.REFUSED, Job.State.FAILED)


def _visible(request: Any) -> Any:
    jobs = Job.objects.visible_to(request.user).select_related("setup__assessment__subject", "author")
    return jobs.defer("frozen", "report", "setup__parameters")


@page
def jobs(request: Any) -> HttpResponse:
    found = selections.unmended_jobs(request.user) if request.GET.get("trouble") else _visible(request)
    return render(request, "web/jobs.html", {"page": paged(request, found.order_by("-pk"))})


@page
def job(request: Any, pk: int) -> HttpResponse:
    found = _visible(request).find(request.user, pk=pk)
    if request.htmx and not found.is_open:
        return redirect("web:result", found.result_id) if found.result_id else HttpResponseClientRefresh()
    context = {
        "job": found,
        "percent": round(100 * found.progress),
        "is_ours": found.organisation_id == request.user.organisation_id,
    }
    return render(request, "web/job.html", context | (_report(request, found) if found.report else {}))


def _report(request: Any, found: Any) -> dict[str, Any]:
    report = found.report
    if found.kind == Job.Kind.DELIVERY:
        touched = {row["area"] for row in report["records"]}
        return {"report": report, "areas": selections.records(request.user, Kind.AREA).filter(record__in=touched)}
    if found.kind == Job.Kind.REPLAY:
        shown = find(request, report["result"])
        changes = comparing.change_rows(report["differences"], shown.schema("output"), values.IN_FULL)
        return {"report": report, "shown": shown, "changes": changes}
    shown = find(request, report["new"])
    return {
        "report": report,
        "shown": shown,
        "outputs": comparing.attributed(report, *map(shown.schema, ("input", "output"))),
    }


@action
def cancel(request: Any, pk: int) -> HttpResponse:
    service.cancel(request.user, _visible(request).find(request.user, pk=pk))
    return redirect("web:job", pk)


@page
def batch(request: Any, pk: int) -> HttpResponse:
    found = batches.with_counts(Batch.objects.all()).find(request.user, pk=pk)
    counts = {state: getattr(found, state) for state in Job.State.values if getattr(found, state)}
    unfinished = sum(counts.get(state, 0) for state in Job.OPEN)
    members = _visible(request).filter(batch=pk)
    areas = list(members.order_by().values_list("setup__assessment__area", flat=True).distinct()[:2])
    context = {
        "batch": found,
        "counts": counts,
        "total": sum(counts.values()),
        "done": sum(counts.values()) - unfinished,
        "is_open": bool(unfinished),
        "area": selections.records(request.user, Kind.AREA).filter(record=areas[0]).first()
        if len(areas) == 1
        else None,
        "page": paged(request, members.order_by(Case(When(state__in=_TROUBLE, then=0), default=1), "pk")),
    }
    return render(request, "web/batch.html", context)


@action
def cancel_batch(request: Any, pk: int) -> HttpResponse:
    found = Batch.objects.find(request.user, pk=pk)
    # The last first, so that none starts because the one that it waited for has ended.
    for one in found.jobs.filter(state__in=Job.OPEN).defer("frozen").order_by("-pk"):
        with suppress(Conflict):  # It has ended by itself meanwhile.
            service.cancel(request.user, one)
    return redirect("web:batch", pk)


@page
def activity(request: Any, pk: int) -> HttpResponse:
    """The notice on an area's pages that jobs are running. When the last ends, the page loads again."""
    count = open_jobs(request.user, pk)
    if not count:
        return HttpResponseClientRefresh()
    return render(request, "web/parts/activity.html", {"open_jobs": count, "area_id": pk})
