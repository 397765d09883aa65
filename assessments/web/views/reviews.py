"""The inbox of a province, the buttons of a review, and the page that asks once before an approval."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.common.errors import Conflict
from assessments.register.models import Revision
from assessments.reports import notices
from assessments.reports.results import presenters_of, readable
from assessments.runs.models import Result, Setup
from assessments.runs.review import approvals, inbox, reviews
from assessments.runs.review.basis import Basis, Work
from assessments.web import addresses
from assessments.web.requests import Context, PageRequest
from assessments.web.views.base import action, page, paged, reasons
from plugins.sdk import BadInput, Message

_LONGEST_REASON = 4000
_NO_STEP = Message(
    "choose submit, approve or reject, with a reason of at most {longest} characters",
    "kies submit, approve of reject, met een reden van hoogstens {longest} tekens",
    longest=_LONGEST_REASON,
)


@page
def waiting(request: PageRequest) -> HttpResponse:
    user = request.user
    listed = paged(request, inbox.waiting_for(user))
    results = readable(user).light().filter(pk__in=[step.result_id for step in listed]).order_by("pk")
    revisions = Revision.objects.visible_to(user).filter(pk__in=[step.revision_id for step in listed])
    revisions = revisions.with_status().select_related("record", "organisation", "author").defer("geometry", "data")
    setups = Setup.objects.visible_to(user).filter(pk__in=[step.setup_id for step in listed]).order_by("pk")
    context = {
        "page": listed,
        "results": presenters_of(results),
        "revisions": revisions,
        "removals": setups.select_related("assessment__subject", "organisation", "author").defer("parameters"),
    }
    return render(request, "web/reviews.html", context)


@action
def review_result(request: PageRequest, pk: int) -> HttpResponse:
    return _take_step(request, Result.objects.light().find(request.user, pk=pk), reverse("web:result", args=[pk]))


@action
def review_revision(request: PageRequest, pk: int) -> HttpResponse:
    revision = Revision.objects.find(request.user, pk=pk)
    return _take_step(request, revision, f"{addresses.of_record(revision.record)}?revision={revision.number}")


@action
def review_removal(request: PageRequest, pk: int) -> HttpResponse:
    setup = Setup.objects.find(request.user, pk=pk)
    return _take_step(request, setup, reverse("web:assessment", args=[setup.assessment_id]))


def _take_step(request: PageRequest, work: Work, address: str) -> HttpResponse:
    """Take the step and go to the work's page at `address`, or first show what an approval covers."""
    given = request.POST
    step = given.get("action", "")
    reason = given.get("reason", "")
    confirmations = {"submit": _("Submitted for review."), "approve": _("Approved."), "reject": _("Rejected.")}
    if step not in confirmations or len(reason) > _LONGEST_REASON:
        raise BadInput(_NO_STEP)
    if step == "approve" and "ask" in given:
        return _ask(request, work, address)
    try:
        taken = reviews.review(
            request.user, work, step, reason, with_upstream="with_upstream" in given, seen=given.get("seen")
        )
    except Conflict as conflict:
        if "seen" not in given:
            raise
        # The question was the answer to a button, so there is no going back to it.
        messages.error(request, reasons(conflict)[0])
        return redirect(address)
    messages.success(request, confirmations[step])
    if step == "approve" and taken.stale:
        messages.success(request, _("It was stale, and the approval records that."))
    return redirect(address)


def _ask(request: PageRequest, work: Work, address: str) -> HttpResponse:
    """Show all that an approval covers, and ask whether to go on."""
    user = request.user
    reviews.check_step(user, work, "approve", Basis.of([work]))
    approval = approvals.approval_of(user, work)
    if approval.obstacle:
        raise Conflict(approval.obstacle)
    presenters = presenters_of(one.result for one in approval.upstream)
    context: Context = {
        "approval": approval,
        "upstream": list(zip(approval.upstream, presenters, strict=True)),
        "included_count": sum(one.included for one in approval.upstream),
        "with_upstream": "with_upstream" in request.POST,
        "reason": request.POST.get("reason", ""),
        "address": address,
    }
    if isinstance(work, Result):
        [shown] = presenters_of(readable(user).light().filter(pk=work.pk))
        context["shown"] = shown
        context["notices"] = notices.about_its_input(user, shown) + notices.inherited_warnings(shown)
    elif isinstance(work, Revision):
        context["revision"] = work
    else:
        context["setup"] = work
    return render(request, "web/approval.html", context)
