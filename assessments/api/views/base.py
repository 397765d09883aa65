"""What all resources share."""

import re
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

from django.http import Http404
from django.utils.cache import set_response_etag
from drf_spectacular.utils import OpenApiParameter
from rest_framework.mixins import ListModelMixin
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from assessments.accounts.roles import acting_for
from assessments.api.filters import parse_moment
from assessments.api.listing import Build, Listing, Question, first_id
from assessments.api.negotiation import PlainAcceptFirst
from assessments.api.parsers import require_body
from assessments.api.rendering import PlainRows, QuickJSONRenderer
from assessments.api.serializers.rows import NeedsModels
from assessments.common.errors import Refusal
from plugins.sdk import BadInput, Message, Model, validate

M = TypeVar("M", bound=Model)

AS_OF = OpenApiParameter("as_of", str, description="Answer as things stood at this moment (ISO 8601, UTC).")
IF_MATCH = OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, description="The ETag of what you changed.")
BASED_ON = OpenApiParameter("revision", int, description="The revision that you saw; or send its ETag as If-Match.")
NOTE = OpenApiParameter("note", str, description="Why it is withdrawn.")


class PreconditionRequired(Refusal):
    status = 428


_WHICH_REVISION = Message(
    "Say which revision you changed: give `revision`, or send its ETag as If-Match.",
    "Zeg welke revisie u wijzigde: geef `revision`, of stuur de ETag ervan als If-Match.",
)


class Resource(GenericViewSet):
    """`get_queryset` must start from `visible_to` or `current_for`."""

    renderer_classes = [QuickJSONRenderer]
    content_negotiation_class: Any = PlainAcceptFirst
    lookup_value_regex = "[0-9]{1,18}"
    id_column = "pk"
    paged_by = "pk"
    own_parameters: tuple[str, ...] = ()

    @property
    def user(self) -> Any:
        return self.request.user

    @cached_property
    def moment(self) -> datetime | None:
        """The moment as of which a read is answered, or None for now. A write always sees the present."""
        written = self.request.query_params.get("as_of")
        if not written or self.request.method not in ("GET", "HEAD"):
            return None
        return parse_moment(written, "as_of")

    def get_object(self) -> Any:
        found = self.get_queryset().filter(**{self.id_column: self.kwargs["pk"]}).first()
        if found is None:
            raise Http404
        return found

    def body(self, model: type[M], given: Any = None) -> M:
        """Return the request's body, or `given` in its place, as a checked model."""
        require_body(self.request)
        if given is None:
            given = dict(self.request.data)
        return validate(model, given)

    def body_of_writer(self, model: type[M]) -> M:
        """Whoever may not write hears that first, whatever they sent."""
        acting_for(self.user)
        return self.body(model)

    def show(self, row: Any, serializer: Any = None, status: int = 200) -> Response:
        serializer = serializer or self.get_serializer_class()
        return Response(serializer(row, context=self.get_serializer_context()).data, status)

    def page(self, rows: Any, serializer: Any = None, by: str = "") -> Response:
        self.paged_by = by or self.paged_by
        serializer = serializer or self.get_serializer_class()
        rendered = serializer(self.paginate_queryset(rows), many=True, context=self.get_serializer_context())
        return self.get_paginated_response(rendered.data)

    def listed(self, build: Build, serializer: Any = None, by: str = "", **found: Any) -> Response:
        """Answer with a page of the rows that `build` gives for this view.

        It is called once for each form of the question, on a copy of the view with placeholders for `moment` and in
        `kwargs`. So it may depend on nothing but those and `user`. What else it needs is passed in `found`, as numbers
        or lists of ids, and reaches it in `kwargs`.
        """
        self.paged_by = by or self.paged_by
        serializer = serializer or self.get_serializer_class()
        try:
            return self._listed_from_rows(build, serializer, found)
        except NeedsModels:
            self.kwargs |= found
            return self._listed_from_models(build, serializer)

    def _listed_from_models(self, build: Build, serializer: Any) -> Response:
        """Give the same answer by the framework's own steps, which any serialiser can take."""
        rows = self.filter_queryset(build(self))
        if self.paginator is None:
            return Response(serializer(rows, many=True, context=self.get_serializer_context()).data)
        return self.page(rows, serializer)

    def _listed_from_rows(self, build: Build, serializer: Any, found: dict[str, Any]) -> Response:
        question = Question(self, bool(self.filter_backends), found)
        paging: Any = self.paginator
        if paging is None:
            listing = Listing(question, build, serializer, None)
            return Response(listing.shown(listing.everything()))
        listing = Listing(question, build, serializer, self.paged_by)
        rows = paging.paginate_listing(listing, self.request, self)
        return paging.get_paginated_response(PlainRows(listing.shown(rows)))

    def require_any(self, build: Build, **found: Any) -> int:
        """Return the id of one of the rows that `build` gives, or answer 404. See `listed` for the arguments."""
        if self.request.method in SAFE_METHODS:
            pk = first_id(Question(self, filtered=False, found=found), build)
        else:
            # Compiled SQL changes how its connection plans, which the triggers of a write should not notice.
            self.kwargs |= found
            pk = build(self).values_list("pk", flat=True).first()
        if pk is None:
            raise Http404
        return pk

    def require_object(self) -> None:
        """Answer 404 where `get_object` would, without making the model."""
        self.require_any(lambda view: view.get_queryset().filter(**{view.id_column: view.kwargs["pk"]}))

    def located(self, response: Response, path: str) -> Response:
        response["Location"] = self.request.build_absolute_uri(f"/api/v1/{path}")
        return response

    def based_on(self, given: int | str | None) -> int:
        """Return the number of the revision that a change was made to."""
        tagged = re.fullmatch(r'(?:W/)?"([0-9]{1,9})-\w+"', self.request.headers.get("If-Match", ""))
        if tagged:
            return int(tagged[1])
        if not re.fullmatch("[0-9]{1,9}", str(given)):
            raise PreconditionRequired(_WHICH_REVISION)
        return int(str(given))


class Listed(ListModelMixin):
    # No docstring, here or on the method: the OpenAPI document would show it for every list.
    def list(self: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.listed(lambda view: view.get_queryset())


def no_such_revision(number: int) -> BadInput:
    message = Message("there is no revision {n} that you may read", "er is geen revisie {n} die u mag lezen", n=number)
    return BadInput(message, "revision")


def tagged(response: Response, revision: int) -> Response:
    """Give the response an ETag that starts with the revision's number, for `based_on`."""

    def tag(rendered: Any) -> None:
        content_tag = set_response_etag(rendered)["ETag"].strip('"')
        rendered["ETag"] = f'"{revision}-{content_tag}"'

    response.add_post_render_callback(tag)
    return response
