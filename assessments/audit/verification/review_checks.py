"""Find the approvals of earlier releases that today's rules of review would have refused.

They are remarks and no faults: the records are intact, and approval is final. Each is judged as things stood just
before it was given, so a later approval or rejection of what it rests on changes nothing.
"""

# English only: this module speaks only through `riskportal verify`.

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby

from assessments.accounts.models import User
from assessments.audit.verification import removal_checks
from assessments.ledger.models import LedgerEntry
from assessments.register.models import Revision
from assessments.runs.models import Result, Review
from assessments.runs.review import remit
from assessments.runs.review.authorship import authored_by
from assessments.runs.review.basis import RESULT, Basis, Key, Work, key_of
from assessments.standing.reviewable import Status

# Writes lie at least this far apart.
_TICK = timedelta(microseconds=1)


def remarks() -> Iterator[str]:
    """Yield a sentence for each such approval, oldest first, and then for each removal that nobody reviewed."""
    # Every step that was taken under these rules says whether the work was stale.
    earlier = Review.objects.filter(status=Status.APPROVED, stale=None).order_by("created_at", "author", "pk")
    rows = earlier.values_list("created_at", "author", "result", "revision", named=True)
    # With `with_upstream`, one write holds many approvals.
    for (moment, author_id), given in groupby(rows.iterator(), key=lambda row: (row.created_at, row.author)):
        approvals = list(given)
        results = Result.objects.filter(pk__in=[row.result for row in approvals if row.result])
        revisions = Revision.objects.filter(pk__in=[row.revision for row in approvals if row.revision])
        works: list[Work] = [
            *results.only("organisation").order_by("pk"),
            *revisions.select_related("record").defer("geometry", "data").order_by("pk"),
        ]
        yield from _about(User.objects.get(pk=author_id), works, moment)
    yield from removal_checks.remarks()


def _about(reviewer: User, works: list[Work], moment: datetime) -> Iterator[str]:
    """Yield a sentence for each work that this reviewer approved at this moment, and should not have."""
    basis = Basis.of(works, moment - _TICK)
    province_id = _organisation_at(reviewer, moment)
    outside = remit.outside_the_areas_of(province_id, works)
    on_drafts = remit.reading_drafts_elsewhere(province_id, works, basis.moment) - outside
    objections = {
        f"{reviewer.username} is an author of it": authored_by(reviewer, works, basis),
        f"{reviewer.username} was not of the province that owns its area": outside,
        "it read an unapproved record in the area of another province": on_drafts,
        "it rested on rejected work": _resting_on_rejected(works, basis),
    }
    for work in works:
        if reasons := [reason for reason, keys in objections.items() if key_of(work) in keys]:
            given = f"{_name(work)} was approved by {reviewer.username} on {moment:%Y-%m-%d}"
            yield f"{given}, although {' and '.join(reasons)}"


def _resting_on_rejected(works: list[Work], basis: Basis) -> set[Key]:
    found = {Key(RESULT, pk) for pk in basis.resting_on_rejected(key_of(work) for work in works)}
    # A revision rests on other work through the files that it holds.
    for work in works:
        if isinstance(work, Revision) and Basis.of_files(work.file_ids, basis.moment).rejected() - {key_of(work)}:
            found.add(key_of(work))
    return found


def _organisation_at(member: User, moment: datetime) -> int | None:
    """Return the id of the member's organisation at a moment, from the ledger: the member may have moved since."""
    states = LedgerEntry.objects.filter(
        object_type=User._meta.label_lower,
        object_id=str(member.pk),
        action__in=("member.created", "member.changed"),
        created_at__lte=moment,
    )
    state = states.order_by("-sequence").values_list("details", flat=True).first()
    if state is None:
        return member.organisation_id
    return state["organisation"]


def _name(work: Work) -> str:
    if isinstance(work, Revision):
        return f"revision {work.number} of {work.record} (id {work.record_id})"
    return f"result {work.pk}"
