from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.mixins import RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api.filters import LedgerFilters
from assessments.api.serializers.common import object_field
from assessments.api.views.base import Listed, Resource
from assessments.ledger import ledger
from assessments.ledger.models import LedgerEntry


class LedgerHeadSerializer(serializers.Serializer):
    sequence = serializers.IntegerField()
    hash = serializers.CharField()
    created_at = serializers.DateTimeField()


class LedgerEntrySerializer(LedgerHeadSerializer):
    """All that is under the hash, so that a client can check the chain itself."""

    actor_id = serializers.IntegerField(allow_null=True)
    actor_name = serializers.CharField(allow_blank=True)
    organisation_id = serializers.IntegerField(allow_null=True)
    action = serializers.CharField()
    object_type = serializers.CharField()
    object_id = serializers.CharField()
    object_hash = serializers.CharField(allow_blank=True)
    details = object_field()
    previous_hash = serializers.CharField()


class Ledger(Listed, RetrieveModelMixin, Resource):
    """Every write, hash-chained. Auditors read all entries; others those about their own organisation's work."""

    serializer_class = LedgerEntrySerializer
    filterset_class = LedgerFilters

    def get_queryset(self) -> QuerySet[Any]:
        return LedgerEntry.objects.visible_to(self.user)

    @extend_schema(responses=LedgerHeadSerializer)
    @action(detail=False, url_path="head")
    def last_entry(self, request: Request) -> Response:
        """The last entry's number and hash. Note them, and `riskportal verify` can prove that history only grew."""
        return self.show(ledger.head(), LedgerHeadSerializer)
