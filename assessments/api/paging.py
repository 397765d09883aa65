from typing import Any

from rest_framework.exceptions import NotFound
from rest_framework.pagination import CursorPagination

from plugins.sdk import BadInput


class Paging(CursorPagination):
    """Pages follow a unique number that only grows, so writes between two pages shift nothing."""

    page_size = 50
    page_size_query_param = "limit"
    max_page_size = 1000

    def get_ordering(self, request: Any, queryset: Any, view: Any) -> tuple[str]:
        return (getattr(view, "paged_by", "pk"),)

    def decode_cursor(self, request: Any) -> Any:
        try:
            cursor = super().decode_cursor(request)
            if cursor and cursor.position is not None and not 0 <= int(cursor.position) < 2**63:
                raise ValueError
        except (NotFound, ValueError):
            raise BadInput("this is no cursor; follow the `next` link of the page before", "cursor") from None
        return cursor
