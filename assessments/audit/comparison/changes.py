"""Where two JSON values differ. The items of lists are matched by key, so one added row moves no other."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field

from assessments.audit.comparison.declared import Declared
from plugins.sdk import Model
from plugins.sdk.files import STORED

ABSENT: Any = object()
# For lists whose plugin declares no key, or one that several items share.
_USUAL_KEYS = ("code", "name", "section", "mechanism", "id")


@dataclass(frozen=True)
class Item:
    """The item of a list that has these values for these fields."""

    names: tuple[str, ...]
    values: tuple[Any, ...]


@dataclass(frozen=True)
class Order:
    """The order of a list whose items are told apart by these fields."""

    names: tuple[str, ...]


Steps = tuple[str | int | Item | Order, ...]


class Change(Model):
    path: str = Field(description="Such as `layers[name=clay].cohesion`.")
    kind: Literal["changed", "added", "removed", "reordered"]
    title: str
    title_nl: str
    unit: str
    old: Any
    new: Any
    difference: float | None = Field(description="New minus old, of numbers.")
    ratio: float | None = Field(description="New over old, of numbers.")


@dataclass(frozen=True)
class Mismatch:
    steps: Steps
    old: Any
    new: Any
    declared: Declared

    def described(self) -> Change:
        numbers = is_number(self.old) and is_number(self.new)
        return Change(
            path=path_of(self.steps),
            kind=self._kind(),
            title=self.declared.title,
            title_nl=self.declared.title_nl,
            unit=self.declared.unit,
            old=None if self.old is ABSENT else self.old,
            new=None if self.new is ABSENT else self.new,
            difference=finite(self.new - self.old) if numbers else None,
            ratio=finite(self.new / self.old) if numbers and self.old else None,
        )

    def _kind(self) -> Literal["changed", "added", "removed", "reordered"]:
        if self.steps and isinstance(self.steps[-1], Order):
            return "reordered"
        return "added" if self.old is ABSENT else "removed" if self.new is ABSENT else "changed"


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def path_of(steps: Steps) -> str:
    return "".join(map(_written, steps)).removeprefix(".")


def _written(step: str | int | Item | Order) -> str:
    if isinstance(step, Item):
        return "[" + ",".join(f"{name}={value}" for name, value in zip(step.names, step.values, strict=True)) + "]"
    return "" if isinstance(step, Order) else f".{step}" if isinstance(step, str) else f"[{step}]"


def mismatches(old: Any, new: Any, declared: Declared, steps: Steps = ()) -> Iterator[Mismatch]:
    if old == new and isinstance(old, bool) == isinstance(new, bool):
        return
    if isinstance(old, dict) and isinstance(new, dict) and STORED not in old and STORED not in new:
        for name in {**old, **new}:
            yield from mismatches(old.get(name, ABSENT), new.get(name, ABSENT), declared.member(name), (*steps, name))
    elif isinstance(old, list) and isinstance(new, list):
        yield from _in_lists(old, new, declared, steps)
    else:
        yield Mismatch(steps, old, new, declared)


def _in_lists(old: list[Any], new: list[Any], declared: Declared, steps: Steps) -> Iterator[Mismatch]:
    item = declared.item()
    if names := _identifying_fields(old, new, declared.key):
        before, after = _by_key(old, names), _by_key(new, names)
        for key in {**before, **after}:
            yield from mismatches(before.get(key, ABSENT), after.get(key, ABSENT), item, (*steps, Item(names, key)))
        orders = [[" ".join(map(str, key)) for key in one if key in before and key in after] for one in (before, after)]
        if orders[0] != orders[1]:
            yield Mismatch((*steps, Order(names)), orders[0], orders[1], declared)
    elif len(old) == len(new):
        for index, (one, other) in enumerate(zip(old, new, strict=True)):
            yield from mismatches(one, other, item, (*steps, index))
    else:
        yield Mismatch(steps, old, new, declared)


def _identifying_fields(old: list[Any], new: list[Any], declared_key: str) -> tuple[str, ...]:
    """As few fields as tell the items of both lists apart; none if they must be matched by position."""
    if not all(isinstance(row, dict) and STORED not in row for row in (*old, *new)):
        return ()
    names: tuple[str, ...] = ()
    for name in dict.fromkeys([declared_key, *_USUAL_KEYS]):
        if all(isinstance(row.get(name), str | int | float) for row in (*old, *new)):
            names += (name,)
            if all(len(_by_key(rows, names)) == len(rows) for rows in (old, new)):
                return names
    return ()


def _by_key(rows: list[Any], names: tuple[str, ...]) -> dict[tuple[Any, ...], Any]:
    return {tuple(row[name] for name in names): row for row in rows}


def blend(old: Any, new: Any, steps: Steps) -> Any:
    """A copy of `old` that is like `new` at one place."""
    if not steps:
        return new
    step, rest = steps[0], steps[1:]
    if isinstance(step, str):
        fields = {**old, step: blend(old.get(step, ABSENT), new.get(step, ABSENT), rest)}
        return {name: value for name, value in fields.items() if value is not ABSENT}
    if isinstance(step, int):
        return [*old[:step], blend(old[step], new[step], rest), *old[step + 1 :]]
    before, after = _by_key(old, step.names), _by_key(new, step.names)
    if isinstance(step, Order):
        shared = (before[key] for key in after if key in before)
        return [next(shared) if key in after else row for key, row in before.items()]
    if step.values not in before:
        position = list(after).index(step.values)
        return [*old[:position], after[step.values], *old[position:]]
    before[step.values] = blend(before[step.values], after.get(step.values, ABSENT), rest)
    return [row for row in before.values() if row is not ABSENT]
