from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.accounts.roles import acting_for, require_owner
from assessments.api import bodies, crs
from assessments.api.filters import AreaFilters, MemberRecordFilters
from assessments.api.parsers import MergePatchParser, StrictJSONParser
from assessments.api.serializers import register as serializers
from assessments.api.serializers.common import ReviewSerializer
from assessments.api.serializers.removals import with_removal
from assessments.api.views.base import AS_OF, BASED_ON, IF_MATCH, NOTE, Listed, Resource, no_such_revision, tagged
from assessments.common.documents import merge_patch
from assessments.common.errors import Conflict
from assessments.common.hashing import digest
from assessments.register import drafts, files, geometry, neighbourhoods, records
from assessments.register.models import Kind, Neighbourhood, Revision
from assessments.register.schemas import FIELDS
from assessments.runs.models import Review
from assessments.runs.review import pending, reviews
from assessments.standing import effective
from plugins.sdk import BadInput, Message

# A client may send back what it read; these are not its to change.
_READ_ONLY = {"id", "organisation", "author", "created_at", "status", "withdrawn", "hash", "findings", "code", "area"}
_READ_ONLY |= {"removal"}
_READING = [AS_OF, crs.ACCEPT_CRS]
_WRITING = [crs.CONTENT_CRS, crs.ACCEPT_CRS]


