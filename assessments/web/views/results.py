from collections.abc import Iterable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from assessments import exports
from assessments.accounts.models import Organisation
from assessments.accounts.roles import owns
from assessments.reports import notices
from assessments.reports.figures import charts
from assessments.reports.results import STATUS_NAMES, ResultPresenter, presenters_of, readable
from assessments.runs import results as stored
from assessments.runs.models import PluginRelease
from assessments.runs.review import reviews
from assessments.web import selections
from assessments.web.maps import panels
from assessments.web.views.base import page, paged, paged_uncounted, whole
from plugins.sdk import value_at

_ROWS_ON_RESULT, _ROWS_ON_PAGE = 12, 200


def find(request: Any, pk: int | None) -> ResultPresenter:
    return presenters_of([readable(request.user).light().find(request.user, pk=pk)])[0]


def charts_of(shown: ResultPresenter, names: Iterable[str] = ()) -> list[dict[str, Any]]:
    """Its charts, or those whose name starts with one of `names`, each with the address of its picture."""
    return [
        figure | {"url": reverse("web:result-chart", args=[shown.result.pk, number])}
        for number, figure in enumerate(shown.result.figures)
        if figure["kind"] in charts.KINDS and figure["name"].startswith(tuple(names) or "")
    ]


@page
def results(request: Any) -> HttpResponse:
    user, asked = request.user, request.GET
    found = readable(user).light() if asked.get("versions") else selections.current(user)
    plugins = PluginRelease.objects.order_by("name").values_list("name", flat=True).distinct()
    wanted = {
        "standing__plugin": asked.get("plugin"),
        "standing__organisation_id": whole(asked, "organisation"),
        "standing__area_id": whole(asked, "area"),
    }
    found = found.filter(**{column: value for column, value in wanted.items() if value})
    found = found.in_status(asked["status"]) if asked.get("status") else found
    found = found.stale() if asked.get("stale") else found
    listed = paged_uncounted(request, found.order_by("-pk"))
    context = {
        "page": listed,
        "results": presenters_of(listed),
        "plugins": plugins,
        "statuses": STATUS_NAMES,
        "organisations": Organisation.objects.exclude(role="auditor").order_by("name"),
    }
    return render(request, "web/results.html", context)


@page
def result(request: Any, pk: int) -> HttpResponse:
    shown = find(request, pk)
    row = shown.result
    row.refresh_from_db(fields=["input", "output", "figures"])
    versions = readable(request.user).light().filter(assessment=row.assessment_id).order_by("-version")
    context = {
        "shown": shown,
        "result": row,
        "is_owner": owns(request.user, row),
        "notices": notices.about_its_input(request.user, shown),
        "inherited_warnings": notices.inherited_warnings(shown),
        "map": panels.of_result(request.user, shown),
        "charts": charts_of(shown),
        "output": shown.outline("output", _ROWS_ON_RESULT),
        "input": shown.outline("input", _ROWS_ON_RESULT),
        "versions": presenters_of(versions[:20]),
        "steps": row.reviews.select_related("author").order_by("pk"),
        "actions": reviews.allowed_actions(request.user, row),
        "has_upstream": row.edges.filter(upstream__isnull=False).exists(),
        "files": stored.written_files(row),
        "tables": [(name, shown.schema("output").label_of(name)) for name in list(exports.tables_of(row))[1:]],
        "formats": list(exports.FORMATS),
    }
    return render(request, "web/result.html", context)


@page
def values(request: Any, pk: int, side: str) -> HttpResponse:
    """One place in the input or the output, in full."""
    shown, path = find(request, pk), request.GET.get("path", "")
    value, schema = value_at(shown.values_of(side), path), shown.schema(side)
    listed = paged(request, value if isinstance(value, list) else [], _ROWS_ON_PAGE)
    start = (listed.number - 1) * _ROWS_ON_PAGE
    part = shown.outliner(side, _ROWS_ON_PAGE).part(value, schema.at(path), path, start)
    context = {"shown": shown, "result": shown.result, "side": side, "part": part, "page": listed}
    return render(request, "web/values.html", context | {"title": schema.label_of(path) or shown.title})
