"""What the pages link to or load: pictures, map data and files."""

from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page

from assessments import exports
from assessments.audit.bundles import bundle_writer
from assessments.common.errors import NotFound
from assessments.register import files
from assessments.register.models import StoredFile
from assessments.reports import pdf
from assessments.reports.figures import charts, classes, layers
from assessments.reports.schemas import in_language
from assessments.runs.models import Result
from assessments.web.maps import features, grids
from assessments.web.maps.viewport import Viewport
from assessments.web.views.base import page, whole

_GEOJSON = "application/geo+json"
# A result never changes, so its pictures may be kept. Vary: Cookie keeps users and languages apart.
_kept = cache_control(private=True, max_age=3600)


def _result(request: Any, pk: int) -> Result:
    return Result.objects.light().find(request.user, pk=pk)


def _figure(result: Result, number: int, kinds: tuple[str, ...]) -> dict[str, Any]:
    if number >= len(result.figures) or result.figures[number]["kind"] not in kinds:
        raise NotFound(_("This result has no such figure."))
    return result.figures[number]


@page
@_kept
def chart(request: Any, pk: int, number: int) -> HttpResponse:
    picture = charts.svg(_figure(_result(request, pk), number, charts.KINDS))
    policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
    return HttpResponse(picture, "image/svg+xml", headers={"Content-Security-Policy": policy})


@page
@gzip_page
def result_layer(request: Any, pk: int, number: int) -> HttpResponse:
    result = _result(request, pk)
    figure, view = _figure(result, number, layers.KINDS), Viewport.of(request)
    if figure["kind"] != "grid":
        found = features.neighbourhoods(request.user, view, result, figure, in_language(figure["title"]))
        return HttpResponse(features.collection(found), _GEOJSON)
    file = layers.grid_file(result, figure)
    if file is None:
        raise NotFound(_("This result has no such figure."))
    return HttpResponse(grids.png(file.sha256, file.name, classes.of_figure(figure), view), "image/png")


@page
@gzip_page
def register_layer(request: Any, name: str) -> HttpResponse:
    if name not in features.REGISTER_LAYERS:
        raise NotFound(_("There is no such page."))
    found = features.REGISTER_LAYERS[name](request.user, Viewport.of(request), whole(request.GET, "of"))
    return HttpResponse(features.collection(found), _GEOJSON)


@page
def report(request: Any, pk: int) -> HttpResponse:
    return pdf.download(request.user, pk)


@page
def bundle(request: Any, pk: int) -> HttpResponseBase:
    return bundle_writer.download(request.user, _result(request, pk))


@page
def table(request: Any, pk: int) -> HttpResponse:
    return exports.download(_result(request, pk), request.GET.get("table", ""), request.GET.get("format", ""))


@page
def file(request: Any, pk: int) -> HttpResponseBase:
    return files.download(StoredFile.objects.find(request.user, pk=pk))
