"""The overview: the national map and FN curve, and what needs the user's attention."""

from django.http import HttpResponse
from django.shortcuts import render

from assessments.register.models import Kind
from assessments.reports.results import presenters_of
from assessments.runs.review import inbox
from assessments.standing.reviewable import Status
from assessments.web import selections
from assessments.web.purpose_built import panels
from assessments.web.purpose_built.results import national_risk
from assessments.web.requests import PageRequest
from assessments.web.views.base import page
from assessments.web.views.results import charts_of

_MOST_LISTED = 4


@page
def home(request: PageRequest) -> HttpResponse:
    user = request.user
    national = national_risk(user)
    stale = selections.own_results(user).stale()
    failed = selections.unmended_jobs(user)
    context = {
        "map": panels.national(user),
        "has_areas": selections.records(user, Kind.AREA).exists(),
        "national": national,
        "national_charts": charts_of(national, ("fn_curve",)),
        "review_count": len(inbox.waiting_for(user)),
        "rejected_count": selections.own_results(user).in_status(Status.REJECTED).count(),
        "stale_count": stale.count(),
        "stale": presenters_of(stale.order_by("-pk")[:_MOST_LISTED]),
        "failed_count": failed.count(),
        "failed": failed.order_by("-pk")[:_MOST_LISTED],
    }
    return render(request, "web/purpose_built/home.html", context)
