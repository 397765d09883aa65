"""The map on a page: the layers to choose from, their legends, and where it opens."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import shapely
from django.conf import settings
from django.contrib.gis.db.models import Extent
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.common.errors import Refusal, StoreFailure
from assessments.register.geometry import to_crs84
from assessments.register.models import Kind, Revision
from assessments.reports.figures import classes, layers
from assessments.reports.figures.layers import Bounds
from assessments.reports.results import ResultPresenter
from assessments.reports.schemas import in_language
from assessments.reports.vocabulary import unit_name
from assessments.web import selections
from assessments.web.maps import grids
from assessments.web.maps.viewport import MOST_ZOOM

_NETHERLANDS = (10_000, 305_000, 280_000, 620_000)


@dataclass
class Layer:
    title: str
    unit: str
    legend: list[tuple[str, str]]
    features: list[str] = field(default_factory=list)
    grid: str = ""
    has_breaches: bool = False
    source: ResultPresenter | None = None


@dataclass
class Panel:
    layers: list[Layer]
    rd_bounds: Bounds

    @property
    def settings(self) -> dict[str, Any]:
        west, south, east, north = to_crs84(shapely.box(*self.rd_bounds)).bounds
        return {
            "tiles": settings.MAP_TILES,
            "attribution": settings.MAP_ATTRIBUTION,
            "mostZoom": MOST_ZOOM,
            "bounds": [[south, west], [north, east]],
            "layers": [{"features": layer.features, "grid": layer.grid} for layer in self.layers],
            "words": {"zoomIn": _("Zoom in"), "zoomOut": _("Zoom out")},
        }


def _register(name: str, record: int | None = None) -> str:
    return reverse("web:register-layer", args=[name]) + (f"?of={record}" if record else "")


def _extent(rows: Any) -> Bounds | None:
    return rows.aggregate(box=Extent("geometry"))["box"]


def _around(boxes: Iterable[Bounds | None]) -> Bounds | None:
    found = [shapely.box(*box) for box in boxes if box]
    return tuple(shapely.total_bounds(found)) if found else None


def _probability_layer(title: str, features: list[str]) -> Layer:
    return Layer(title, _("per year"), classes.PROBABILITY.legend(_("no result")), features)


def national(user: Any) -> Panel:
    risk = Layer(_("Highest LIR"), _("per year"), classes.LIR.legend(_("no result")), [_register("highest-lir")])
    both = [_register("flood-probability"), _register("sections")]
    extent = _extent(selections.records(user, Kind.AREA))
    return Panel([_probability_layer(_("Probability of flooding or failure"), both), risk], extent or _NETHERLANDS)


def _of_result(user: Any, shown: ResultPresenter, names: Iterable[str] = ()) -> list[tuple[Layer, dict[str, Any]]]:
    """Each with its figure."""
    result, area = shown.result, shown.result.assessment.area_id
    figures = [one for one in result.figures if one["kind"] in layers.KINDS and (not names or one["name"] in names)]
    if any(one["kind"] != "grid" for one in figures) and layers.neighbourhood_set(user, result) is None:
        figures = [one for one in figures if one["kind"] == "grid"]
    subject = result.assessment.subject
    is_flood = subject and subject.kind == Kind.SCENARIO
    breaches = _register("breach", subject.pk) if is_flood else _register("breaches", area)
    context = [_register("outline", area), breaches] if area else []
    found = []
    for figure in figures:
        url, is_grid = (
            reverse("web:result-layer", args=[result.pk, result.figures.index(figure)]),
            figure["kind"] == "grid",
        )
        legend = classes.of_figure(figure).legend("" if is_grid else _("no value"))
        sources = (context, url) if is_grid else ([url, *context], "")
        found.append(
            (
                Layer(in_language(figure["title"]), unit_name(figure["unit"]), legend, *sources, bool(area), shown),
                figure,
            )
        )
    return found


def _bounds(user: Any, shown: ResultPresenter, figure: dict[str, Any], if_damaged: Bounds | None = None) -> Bounds | None:
    if figure["kind"] != "grid":
        revision = layers.neighbourhood_set(user, shown.result)
        return _extent(revision.neighbourhoods) if revision else None
    file = layers.grid_file(shown.result, figure)
    try:
        return grids.bounds(file.sha256, file.name) if file else None
    except StoreFailure:
        return if_damaged  # The page's numbers still stand, and the map says that its layer failed.
    except Refusal:
        return None


def of_result(user: Any, shown: ResultPresenter) -> Panel | None:
    found = _of_result(user, shown)
    bounds = _bounds(user, shown, found[0][1], if_damaged=_NETHERLANDS) if found else None
    return Panel([layer for layer, _figure in found], bounds) if bounds else None


def _levees(area: int) -> Layer:
    return _probability_layer(
        _("Failure probability of the sections"), [_register(n, area) for n in ("outline", "sections")]
    )


def of_section(section: Revision) -> Panel | None:
    return Panel([_levees(section.record.home_area_id)], section.geometry.extent) if section.geometry else None


def of_area(user: Any, area: Revision, risk: ResultPresenter | None, floods: dict[str, ResultPresenter]) -> Panel | None:
    """`floods` are the consequences of its scenarios, by the scenario's name."""
    drawn = [(layer, risk, figure) for layer, figure in _of_result(user, risk)] if risk else []
    for name, flood in floods.items():
        for layer, figure in _of_result(user, flood, ("depth", "mortality")):
            layer.title = f"{name}: {layer.title}"
            drawn.append((layer, flood, figure))
    members = selections.records(user, Kind.SCENARIO, Kind.SECTION).filter(record__area=area.record_id)
    own = [area.geometry.extent if area.geometry else None, _extent(members)]
    bounds = _around([*own, *(_bounds(user, shown, figure) for _layer, shown, figure in drawn[:1])])
    listed = [layer for layer, _shown, _figure in drawn]
    if members.filter(kind=Kind.SECTION, geometry__isnull=False).exists():
        listed.insert(1 if risk else 0, _levees(area.record_id))
    has_breaches = members.filter(kind=Kind.SCENARIO, geometry__isnull=False).exists()
    plain = Layer(_("Area"), "", [], [_register(n, area.record_id) for n in ("outline", "breaches")], "", has_breaches)
    return Panel(listed or [plain], bounds) if bounds else None
