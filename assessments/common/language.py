"""Messages in the language of the request that is being answered, and how their Dutch is stored.

Outputs, logs and reasons are stored in English, which is what programs read and what the hashes cover. The row's
column `dutch` holds the Dutch of each message in it, by its English.
"""

from typing import Any

from django.db import models
from django.utils.translation import get_language

from assessments.common import release_1_0_0
from plugins.sdk.messages import dutch, dutch_in, english, with_dutch

Translations = dict[str, str]


def is_dutch() -> bool:
    return (get_language() or "").startswith("nl")


def in_language(wording: str) -> str:
    """Return a message as plain text in the active language. A string without Dutch stays as it is."""
    if is_dutch():
        return dutch(wording)
    return english(wording)


def all_in_language(value: Any) -> Any:
    """Return a JSON value with each message in it in the active language."""
    if not is_dutch():
        return value
    return _in_dutch(value)


def _in_dutch(value: Any) -> Any:
    if isinstance(value, str):
        return dutch(value)
    if isinstance(value, dict):
        return {key: _in_dutch(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_in_dutch(item) for item in value]
    return value


def dutch_to_store(*values: object) -> Translations | None:
    """Return the column `dutch` for a row that holds these values. Without messages it is null."""
    return dutch_in(values) or None


def stored_messages(value: Any, translations: Translations | None) -> Any:
    """Return a stored JSON value with its messages as `Message` objects. `translations` is its row's `dutch`."""
    if translations is not None:
        return with_dutch(value, translations)
    # Matching sentences is slow, and of no use to a reader of English.
    if is_dutch():
        return release_1_0_0.with_dutch(value)
    return value


class HoldsMessages(models.Model):
    """A row with words for users in some of its columns."""

    dutch = models.JSONField(null=True)

    class Meta:
        abstract = True

    @property
    def worded(self) -> "WordedColumns":
        """The row's columns with their messages as `Message` objects, as in `job.worded.log`."""
        return WordedColumns(self)

    def dutch_of(self, column: str) -> Translations | None:
        """Return the stored Dutch that belongs to a column or an annotation."""
        return self.dutch


class WordedColumns:
    def __init__(self, row: HoldsMessages) -> None:
        self._row = row

    def __getattr__(self, column: str) -> Any:
        value = getattr(self._row, column)
        if not value:
            return value
        return stored_messages(value, self._row.dutch_of(column))
