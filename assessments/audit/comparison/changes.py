"""Where two JSON values differ. The items of lists are matched by key, so one added row moves no other."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field

from assessments.audit.comparison.declared import Declared
from plugins.sdk import Model
from plugins.sdk.files import STORED

ABSENT = object()
"""Stands for the side of a mismatch that lacks the field or the item. None would be JSON's null."""

# The portal's own names for a row: those of a record, and the section and mechanism of a result that a reference
# fills in. They tell rows apart where a plugin declares no key, or one that several rows share.
_PORTAL_KEYS = ("code", "name", "section", "mechanism", "id")

ChangeKind = Literal["changed", "added", "removed", "reordered"]
_Key = tuple[str | float, ...]


@dataclass(frozen=True)
class Item:
    """The item of a list that has these values for these fields."""

    names: tuple[str, ...]
    values: _Key


@dataclass(frozen=True)
class Order:
    """The order of a list whose items are told apart by these fields."""

    names: tuple[str, ...]


Step = str | int | Item | Order
Steps = tuple[Step, ...]
"""The way to a place in a JSON value. A string is the name of a field, and a number a position in a list."""


# English only: the descriptions are for the API's reference.
class Change(Model):
    path: str = Field(description="Such as `layers[name=clay].cohesion`.")
    kind: ChangeKind
    title: str
    title_nl: str
    unit: str
    old: Any
    new: Any
    difference: float | None = Field(description="New minus old, of numbers.")
    ratio: float | None = Field(description="New over old, of numbers.")


@dataclass(frozen=True)
class Mismatch:
    """One place at which two JSON values differ, with what each holds there."""

    steps: Steps
    old: Any
    new: Any
    declared: Declared

    @property
    def is_numeric(self) -> bool:
        return is_number(self.old) and is_number(self.new)

    def described(self) -> Change:
        """Return the mismatch as the API and the pages show it."""
        difference = None
        ratio = None
        if self.is_numeric:
            difference = finite(self.new - self.old)
            if self.old != 0:
                ratio = finite(self.new / self.old)
        return Change(
            path=path_of(self.steps),
            kind=self._kind(),
            title=self.declared.title,
            title_nl=self.declared.title_nl,
            unit=self.declared.unit,
            old=_null_if_absent(self.old),
            new=_null_if_absent(self.new),
            difference=difference,
            ratio=ratio,
        )

    def _kind(self) -> ChangeKind:
        if self.steps and isinstance(self.steps[-1], Order):
            return "reordered"
        if self.old is ABSENT:
            return "added"
        if self.new is ABSENT:
            return "removed"
        return "changed"


def _null_if_absent(value: object) -> object:
    if value is ABSENT:
        return None
    return value


