"""Which results a write will make stale, worked out before it takes the write lock."""

from collections.abc import Sequence

from django.db.models import Q

from assessments.ledger.rehearsals import as_if_stored
from assessments.ledger.sealing import Sealed
from assessments.runs.inputs import watching
from assessments.runs.models import Result
from assessments.runs.standing import staleness
from assessments.runs.standing.freshness import why_each_is_stale
from plugins.sdk.messages import Message, dutch

# So many results may be frozen again under the lock. With more, the whole write is prepared anew.
_MOST_IN_DOUBT = 5


class Forecast:
    """Making one freezes every fresh result that watches the rows, as if they were stored. It takes no lock."""

    def __init__(self, rows: Sequence[Sealed]) -> None:
        self._watchers = Result.objects.fresh().filter(watched__overlap=sorted(watching.touched_by(rows)))
        self._reasons: dict[Result, str] = {}
        self._provisional: dict[int, Sealed] = {}
        self._in_doubt: list[int] = []
        if not rows:
            self._watchers = self._watchers.none()
        watcher_ids = list(self._watchers.values_list("pk", flat=True))
        if watcher_ids:
            with as_if_stored(rows) as self._provisional:
                self._reasons = why_each_is_stale(watcher_ids)

    def is_overtaken(self, stored_since: Sequence[Sealed]) -> bool:
        """Note the results that others' writes put in doubt, and say whether there are too many to check again.

        In doubt is a watcher that is new, or that both writes touch: together they may change what neither does alone.
        """
        new_ids = [row.pk for row in stored_since if isinstance(row, Result)]
        touched = sorted(watching.touched_by(stored_since))
        in_doubt = self._watchers.filter(Q(pk__in=new_ids) | Q(watched__overlap=touched))
        in_doubt = in_doubt.exclude(pk__in=[result.pk for result in self._reasons])
        self._in_doubt = list(in_doubt.values_list("pk", flat=True)[: _MOST_IN_DOUBT + 1])
        return len(self._in_doubt) > _MOST_IN_DOUBT

    def mark_stale(self) -> None:
        """Call this while writing, once the rows are stored."""
        reasons = {result: self._with_real_ids(reason) for result, reason in self._reasons.items()}
        staleness.mark(reasons | why_each_is_stale(self._in_doubt))

    def _with_real_ids(self, reason: str) -> str:
        """A reason may name the result that the write stores."""
        in_dutch = dutch(reason)
        for provisional_id, row in self._provisional.items():
            if isinstance(row, Result):
                reason = reason.replace(str(provisional_id), str(row.pk))
                in_dutch = in_dutch.replace(str(provisional_id), str(row.pk))
        return Message.verbatim(reason, in_dutch)
