"""The list of areas, and the search by name or code."""

from django.http import HttpResponse
from django.shortcuts import render

from assessments.accounts.models import User
from assessments.common.conditions import among_few
from assessments.register.models import Kind, Revision, RevisionQuerySet
from assessments.reports.results import presenters_of
from assessments.runs.models import Result
from assessments.web import selections
from assessments.web.requests import Context, PageRequest
from assessments.web.views.base import page, paged

_LONGEST_SEARCH = 200
_MOST_RESULTS_FOUND = 10
_AREAS_ON_PAGE = 100


def _listed(user: User, *kinds: Kind) -> RevisionQuerySet:
    records = selections.records(user, *kinds).with_status().defer("geometry", "findings")
    return records.select_related("record__area", "organisation").order_by("kind", "record__code", "pk")


@page
def search(request: PageRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:_LONGEST_SEARCH]
    context: Context = {"text": text}
    if text:
        records = _listed(request.user, Kind.AREA, Kind.SCENARIO, Kind.SECTION).defer("data")
        record_matches = among_few(Revision.objects.matching(text).values("pk"))
        context["page"] = paged(request, records.filter(record_matches))
        result_matches = among_few(Result.objects.filter(setup__name__icontains=text).values("pk"))
        results = selections.latest_results(request.user).filter(result_matches).order_by("-pk")
        context["results"] = presenters_of(results[:_MOST_RESULTS_FOUND])
    return render(request, "web/search.html", context)


@page
def areas(request: PageRequest) -> HttpResponse:
    in_order = sorted(_listed(request.user, Kind.AREA), key=lambda area: selections.natural_order(area.record.code))
    return render(request, "web/areas.html", {"page": paged(request, in_order, _AREAS_ON_PAGE)})
