"""The query parameters of a request for features."""

import re
from datetime import datetime

from django.db.models import Q
from django.http import QueryDict

from assessments.api import crs as coordinates
from assessments.api.filters import parse_moment
from assessments.register.geometry import CRS84, RD
from assessments.reports.schemas import JsonObject
from plugins.sdk import BadInput, Message, Problem, joined, text
from plugins.sdk.validation import nearest_name

CRS_LIST = [CRS84, RD]
DEFAULT_LIMIT = 100
MOST_FEATURES = 1000
_WHOLE = {"type": "integer", "minimum": 0}

# English only: each parameter's schema and description, for both references of the API.
PARAMETERS: dict[str, tuple[JsonObject, str]] = {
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
OF_DOCUMENTS = ("f",)
OF_ONE_FEATURE = ("f", "crs", "as_of")
OF_FEATURES = tuple(PARAMETERS)

_UNKNOWN = Message("unknown parameter", "onbekende parameter")
_OR = Message(" or ", " of ")
_GIVE_CHOICE = text("give {choices}", "geef {choices}")
_GIVE_WHOLE_NUMBER = text("give a whole number, from {least}", "geef een geheel getal vanaf {least}")
_GIVE_BOX = Message("give four numbers: west,south,east,north", "geef vier getallen: west,zuid,oost,noord")
_GIVE_MOMENTS = Message(
    "give a moment, or an interval such as 2026-01-01T00:00:00Z/..",
    "geef een tijdstip, of een interval zoals 2026-01-01T00:00:00Z/..",
)


class Query:
    """What a request asks for. An unknown parameter is refused, since ignoring it would answer another question."""

    def __init__(self, given: QueryDict, known: tuple[str, ...]) -> None:
        if unknown := [name for name in given if name not in known]:
            raise BadInput(Problem(name, _UNKNOWN + nearest_name(name, known)) for name in unknown)
        self.given = given
        self._choice("f")
        self.crs = self._choice("crs")
        self.moment = None
        if "as_of" in given:
            self.moment = parse_moment(self._text("as_of"), "as_of")
        self.area = self._whole("area")
        self.after = self._whole("after") or 0
        self.offset = self._whole("offset") or 0
        self.limit = min(self._whole("limit", least=1) or DEFAULT_LIMIT, MOST_FEATURES)
        self.place = self._place(self._choice("bbox-crs"))
        self._check_datetime()

    def _text(self, name: str) -> str:
        return self.given.get(name, "")

    def _choice(self, name: str) -> str:
        """Read one of the values that the parameter's schema lists. The first is the default."""
        schema, _description = PARAMETERS[name]
        allowed = schema["enum"]
        chosen = self.given.get(name, allowed[0])
        if chosen not in allowed:
            raise BadInput(_GIVE_CHOICE.format(choices=joined(allowed, _OR)), name)
        return chosen

    def _whole(self, name: str, least: int = 0) -> int | None:
        if name not in self.given:
            return None
        written = self._text(name)
        if not re.fullmatch("[0-9]{1,18}", written) or int(written) < least:
            raise BadInput(_GIVE_WHOLE_NUMBER.format(least=least), name)
        return int(written)

    def _place(self, crs: str) -> Q:
        """Return the filter for `bbox`, whose coordinates are in this system."""
        if "bbox" not in self.given:
            return Q()
        try:
            numbers = [float(part) for part in self._text("bbox").split(",")]
            if len(numbers) == 6:
                # Each corner has a height too, which features do not.
                numbers = numbers[:2] + numbers[3:5]
            west, south, east, north = numbers
        except ValueError:
            raise BadInput(_GIVE_BOX, "bbox") from None
        spans = [(west, east)]
        if crs == CRS84 and west > east:
            # In degrees, a box that ends west of its start runs over the antimeridian.
            spans = [(west, 180), (-180, east)]
        place = Q(geometry=None)
        for start, end in spans:
            place |= Q(geometry__intersects=coordinates.box_in(crs, f"{start},{south},{end},{north}"))
        return place

    def _check_datetime(self) -> None:
        if "datetime" not in self.given:
            return
        ends = self._text("datetime").split("/", 1)
        moments: list[datetime] = [parse_moment(end, "datetime") for end in ends if end not in ("", "..")]
        if not moments or moments != sorted(moments):
            raise BadInput(_GIVE_MOMENTS, "datetime")
