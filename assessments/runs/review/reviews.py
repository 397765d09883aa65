"""Review of results, revisions and removals: a series of events beside work that itself never changes.

`remit` says which province reviews, `authorship` who of its members may not, and `basis` what the work rests on.
"""

from collections.abc import Sequence
from functools import partial

from assessments.accounts.models import User
from assessments.accounts.roles import owns
from assessments.common.documents import check_storable
from assessments.common.errors import Conflict, Forbidden
from assessments.common.hashing import digest
from assessments.ledger import ledger, writes
from assessments.ledger.sealing import Sealed
from assessments.register.models import Revision
from assessments.runs.models import Result, Review, Setup, StaleMark
from assessments.runs.review import remit, removals
from assessments.runs.review.authorship import authored_by
from assessments.runs.review.basis import RESULT, REVISION, Basis, Key, Work, key_of, subject_of
from assessments.standing import effective
from assessments.standing.reviewable import Status
from plugins.sdk import BadInput, Message, joined, text

# Each action's outcome, and where the review must stand for it. Approval is final.
ACTIONS = {
    "submit": (Status.SUBMITTED, (Status.DRAFT, Status.REJECTED)),
    "approve": (Status.APPROVED, (Status.SUBMITTED,)),
    "reject": (Status.REJECTED, (Status.SUBMITTED,)),
}
_MOST_NAMED = 5

_VERBS = {
    "submit": Message("submit", "indienen"),
    "approve": Message("approve", "goedkeuren"),
    "reject": Message("reject", "afkeuren"),
}
_OUTCOMES: dict[str, Message] = {
    Status.SUBMITTED: Message("submitted", "ingediend"),
    Status.APPROVED: Message("approved", "goedgekeurd"),
    Status.REJECTED: Message("rejected", "afgekeurd"),
}
_CANNOT = text("You cannot {verb} this: {why}.", "U kunt dit niet {verb}: {why}.")
_NOT_THE_OWNER = Message(
    "Only the organisation that made this may submit it.", "Alleen de organisatie die dit maakte, mag het indienen."
)
_NOT_IN_REMIT = Message(
    "Only the province that owns the area, and supervises whoever made this, may review it.",
    "Alleen de provincie van het gebied, die toezicht houdt op de maker, mag dit goed- of afkeuren.",
)
_OWN_WORK = Message(
    "Nobody reviews their own work. Ask a colleague.", "Niemand keurt eigen werk goed of af. Vraag een collega."
)
_CHANGED_SINCE = Message(
    "This, or something that it rests on, has changed since you looked at it. Look again.",
    "Dit, of iets waarop het berust, is gewijzigd sinds u het bekeek. Bekijk het opnieuw.",
)
_READS_A_DRAFT_ELSEWHERE = Message(
    "You cannot approve this: it takes a value from an unapproved record in the area of another province. "
    "That province must approve the record first.",
    "U kunt dit niet goedkeuren: het gebruikt een waarde uit een niet-goedgekeurde registratie in het gebied van een "
    "andere provincie. Die provincie moet die registratie eerst goedkeuren.",
)
_RESTS_ON_REJECTED = text(
    "You cannot approve this: it rests on rejected work ({work}). That must be replaced or approved first.",
    "U kunt dit niet goedkeuren: het berust op afgekeurd werk ({work}). Dat moet eerst worden vervangen of "
    "goedgekeurd.",
)


def status_of(work: Work) -> str:
    return work.reviews.order_by("-pk").values_list("status", flat=True).first() or Status.DRAFT


def objections(user: User, works: Sequence[Work], action: str, basis: Basis | None = None) -> dict[Key, str]:
    """Return why this user may not take the action, for each of the works where that is so."""
    if action == "submit":
        refused = [work for work in works if not owns(user, work)]
        return {key_of(work): _NOT_THE_OWNER for work in refused}
    in_remit = remit.reviewed_by(user.organisation, works)
    found = {key_of(work): _NOT_IN_REMIT for work in works if key_of(work) not in in_remit}
    authored = authored_by(user, [work for work in works if key_of(work) in in_remit], basis)
    return found | dict.fromkeys(authored, _OWN_WORK)


def allowed_actions(user: User, work: Work) -> list[str]:
    """Return the steps that this user can take on the work now."""
    status = status_of(work)
    if status == Status.APPROVED or removals.with_nothing_to_review([work]):
        return []
    if status != Status.SUBMITTED:
        if owns(user, work):
            return ["submit"]
        return []
    if not remit.reviewed_by(user.organisation, [work]):
        return []
    basis = Basis.of([work])
    if authored_by(user, [work], basis):
        return []
    if basis.rejected() and why_not_approvable(user, work, basis, along_with(user, work, "approve", basis)):
        return ["reject"]
    return ["approve", "reject"]


def review(
    user: User, work: Work, action: str, reason: str = "", *, with_upstream: bool = False, seen: str | None = None
) -> Review:
    """Take one step. `with_upstream` takes it too for the results that this one rests on, where the user can.

    `seen` is the `state` of the `approvals.Approval` that the user was shown. If that no longer holds, nothing is done.
    """
    check_storable(reason, "reason")
    return writes.commit(user, partial(_prepare, user, work, action, reason.strip(), with_upstream, seen))


def _prepare(
    user: User, work: Work, action: str, reason: str, with_upstream: bool, seen: str | None
) -> writes.Prepared[Review]:
    basis = Basis.of([work])
    check_step(user, work, action, basis)
    if action == "reject" and not reason:
        raise BadInput(Message("say why it is rejected", "geef aan waarom het is afgekeurd"), "reason")
    check_status(work, action)
    works = [work]
    if with_upstream:
        works += along_with(user, work, action, basis)
    if action == "approve" and (obstacle := why_not_approvable(user, work, basis, works[1:])):
        raise Conflict(obstacle)
    stale_ids = stale_among(basis)
    if seen is not None and seen != state_of(basis, stale_ids):
        raise Conflict(_CHANGED_SINCE)
    outcome = ACTIONS[action][0]
    steps = [_step(user, one, outcome, reason, stale_ids) for one in works]
    return writes.Prepared(steps, partial(_store, outcome, steps), partial(_bears_on, work, basis))