class RevisedResource(Listed, Resource):
    """Reading a kind of record: as it stands, revision by revision, and its review."""

    kind: Kind
    id_column = "record"
    paged_by = "standing__record_id"
    own_parameters = ("as_of",)

    def _complete(self, revisions: Any) -> Any:
        revisions = revisions.of_kind(self.kind).with_status(self.moment)
        return revisions.select_related("record", "organisation", "author")

    def get_queryset(self) -> QuerySet[Any]:
        return self._complete(effective.shown_revisions(self.user, self.moment))

    def history(self) -> Any:
        self.require_object()
        return self._revisions()

    def _revisions(self) -> Any:
        visible = Revision.objects.visible_to(self.user).as_of(self.moment)
        return self._complete(visible).filter(record=self.kwargs["pk"])

    def _reviews(self) -> Any:
        return Review.objects.as_of(self.moment).filter(revision__in=self._revisions().values("pk"))

    def show_revision(self, revision: Revision, status: int = 200) -> Response:
        response = self.show(self._complete(Revision.objects.filter(pk=revision.pk)).get(), status=status)
        return tagged(response, revision.number)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if response.status_code < 300:
            response["Content-Crs"] = crs.wanted(request)
        return super().finalize_response(request, response, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        crs.wanted(request)

    def retrieve(self, request: Request, pk: str) -> Response:
        current = self.get_object()
        if self.moment is None and (removal := pending.of_record(current.record_id)):
            current.removal = removal
        serializer: Any = self.get_serializer_class()
        return tagged(self.show(current, with_removal(serializer)), current.number)

    @extend_schema(parameters=[BASED_ON, NOTE, IF_MATCH], responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw it. That is a revision too, so nothing is lost."""
        record = self.get_object().record
        require_owner(self.user, record)
        based_on = self.based_on(request.query_params.get("revision"))
        records.withdraw(self.user, record, based_on, request.query_params.get("note", ""))
        return Response(status=204)

    @action(detail=True, filter_backends=[])
    def revisions(self, request: Request, pk: str) -> Response:
        """Every revision that you may read, oldest first."""
        self.require_object()
        return self.listed(RevisedResource._revisions, by="number")

    @extend_schema(parameters=[AS_OF], responses=ReviewSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def reviews(self, request: Request, pk: str) -> Response:
        self.require_object()
        return self.listed(RevisedResource._reviews, ReviewSerializer, by="pk")

    @extend_schema(request=bodies.NewRecordReview, responses={201: ReviewSerializer})
    @reviews.mapping.post
    def review(self, request: Request, pk: str) -> Response:
        """Submit, approve or reject one revision."""
        history = self.history()
        body = self.body_of_writer(bodies.NewRecordReview)
        revision = history.filter(number=body.revision).first()
        if revision is None:
            raise no_such_revision(body.revision)
        return self.show(reviews.review(self.user, revision, body.action, body.reason), ReviewSerializer, 201)


class RecordResource(RevisedResource):
    new: Any
    revised: Any
    parser_classes = [StrictJSONParser, MergePatchParser]

    def _fields(self, body: Any) -> dict[str, Any]:
        return body.model_dump(include=set(FIELDS[self.kind].model_fields))

    def create(self, request: Request) -> Response:
        acting_for(self.user, drafts.OWNER[self.kind])
        body = self.body(self.new)
        area = None
        if self.kind != Kind.AREA:
            area = drafts.open_area(self.user, self.kind, body.area)
        shape = geometry.from_geojson(body.geometry, crs.sent(request))
        draft = drafts.prepare(
            self.user, self.kind, body.code, self._fields(body), area=area, geometry=shape, note=body.note
        )
        revision = records.create(self.user, draft)
        return self.located(self.show_revision(revision, 201), f"{self.kind}s/{revision.record_id}")

    def update(self, request: Request, pk: str) -> Response:
        """Add a revision with these fields. It also brings a withdrawn record back."""
        current = self.get_object()
        require_owner(self.user, current)
        return self._revise(current, dict(request.data), keep_geometry=False)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Add a revision in which only the named fields change."""
        current = self.get_object()
        require_owner(self.user, current)
        if current.withdrawn:
            raise Conflict(
                Message(
                    "It is withdrawn. Bring it back with PUT, giving all its fields.",
                    "Dit is ingetrokken. Haal het terug met PUT, met alle velden.",
                )
            )
        fields = merge_patch(drafts.fields_of(current), dict(request.data))
        return self._revise(current, fields, keep_geometry="geometry" not in request.data)

    def _revise(self, current: Revision, given: dict[str, Any], keep_geometry: bool) -> Response:
        record = current.record
        if (given.get("code", record.code), given.get("area", record.area_id)) != (record.code, record.area_id):
            raise BadInput(
                Message(
                    "a record keeps its code and its area; withdraw it and register another",
                    "een registratie houdt haar code en haar gebied; trek haar in en registreer een andere",
                ),
                "code",
            )
        body = self.body(self.revised, {name: value for name, value in given.items() if name not in _READ_ONLY})
        based_on = self.based_on(body.revision)
        sent_in = crs.sent(self.request)
        # Converting there and back moves a point by a hair, which would count as a change.
        keep_geometry |= digest(body.geometry) == digest(geometry.to_geojson(current.geometry, sent_in))
        if keep_geometry:
            shape = geometry.to_shapely(current.geometry)
        else:
            shape = geometry.from_geojson(body.geometry, sent_in)
        draft = drafts.prepare_next(self.user, current, self._fields(body), shape, body.note)
        return self.show_revision(records.revise(self.user, record, based_on, draft))


def _readable(serializer: Any) -> Any:
    return extend_schema_view(
        list=extend_schema(parameters=_READING),
        retrieve=extend_schema(parameters=_READING, responses=with_removal(serializer)),
        revisions=extend_schema(parameters=_READING, responses=serializer(many=True)),
    )


def _writable(serializer: Any, new: Any, revised: Any) -> Any:
    return extend_schema_view(
        create=extend_schema(request=new, parameters=_WRITING, responses={201: serializer}),
        update=extend_schema(request=revised, parameters=[*_WRITING, IF_MATCH]),
        partial_update=extend_schema(request=bodies.Patch, parameters=[*_WRITING, IF_MATCH]),
    )


@_readable(serializers.AreaSerializer)
@_writable(serializers.AreaSerializer, bodies.NewArea, bodies.RevisedArea)
class Areas(RecordResource):
    """Dike rings, parts of them, and polders. A province owns them."""

    kind = Kind.AREA
    new = bodies.NewArea
    revised = bodies.RevisedArea
    serializer_class = serializers.AreaSerializer
    filterset_class = AreaFilters

    @extend_schema(parameters=_READING, responses=serializers.NeighbourhoodSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def neighbourhoods(self, request: Request, pk: str) -> Response:
        self.require_object()
        current = self.require_any(Areas._current_set)
        return self.listed(Areas._neighbourhoods, serializers.NeighbourhoodSerializer, by="pk", current_set=current)

    def _current_set(self) -> Any:
        return neighbourhoods.current_sets(self.user, self.moment).filter(record__area=self.kwargs["pk"])

    def _neighbourhoods(self) -> Any:
        return Neighbourhood.objects.filter(revision=self.kwargs["current_set"])

    @extend_schema(request=bodies.NewNeighbourhoodSet, responses=serializers.NeighbourhoodSetSerializer)
    @neighbourhoods.mapping.put
    def replace_neighbourhoods(self, request: Request, pk: str) -> Response:
        """Make an uploaded file the area's neighbourhood set."""
        area = self.get_object().record
        require_owner(self.user, area)
        body = self.body(bodies.NewNeighbourhoodSet)
        revision = neighbourhoods.replace(self.user, area.pk, files.find(self.user, body.file), body.note)
        return self.show(Revision.objects.with_status().get(pk=revision.pk), serializers.NeighbourhoodSetSerializer)


@_readable(serializers.ScenarioSerializer)
@_writable(serializers.ScenarioSerializer, bodies.NewScenario, bodies.RevisedScenario)
class Scenarios(RecordResource):
    """Flood simulations of one breach each. Their files are read and checked before anything is stored."""

    kind = Kind.SCENARIO
    new = bodies.NewScenario
    revised = bodies.RevisedScenario
    serializer_class = serializers.ScenarioSerializer
    filterset_class = MemberRecordFilters


@_readable(serializers.SectionSerializer)
@_writable(serializers.SectionSerializer, bodies.NewSection, bodies.RevisedSection)
class Sections(RecordResource):
    """Stretches of levee around an area. A water board owns them."""

    kind = Kind.SECTION
    new = bodies.NewSection
    revised = bodies.RevisedSection
    serializer_class = serializers.SectionSerializer
    filterset_class = MemberRecordFilters


@_readable(serializers.NeighbourhoodSetSerializer)
class NeighbourhoodSets(RevisedResource):
    """The history of each area's neighbourhoods. A new set is put at `areas/{id}/neighbourhoods`."""

    kind = Kind.NEIGHBOURHOOD_SET
    serializer_class = serializers.NeighbourhoodSetSerializer
    filterset_class = MemberRecordFilters
