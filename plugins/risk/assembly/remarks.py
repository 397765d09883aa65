"""Warnings that name the sections they are about, once for each kind however many sections there are."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from plugins.sdk import Message, joined
from plugins.standards.mechanisms import mechanism_in_words

MOST_NAMED = 8


class Place(NamedTuple):
    """One mechanism of one section. A warning names only the first few, so the words wait until they are needed."""

    section: str
    mechanism: str

    def __str__(self) -> Message:
        name = mechanism_in_words(self.mechanism)
        return Message("{section} ({name})", "{section} ({name})", section=self.section, name=name)


class Remarks:
    """Collects remarks with their places. Iterating gives one warning for each remark, in the order of first use."""

    def __init__(self) -> None:
        # The inner dictionary serves as a set that keeps its order.
        self._places: dict[str, dict[str | Place, None]] = {}

    def add(self, remark: str, place: str | Place) -> None:
        """Note that a remark, a sentence without its full stop, applies to a section or a mechanism."""
        places = self._places.setdefault(remark, {})
        places[place] = None

    def __iter__(self) -> Iterator[Message]:
        for remark, places in self._places.items():
            named = joined(map(str, islice(places, MOST_NAMED)))
            if len(places) > MOST_NAMED:
                named += Message(" and {rest:,} more", " en nog {rest:,}", rest=len(places) - MOST_NAMED)
            yield joined([remark, named], ": ") + "."
