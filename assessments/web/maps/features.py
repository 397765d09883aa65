"""GeoJSON whose properties say how to draw a feature and what its pop-up tells. See map.js."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from django.contrib.gis.db.models.functions import Area
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.audit import coverage_1_0_0
from assessments.register.models import Kind
from assessments.reports import numbers
from assessments.reports.figures import classes, layers
from assessments.reports.vocabulary import unit_name
from assessments.runs.models import Result
from assessments.web import selections
from assessments.web.maps.viewport import Viewport

Feature = tuple[str, dict[str, Any]]


def collection(features: Iterable[Feature]) -> str:
    """Of features with one shape only the highest class is sent, so the view bounds their number.

    PostGIS has written the shapes, so they are not parsed again.
    """
    highest: dict[str, dict[str, Any]] = {}
    for shape, told in features:
        if shape not in highest or told.get("rank", -1) > highest[shape].get("rank", -1):
            highest[shape] = told
    listed = sorted(highest.items(), key=_height_in_the_pile)
    written = (f'{{"type":"Feature","geometry":{shape},"properties":{json.dumps(told)}}}' for shape, told in listed)
    return f'{{"type":"FeatureCollection","features":[{",".join(written)}]}}'


def _height_in_the_pile(feature: Feature) -> int:
    """Polygons keep their order. On them lie lines and points, the highest class on top."""
    shape, told = feature
    return -2 if "Polygon" in shape[:24] else told.get("rank", -1)


class _Painter:
    def __init__(self, scale: classes.Classes, label: str, no_value: str) -> None:
        self.scale, self.colours, self.label, self.no_value = scale, scale.colours, label, no_value
        self.unit, self.stale = unit_name(scale.unit), _("stale")
        self.write = numbers.probability if scale.unit == "1/year" else numbers.number

    def __call__(self, title: str, value: float | None, is_stale: bool = False) -> dict[str, Any]:
        if value is None:
            return {"title": title, "text": self.no_value, "colour": classes.NO_VALUE}
        rank, note = self.scale.index(value), f" ({self.stale})" if is_stale else ""
        text = f"{self.label}: {self.write(value)} {self.unit}{note}".rstrip()
        return {"title": title, "text": text, "colour": self.colours[rank], "rank": rank}


def _records(user: Any, view: Viewport, kind: Kind, among: dict[str, Any], *more: str) -> Iterator[tuple[Any, ...]]:
    """Each one's id, shape, title and page, and more of its columns."""
    # The largest first, so that a ring does not cover a polder inside it.
    rows = view.cut(selections.records(user, kind).filter(**among)).order_by(Area("geometry").desc())
    folder = reverse(f"web:{kind}", args=[0]).removesuffix("0")
    for pk, shape, code, name, *rest in rows.values_list("record", "shape", "record__code", "name", *more):
        yield pk, shape, name if name == code else f"{name} ({code})", f"{folder}{pk}", *rest


def _area_values(user: Any, area_ids: list[int], plugin: str, output: str) -> dict[int, tuple[float | None, bool]]:
    main = selections.counting(user).filter(assessment__plugin=plugin, assessment__variant="")
    ranked = selections.in_rising_precedence(user, main.filter(assessment__subject__in=area_ids))
    rows = ranked.values_list("assessment__subject", f"output__{output}", "stale_reason")
    return {area: (value, stale_reason is not None) for area, value, stale_reason in rows}


def flood_probabilities(user: Any, view: Viewport, area: int | None) -> Iterator[Feature]:
    """An assembly with gaps gives no probability, and the registered one does not stand in for it."""
    areas = list(_records(user, view, Kind.AREA, {}, "data__flood_probability"))
    assembled = _area_values(user, [area[0] for area in areas], "assembly", "flood_probability")
    paint = _Painter(classes.PROBABILITY, _("Flood probability"), _("no result"))
    for pk, shape, title, url, stated in areas:
        yield shape, paint(title, *assembled.get(pk, (stated, False))) | {"url": url}


def highest_lir(user: Any, view: Viewport, area: int | None) -> Iterator[Feature]:
    areas = list(_records(user, view, Kind.AREA, {}))
    found = _area_values(user, [area[0] for area in areas], "individual_risk", "max_lir")
    paint = _Painter(classes.LIR, _("Highest LIR"), _("no result"))
    has_gaps = Q(output__verdict="incomplete") | coverage_1_0_0.WITH_GAPS
    with_gaps = selections.counting(user).filter(has_gaps, assessment__plugin="individual_risk")
    incomplete = set(with_gaps.filter(assessment__variant="").values_list("assessment__subject", flat=True))
    for pk, shape, title, url in areas:
        told = paint(title, *found.get(pk, (None, False))) | {"url": url}
        if pk in incomplete:
            told["text"] += " · " + _("Incomplete: some neighbourhoods were not simulated")
        yield shape, told


def outline(user: Any, view: Viewport, area: int | None) -> Iterator[Feature]:
    for _pk, shape, title, url in _records(user, view, Kind.AREA, {"record": area}):
        yield shape, {"title": title, "url": url, "look": "outline"}


def sections(user: Any, view: Viewport, area: int | None) -> Iterator[Feature]:
    rows = list(_records(user, view, Kind.SECTION, {"record__area": area} if area else {}))
    found = selections.section_probabilities(user, assessment__subject__in=[row[0] for row in rows])
    paint = _Painter(classes.PROBABILITY, _("Highest failure probability"), _("no result"))
    for pk, shape, title, url in rows:
        highest = max((value for value, _stale in found[pk] if value is not None), default=None)
        yield shape, paint(title, highest, any(is_stale for _value, is_stale in found[pk])) | {"url": url}


def _breaches(user: Any, view: Viewport, among: dict[str, Any]) -> Iterator[Feature]:
    text = _("Breach")
    for _pk, shape, title, url in _records(user, view, Kind.SCENARIO, among):
        yield shape, {"title": title, "text": text, "url": url, "look": "breach"}


def breaches(user: Any, view: Viewport, area: int | None) -> Iterator[Feature]:
    return _breaches(user, view, {"record__area": area})


def breach(user: Any, view: Viewport, scenario: int | None) -> Iterator[Feature]:
    return _breaches(user, view, {"record": scenario})


REGISTER_LAYERS = {
    "flood-probability": flood_probabilities,
    "highest-lir": highest_lir,
    "outline": outline,
    "sections": sections,
    "breaches": breaches,
    "breach": breach,
}


def neighbourhoods(user: Any, view: Viewport, result: Result, figure: dict[str, Any], label: str) -> Iterator[Feature]:
    revision = layers.neighbourhood_set(user, result)
    if revision is None:
        return
    found = layers.neighbourhood_values(result, figure)
    paint = _Painter(classes.of_figure(figure), label, _("no value"))
    for shape, code, name in view.cut(revision.neighbourhoods).values_list("shape", "code", "name"):
        yield shape, paint(f"{name} ({code})" if name and name != code else code, found.get(code))
