"""Jobs and batches. While one is open, its page asks for itself again through htmx."""

from contextlib import suppress
from typing import cast

from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from assessments.accounts.models import User
from assessments.common.errors import Conflict
from assessments.common.visibility import VisibleQuerySet
from assessments.register.models import Kind
from assessments.reports import values
from assessments.runs import batches
from assessments.runs.jobs import lifecycle
from assessments.runs.models import Batch, Job
from assessments.web import comparing, selections
from assessments.web.requests import Context, PageRequest
from assessments.web.views.base import action, page, paged
from assessments.web.views.results import find

_TROUBLE_FIRST = Case(When(state__in=(Job.State.REFUSED, Job.State.FAILED), then=0), default=1)


@page
def jobs(request: PageRequest) -> HttpResponse:
    if request.GET.get("trouble"):
        listed = selections.unmended_jobs(request.user)
    else:
        listed = selections.visible_jobs(request.user)
    return render(request, "web/jobs.html", {"page": paged(request, listed.order_by("-pk"))})


@page
def job(request: PageRequest, pk: int) -> HttpResponse:
    found = selections.visible_jobs(request.user).find(request.user, pk=pk)
    has_just_ended = request.htmx and not found.is_open
    if has_just_ended and found.result_id:
        return redirect("web:result", found.result_id)
    if has_just_ended:
        return HttpResponseClientRefresh()
    context = {
        "job": found,
        "percent": round(100 * found.progress),
        "is_ours": found.organisation_id == request.user.organisation_id,
    }
    if found.report:
        context |= _report_context(request.user, found)
    return render(request, "web/job.html", context)


def _report_context(user: User, job: Job) -> Context:
    """Return what the page shows of the report of a delivery, a replay or an attribution."""
    report = job.worded.report
    if job.kind == Job.Kind.DELIVERY:
        area_ids = {row["area"] for row in report["records"]}
        return {"report": report, "areas": selections.records(user, Kind.AREA).filter(record__in=area_ids)}
    if job.kind == Job.Kind.REPLAY:
        shown = find(user, report["result"])
        changes = comparing.change_rows(report["differences"], shown.schema("output"), values.IN_FULL)
        return {"report": report, "shown": shown, "changes": changes}
    shown = find(user, report["new"])
    outputs = comparing.attributed(report, shown.schema("input"), shown.schema("output"))
    return {"report": report, "shown": shown, "outputs": outputs}


@action
def cancel(request: PageRequest, pk: int) -> HttpResponse:
    lifecycle.cancel(request.user, selections.visible_jobs(request.user).find(request.user, pk=pk))
    return redirect("web:job", pk)


@page
def batch(request: PageRequest, pk: int) -> HttpResponse:
    counted = cast(VisibleQuerySet[Batch], batches.with_counts(Batch.objects.all()))
    found = counted.find(request.user, pk=pk)
    counts = {state: getattr(found, state) for state in Job.State.values if getattr(found, state)}
    total = sum(counts.values())
    unfinished = sum(counts.get(state, 0) for state in Job.OPEN)
    members = selections.visible_jobs(request.user).filter(batch=pk)
    context = {
        "batch": found,
        "counts": counts,
        "total": total,
        "done": total - unfinished,
        "is_open": bool(unfinished),
        "page": paged(request, members.order_by(_TROUBLE_FIRST, "pk")),
    }
    area_ids = list(members.order_by().values_list("setup__assessment__area", flat=True).distinct()[:2])
    if len(area_ids) == 1:
        context["area"] = selections.records(request.user, Kind.AREA).filter(record=area_ids[0]).first()
    return render(request, "web/batch.html", context)


@action
def cancel_batch(request: PageRequest, pk: int) -> HttpResponse:
    found = Batch.objects.find(request.user, pk=pk)
    # The last first, so that none starts because the one that it waited for has ended.
    for member in found.jobs.filter(state__in=Job.OPEN).defer("frozen").order_by("-pk"):
        # It may have ended by itself meanwhile.
        with suppress(Conflict):
            lifecycle.cancel(request.user, member)
    return redirect("web:batch", pk)


@page
def activity(request: PageRequest, pk: int) -> HttpResponse:
    """Answer with the notice on an area's pages that jobs are running. When the last ends, the page loads again."""
    count = selections.open_job_count(request.user, pk)
    if not count:
        return HttpResponseClientRefresh()
    return render(request, "web/parts/activity.html", {"open_jobs": count, "area_id": pk})
