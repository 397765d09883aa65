from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from assessments.register.models import Revision
from assessments.reports.results import describe, readable
from assessments.runs import reviews
from assessments.runs.models import Result
from assessments.web.templatetags.portal import page as page_of
from assessments.web.views.base import action, page, paged
from plugins.sdk import BadInput

_MOST_REASON = 4000


@page
def waiting(request: Any) -> HttpResponse:
    listed = paged(request, reviews.waiting_for(request.user).order_by("pk"))
    results = readable(request.user).light().filter(pk__in=[event.result_id for event in listed]).order_by("pk")
    revisions = Revision.objects.visible_to(request.user).filter(pk__in=[event.revision_id for event in listed])
    revisions = revisions.with_status().select_related("record", "organisation", "author").defer("geometry", "data")
    return render(request, "web/reviews.html", {"page": listed, "results": describe(results), "revisions": revisions})


def _take_step(request: Any, work: reviews.Work) -> None:
    step, reason = request.POST.get("action", ""), request.POST.get("reason", "")
    told = {"submit": _("Submitted for review."), "approve": _("Approved."), "reject": _("Rejected.")}
    if step not in told or len(reason) > _MOST_REASON:
        raise BadInput(f"choose submit, approve or reject, with a reason of at most {_MOST_REASON} characters")
    reviews.review(request.user, work, step, reason, with_upstream="with_upstream" in request.POST)
    messages.success(request, told[step])


@action
def review_result(request: Any, pk: int) -> HttpResponse:
    _take_step(request, Result.objects.light().find(request.user, pk=pk))
    return redirect("web:result", pk)


@action
def review_revision(request: Any, pk: int) -> HttpResponse:
    revision = Revision.objects.find(request.user, pk=pk)
    _take_step(request, revision)
    return redirect(f"{page_of(revision.record)}?revision={revision.number}")
