"""Lists come a page at a time, with a link to the next."""

from base64 import b64encode
from functools import cached_property
from operator import attrgetter
from typing import Any, Self
from urllib.parse import quote_plus, urlencode

from rest_framework.exceptions import NotFound
from rest_framework.pagination import CursorPagination

from assessments.api.listing import Listing
from assessments.common.statements import Row
from plugins.sdk import BadInput, Message


class _AsQuerySet:
    """Offers a listing with the three steps that `CursorPagination` takes on a queryset."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._backwards = False
        self._position: int | None = None

    def order_by(self, column: str) -> Self:
        self._backwards = column.startswith("-")
        return self

    def filter(self, **beyond: str) -> Self:
        [position] = beyond.values()
        self._position = int(position)
        return self

    def __getitem__(self, wanted: slice) -> list[Row]:
        return self._listing.beyond(self._position, self._backwards, wanted.stop)[wanted]


class Paging(CursorPagination):
    """Pages follow a unique number that only grows, so writes between two pages shift nothing."""

    request: Any
    page_size = 50
    page_size_query_param = "limit"
    max_page_size = 1000

    def paginate_listing(self, listing: Listing, request: Any, view: Any) -> list[Row]:
        """Return the rows of the page that the request asks for."""
        self._listing = listing
        rows: Any = _AsQuerySet(listing)
        return self.paginate_queryset(rows, request, view) or []

    def _get_position_from_instance(self, instance: Any, ordering: Any) -> str:
        if isinstance(instance, tuple):
            return str(self._listing.position_of(instance))
        path = ordering[0].removeprefix("-").replace("__", ".")
        return str(attrgetter(path)(instance))

    def get_ordering(self, request: Any, queryset: Any, view: Any) -> tuple[str]:
        return (getattr(view, "paged_by", "pk"),)

    def encode_cursor(self, cursor: Any) -> str:
        """Give the framework's link, without taking the request's address apart for each."""
        if cursor.offset or cursor.position is None or not cursor.position.isdecimal():
            return super().encode_cursor(cursor)
        marker = f"p={cursor.position}"
        if cursor.reverse:
            marker = f"r=1&{marker}"
        before, after = self._link_around_cursor
        return before + quote_plus(b64encode(marker.encode())) + after

    @cached_property
    def _link_around_cursor(self) -> tuple[str, str]:
        request = self.request
        others = sorted((name, values) for name, values in request.query_params.lists() if name != "cursor")
        before = urlencode([pair for pair in others if pair[0] < "cursor"] + [("cursor", [""])], doseq=True)
        after = urlencode([pair for pair in others if pair[0] > "cursor"], doseq=True)
        route = str(self.base_url).partition("?")[0]
        return f"{route}?{before}", after and f"&{after}"

    def decode_cursor(self, request: Any) -> Any:
        try:
            cursor = super().decode_cursor(request)
            if cursor and cursor.position is not None and not 0 <= int(cursor.position) < 2**63:
                raise ValueError
        except (NotFound, ValueError):
            raise BadInput(
                Message(
                    "this is no cursor; follow the `next` link of the page before",
                    "dit is geen cursor; volg de link `next` van de vorige pagina",
                ),
                "cursor",
            ) from None
        return cursor
