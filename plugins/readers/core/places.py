"""Where in a file a fault stands, such as "vakken.xlsx, sheet 'Noord', row 3, column B (lengte)".

Each function adds one step to the place that encloses it. An f-string would lose that place's Dutch.
"""

from collections.abc import Callable

from plugins.sdk import Message

Place = str | Callable[[], str]
"""A place, or a function that gives it. A table has millions of cells, and few of their places are ever shown."""


def within(place: str, part: str) -> Message:
    """Return the place of a part that has a name of its own, such as a key or a column."""
    return Message("{place}, {part}", "{place}, {part}", place=place, part=part)


def on_sheet(place: str, name: str) -> Message:
    return Message("{place}, sheet {name!r}", "{place}, werkblad {name!r}", place=place, name=name)


def in_row(place: str, number: int) -> Message:
    return Message("{place}, row {number}", "{place}, rij {number}", place=place, number=number)


def on_line(place: str, number: int) -> Message:
    return Message("{place}, line {number}", "{place}, regel {number}", place=place, number=number)


def in_feature(place: str, number: int) -> Message:
    return Message("{place}, feature {number}", "{place}, object {number}", place=place, number=number)


def column_letters(index: int) -> str:
    """Return a column's name in a spreadsheet: A for index 0, and AA for index 26."""
    last_letter = chr(ord("A") + index % 26)
    if index < 26:
        return last_letter
    return column_letters(index // 26 - 1) + last_letter
