"""All that some results rest on, with where the review of each part stands.

It takes a handful of queries whatever the size of the lineage, and the rules of review then walk it in memory.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple, Self

from django.db.models import Exists, OuterRef

from assessments.register.models import Revision
from assessments.runs import lineage
from assessments.runs.models import Edge, Result, Review, Setup
from assessments.standing.reviewable import Status

# What is reviewed. A setup is, when it takes an approved result out of use.
Work = Result | Revision | Setup


class Key(NamedTuple):
    """A row by the name of its model, such as `Key("result", 7)`."""

    kind: str
    pk: int


RESULT = "result"
REVISION = "revision"
SETUP = "setup"
FILE = "file"


def key_of(work: Work) -> Key:
    """Its `kind` is also the column by which a `Review` names it."""
    return Key(str(work._meta.model_name), work.pk)


def subject_of(step: Review) -> Key:
    """Return what a step is about."""
    keys = (Key(kind, getattr(step, f"{kind}_id")) for kind in (RESULT, REVISION, SETUP))
    return next(key for key in keys if key.pk is not None)


class Basis:
    """The lineage of some results, pinned or not, and whoever may read it. Reviews after `moment` are left out."""

    def __init__(self, result_ids: Iterable[int], moment: datetime | None = None) -> None:
        self.moment = moment
        self.result_ids: set[int] = set()
        # For each result, revision and file, the results that read it.
        self.readers: dict[Key, set[int]] = defaultdict(set)
        # The revisions from which a value was taken. The others were only the subject of a result.
        self.value_readers: dict[Key, set[int]] = defaultdict(set)
        # For a file that a plugin wrote, the result that wrote it.
        self.writers: dict[int, int] = {}
        self._steps: dict[Key, list[str]] = defaultdict(list)
        waiting = self._add(set(result_ids))
        # Those that `lineage` shows, which leaves out the results that only wrote a file.
        self.linked_ids = set(self.result_ids)
        while waiting:
            waiting = self._add(waiting)
        self._load_steps()

    def _add(self, result_ids: set[int]) -> set[int]:
        """Add these results with their lineage, and return the further results that wrote a file in it."""
        if not result_ids:
            return set()
        reached = set(lineage.with_upstream_ids(list(result_ids))) - self.result_ids
        self.result_ids |= reached
        edges = Edge.objects.filter(result__in=reached).exclude(use=Edge.Use.WROTE)
        file_ids = set()
        columns = ("result_id", "use", "upstream_id", "revision_id", "file_id")
        for reader, use, upstream_id, revision_id, file_id in edges.values_list(*columns).distinct():
            if upstream_id:
                self.readers[Key(RESULT, upstream_id)].add(reader)
            elif revision_id:
                self.readers[Key(REVISION, revision_id)].add(reader)
                if use != Edge.Use.SUBJECT:
                    self.value_readers[Key(REVISION, revision_id)].add(reader)
            else:
                self.readers[Key(FILE, file_id)].add(reader)
                file_ids.add(file_id)
        self.writers |= self._writers_of(file_ids)
        return set(self.writers.values()) - self.result_ids

    def _writers_of(self, file_ids: set[int]) -> dict[int, int]:
        """Several results can write the same file. An approved one vouches for it, and otherwise the first answers."""
        steps = Review.objects.as_of(self.moment).filter(result=OuterRef("result"))
        written = Edge.objects.filter(use=Edge.Use.WROTE, file__in=file_ids)
        if self.moment:
            written = written.filter(result__created_at__lte=self.moment)
        written = written.alias(
            approved=Exists(steps.filter(status=Status.APPROVED)),
            rejected=Exists(steps.filter(status=Status.REJECTED)),
        )
        best_first = written.order_by("file_id", "-approved", "rejected", "result_id").distinct("file_id")
        return dict(best_first.values_list("file_id", "result_id"))

    def _load_steps(self) -> None:
        steps = Review.objects.as_of(self.moment).order_by("pk")
        for kind, ids in ((RESULT, self.result_ids), (REVISION, self.ids_of(REVISION))):
            for pk, status in steps.filter(**{f"{kind}__in": ids}).values_list(kind, "status"):
                self._steps[Key(kind, pk)].append(status)

    @classmethod
    def of(cls, works: Iterable[Work], moment: datetime | None = None) -> Self:
        return cls([work.pk for work in works if isinstance(work, Result)], moment)

    @classmethod
    def of_files(cls, file_ids: Iterable[int], moment: datetime | None = None) -> Self:
        """Return the lineage of the results that wrote these files. A revision that holds such a file rests on it."""
        writers = cls([], moment)._writers_of(set(file_ids))
        return cls(writers.values(), moment)

    def holds(self, key: Key) -> bool:
        return key in self.readers or (key.kind == RESULT and key.pk in self.result_ids)

    def ids_of(self, kind: str) -> set[int]:
        """Return the ids of the results, revisions or files that were read."""
        return {key.pk for key in self.readers if key.kind == kind}

    def status(self, key: Key) -> str:
        return self._steps.get(key, [Status.DRAFT])[-1]

    def is_approved(self, key: Key) -> bool:
        return self.status(key) == Status.APPROVED

    def rejected(self) -> set[Key]:
        """Return what was rejected and has not been approved since. To submit it again does not lift a rejection."""
        found = {key for key, steps in self._steps.items() if Status.REJECTED in steps and not self.is_approved(key)}
        return {key for key in found if key.kind == RESULT or key in self.value_readers}

    def resting_on(self, keys: Iterable[Key]) -> set[int]:
        """Return the results that rest on one of these results, revisions or files, at any depth."""
        written = defaultdict(list)
        for file_id, writer in self.writers.items():
            written[Key(RESULT, writer)].append(Key(FILE, file_id))
        reached: set[int] = set()
        waiting = list(keys)
        while waiting:
            key = waiting.pop()
            further = self.readers.get(key, set()) - reached
            reached |= further
            waiting += [Key(RESULT, pk) for pk in further]
            waiting += written[key]
        return reached

    def resting_on_rejected(self, approved_along: Iterable[Key] = ()) -> set[int]:
        """Return the results that rest on a rejected result, or on a value from a rejected revision.

        `approved_along` is what is approved in the same step, which lifts its rejection.
        """
        rejected = self.rejected().difference(approved_along)
        readers = {pk for key in rejected if key.kind == REVISION for pk in self.value_readers[key]}
        results = [key for key in rejected if key.kind == RESULT]
        return readers | self.resting_on([*results, *(Key(RESULT, pk) for pk in readers)])
