"""Sentences that say what counts, where that is not simply the last version."""

from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.register.models import Revision
from assessments.runs.models import Result
from assessments.runs.review import pending
from assessments.standing import effective
from assessments.standing.reviewable import Status


def about_result(viewer: User, result: Result) -> list[str]:
    """Return what to say of a result if its assessment, or work that it read, is being removed or was rejected."""
    sentences = about_assessment(viewer, result.assessment_id)
    if pending.is_read_by(result):
        sentences.append(_("It rests on approved work that its owner has asked to remove."))
    return sentences


def about_assessment(viewer: User, assessment_id: int) -> list[str]:
    """Return what to say of an assessment that is being removed, or whose last version was rejected."""
    if removal := pending.of_assessment(viewer, assessment_id):
        return [_of_removed_assessment(removal)]
    last = Result.objects.current_for(viewer).filter(assessment=assessment_id).with_status()
    if not last.filter(status=Status.REJECTED).exists():
        return []
    counting = effective.results(viewer).filter(assessment=assessment_id).values_list("version", flat=True)
    wording = _("The last version was rejected. Version %(number)s counts in its place.")
    return [wording % {"number": version} for version in counting]


def about_withdrawal(removal: pending.Removal) -> str:
    """Return what to say of a record's withdrawal that waits for a review."""
    wording = _("The owner has asked to withdraw this. Revision %(number)s counts until that is approved.")
    return f"{wording % {'number': removal.counting}} {_of_review(removal)}"


def about_rejected_change(viewer: User, current: Revision) -> list[str]:
    """Return what to say if `current`, the last revision of a record that the viewer may read, was rejected."""
    if current.number == 1:
        return []
    counting = effective.revisions(viewer).filter(record=current.record_id).exclude(pk=current.pk)
    wording = _("The last change was rejected. Revision %(number)s counts in its place.")
    return [wording % {"number": number} for number in counting.values_list("number", flat=True)]


def _of_removed_assessment(removal: pending.Removal) -> str:
    if removal.in_effect:
        return _("The owner has withdrawn this assessment or made it a what-if. Its results no longer count.")
    wordings = {
        "withdrawal": _("The owner has asked to withdraw this. Version %(number)s counts until that is approved."),
        "what_if": _("The owner has asked to make this a what-if. Version %(number)s counts until that is approved."),
    }
    return f"{wordings[removal.kind] % {'number': removal.counting}} {_of_review(removal)}"


def _of_review(removal: pending.Removal) -> str:
    if removal.status == Status.SUBMITTED:
        return _("The request is with the province.")
    if removal.status == Status.REJECTED:
        return _("The province has rejected the request.")
    return _("The request has not been submitted.")
