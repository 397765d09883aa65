from typing import Any

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from knox.models import AuthToken
from rest_framework import serializers
from rest_framework.mixins import RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.accounts import administration, tokens
from assessments.accounts.models import Organisation, Role, User
from assessments.api import bodies
from assessments.api.parsers import MergePatchParser, StrictJSONParser
from assessments.api.views.base import Listed, Resource
from assessments.ledger import ledger


class OrganisationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Organisation
        fields = ["id", "code", "name", "role", "supervisors"]


class MeSerializer(serializers.Serializer):
    username = serializers.CharField()
    organisation = OrganisationSerializer(allow_null=True)
    administrator = serializers.BooleanField(source="is_superuser")


class TokenSerializer(serializers.Serializer):
    key = serializers.CharField(source="token_key", help_text="The token's first characters, which name it.")
    created_at = serializers.DateTimeField(source="created")
    expires_at = serializers.DateTimeField(source="expiry")


class IssuedTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="Shown this once.")


class MemberSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    username = serializers.CharField()
    organisation = serializers.CharField(source="organisation.code", allow_null=True)
    email = serializers.CharField(allow_blank=True)
    active = serializers.BooleanField(source="is_active")
    administrator = serializers.BooleanField(source="is_superuser")


class Administered(Listed, RetrieveModelMixin, Resource):
    fields: Any
    save: Any
    parser_classes = [StrictJSONParser, MergePatchParser]

    def create(self, request: Request) -> Response:
        """For administrators."""
        administration.require_administrator(self.user)
        return self.show(self.save(self.user, self.body(self.fields)), status=201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """For administrators. Name only what changes."""
        administration.require_administrator(self.user)
        with ledger.writing(self.user):
            known = self.get_object()
            given = {**self.show(known).data, **dict(request.data)}
            del given["id"]
            return self.show(self.save(self.user, self.body(self.fields, given), known))


def _administered(fields: Any, serializer: Any) -> Any:
    return extend_schema_view(
        create=extend_schema(request=fields, responses={201: serializer}),
        partial_update=extend_schema(request=bodies.Changes),
    )


@_administered(administration.OrganisationFields, OrganisationSerializer)
class Organisations(Administered):
    """Provinces, water boards and auditors."""

    serializer_class = OrganisationSerializer
    fields = administration.OrganisationFields
    save = staticmethod(administration.save_organisation)

    def get_queryset(self) -> QuerySet[Any]:
        return Organisation.objects.prefetch_related("supervisors")


@_administered(administration.MemberFields, MemberSerializer)
class Members(Administered):
    """Administrators and auditors see all members; others their colleagues."""

    serializer_class = MemberSerializer
    fields = administration.MemberFields
    save = staticmethod(administration.save_member)

    def get_queryset(self) -> QuerySet[Any]:
        members = User.objects.select_related("organisation")
        if not self.user.is_authenticated:
            return members.none()
        if self.user.is_superuser or self.user.role == Role.AUDITOR:
            return members
        return members.filter(Q(pk=self.user.pk) | Q(organisation=self.user.organisation_id or 0))


class Me(Resource):
    serializer_class = MeSerializer

    def show_self(self, request: Request) -> Response:
        """Who this token belongs to."""
        return self.show(self.user)


class Tokens(Listed, Resource):
    """Your own tokens that have not expired."""

    serializer_class = TokenSerializer
    lookup_field = "key"
    lookup_value_regex = "[0-9a-f]{1,64}"
    pagination_class = None

    def get_queryset(self) -> QuerySet[Any]:
        if not self.user.is_authenticated:
            return AuthToken.objects.none()
        return tokens.live_tokens(self.user)

    @extend_schema(request=bodies.NewToken, responses={201: IssuedTokenSerializer})
    def create(self, request: Request) -> Response:
        row, secret = tokens.issue(self.user, self.body(bodies.NewToken).days)
        row.token = secret
        return self.show(row, IssuedTokenSerializer, 201)

    def destroy(self, request: Request, key: str) -> Response:
        """Revoke it."""
        tokens.revoke(self.user, key)
        return Response(status=204)
