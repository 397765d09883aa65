from typing import Any

import shapely
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.response import Response
from rest_framework.viewsets import ViewSet

from assessments.api.negotiation import AnyAccept
from assessments.ogc import schemas, totals
from assessments.ogc.catalogue import COLLECTIONS, Collection
from assessments.ogc.features import as_features
from assessments.ogc.queries import CRS_LIST, Query
from assessments.ogc.schemas import GEOJSON, JSON, OPENAPI, OPERATIONS, SCHEMA
from assessments.register.geometry import CRS84, RD, to_crs84

_CONFORMANCE = [
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core",
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/geojson",
    "http://www.opengis.net/spec/ogcapi-features-2/1.0/conf/crs",
]


def _documented(method: Any) -> Any:
    operation = method.__name__
    _, _, media_type, schema = OPERATIONS[operation]
    parameters = [
        OpenApiParameter(one.pop("name"), one.pop("schema"), one.pop("in"), **one)
        for one in schemas.parameters_of(operation)
    ]
    return extend_schema(f"ogc_{operation}", parameters, responses={(200, media_type): schema}, tags=["ogc"])(method)


class Features(ViewSet):
    content_negotiation_class = AnyAccept

    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.action in OPERATIONS:
            self.query = Query(request.query_params, OPERATIONS[self.action][1])

    def _answer(self, body: dict[str, Any]) -> Response:
        media_type = OPERATIONS[self.action][2]
        headers = {"Content-Crs": f"<{self.query.crs}>"} if media_type == GEOJSON else {}
        return Response(body, headers=headers, content_type=media_type)

    def _link(self, rel: str, path: str, media_type: str = JSON) -> dict[str, str]:
        return {"href": self.request.build_absolute_uri(f"/ogc{path}"), "rel": rel, "type": media_type}

    def _self_link(self) -> dict[str, str]:
        return self._link("self", self.request.get_full_path().removeprefix("/ogc"), OPERATIONS[self.action][2])

    @_documented
    def landing(self, request: Any) -> Response:
        """The start of OGC API Features: give this address to a GIS."""
        links = [
            self._self_link(),
            self._link("service-desc", "/api", OPENAPI),
            self._link("conformance", "/conformance"),
            self._link("data", "/collections"),
        ]
        description = "Areas, levee sections, breaches and neighbourhoods, with their current results."
        return self._answer({"title": "Riskportal", "description": description, "links": links})

    @_documented
    def api(self, request: Any) -> Response:
        """These routes in OpenAPI 3.0, which GIS clients read."""
        return self._answer(schemas.description(request.build_absolute_uri("/ogc")))

    @_documented
    def conformance(self, request: Any) -> Response:
        """The parts of the standard that this service follows."""
        return self._answer({"conformsTo": _CONFORMANCE})

    @_documented
    def collections(self, request: Any) -> Response:
        """The layers."""
        described = [self._described(collection) for collection in COLLECTIONS.values()]
        return self._answer({"collections": described, "links": [self._self_link()]})

    @_documented
    def collection(self, request: Any, collection: str) -> Response:
        """One layer, with the extent of the features that you may read."""
        return self._answer(self._described(_named(collection)))

    def _described(self, collection: Collection) -> dict[str, Any]:
        path = f"/collections/{collection.name}"
        links = [
            self._link("self", path),
            self._link("items", f"{path}/items", GEOJSON),
            self._link("describedby", f"{path}/schema", SCHEMA),
        ]
        names = {"id": collection.name, "title": collection.title, "description": collection.description}
        box = totals.extent(collection, self.request.user)
        extent = {"extent": {"spatial": {"bbox": [_in_degrees(box)], "crs": CRS84}}} if box else {}
        return {**names, "itemType": "feature", "crs": CRS_LIST, "storageCrs": RD, **extent, "links": links}

    @_documented
    def feature_schema(self, request: Any, collection: str) -> Response:
        """The JSON Schema of a layer's features."""
        return self._answer(schemas.feature_schema(_named(collection)))

    @_documented
    def features(self, request: Any, collection: str) -> Response:
        """The features that you may read, in the order of their ids."""
        query, chosen = self.query, _named(collection)
        matched = chosen.features(request.user, query.moment, query.area).filter(query.place)
        later = matched.filter(feature_id__gt=query.after).order_by("feature_id")
        rows = list(later[query.offset : query.offset + query.limit + 1])
        features = as_features(chosen, rows[: query.limit], request.user, query.moment, query.crs)
        links = [self._self_link()]
        if len(rows) > query.limit:
            links.append(self._next_link(collection, features[-1]["id"]))
        if query.moment is None and query.area is None and not query.place:
            number_matched = totals.count(chosen, request.user)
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
    def feature(self, request: Any, collection: str, id: str) -> Response:
        """One feature. That of an area, a section or a breach has the id of its record."""
        query, chosen = self.query, _named(collection)
        rows = list(chosen.features(request.user, query.moment).filter(feature_id=id))
        if not rows:
            raise Http404
        links = [self._self_link(), self._link("collection", f"/collections/{collection}")]
        return self._answer({**as_features(chosen, rows, request.user, query.moment, query.crs)[0], "links": links})


def _named(collection: str) -> Collection:
    if collection not in COLLECTIONS:
        raise Http404
    return COLLECTIONS[collection]


def _in_degrees(box: tuple[float, float, float, float]) -> list[float]:
    """A straight side in RD is curved in degrees, so it is cut into pieces. The margin gives a point a size."""
    outline = shapely.box(box[0] - 1, box[1] - 1, box[2] + 1, box[3] + 1)
    return list(to_crs84(shapely.segmentize(outline, 1000)).bounds)
