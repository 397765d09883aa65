"""How the API tells that an owner has asked to remove work."""

from functools import cache
from typing import Any

from rest_framework import serializers

from assessments.standing.reviewable import Status

# English only: it stands in the API's reference.
_ABSENT = "Only while the owner's withdrawal or what-if waits for a review, or is hidden from you. Never with as_of."


class RemovalSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="Either withdrawal or what_if.")
    revision = serializers.IntegerField(help_text="The revision to submit, approve or reject.")
    status = serializers.ChoiceField(Status.choices)
    in_effect = serializers.BooleanField(help_text="The work was never approved, so it went without a review.")
    counting = serializers.IntegerField(
        allow_null=True, help_text="The approved version of the result, or revision of the record, that still counts."
    )


@cache
def with_removal(serializer: Any) -> Any:
    """Return the serialiser for one record or assessment. It adds `removal` if the row has that attribute."""
    name = serializer.__name__.replace("Serializer", "WithRemovalSerializer")
    return type(name, (serializer,), {"removal": RemovalSerializer(required=False, help_text=_ABSENT)})
