"""Review of results and revisions: a series of events beside work that itself never changes."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Exists, OuterRef

from assessments.accounts.models import Role, User
from assessments.accounts.roles import owns
from assessments.audit import ledger
from assessments.documents import check_storable
from assessments.errors import Conflict, Forbidden
from assessments.register.models import Revision
from assessments.reviewable import Status
from assessments.runs import staleness, watching
from assessments.runs.models import Edge, Result, Review
from plugins.sdk import BadInput

Work = Result | Revision

# Each action's outcome, and where the review must stand for it. Approval is final.
ACTIONS = {
    "submit": (Status.SUBMITTED, (Status.DRAFT, Status.REJECTED)),
    "approve": (Status.APPROVED, (Status.SUBMITTED,)),
    "reject": (Status.REJECTED, (Status.SUBMITTED,)),
}


def status_of(work: Work) -> str:
    return work.reviews.order_by("-pk").values_list("status", flat=True).first() or Status.DRAFT


def _objection(user: User, work: Work, action: str) -> str | None:
    if action == "submit":
        return None if owns(user, work) else "Only the organisation that made this may submit it."
    organisation = user.organisation
    reviewed = (organisation.pk, *organisation.supervised_ids) if organisation and user.role == Role.PROVINCE else ()
    if work.organisation_id not in reviewed:
        return "Only the province that owns this, or supervises its water board, may review it."
    authors = (work.author_id, work.setup.author_id) if isinstance(work, Result) else (work.author_id,)
    return "Nobody reviews their own work. Ask a colleague." if user.pk in authors else None


def allowed_actions(user: User, work: Work) -> list[str]:
    status = status_of(work)
    return [name for name, (_, needs) in ACTIONS.items() if status in needs and not _objection(user, work, name)]


def review(user: User, work: Work, action: str, reason: str = "", *, with_upstream: bool = False) -> Review:
    """Take one step. `with_upstream` takes it too for the results that this one rests on, where the user can."""
    check_storable(reason, "reason")
    if objection := _objection(user, work, action):
        raise Forbidden(objection)
    if action == "reject" and not reason.strip():
        raise BadInput("say why it is rejected", "reason")
    outcome, needs = ACTIONS[action]
    with ledger.writing(user):
        last = work.reviews.select_related("author").order_by("-pk").first()
        if (last.status if last else Status.DRAFT) not in needs:
            standing = f"was {last.status} by {last.author.username}" if last else "has not been submitted"
            raise Conflict(f"You cannot {action} this: it {standing}.")
        works = [work, *(_upstream_ready_for(user, work, action) if with_upstream else ())]
        events = ledger.seal(f"review.{outcome}", [_event(user, one, outcome, reason.strip()) for one in works])
        staleness.recheck(_touched(works))
    return events[0]


def _event(user: User, work: Work, status: Status, reason: str) -> Review:
    target = {"result" if isinstance(work, Result) else "revision": work}
    return Review(organisation_id=work.organisation_id, author=user, status=status, reason=reason, **target)


def _upstream_ready_for(user: User, work: Work, action: str) -> list[Result]:
    found: set[int] = set()
    frontier = {work.pk} if isinstance(work, Result) else set()
    while frontier:
        edges = Edge.objects.filter(result__in=frontier, upstream__isnull=False)
        frontier = set(edges.values_list("upstream", flat=True)) - found
        found |= frontier
    ready = Result.objects.visible_to(user).with_status().filter(pk__in=found, status__in=ACTIONS[action][1])
    ready = ready.light().select_related("setup", "assessment__subject").order_by("pk")
    return [result for result in ready if not _objection(user, result, action)]


def _touched(works: Sequence[Work]) -> set[str]:
    """Review changes who sees the work, and with a result also who sees the revisions that it read."""
    results = [work for work in works if isinstance(work, Result)]
    read = Revision.objects.filter(readers__result__in=results).select_related("record").only("kind", "record")
    revisions = [*(work for work in works if isinstance(work, Revision)), *read.distinct()]
    keys = {key for revision in revisions for key in watching.touched_by_revision(revision)}
    return keys | {key for result in results for key in watching.touched_by_results_of(result.assessment)}


def waiting_for(user: User) -> Any:
    """The submissions that this user could approve or reject now, as `Review` events."""
    if user.organisation is None or user.role != Role.PROVINCE:
        return Review.objects.none()
    among = Review.objects.filter(
        status=Status.SUBMITTED, organisation__in=[user.organisation.pk, *user.organisation.supervised_ids]
    )
    for target in ("result", "revision"):
        later = Review.objects.filter(**{target: OuterRef(target)}, pk__gt=OuterRef("pk"))
        among = among.filter(~Exists(later))
    return among.exclude(result__author=user).exclude(result__setup__author=user).exclude(revision__author=user)
