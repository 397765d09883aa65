"""Which result of an assessment counts, and which revision of a record: the one rule behind inputs, pages and maps.

The last version that the viewer may read counts. If that is withdrawn, rejected or turned into a what-if, the last
approved one counts in its place, until a reviewer approves the removal. What an approved result has read is approved
work too, since taking it away would change the approved figure at the next run.

It is applied only to series whose standing is not `plain`. A new reason to set work aside belongs in that column too.

The register and the runs both need this rule, so it finds their models by name. For the same reason a queryset of
results, setups or revisions has no type here: `Any` stands for that of the model.
"""

from typing import Any

from django.apps import apps
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import BigIntegerField, Case, Expression, F, Model, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce
from django.db.models.lookups import IsNull

from assessments.common.conditions import any_row, no_row
from assessments.common.statements import Moment
from assessments.common.visibility import Viewer, is_nobody, organisation_of
from assessments.standing.numbered import NumberedQuerySet
from assessments.standing.per_series import Selection, SeriesId, chosen_rows, has_id, selected_id
from assessments.standing.reviewable import Status

# The migration from which a removal waits for a review.
FIRST_REVIEWED = {"app": "runs", "name": "0002_review_of_setup_and_staleness"}
REMOVES = Q(withdrawn=True) | Q(exploratory=True)


def results(viewer: Viewer, moment: Moment = None) -> Any:
    """Return of each assessment the result that feeds the viewer's defaults, assemblies, overviews and maps."""
    return chosen_rows(_rows("runs.Result"), viewer, moment, _counting_result)


def result_counts(viewer: Viewer, moment: Moment = None) -> Q:
    """Return the rule of `results`, for `chosen_for` on a queryset of results that is already there."""
    return has_id(selected_id(_counting_result, "assessment", viewer, moment))


def revisions(viewer: Viewer, moment: Moment = None) -> Any:
    """Return of each record that is not withdrawn the revision that feeds the viewer's inputs, overviews and maps.

    A rejected revision stays if there is no approved one to take its place. An input that reads it is refused.
    """
    chosen = chosen_rows(_rows("register.Revision"), viewer, moment, _counting_revision)
    return chosen.filter(standing__withdrawn=False)


def shown_revisions(viewer: Viewer, moment: Moment = None) -> Any:
    """Return the viewer's current revisions, with the approved one in place of another's unreviewed withdrawal."""
    return _shown(_rows("register.Revision"), viewer, moment, _shown_revision)


def shown_setups(viewer: Viewer, moment: Moment = None) -> Any:
    """Return the viewer's current setups, with the approved result's in place of another's unreviewed removal."""
    return _shown(_rows("runs.Setup"), viewer, moment, _shown_setup)


def has_approved_result(viewer: Viewer) -> Q:
    """Hold for a setup or result whose assessment has approved work that the viewer may read, and that counts."""
    return Q(IsNull(selected_id(_last_approved_result, "assessment", viewer, None), False))


def with_precedence(rows: Any, viewer: Viewer, moment: Moment = None) -> Any:
    """Add `precedence` to results. Of several organisations' results on one subject, the highest is taken.

    One's own comes first, so that a chain can be worked out before any of it is reviewed. Among the others, an
    assessment with an approved version comes before one without.
    """
    approvals = _approvals(moment).filter(result__assessment=OuterRef("assessment"))
    is_own = Q(organisation=organisation_of(viewer))
    return rows.annotate(precedence=Case(When(is_own, then=2), When(any_row(approvals), then=1), default=0))


def approved_results(moment: Moment = None) -> Any:
    """Return the results that only a review can take out of use, whoever may read them."""
    read = _approvals(moment).filter(result__edges__upstream=OuterRef("pk"), result__edges__use="read")
    real = _rows("runs.Result").as_of(moment).filter(setup__exploratory=False).with_status(moment)
    approved = real.exclude(status=Status.REJECTED).filter(Q(status=Status.APPROVED) | any_row(read))
    removals = _later_removals(moment).filter(_removal_is_approved(moment) | _was_left_by_first_release(moment))
    return approved.filter(no_row(removals))


