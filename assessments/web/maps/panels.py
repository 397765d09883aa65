"""The map on a page: the layers to choose from, their legends, and where it opens."""

from collections.abc import Collection
from dataclasses import dataclass, field

import shapely
from django.conf import settings
from django.contrib.gis.db.models import Extent
from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.common.errors import Refusal, StoreFailure
from assessments.register.geometry import to_crs84
from assessments.register.models import Kind
from assessments.reports.figures import classes, layers
from assessments.reports.figures.layers import Bounds
from assessments.reports.figures.stored import LAYER_KINDS, StoredFigure, figures_of, is_grid
from assessments.reports.results import ResultPresenter
from assessments.reports.schemas import JsonObject, label_text
from assessments.reports.units import unit_name
from assessments.runs.models import Assessment
from assessments.web.addresses import of_register_layer
from assessments.web.maps import grids
from assessments.web.maps.viewport import MOST_ZOOM

NETHERLANDS = (10_000, 305_000, 280_000, 620_000)


@dataclass
class Layer:
    """One entry in a map's list of layers."""

    title: str
    unit: str
    legend: classes.Legend
    features: list[str] = field(default_factory=list)
    """The addresses of its GeoJSON, from the bottom up."""
    grid: str = ""
    """The address of its picture."""
    has_breaches: bool = False
    source: ResultPresenter | None = None
    """The result that it shows, of which `figure` is the declared layer."""
    figure: StoredFigure = field(default_factory=dict)


@dataclass
class Panel:
    """A map that opens on `rd_bounds`."""

    layers: list[Layer]
    rd_bounds: Bounds

    @property
    def settings(self) -> JsonObject:
        """What map.js needs."""
        west, south, east, north = to_crs84(shapely.box(*self.rd_bounds)).bounds
        return {
            "tiles": settings.MAP_TILES,
            "attribution": settings.MAP_ATTRIBUTION,
            "mostZoom": MOST_ZOOM,
            "bounds": [[south, west], [north, east]],
            "layers": [{"features": layer.features, "grid": layer.grid} for layer in self.layers],
            "words": {"zoomIn": _("Zoom in"), "zoomOut": _("Zoom out")},
        }


def of_result(user: User, shown: ResultPresenter) -> Panel | None:
    """Return the map of a result's own layers, or None if it has nothing to draw."""
    drawn = layers_of(user, shown)
    if not drawn:
        return None
    bounds = bounds_of(user, drawn[0], if_damaged=NETHERLANDS)
    if bounds is None:
        return None
    return Panel(drawn, bounds)


def layers_of(user: User, shown: ResultPresenter, names: Collection[str] = ()) -> list[Layer]:
    """Return the layers that a result declares: all, or those with these names."""
    figures = {
        number: figure
        for number, figure in enumerate(figures_of(shown.result))
        if figure["kind"] in LAYER_KINDS and (not names or figure["name"] in names)
    }
    needs_neighbourhoods = not all(map(is_grid, figures.values()))
    if needs_neighbourhoods and layers.neighbourhood_set(user, shown.result) is None:
        figures = {number: figure for number, figure in figures.items() if is_grid(figure)}
    return [_layer(shown, number, figure) for number, figure in figures.items()]


def _layer(shown: ResultPresenter, number: int, figure: StoredFigure) -> Layer:
    surroundings = _surroundings(shown.result.assessment)
    layer = Layer(
        label_text(figure["title"]),
        unit_name(figure["unit"]),
        classes.legend_of(figure),
        features=surroundings,
        has_breaches=bool(surroundings),
        source=shown,
        figure=figure,
    )
    address = reverse("web:result-layer", args=[shown.result.pk, number])
    if is_grid(figure):
        layer.grid = address
    else:
        layer.features.insert(0, address)
    return layer


def _surroundings(assessment: Assessment) -> list[str]:
    """Return the addresses of its area's boundary and breaches. A scenario gets only its own breach."""
    if not assessment.area_id:
        return []
    boundary = of_register_layer("outline", assessment.area_id)
    subject = assessment.subject
    if subject and subject.kind == Kind.SCENARIO:
        return [boundary, of_register_layer("breach", subject.pk)]
    return [boundary, of_register_layer("breaches", assessment.area_id)]


def extent_of(rows: QuerySet[Model]) -> Bounds | None:
    """Return the box around the geometries of these rows."""
    return rows.aggregate(box=Extent("geometry"))["box"]


def bounds_of(user: User, layer: Layer, if_damaged: Bounds | None = None) -> Bounds | None:
    """Return the box around what a result's layer draws, or `if_damaged` if its stored grid cannot be read."""
    if layer.source is None:
        return None
    result = layer.source.result
    if not is_grid(layer.figure):
        revision = layers.neighbourhood_set(user, result)
        if revision is None:
            return None
        return extent_of(revision.neighbourhoods.all())
    file = layers.grid_file(result, layer.figure)
    if file is None:
        return None
    try:
        return grids.bounds(file.sha256, file.name)
    except StoreFailure:
        # The page's numbers still stand, and the map says that its layer failed.
        return if_damaged
    except Refusal:
        return None
