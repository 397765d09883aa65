"""The records, results and jobs that the pages list, as one user sees them."""

import re
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from assessments.accounts.models import User
from assessments.common.conditions import no_row
from assessments.common.visibility import VisibleQuerySet
from assessments.register.models import Kind, Revision, RevisionQuerySet
from assessments.reports.results import ResultPresenter, for_presenting, presenters_of, readable
from assessments.runs.models import Job, Setup
from assessments.runs.models.results import ResultQuerySet
from assessments.standing import effective

_TROUBLE_SHOWN_FOR = timedelta(days=30)


def natural_order(code: str) -> list[str | int]:
    """Return a sort key by which section 2 comes before section 10."""
    key: list[str | int] = []
    for position, part in enumerate(re.split("([0-9]+)", code)):
        is_number = position % 2 == 1
        if is_number:
            key.append(int(part))
        else:
            key.append(part.casefold())
    return key


def records(user: User, *kinds: Kind) -> RevisionQuerySet:
    """Return the revisions that count, of the records of these kinds."""
    return effective.revisions(user).of_kind(*kinds)


def record(user: User, pk: int, *kinds: Kind) -> Revision:
    """Return a record's current revision, which may be a withdrawal. Refuse a record of another kind than these."""
    current = effective.shown_revisions(user).with_status().select_related("record", "organisation", "author")
    return current.find(user, record=pk, kind__in=kinds or list(Kind))


def _withdrawals(assessment_column: str) -> QuerySet[Setup]:
    return Setup.objects.newest().filter(assessment=OuterRef(assessment_column), withdrawn=True)


def latest_results(user: User) -> ResultQuerySet:
    """Return the last version of each assessment that is live, or whose withdrawal still waits for a review."""
    is_not_withdrawn = no_row(_withdrawals("assessment")) | effective.has_approved_result(user)
    return readable(user).last_for(user).filter(is_not_withdrawn).light()


def effective_results(user: User) -> ResultQuerySet:
    """Return the result of each assessment that other calculations may use.

    Withdrawn and exploratory assessments, and rejected results, are left out.
    """
    return for_presenting(effective.results(user)).light()


def results_of_subject(user: User, record_id: int) -> list[ResultPresenter]:
    """Return the last version of each of a record's assessments, and the approved one where that counts instead."""
    found = {
        *latest_results(user).filter(assessment__subject=record_id),
        *effective_results(user).filter(assessment__subject=record_id),
    }
    return presenters_of(sorted(found, key=lambda result: result.pk))


def main_results(user: User, results: ResultQuerySet) -> list[ResultPresenter]:
    """Return of each subject and plugin the result without a variant that has precedence, or else the newest."""
    ranked = in_rising_precedence(user, results.filter(assessment__variant=""))
    last = {(result.assessment.subject_id, result.assessment.plugin): result for result in ranked}
    return presenters_of(last.values())


def in_rising_precedence(user: User, results: ResultQuerySet) -> ResultQuerySet:
    """Order results so that, of several on one subject, the one to show comes last."""
    return effective.with_precedence(results, user).order_by("precedence", "pk")


def own_results(user: User) -> ResultQuerySet:
    """Return the last version of each live assessment of the user's own organisation."""
    if user.organisation_id is None:
        return readable(user).none()
    own = readable(user).filter(standing__organisation_id=user.organisation_id)
    return own.filter(no_row(_withdrawals("assessment"))).newest().light()


def visible_jobs(user: User) -> VisibleQuerySet[Job]:
    """Return the jobs that the user may read, with what a list of them shows."""
    jobs: VisibleQuerySet[Job] = Job.objects.visible_to(user).select_related("setup__assessment__subject", "author")
    return jobs.defer("frozen", "report", "setup__parameters")


def own_jobs(user: User) -> VisibleQuerySet[Job]:
    """Return the jobs of the user's own organisation."""
    return visible_jobs(user).filter(organisation=user.organisation_id)


def open_job_count(user: User, area_id: int) -> int:
    """Count the organisation's jobs for an area that have not ended."""
    return own_jobs(user).filter(state__in=Job.OPEN, setup__assessment__area=area_id).count()


def unmended_jobs(user: User) -> VisibleQuerySet[Job]:
    """Return recent jobs that failed or were refused, unless their assessment has been run again or withdrawn."""
    rerun = Job.objects.filter(setup__assessment=OuterRef("setup__assessment"), pk__gt=OuterRef("pk"))
    went_wrong = Q(state=Job.State.FAILED) | Q(state=Job.State.REFUSED, kind=Job.Kind.CALCULATION)
    recent = own_jobs(user).filter(went_wrong, created_at__gt=timezone.now() - _TROUBLE_SHOWN_FOR)
    return recent.filter(~Exists(rerun), ~Exists(_withdrawals("setup__assessment")))
