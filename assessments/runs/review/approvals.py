"""What an approval would cover. Approval is final, so the reviewer is shown this first."""

from dataclasses import dataclass

from assessments.accounts.models import User
from assessments.common.errors import Conflict, Forbidden
from assessments.common.language import stored_messages
from assessments.register.models import Revision
from assessments.runs.models import Result, StaleMark
from assessments.runs.review import reviews
from assessments.runs.review.basis import RESULT, REVISION, Basis, Key, Work
from assessments.standing import effective


@dataclass(frozen=True)
class Upstream:
    """A result that is not yet approved. `included` says that `with_upstream` would approve it too."""

    result: Result
    warnings: list[str]
    included: bool


@dataclass(frozen=True)
class Approval:
    """`upstream` and `revisions` are the unapproved work under it that the user may read; `hidden` counts the rest.

    `takes_out_of_use` is the approved result or revision that stops counting, if the work is a removal. `obstacle`
    says why the user cannot approve it, even with what lies upstream. `state` is for the `seen` of `reviews.review`.
    """

    stale_reason: str | None
    warnings: list[str]
    upstream: list[Upstream]
    revisions: list[Revision]
    hidden: int
    takes_out_of_use: Result | Revision | None
    obstacle: str | None
    state: str


def approval_of(user: User, work: Work) -> Approval:
    """Return what this user's approval of the work would cover. The caller has checked that they may read it."""
    basis = Basis.of([work])
    stale_ids = reviews.stale_among(basis)
    along = reviews.along_with(user, work, "approve", basis)
    result_ids = [pk for pk in basis.result_ids if pk != work.pk and not basis.is_approved(Key(RESULT, pk))]
    revision_ids = [pk for pk in basis.ids_of(REVISION) if not basis.is_approved(Key(REVISION, pk))]
    upstream = _upstream(user, result_ids, {result.pk for result in along})
    revisions = _revisions(user, revision_ids)
    return Approval(
        stale_reason=_stale_reason(work),
        warnings=_warnings(work),
        upstream=upstream,
        revisions=revisions,
        hidden=len(result_ids) + len(revision_ids) - len(upstream) - len(revisions),
        takes_out_of_use=effective.held_back_by(work),
        obstacle=_obstacle(user, work, basis, along),
        state=reviews.state_of(basis, stale_ids),
    )


def _obstacle(user: User, work: Work, basis: Basis, along: list[Result]) -> str | None:
    try:
        reviews.check_step(user, work, "approve", basis)
        reviews.check_status(work, "approve")
    except (Forbidden, Conflict) as refusal:
        return str(refusal)
    return reviews.why_not_approvable(user, work, basis, along)


def _stale_reason(work: Work) -> str | None:
    if not isinstance(work, Result):
        return None
    if mark := StaleMark.objects.filter(result=work).first():
        return mark.worded.reason
    return None


def _warnings(work: Work) -> list[str]:
    if isinstance(work, Result):
        return _warnings_of_results([work.pk]).get(work.pk, [])
    if isinstance(work, Revision):
        return list(work.worded.findings.get("warnings", []))
    return []


def _warnings_of_results(result_ids: list[int]) -> dict[int, list[str]]:
    warned = Result.objects.filter(pk__in=result_ids, warning_count__gt=0)
    rows = warned.values_list("pk", "output__warnings", "dutch")
    return {pk: stored_messages(warnings, dutch) for pk, warnings, dutch in rows}


def _upstream(user: User, result_ids: list[int], included_ids: set[int]) -> list[Upstream]:
    readable = Result.objects.visible_to(user).filter(pk__in=result_ids).with_standing().light()
    related = readable.select_related("assessment__subject", "organisation", "author", "setup")
    results = list(related.defer("setup__parameters").order_by("pk"))
    warnings = _warnings_of_results([result.pk for result in results])
    return [Upstream(result, warnings.get(result.pk, []), result.pk in included_ids) for result in results]


def _revisions(user: User, revision_ids: list[int]) -> list[Revision]:
    readable = Revision.objects.visible_to(user).filter(pk__in=revision_ids).with_status()
    return list(readable.select_related("record", "organisation", "author").defer("geometry", "data").order_by("pk"))