def approved_revisions(moment: Moment = None) -> Any:
    """Return the revisions that only a review can take out of use. Every member may read them."""
    existing = _rows("register.Revision").as_of(moment)
    read = _approvals(moment).filter(result__edges__revision=OuterRef("pk"))
    live = existing.filter(withdrawn=False).with_status(moment).exclude(status=Status.REJECTED)
    approved = live.filter(Q(status=Status.APPROVED) | any_row(read))
    withdrawals = existing.filter(record=OuterRef("record"), number__gt=OuterRef("number"), withdrawn=True)
    in_effect = any_row(_approvals(moment).filter(revision=OuterRef("pk"))) | predates_the_rule()
    return approved.filter(no_row(withdrawals.filter(in_effect)))


def needs_review(work: Model) -> bool:
    """Say whether approving this setup, revision or result would take approved work out of use.

    That holds for a withdrawal, a setup that is exploratory and a result of such a setup, while approved work from
    before it still counts. It ends when the owner brings the assessment or the record back.
    """
    return held_back_by(work) is not None


def held_back_by(work: Any) -> Any:
    """Return the approved result or revision that counts until this removal is approved, or None if it is none."""
    if work._meta.model_name == "revision":
        return _revision_held_back_by(work)
    if work._meta.model_name == "result":
        return _result_held_back_by(work.setup)
    is_brought_back = work.assessment.setups.filter(number__gt=work.number).exclude(REMOVES).exists()
    if is_brought_back:
        return None
    return _result_held_back_by(work)


def _revision_held_back_by(revision: Any) -> Any:
    if not revision.withdrawn:
        return None
    is_brought_back = revision.record.revisions.filter(number__gt=revision.number, withdrawn=False).exists()
    if is_brought_back:
        return None
    return approved_revisions().filter(record=revision.record_id, number__lt=revision.number).order_by("number").last()


def _result_held_back_by(setup: Any) -> Any:
    if not (setup.withdrawn or setup.exploratory):
        return None
    earlier = approved_results().filter(assessment=setup.assessment_id, setup__number__lt=setup.number)
    return earlier.light().order_by("version").last()


def _rows(model: str) -> Any:
    return apps.get_model(model).objects.all()


def _approvals(moment: Moment) -> QuerySet[Any, Any]:
    return _rows("runs.Review").as_of(moment).filter(status=Status.APPROVED)


def _counting_result(viewer: Viewer, moment: Moment, assessment: SeriesId) -> QuerySet[Any, Any]:
    current = _rows("runs.Result").current_for(viewer, moment).filter(assessment=assessment).with_status(moment)
    approved = Subquery(_last_approved_result(viewer, moment, OuterRef("assessment")))
    chosen = Case(When(_result_is_set_aside(moment), then=approved), default=F("pk"), output_field=BigIntegerField())
    return _select(current, chosen)


def _counting_revision(viewer: Viewer, moment: Moment, record: SeriesId) -> QuerySet[Any, Any]:
    current = _rows("register.Revision").current_for(viewer, moment).filter(record=record).with_status(moment)
    set_aside = Q(withdrawn=True) | Q(status=Status.REJECTED) | _came_with_rejected_results(viewer, moment)
    return _select(current, _replaced_if(set_aside, _last_approved_revision(moment)))


def _shown_revision(viewer: Viewer, moment: Moment, record: SeriesId) -> QuerySet[Any, Any]:
    current = _rows("register.Revision").current_for(viewer, moment).filter(record=record)
    return _select(current, _replaced_if(Q(withdrawn=True) & _is_foreign_to(viewer), _last_approved_revision(moment)))


def _shown_setup(viewer: Viewer, moment: Moment, assessment: SeriesId) -> QuerySet[Any, Any]:
    current = _rows("runs.Setup").current_for(viewer, moment).filter(assessment=assessment)
    approved = _last_approved_result(viewer, moment, OuterRef("assessment"), column="setup")
    return _select(current, _replaced_if(REMOVES & _is_foreign_to(viewer), approved))


def _last_approved_result(
    viewer: Viewer, moment: Moment, assessment: SeriesId, column: str = "pk"
) -> QuerySet[Any, Any]:
    approved = approved_results(moment).visible_to(viewer).filter(assessment=assessment)
    return approved.order_by("-version").values(column)[:1]


