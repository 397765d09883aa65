"""What the pages link to or load: pictures, map data and files."""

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
from assessments.reports.figures.stored import CHART_KINDS, LAYER_KINDS, StoredFigure, figures_of, is_grid
from assessments.runs.models import Result
from assessments.web.maps import features, grids
from assessments.web.maps.viewport import Viewport
from assessments.web.requests import PageRequest
from assessments.web.views.base import page

GEOJSON = "application/geo+json"
# An SVG that is opened by itself may style itself, and nothing else.
_PICTURE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def _result(request: PageRequest, pk: int) -> Result:
    return Result.objects.light().find(request.user, pk=pk)


def _figure(result: Result, number: int, kinds: tuple[str, ...]) -> StoredFigure:
    figures = figures_of(result)
    if number >= len(figures) or figures[number]["kind"] not in kinds:
        raise NotFound(_("This result has no such figure."))
    return figures[number]


# A result never changes, so its pictures may be kept. Vary: Cookie keeps users and languages apart.
@page
@cache_control(private=True, max_age=3600)
def chart(request: PageRequest, pk: int, number: int) -> HttpResponse:
    picture = charts.svg(_figure(_result(request, pk), number, CHART_KINDS))
    return HttpResponse(picture, "image/svg+xml", headers={"Content-Security-Policy": _PICTURE_POLICY})


@page
@gzip_page
def result_layer(request: PageRequest, pk: int, number: int) -> HttpResponse:
    """Answer with the part of a result's layer that is in view: neighbourhoods as GeoJSON, or a grid as PNG."""
    result = _result(request, pk)
    figure = _figure(result, number, LAYER_KINDS)
    view = Viewport.of(request)
    if not is_grid(figure):
        return HttpResponse(features.collection(features.neighbourhoods(request.user, view, result, figure)), GEOJSON)
    grid = layers.grid_file(result, figure)
    if grid is None:
        raise NotFound(_("This result has no such figure."))
    return HttpResponse(grids.png(grid.sha256, grid.name, classes.of_figure(figure), view), "image/png")


@page
def report(request: PageRequest, pk: int) -> HttpResponse:
    return pdf.download(request.user, pk)


@page
def bundle(request: PageRequest, pk: int) -> HttpResponseBase:
    return bundle_writer.download(request.user, _result(request, pk))


@page
def table(request: PageRequest, pk: int) -> HttpResponse:
    return exports.download(_result(request, pk), request.GET.get("table", ""), request.GET.get("format", ""))


@page
def file(request: PageRequest, pk: int) -> HttpResponseBase:
    return files.download(StoredFile.objects.find(request.user, pk=pk))
