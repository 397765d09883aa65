"""The query parameters of a request for features."""

import re
from datetime import datetime
from typing import Any

from django.db.models import Q

from assessments.api import crs as coordinates
from assessments.api.filters import parse_moment
from assessments.register.geometry import CRS84, RD
from plugins.sdk import BadInput, Problem
from plugins.sdk.validation import nearest_name

CRS_LIST = [CRS84, RD]
DEFAULT_LIMIT, MOST_FEATURES = 100, 1000
_WHOLE = {"type": "integer", "minimum": 0}

# Each parameter's schema and description, for both API descriptions.
PARAMETERS: dict[str, tuple[dict[str, Any], str]] = {
    "f": ({"type": "string", "enum": ["json", "geojson"]}, "The answer is JSON either way."),
    "crs": ({"type": "string", "enum": CRS_LIST}, "The coordinates of the answer; CRS84 by default."),
    "as_of": ({"type": "string"}, "Answer as things stood at this moment (ISO 8601, UTC)."),
    "area": (_WHOLE, "Only what lies in the area with this id."),
    "bbox": (
        {"type": "array", "minItems": 4, "maxItems": 6, "items": {"type": "number"}},
        "west,south,east,north. As the standard asks, a feature without a geometry always matches.",
    ),
    "bbox-crs": ({"type": "string", "enum": CRS_LIST}, "The coordinates of `bbox`; CRS84 by default."),
    "datetime": ({"type": "string"}, "Features have no time of their own, so all match. See `as_of`."),
    "limit": (
        {"type": "integer", "minimum": 1, "maximum": MOST_FEATURES, "default": DEFAULT_LIMIT},
        "The number of features on a page. More than the maximum gives the maximum.",
    ),
    "offset": (_WHOLE, "The number of features to skip. The `next` link is safe from writes between pages."),
    "after": (_WHOLE, "Only features with a higher id, as in the `next` link."),
}
OF_DOCUMENTS, OF_ONE_FEATURE, OF_FEATURES = ("f",), ("f", "crs", "as_of"), tuple(PARAMETERS)


class Query:
    """An unknown parameter is refused, since ignoring it would answer another question than was asked."""

    def __init__(self, given: Any, known: tuple[str, ...]) -> None:
        if unknown := [name for name in given if name not in known]:
            raise BadInput(Problem(name, f"unknown parameter{nearest_name(name, known)}") for name in unknown)
        self.given = given
        self._choice("f")
        self.crs = self._choice("crs")
        self.moment = parse_moment(given["as_of"], "as_of") if "as_of" in given else None
        self.area = self._whole("area")
        self.after = self._whole("after") or 0
        self.offset = self._whole("offset") or 0
        self.limit = min(self._whole("limit", least=1) or DEFAULT_LIMIT, MOST_FEATURES)
        self.place = self._place(self._choice("bbox-crs"))
        self._check_datetime()

    def _choice(self, name: str) -> str:
        allowed = PARAMETERS[name][0]["enum"]
        if self.given.get(name, allowed[0]) not in allowed:
            raise BadInput(f"give {' or '.join(allowed)}", name)
        return self.given.get(name, allowed[0])

    def _whole(self, name: str, least: int = 0) -> int | None:
        if name not in self.given:
            return None
        if not re.fullmatch("[0-9]{1,18}", self.given[name]) or int(self.given[name]) < least:
            raise BadInput(f"give a whole number, from {least}", name)
        return int(self.given[name])

    def _place(self, crs: str) -> Q:
        if "bbox" not in self.given:
            return Q()
        try:
            numbers = [float(part) for part in self.given["bbox"].split(",")]
            west, south, east, north = numbers[:2] + numbers[3:5] if len(numbers) == 6 else numbers
        except ValueError:
            raise BadInput("give four numbers: west,south,east,north", "bbox") from None
        # In degrees, a box that ends west of its start runs over the antimeridian.
        spans = [(west, 180), (-180, east)] if crs == CRS84 and west > east else [(west, east)]
        place = Q(geometry=None)
        for start, end in spans:
            place |= Q(geometry__intersects=coordinates.box_in(crs, f"{start},{south},{end},{north}"))
        return place

    def _check_datetime(self) -> None:
        if "datetime" in self.given:
            ends = self.given["datetime"].split("/", 1)
            moments: list[datetime] = [parse_moment(end, "datetime") for end in ends if end not in ("", "..")]
            if not moments or moments != sorted(moments):
                raise BadInput("give a moment, or an interval such as 2026-01-01T00:00:00Z/..", "datetime")
