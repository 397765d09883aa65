"""The list of results, and the page of a result of any plugin."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from assessments import exports
from assessments.accounts.models import Organisation, Role, User
from assessments.accounts.roles import owns
from assessments.reports import notices
from assessments.reports.figures.stored import CHART_KINDS, StoredFigure
from assessments.reports.results import STATUS_NAMES, ResultPresenter, Side, presenters_of, readable
from assessments.runs.models import PluginRelease
from assessments.runs.results import written_files
from assessments.runs.review import reviews
from assessments.web import selections
from assessments.web.maps import panels
from assessments.web.requests import PageRequest, whole
from assessments.web.views.base import page, paged, paged_uncounted
from plugins.sdk import value_at

_ROWS_ON_RESULT = 12
_ROWS_ON_PAGE = 200
_MOST_VERSIONS = 20


def find(user: User, pk: int | None) -> ResultPresenter:
    """Return a result that the user may read, or refuse."""
    [shown] = presenters_of([readable(user).light().find(user, pk=pk)])
    return shown


def charts_of(shown: ResultPresenter | None, names: tuple[str, ...] = ("",)) -> list[StoredFigure]:
    """Return a result's charts, or those whose name starts with one of `names`, each with its picture's `url`."""
    if shown is None:
        return []
    return [
        figure | {"url": reverse("web:result-chart", args=[shown.result.pk, number])}
        for number, figure in enumerate(shown.result.figures)
        if figure["kind"] in CHART_KINDS and figure["name"].startswith(names)
    ]


@page
def results(request: PageRequest) -> HttpResponse:
    asked = request.GET
    if asked.get("versions"):
        found = readable(request.user).light()
    else:
        found = selections.latest_results(request.user)
    filters = {
        "standing__plugin": asked.get("plugin"),
        "standing__organisation_id": whole(asked, "organisation"),
        "standing__area_id": whole(asked, "area"),
    }
    found = found.filter(**{column: value for column, value in filters.items() if value})
    if status := asked.get("status"):
        found = found.in_status(status)
    if asked.get("stale"):
        found = found.stale()
    listed = paged_uncounted(request, found.order_by("-pk"))
    context = {
        "page": listed,
        "results": presenters_of(listed),
        "plugins": PluginRelease.objects.order_by("name").values_list("name", flat=True).distinct(),
        "statuses": STATUS_NAMES,
        "organisations": Organisation.objects.exclude(role=Role.AUDITOR).order_by("name"),
    }
    return render(request, "web/results.html", context)


@page
def result(request: PageRequest, pk: int) -> HttpResponse:
    user = request.user
    shown = find(user, pk)
    row = shown.result
    # One query for the large columns, and not one for each.
    row.refresh_from_db(fields=["input", "output", "figures", "dutch"])
    versions = readable(user).light().filter(assessment=row.assessment_id).order_by("-version")
    output_schema = shown.schema("output")
    table_names = [name for name in exports.tables_of(row) if name != exports.SUMMARY]
    context = {
        "shown": shown,
        "result": row,
        "is_owner": owns(user, row),
        "notices": notices.about_its_input(user, shown),
        "inherited_warnings": notices.inherited_warnings(shown),
        "map": panels.of_result(user, shown),
        "charts": charts_of(shown),
        "output": shown.outline("output", _ROWS_ON_RESULT),
        "input": shown.outline("input", _ROWS_ON_RESULT),
        "versions": presenters_of(versions[:_MOST_VERSIONS]),
        "steps": row.reviews.select_related("author").order_by("pk"),
        "actions": reviews.allowed_actions(user, row),
        "has_upstream": row.edges.filter(upstream__isnull=False).exists(),
        "files": written_files(row),
        "tables": [(name, output_schema.label_of(name)) for name in table_names],
        "formats": list(exports.FORMATS),
    }
    return render(request, "web/result.html", context)


@page
def values(request: PageRequest, pk: int, side: Side) -> HttpResponse:
    """Show one place in the input or the output in full. A long list takes several pages."""
    shown = find(request.user, pk)
    path = request.GET.get("path", "")
    value = value_at(shown.values_of(side), path)
    schema = shown.schema(side)
    rows = []
    if isinstance(value, list):
        rows = value
    listed = paged(request, rows, _ROWS_ON_PAGE)
    first_row = (listed.number - 1) * _ROWS_ON_PAGE
    context = {
        "shown": shown,
        "result": shown.result,
        "side": side,
        "title": schema.label_of(path) or shown.title,
        "part": shown.outliner(side, _ROWS_ON_PAGE).part(value, schema.at(path), path, first_row),
        "page": listed,
    }
    return render(request, "web/values.html", context)
