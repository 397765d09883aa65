"""Writes that do their checks and their slow work before they take the write lock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from assessments.audit import ledger
from assessments.audit.sealing import Sealed

T = TypeVar("T")


@dataclass(frozen=True)
class Prepared(Generic[T]):
    """A write that is ready to be stored.

    `rows` are the unsaved records, revisions, setups, results and reviews that `store` will seal under the lock.
    `is_overtaken` is given the sealed rows that others stored since the preparation began, and says whether the
    checks must be made again.
    """

    rows: Sequence[Sealed]
    store: Callable[[], T]
    is_overtaken: Callable[[Sequence[Sealed]], bool]


def commit(actor: Any, prepare: Callable[[], Prepared[T]]) -> T:
    """Prepare a write, store it, and mark the results that it makes stale."""
    from assessments.runs import staleness, watching

    with ledger.writing(actor):
        prepared = prepare()
        outcome = prepared.store()
        staleness.recheck(watching.touched_by(prepared.rows))
        return outcome
