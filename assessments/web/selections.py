"""The records and results that stand now, as one user sees them."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.db.models import Exists, Func, JSONField, OuterRef, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from assessments.common.conditions import no_row
from assessments.register.models import Kind
from assessments.reports.results import ResultPresenter, presenters_of, readable, with_descriptions
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Job, Result, Setup
from assessments.standing import effective
from assessments.web.purpose_built import length_effect

_TROUBLE_SHOWN_FOR = timedelta(days=30)
_IN_HEADLINE = """jsonb_path_query_first(%(expressions)s, '$[*] ? (@.path == "probability").value')"""


def records(user: Any, *kinds: Kind) -> Any:
    """Return the revisions that count, of the records of these kinds."""
    return effective.revisions(user).of_kind(*kinds)


def record(user: Any, pk: int, *kinds: Kind) -> Any:
    """Its current revision, which may be a withdrawal."""
    current = effective.shown_revisions(user).with_status().select_related("record", "organisation", "author")
    return current.find(user, record=pk, kind__in=kinds or list(Kind))


def _is_not_withdrawn(user: Any) -> Q:
    """Hold for a result whose assessment is live, or whose withdrawal still waits for a review."""
    withdrawals = Setup.objects.newest().filter(assessment=OuterRef("assessment"), withdrawn=True)
    return no_row(withdrawals) | effective.has_approved_result(user)


def current(user: Any) -> Any:
    """The last version of each assessment that is not withdrawn."""
    return readable(user).last_for(user).filter(_is_not_withdrawn(user)).light()


def counting(user: Any) -> Any:
    """Return the results that feed others; see `effective`."""
    return with_descriptions(effective.results(user)).light()


def of_subject(user: Any, record_id: int) -> list[ResultPresenter]:
    """Return the last version of each of a record's assessments, and the approved one where that counts instead."""
    found = {
        *current(user).filter(assessment__subject=record_id),
        *counting(user).filter(assessment__subject=record_id),
    }
    return presenters_of(sorted(found, key=lambda result: result.pk))


def main(user: Any, results: Any) -> list[ResultPresenter]:
    """Return of each subject and plugin the result without a variant that has precedence, or else the newest."""
    ranked = in_rising_precedence(user, results.filter(assessment__variant=""))
    return presenters_of({(one.assessment.subject_id, one.assessment.plugin): one for one in ranked}.values())


def in_rising_precedence(user: Any, results: Any) -> Any:
    """Order results so that, of several on one subject, the one to show comes last."""
    return effective.with_precedence(results, user).order_by("precedence", "pk")


def with_figure(results: Any, name: str) -> Any:
    return results.filter(figures__contains=[{"name": name}])


def national_risk(user: Any) -> ResultPresenter | None:
    """An FN curve that was made from the register's areas, which a try-out with the example is not."""
    results = counting(user).filter(assessment__subject=None)
    curves = effective.with_precedence(with_figure(results, "fn_curve").filter(assessment__plugin="group_risk"), user)
    ranked = curves.order_by("assessment__variant", "-precedence", "-pk")
    made_from_register = ranked.filter(edges__reference="register:areas")
    return next(iter(presenters_of(made_from_register[:1])), None)


def section_probabilities(user: Any, **among: Any) -> dict[int, list[tuple[float | None, bool]]]:
    """By section, each mechanism result's probability with the length effect, and whether it is stale."""
    results = counting(user).filter(assessment__subject__kind=Kind.SECTION, **among)
    # The headline nearly always has it, which saves unpacking a whole output.
    probability = Coalesce(Func("headline", template=_IN_HEADLINE), "output__probability", output_field=JSONField())
    rows = list(results.values_list("pk", "assessment__subject", "release", probability, "stale_reason"))
    declared = declarations_of({row[2] for row in rows})
    rows = [row for row in rows if declared[row[2]]["kind"] == "mechanism"]
    lengths = length_effect.lengths_of(records(user, Kind.SECTION).filter(record__in={row[1] for row in rows}))
    # Few plugins have these outputs, so the outputs of the others stay packed.
    overruling = {pk for pk, plugin in declared.items() if _has_any_output(plugin, length_effect.OUTPUTS)}
    said = _outputs([row[0] for row in rows if row[2] in overruling], length_effect.OUTPUTS)
    found = defaultdict(list)
    for pk, section, release, value, stale_reason in rows:
        if value is not None and section in lengths:
            value = length_effect.of_whole_section(value, declared[release], said.get(pk, {}), lengths[section])
        found[section].append((value, stale_reason is not None))
    return found


def _has_any_output(plugin: dict[str, Any], names: tuple[str, ...]) -> bool:
    return any(name in plugin["output_schema"].get("properties", {}) for name in names)


def _outputs(result_ids: list[int], names: tuple[str, ...]) -> dict[int, dict[str, Any]]:
    rows = Result.objects.filter(pk__in=result_ids).values_list("pk", *(f"output__{name}" for name in names))
    return {pk: dict(zip(names, values, strict=True)) for pk, *values in rows}


def own(user: Any) -> Any:
    """Like `current`, for one's own organisation, which reads every version."""
    withdrawn = Setup.objects.newest().filter(assessment=OuterRef("assessment"), withdrawn=True)
    return readable(user).filter(no_row(withdrawn), standing__organisation_id=user.organisation_id).newest().light()


def own_stale(user: Any) -> Any:
    return own(user).stale()


def own_jobs(user: Any) -> Any:
    jobs = Job.objects.visible_to(user).filter(organisation=user.organisation_id)
    return jobs.select_related("setup__assessment__subject", "author").defer("frozen", "report", "setup__parameters")


def unmended_jobs(user: Any) -> Any:
    """Recent jobs that failed or were refused, unless their assessment has been run again or withdrawn."""
    rerun = Job.objects.filter(setup__assessment=OuterRef("setup__assessment"), pk__gt=OuterRef("pk"))
    withdrawn = Setup.objects.newest().filter(assessment=OuterRef("setup__assessment"), withdrawn=True)
    went_wrong = Q(state=Job.State.FAILED) | Q(state=Job.State.REFUSED, kind=Job.Kind.CALCULATION)
    recent = own_jobs(user).filter(went_wrong, created_at__gt=timezone.now() - _TROUBLE_SHOWN_FOR)
    return recent.filter(~Exists(rerun), ~Exists(withdrawn))
