"""JSON as the portal can store it."""

import json
from collections import Counter
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework.parsers import JSONParser

from assessments.common.documents import check_storable
from plugins.sdk import BadInput, Message


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise BadInput(
            Message(
                "the key {key!a} stands twice in one object; keep one",
                "de sleutel {key!a} staat twee keer in één object; houd er één over",
                key=repeated,
            )
        )
    return found


def _cause_of(error: Exception) -> Message:
    """Return why a body could not be parsed. Python explains in English only, so the Dutch gives the place."""
    if isinstance(error, json.JSONDecodeError):
        return Message.verbatim(str(error), f"zie regel {error.lineno}, kolom {error.colno}")
    if isinstance(error, UnicodeDecodeError):
        return Message.verbatim(str(error), f"zie byte {error.start + 1}")
    return Message.verbatim(str(error), "het is te diep genest, of een getal is te lang")


def require_body(request: Any) -> None:
    """Refuse a PUT or PATCH without a body, which the framework would read as an object without fields."""
    if request.method in ("PUT", "PATCH") and request.stream is None:
        raise BadInput(
            Message(
                "the body is empty; send the fields as a JSON object",
                "het bericht is leeg; stuur de velden als JSON-object",
            )
        )


class StrictJSONParser(JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        raw = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(raw) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        try:
            body = json.loads(raw, object_pairs_hook=_without_repeats)
        except BadInput:
            raise
        except (ValueError, RecursionError) as error:
            raise BadInput(
                Message(
                    "the body is not valid JSON in UTF-8: {cause}",
                    "het bericht is geen geldige JSON in UTF-8: {cause}",
                    cause=_cause_of(error),
                )
            ) from None
        if not isinstance(body, dict):
            raise BadInput(Message("the body must be a JSON object", "het bericht moet een JSON-object zijn"))
        check_storable(body)
        return body


class MergePatchParser(StrictJSONParser):
    media_type = "application/merge-patch+json"
