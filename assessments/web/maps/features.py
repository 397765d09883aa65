"""GeoJSON whose properties say how to draw a feature and what its pop-up tells. See map.js."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.contrib.gis.db.models.functions import Area
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.register.models import Kind
from assessments.reports import numbers
from assessments.reports.figures import classes, layers
from assessments.reports.figures.stored import StoredFigure
from assessments.reports.schemas import JsonObject, label_text
from assessments.reports.units import PER_YEAR, unit_name
from assessments.runs.models import Result
from assessments.web import selections
from assessments.web.maps.viewport import Viewport

Feature = tuple[str, JsonObject]
"""A shape as GeoJSON text, and its properties."""

_WITHOUT_CLASS = -1


class DrawnRecord(NamedTuple):
    """A record in view. `shape` is GeoJSON text, and `value` is the further column that was asked for."""

    pk: int
    shape: str
    title: str
    url: str
    value: float | None = None


def collection(features: Iterable[Feature]) -> str:
    """Write a FeatureCollection. Of features with one shape only the highest class is sent, which bounds their number.

    PostGIS has written the shapes, so they are not parsed again.
    """
    highest: dict[str, JsonObject] = {}
    for shape, properties in features:
        if shape not in highest or _rank(properties) > _rank(highest[shape]):
            highest[shape] = properties
    written = [
        f'{{"type":"Feature","geometry":{shape},"properties":{json.dumps(properties)}}}'
        for shape, properties in sorted(highest.items(), key=_height_in_the_pile)
    ]
    return f'{{"type":"FeatureCollection","features":[{",".join(written)}]}}'


def _rank(properties: JsonObject) -> int:
    return properties.get("rank", _WITHOUT_CLASS)


def _height_in_the_pile(feature: Feature) -> int:
    """Polygons keep their order. On them lie lines and points, the highest class on top."""
    shape, properties = feature
    # PostGIS writes the type first.
    if "Polygon" in shape[:24]:
        return _WITHOUT_CLASS - 1
    return _rank(properties)


class Painter:
    """Gives a feature the colour of its value's class. It looks up its words once, since a layer has thousands."""

    def __init__(self, scale: classes.Classes, label: str, no_value: str) -> None:
        self.scale = scale
        self.label = label
        self.no_value = no_value
        self.colours = scale.colours
        self.unit = unit_name(scale.unit)
        self.stale = _("stale")

    def properties(self, title: str, value: float | None, is_stale: bool = False) -> JsonObject:
        if value is None:
            return {"title": title, "text": self.no_value, "colour": classes.NO_VALUE}
        text = f"{self.label}: {self._written(value)} {self.unit}".rstrip()
        if is_stale:
            text += f" ({self.stale})"
        rank = self.scale.index(value)
        return {"title": title, "text": text, "colour": self.colours[rank], "rank": rank}

    def _written(self, value: float) -> str:
        if self.scale.unit == PER_YEAR:
            return numbers.probability(value)
        return numbers.number(value)


def records_in_view(user: User, view: Viewport, kind: Kind, *value_column: str, **among: object) -> list[DrawnRecord]:
    """Return the records of a kind that lie in view and pass the filters `among`."""
    # The largest first, so that a ring does not cover a polder inside it.
    rows = view.cut(selections.records(user, kind).filter(**among)).order_by(Area("geometry").desc())
    # Reversing an address for each of thousands of records would take longer than the query.
    folder = reverse(f"web:{kind}", args=[0]).removesuffix("0")
    columns = rows.values_list("record", "shape", "record__code", "name", *value_column)
    return [
        DrawnRecord(pk, shape, _title(name, code), f"{folder}{pk}", *value) for pk, shape, code, name, *value in columns
    ]


def _title(name: str, code: str) -> str:
    if not name or name == code:
        return code
    return f"{name} ({code})"


def outline(user: User, view: Viewport, area_id: int | None) -> Iterator[Feature]:
    """Yield the boundary of an area."""
    for area in records_in_view(user, view, Kind.AREA, record=area_id):
        yield area.shape, {"title": area.title, "url": area.url, "look": "outline"}


def breaches(user: User, view: Viewport, area_id: int | None) -> Iterator[Feature]:
    """Yield the breach of each of an area's scenarios."""
    return _as_breaches(records_in_view(user, view, Kind.SCENARIO, record__area=area_id))


def breach(user: User, view: Viewport, scenario_id: int | None) -> Iterator[Feature]:
    """Yield the breach of one scenario."""
    return _as_breaches(records_in_view(user, view, Kind.SCENARIO, record=scenario_id))


def _as_breaches(scenarios: list[DrawnRecord]) -> Iterator[Feature]:
    text = _("Breach")
    for scenario in scenarios:
        yield scenario.shape, {"title": scenario.title, "text": text, "url": scenario.url, "look": "breach"}


def neighbourhoods(user: User, view: Viewport, result: Result, figure: StoredFigure) -> Iterator[Feature]:
    """Yield the neighbourhoods in view, coloured as one of the result's layers says."""
    revision = layers.neighbourhood_set(user, result)
    if revision is None:
        return
    by_code = layers.neighbourhood_values(result, figure)
    painter = Painter(classes.of_figure(figure), label_text(figure["title"]), _("no value"))
    for shape, code, name in view.cut(revision.neighbourhoods.all()).values_list("shape", "code", "name"):
        yield shape, painter.properties(_title(name, code), by_code.get(code))
