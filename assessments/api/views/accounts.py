from typing import Any

from drf_spectacular.utils import extend_schema
from knox.models import AuthToken
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.response import Response

from assessments.accounts import tokens
from assessments.accounts.models import Organisation
from assessments.api import bodies
from assessments.api.views.base import Resource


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


class Organisations(ListModelMixin, RetrieveModelMixin, Resource):
    """Provinces, water boards and auditors."""

    serializer_class = OrganisationSerializer

    def get_queryset(self) -> Any:
        return Organisation.objects.prefetch_related("supervisors")


class Me(Resource):
    serializer_class = MeSerializer

    def show_self(self, request: Any) -> Response:
        """Who this token belongs to."""
        return self.show(self.user)


class Tokens(ListModelMixin, Resource):
    """Your own tokens that have not expired."""

    serializer_class = TokenSerializer
    lookup_field = "key"
    lookup_value_regex = "[0-9a-f]{1,64}"
    pagination_class = None

    def get_queryset(self) -> Any:
        return tokens.live_tokens(self.user) if self.user.is_authenticated else AuthToken.objects.none()

    @extend_schema(request=bodies.NewToken, responses={201: IssuedTokenSerializer})
    def create(self, request: Any) -> Response:
        row, secret = tokens.issue(self.user, self.body(bodies.NewToken).days)
        row.token = secret
        return self.show(row, IssuedTokenSerializer, 201)

    def destroy(self, request: Any, key: str) -> Response:
        """Revoke it."""
        tokens.revoke(self.user, key)
        return Response(status=204)