def is_number(value: object) -> bool:
    """Tell whether a JSON value is a number. To Python, true and false are numbers too."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def finite(value: float) -> float | None:
    """Return the value, or None if it has overflowed, since JSON cannot hold infinity."""
    if math.isfinite(value):
        return value
    return None


def path_of(steps: Steps) -> str:
    """Return a place as users read it, such as `layers[name=clay].cohesion`."""
    return "".join(map(_written, steps)).removeprefix(".")


def _written(step: Step) -> str:
    if isinstance(step, Order):
        return ""
    if isinstance(step, Item):
        pairs = [f"{name}={value}" for name, value in zip(step.names, step.values, strict=True)]
        return f"[{','.join(pairs)}]"
    if isinstance(step, str):
        return f".{step}"
    return f"[{step}]"


def mismatches(old: Any, new: Any, declared: Declared, steps: Steps = ()) -> Iterator[Mismatch]:
    """Yield each deepest place at which two JSON values differ. A file counts as one value."""
    # In Python, true equals 1.
    if old == new and isinstance(old, bool) == isinstance(new, bool):
        return
    if _has_fields(old) and _has_fields(new):
        for name in old | new:
            yield from mismatches(old.get(name, ABSENT), new.get(name, ABSENT), declared.member(name), (*steps, name))
    elif isinstance(old, list) and isinstance(new, list):
        yield from _in_lists(old, new, declared, steps)
    else:
        yield Mismatch(steps, old, new, declared)


def _has_fields(value: object) -> bool:
    return isinstance(value, dict) and STORED not in value


def _in_lists(old: list[Any], new: list[Any], declared: Declared, steps: Steps) -> Iterator[Mismatch]:
    if names := _identifying_fields(old, new, declared.key):
        yield from _in_keyed_lists(old, new, names, declared, steps)
    elif len(old) == len(new):
        item = declared.item()
        for position, (old_item, new_item) in enumerate(zip(old, new, strict=True)):
            yield from mismatches(old_item, new_item, item, (*steps, position))
    else:
        # Without a key, nothing says which items were added or removed.
        yield Mismatch(steps, old, new, declared)


def _in_keyed_lists(
    old: list[Any], new: list[Any], names: tuple[str, ...], declared: Declared, steps: Steps
) -> Iterator[Mismatch]:
    item = declared.item()
    before = _by_key(old, names)
    after = _by_key(new, names)
    for key in before | after:
        yield from mismatches(before.get(key, ABSENT), after.get(key, ABSENT), item, (*steps, Item(names, key)))
    # Order can matter, as it does for soil layers. Only the rows that both lists hold can have moved.
    old_order = [" ".join(map(str, key)) for key in before if key in after]
    new_order = [" ".join(map(str, key)) for key in after if key in before]
    if old_order != new_order:
        yield Mismatch((*steps, Order(names)), old_order, new_order, declared)


def _identifying_fields(old: list[Any], new: list[Any], declared_key: str) -> tuple[str, ...]:
    """Return as few fields as tell the items of both lists apart, or none if they must be matched by position."""
    rows = [*old, *new]
    if not all(map(_has_fields, rows)):
        return ()
    names: tuple[str, ...] = ()
    for name in dict.fromkeys([declared_key, *_PORTAL_KEYS]):
        if not all(isinstance(row.get(name), str | int | float) for row in rows):
            continue
        names += (name,)
        if len(_by_key(old, names)) == len(old) and len(_by_key(new, names)) == len(new):
            return names
    return ()


def _by_key(rows: list[Any], names: tuple[str, ...]) -> dict[_Key, Any]:
    return {tuple(row[name] for name in names): row for row in rows}


def blend(old: Any, new: Any, steps: Steps) -> Any:
    """Return a copy of `old` that is like `new` at one place, which `mismatches` found."""
    if not steps:
        return new
    step = steps[0]
    rest = steps[1:]
    if isinstance(step, str):
        fields = old | {step: blend(old.get(step, ABSENT), new.get(step, ABSENT), rest)}
        return {name: value for name, value in fields.items() if value is not ABSENT}
    if isinstance(step, int):
        return [*old[:step], blend(old[step], new[step], rest), *old[step + 1 :]]
    if isinstance(step, Order):
        return _in_new_order(old, new, step.names)
    return _with_new_item(old, new, step, rest)


def _in_new_order(old: list[Any], new: list[Any], names: tuple[str, ...]) -> list[Any]:
    """Return the old rows in the new order. A row that the new list lacks keeps its position."""
    before = _by_key(old, names)
    after = _by_key(new, names)
    shared_rows = (before[key] for key in after if key in before)
    reordered = []
    for key, row in before.items():
        if key in after:
            reordered.append(next(shared_rows))
        else:
            reordered.append(row)
    return reordered


def _with_new_item(old: list[Any], new: list[Any], item: Item, rest: Steps) -> list[Any]:
    """Return the old rows with this one item added, removed, or changed at the place `rest` within it."""
    before = _by_key(old, item.names)
    after = _by_key(new, item.names)
    key = item.values
    if key not in before:
        position = list(after).index(key)
        return [*old[:position], after[key], *old[position:]]
    before[key] = blend(before[key], after.get(key, ABSENT), rest)
    return [row for row in before.values() if row is not ABSENT]
