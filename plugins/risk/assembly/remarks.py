"""Warnings that name the sections they are about, once for each kind however many sections there are."""

from collections.abc import Iterator

MOST_NAMED = 8


class Remarks:
    def __init__(self) -> None:
        self._places: dict[str, dict[str, None]] = {}

    def add(self, remark: str, place: str) -> None:
        self._places.setdefault(remark, {})[place] = None

    def __iter__(self) -> Iterator[str]:
        for remark, places in self._places.items():
            more = f" and {len(places) - MOST_NAMED:,} more" if len(places) > MOST_NAMED else ""
            yield f"{remark}: {', '.join(list(places)[:MOST_NAMED])}{more}."
