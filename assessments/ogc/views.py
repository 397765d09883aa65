"""The views of OGC API Features."""

from collections.abc import Callable
from typing import cast

import shapely
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ViewSet

from assessments.accounts.models import User
from assessments.api.negotiation import AnyAccept
from assessments.common.language import in_language
from assessments.ogc import schemas, totals
from assessments.ogc.catalogue import Collection
from assessments.ogc.features import as_features
from assessments.ogc.purpose_built import COLLECTIONS
from assessments.ogc.queries import CRS_LIST, Query
from assessments.ogc.schemas import GEOJSON, JSON, OPENAPI, OPERATIONS, SCHEMA
from assessments.register.geometry import CRS84, RD, to_crs84
from assessments.reports.schemas import JsonObject
from plugins.sdk import Message

_CONFORMANCE = [
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core",
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/geojson",
    "http://www.opengis.net/spec/ogcapi-features-2/1.0/conf/crs",
]


def _documented(method: Callable[..., Response]) -> Callable[..., Response]:
    """Describe a view in the portal's own API reference too."""
    operation = method.__name__
    responses = {(200, OPERATIONS[operation].media_type): OPERATIONS[operation].answer}
    parameters = [
        OpenApiParameter(one.pop("name"), one.pop("schema"), one.pop("in"), **one)
        for one in schemas.parameters_of(operation)
    ]
    return extend_schema(f"ogc_{operation}", parameters, responses=responses, tags=["ogc"])(method)


class Features(ViewSet):
    content_negotiation_class = AnyAccept

    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        super().initial(request, *args, **kwargs)
        if self.action in OPERATIONS:
            self.query = Query(request.query_params, OPERATIONS[self.action].parameters)

    @property
    def viewer(self) -> User:
        """Only someone who is signed in gets as far as a view."""
        return cast(User, self.request.user)

    def _answer(self, body: JsonObject) -> Response:
        media_type = OPERATIONS[self.action].media_type
        response = Response(body, content_type=media_type)
        if media_type == GEOJSON:
            response["Content-Crs"] = f"<{self.query.crs}>"
        return response

    def _link(self, rel: str, path: str, media_type: str = JSON) -> dict[str, str]:
        return {"href": self.request.build_absolute_uri(f"/ogc{path}"), "rel": rel, "type": media_type}

    def _self_link(self) -> dict[str, str]:
        return self._link("self", self.request.get_full_path().removeprefix("/ogc"), OPERATIONS[self.action].media_type)

    @_documented
    def landing(self, request: Request) -> Response:
        """The start of OGC API Features: give this address to a GIS."""
        links = [
            self._self_link(),
            self._link("service-desc", "/api", OPENAPI),
            self._link("conformance", "/conformance"),
            self._link("data", "/collections"),
        ]
        description = Message(
            "Areas, levee sections, breaches and neighbourhoods, with their current results.",
            "Gebieden, dijkvakken, bressen en buurten, met hun actuele resultaten.",
        )
        return self._answer({"title": "Riskportal", "description": in_language(description), "links": links})

    @_documented
    def api(self, request: Request) -> Response:
        """These routes in OpenAPI 3.0, which GIS clients read."""
        return self._answer(schemas.description(request.build_absolute_uri("/ogc")))

    @_documented
    def conformance(self, request: Request) -> Response:
        """The parts of the standard that this service follows."""
        return self._answer({"conformsTo": _CONFORMANCE})

    @_documented
    def collections(self, request: Request) -> Response:
        """The layers."""
        described = [self._described(collection) for collection in COLLECTIONS.values()]
        return self._answer({"collections": described, "links": [self._self_link()]})

    @_documented
    def collection(self, request: Request, collection: str) -> Response:
        """One layer, with the extent of the features that you may read."""
        return self._answer(self._described(_named(collection)))

    def _described(self, collection: Collection) -> JsonObject:
        path = f"/collections/{collection.name}"
        links = [
            self._link("self", path),
            self._link("items", f"{path}/items", GEOJSON),
            self._link("describedby", f"{path}/schema", SCHEMA),
        ]
        described: JsonObject = {
            "id": collection.name,
            "title": in_language(collection.title),
            "description": in_language(collection.description),
            "itemType": "feature",
            "crs": CRS_LIST,
            "storageCrs": RD,
        }
        if box := totals.extent(collection, self.viewer):
            described["extent"] = {"spatial": {"bbox": [_in_degrees(box)], "crs": CRS84}}
        return described | {"links": links}

    @_documented
    def feature_schema(self, request: Request, collection: str) -> Response:
        """The JSON Schema of a layer's features."""
        return self._answer(schemas.feature_schema(_named(collection)))

    @_documented
    def features(self, request: Request, collection: str) -> Response:
        """The features that you may read, in the order of their ids."""
        query = self.query
        chosen = _named(collection)
        matched = chosen.features(self.viewer, query.moment, query.area).filter(query.place)
        later = matched.filter(feature_id__gt=query.after).order_by("feature_id")
        # One row more than the page holds tells whether another page follows.
        rows = list(later[query.offset : query.offset + query.limit + 1])
        features = as_features(chosen, rows[: query.limit], self.viewer, query.moment, query.crs)
        links = [self._self_link()]
        if len(rows) > query.limit:
            links.append(self._next_link(collection, features[-1]["id"]))
        if query.moment is None and query.area is None and not query.place:
            number_matched = totals.count(chosen, self.viewer)
        else:
            number_matched = matched.count()
        counts = {"numberMatched": number_matched, "numberReturned": len(features)}
        return self._answer({"type": "FeatureCollection", **counts, "links": links, "features": features})

    def _next_link(self, collection: str, last_id: int) -> dict[str, str]:
        parameters = self.request.query_params.copy()
        parameters.pop("offset", None)
        parameters["after"] = str(last_id)
        return self._link("next", f"/collections/{collection}/items?{parameters.urlencode()}", GEOJSON)

    @_documented
    def feature(self, request: Request, collection: str, id: str) -> Response:
        """One feature. That of an area, a section or a breach has the id of its record."""
        query = self.query
        chosen = _named(collection)
        rows = list(chosen.features(self.viewer, query.moment).filter(feature_id=id))
        if not rows:
            raise Http404
        links = [self._self_link(), self._link("collection", f"/collections/{collection}")]
        return self._answer({**as_features(chosen, rows, self.viewer, query.moment, query.crs)[0], "links": links})


def _named(collection: str) -> Collection:
    if collection not in COLLECTIONS:
        raise Http404
    return COLLECTIONS[collection]


def _in_degrees(box: tuple[float, float, float, float]) -> list[float]:
    """Return the box in degrees around a box in RD New."""
    west, south, east, north = box
    # The margin of 1 m gives a point a size.
    outline = shapely.box(west - 1, south - 1, east + 1, north + 1)
    # A straight side in RD is curved in degrees, so it is cut into pieces of 1 km.
    return list(to_crs84(shapely.segmentize(outline, 1000)).bounds)