def check_step(user: User, work: Work, action: str, basis: Basis) -> None:
    """Raise `Forbidden` if this user may not take the action."""
    if objection := objections(user, [work], action, basis).get(key_of(work)):
        raise Forbidden(objection)


def check_status(work: Work, action: str) -> None:
    """Raise `Conflict` if the review does not stand where the action needs it."""
    last = work.reviews.select_related("author").order_by("-pk").first()
    needs = ACTIONS[action][1]
    if last is None and Status.DRAFT not in needs:
        why = Message("it has not been submitted", "het is niet ingediend")
    elif last is not None and last.status not in needs:
        why = Message(
            "it was {outcome} by {user}",
            "het is {outcome} door {user}",
            outcome=_OUTCOMES[last.status],
            user=last.author.username,
        )
    elif removals.with_nothing_to_review([work]):
        why = Message(
            "it takes no approved work out of use, or has been undone",
            "het haalt geen goedgekeurd werk uit gebruik, of is ongedaan gemaakt",
        )
    else:
        return
    raise Conflict(_CANNOT.format(verb=_VERBS[action], why=why))


def along_with(user: User, work: Work, action: str, basis: Basis) -> list[Result]:
    """Return the results upstream for which `with_upstream` takes the action too."""
    needs = ACTIONS[action][1]
    ready_ids = [pk for pk in basis.linked_ids if basis.status(Key(RESULT, pk)) in needs and pk != work.pk]
    if not ready_ids:
        return []
    ready = Result.objects.visible_to(user).filter(pk__in=ready_ids).light()
    results = list(ready.select_related("assessment__subject").order_by("pk"))
    refused = set(objections(user, results, action, basis))
    if action == "approve":
        # To approve such a what-if is to approve a removal, which nobody should do in passing.
        what_ifs = ready.filter(setup__exploratory=True).select_related("setup")
        refused |= {key_of(result) for result in what_ifs if effective.needs_review(result)}
    return [result for result in results if key_of(result) not in refused]


def why_not_approvable(user: User, work: Work, basis: Basis, along: Sequence[Work]) -> str | None:
    """Say what stands in the way of its approval, even when `along` is approved in the same step."""
    if remit.reading_drafts_elsewhere(user.organisation_id, [work, *along]):
        return _READS_A_DRAFT_ELSEWHERE
    if isinstance(work, Revision):
        basis = Basis.of_files(work.file_ids)
    rejected = basis.rejected().difference(key_of(one) for one in along)
    rejected.discard(key_of(work))
    if not rejected:
        return None
    return _RESTS_ON_REJECTED.format(work=_named(user, rejected))


def _named(user: User, keys: set[Key]) -> str:
    """Name the first few of these results and revisions that the user may read."""
    result_ids = [key.pk for key in keys if key.kind == RESULT]
    results = Result.objects.visible_to(user).filter(pk__in=result_ids).order_by("pk")
    revision_ids = [key.pk for key in keys if key.kind == REVISION]
    revisions = Revision.objects.visible_to(user).filter(pk__in=revision_ids).order_by("pk")
    names = []
    for pk in results.values_list("pk", flat=True)[:_MOST_NAMED]:
        names.append(Message("result {id}", "resultaat {id}", id=pk))
    for revision in revisions.select_related("record").only("number", "record")[:_MOST_NAMED]:
        names.append(
            Message("revision {n} of {record}", "revisie {n} van {record}", n=revision.number, record=revision.record)
        )
    if not names:
        return Message("work that you may not read", "werk dat u niet mag lezen")
    return joined(names)


def stale_among(basis: Basis) -> set[int]:
    """Return the stale ones among the results that are still to be approved."""
    open_ids = [pk for pk in basis.result_ids if not basis.is_approved(Key(RESULT, pk))]
    return set(StaleMark.objects.filter(result__in=open_ids).values_list("result", flat=True))


def state_of(basis: Basis, stale_ids: set[int]) -> str:
    """Return a hash that changes when a result in the basis takes a step or turns stale."""
    return digest([[pk, basis.status(Key(RESULT, pk)), pk in stale_ids] for pk in sorted(basis.result_ids)])


def _step(user: User, work: Work, status: Status, reason: str, stale_ids: set[int]) -> Review:
    is_stale = isinstance(work, Result) and work.pk in stale_ids
    step = Review(organisation_id=work.organisation_id, author=user, status=status, reason=reason, stale=is_stale)
    setattr(step, key_of(work).kind, work)
    return step


def _store(outcome: Status, steps: list[Review]) -> Review:
    return ledger.seal(f"review.{outcome}", steps)[0]


def _bears_on(work: Work, basis: Basis, stored_since: Sequence[Sealed]) -> bool:
    """Tell whether another's write has reviewed the work or what it rests on, made it stale, or revised it."""
    for row in stored_since:
        if isinstance(row, Review) and (subject_of(row) == key_of(work) or basis.holds(subject_of(row))):
            return True
        if isinstance(row, StaleMark) and row.result_id in basis.result_ids:
            return True
        if isinstance(row, Setup) and isinstance(work, Setup) and row.assessment_id == work.assessment_id:
            return True
        if isinstance(row, Revision) and isinstance(work, Revision) and row.record_id == work.record_id:
            return True
    return False
