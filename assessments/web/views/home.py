from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from assessments.common.conditions import among_few
from assessments.register.models import Kind, Revision
from assessments.reports.results import presenters_of
from assessments.runs.models import Result
from assessments.runs.review import inbox
from assessments.standing.reviewable import Status
from assessments.web import selections
from assessments.web.maps import panels
from assessments.web.purpose_built.levees import natural_order
from assessments.web.views.base import page, paged
from assessments.web.views.results import charts_of

_MOST_LISTED = 4


@page
def home(request: Any) -> HttpResponse:
    user = request.user
    national = selections.national_risk(user)
    stale = selections.own_stale(user)
    failed = selections.unmended_jobs(user)
    context = {
        "map": panels.national(user),
        "has_areas": selections.records(user, Kind.AREA).exists(),
        "national": national,
        "national_charts": charts_of(national, ("fn_curve",)) if national else [],
        "review_count": len(inbox.waiting_for(user)),
        "rejected_count": selections.own(user).in_status(Status.REJECTED).count(),
        "stale_count": stale.count(),
        "stale": presenters_of(stale.order_by("-pk")[:_MOST_LISTED]),
        "failed_count": failed.count(),
        "failed": failed.order_by("-pk")[:_MOST_LISTED],
    }
    return render(request, "web/home.html", context)


def _listed(request: Any, *kinds: Kind) -> Any:
    records = selections.records(request.user, *kinds).with_status().defer("geometry", "findings")
    return records.select_related("record__area", "organisation").order_by("kind", "record__code", "pk")


@page
def search(request: Any) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    records = _listed(request, Kind.AREA, Kind.SCENARIO, Kind.SECTION).defer("data")
    matching = Revision.objects.matching(text)
    found = records.filter(among_few(matching.values("pk"))) if text else records.none()
    titled = among_few(Result.objects.filter(setup__name__icontains=text).values("pk"))
    named = selections.current(request.user).filter(titled).order_by("-pk")[:10] if text else []
    return render(request, "web/search.html", {"text": text, "page": paged(request, found), "results": presenters_of(named)})


@page
def areas(request: Any) -> HttpResponse:
    found = sorted(_listed(request, Kind.AREA), key=lambda area: natural_order(area.record.code))
    return render(request, "web/areas.html", {"page": paged(request, found, 100)})