def _last_approved_revision(moment: Moment) -> QuerySet[Any, Any]:
    return approved_revisions(moment).filter(record=OuterRef("record")).order_by("-number").values("pk")[:1]


def _replaced_if(condition: Q, replacement: QuerySet[Any, Any]) -> Coalesce:
    """Return the id of the replacement where the condition holds and there is one, and else the row's own id."""
    return Coalesce(Case(When(condition, then=Subquery(replacement))), F("pk"), output_field=BigIntegerField())


def _select(current: NumberedQuerySet[Any], chosen: Expression) -> QuerySet[Any, Any]:
    """Select an expression on the one current row of a series. From the end, PostgreSQL finds that row at once."""
    return current.annotate(chosen=chosen).order_by(f"-{current.numbered_by}").values("chosen")[:1]


def _is_foreign_to(viewer: Viewer) -> Q:
    return ~Q(organisation=organisation_of(viewer))


def _shown(rows: NumberedQuerySet[Any], viewer: Viewer, moment: Moment, select: Selection) -> Any:
    """Return of each series the row to show.

    The owner and the auditor get the last one whatever it is: they read all, and the next change is based on it.
    """
    if is_nobody(viewer):
        return rows.none()
    organisation = organisation_of(viewer)
    if organisation is not None and organisation.is_auditor:
        return rows.current_for(viewer, moment)
    return chosen_rows(rows, viewer, moment, select)


def _came_with_rejected_results(viewer: Viewer, moment: Moment) -> Q:
    """Hold for a draft of another's section that came to light with a result, and fell with its rejection."""
    readers = _rows("runs.Result").as_of(moment).filter(edges__revision=OuterRef("pk")).with_status(moment)
    submitted_by_owner = Q(status=Status.SUBMITTED, organisation=OuterRef("organisation"))
    upheld_by = readers.filter(Q(status=Status.APPROVED) | submitted_by_owner)
    rejections = _rows("runs.Review").as_of(moment).filter(status=Status.REJECTED)
    is_later_draft = Q(kind="section", status=Status.DRAFT, number__gt=1) & _is_foreign_to(viewer)
    return is_later_draft & any_row(rejections.filter(result__edges__revision=OuterRef("pk"))) & no_row(upheld_by)


def _result_is_set_aside(moment: Moment) -> Q:
    """Hold for a result that is rejected or a what-if, or whose assessment has been removed since it was made."""
    brought_back = _later_setups(moment).exclude(REMOVES)
    # Bringing an assessment back undoes a removal, but not its approval: after that only a new version counts.
    removals = _later_removals(moment).filter(no_row(brought_back) | _removal_is_approved(moment))
    return Q(status=Status.REJECTED) | Q(setup__exploratory=True) | any_row(removals)


def _later_setups(moment: Moment) -> QuerySet[Any, Any]:
    """Return the setups that follow the outer query's setup."""
    return _rows("runs.Setup").as_of(moment).filter(assessment=OuterRef("assessment"), number__gt=OuterRef("number"))


def _later_removals(moment: Moment) -> QuerySet[Any, Any]:
    """Return the setups that withdrew the assessment of the outer query's result, or made it a what-if."""
    setups = _rows("runs.Setup").as_of(moment).filter(REMOVES)
    return setups.filter(assessment=OuterRef("assessment"), number__gt=OuterRef("setup__number"))


def _removal_is_approved(moment: Moment) -> Q:
    """Hold for a setup that was approved itself, or through a what-if that then became the approved version."""
    approvals = _approvals(moment)
    return any_row(approvals.filter(setup=OuterRef("pk"))) | any_row(approvals.filter(result__setup=OuterRef("pk")))


def _was_left_by_first_release(moment: Moment) -> Q:
    """Hold for a setup that was its assessment's last one when the installation was upgraded from release 1.0.0."""
    return predates_the_rule() & no_row(_later_setups(moment).filter(predates_the_rule()))


def predates_the_rule() -> Q:
    """Hold for a row that release 1.0.0 stored. Its removals took effect at once, and an upgrade changes no answer."""
    upgraded_at = MigrationRecorder.Migration.objects.filter(**FIRST_REVIEWED).values("applied")[:1]
    return Q(created_at__lt=Subquery(upgraded_at))
