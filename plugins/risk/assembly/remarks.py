"""Warnings that name the sections they are about, once for each kind however many sections there are."""

from collections.abc import Iterator

from plugins.sdk import Message, joined
from plugins.sdk.messages import dutch
from plugins.standards.mechanisms import mechanism_in_words

MOST_NAMED = 8


def place_of(section: str, mechanism: str) -> Message:
    """Return how a warning names one mechanism of one section, such as "north (piping)"."""
    return Message.verbatim(f"{section} ({mechanism})", f"{section} ({dutch(mechanism_in_words(mechanism))})")


class Remarks:
    """Collects remarks with their places. Iterating gives one warning for each remark, in the order of first use."""

    def __init__(self) -> None:
        # The inner dictionary serves as a set that keeps its order.
        self._places: dict[str, dict[str, None]] = {}

    def add(self, remark: str, place: str) -> None:
        """Note that a remark, a sentence without its full stop, applies to a section or a mechanism."""
        places = self._places.setdefault(remark, {})
        places[place] = None

    def __iter__(self) -> Iterator[Message]:
        for remark, places in self._places.items():
            named = joined(list(places)[:MOST_NAMED])
            if len(places) > MOST_NAMED:
                named += Message(" and {rest:,} more", " en nog {rest:,}", rest=len(places) - MOST_NAMED)
            yield joined([remark, named], ": ") + "."
