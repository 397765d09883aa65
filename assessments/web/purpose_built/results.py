"""The results of particular plugins that the purpose-built pages and maps show."""

from collections import defaultdict
from typing import NamedTuple

from django.db.models import Func, JSONField
from django.db.models.functions import Coalesce

from assessments.accounts.models import User
from assessments.register.models import Kind
from assessments.reports.results import ResultPresenter, presenters_of
from assessments.reports.schemas import JsonObject
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Result
from assessments.runs.models.results import ResultQuerySet
from assessments.standing import effective
from assessments.web import selections
from assessments.web.purpose_built import length_effect

ByPlugin = dict[str, ResultPresenter]

_IN_HEADLINE = """jsonb_path_query_first(%(expressions)s, '$[*] ? (@.path == "probability").value')"""


class SectionProbability(NamedTuple):
    """One mechanism's probability per year for a whole section, with the length effect."""

    probability: float | None
    is_stale: bool


def main_by_plugin(user: User, record_id: int) -> ByPlugin:
    """Return a record's main results that count, by the name of their plugin."""
    of_record = selections.effective_results(user).filter(assessment__subject=record_id)
    return {shown.result.assessment.plugin: shown for shown in selections.main_results(user, of_record)}


def with_figure(results: ResultQuerySet, name: str) -> ResultQuerySet:
    """Keep the results that have a figure of this name."""
    return results.filter(figures__contains=[{"name": name}])


def has_own_stale(user: User, area_id: int) -> bool:
    """Tell whether the user's organisation has results to refresh in an area."""
    return selections.own_results(user).stale().filter(assessment__area=area_id).exists()


def national_risk(user: User) -> ResultPresenter | None:
    """Return the FN curve that was made from the register's areas, which a try-out with the example is not."""
    without_subject = selections.effective_results(user).filter(assessment__subject=None)
    curves = with_figure(without_subject, "fn_curve").filter(assessment__plugin="group_risk")
    ranked = effective.with_precedence(curves, user).order_by("assessment__variant", "-precedence", "-pk")
    made_from_register = ranked.filter(edges__reference="register:areas")
    return next(iter(presenters_of(made_from_register[:1])), None)


def section_probabilities(user: User, **among: object) -> dict[int, list[SectionProbability]]:
    """Return by section the probability of each mechanism result that passes the filters `among`."""
    results = selections.effective_results(user).filter(assessment__subject__kind=Kind.SECTION, **among)
    # The headline nearly always has it, which saves unpacking a whole output.
    stored = Coalesce(Func("headline", template=_IN_HEADLINE), "output__probability", output_field=JSONField())
    columns = ("pk", "assessment__subject", "release", "probability", "stale_reason")
    rows = list(results.annotate(probability=stored).values(*columns))
    declared = declarations_of({row["release"] for row in rows})
    rows = [row for row in rows if declared[row["release"]]["kind"] == "mechanism"]
    sections = selections.records(user, Kind.SECTION).filter(record__in={row["assessment__subject"] for row in rows})
    lengths = length_effect.lengths_of(sections)
    # Few plugins have these outputs, so the outputs of the others stay packed.
    overruling = {release for release, plugin in declared.items() if _has_any_output(plugin, length_effect.OUTPUTS)}
    outputs = _outputs([row["pk"] for row in rows if row["release"] in overruling], length_effect.OUTPUTS)
    by_section = defaultdict(list)
    for row in rows:
        section_id = row["assessment__subject"]
        probability = row["probability"]
        if probability is not None and section_id in lengths:
            plugin = declared[row["release"]]
            output = outputs.get(row["pk"], {})
            probability = length_effect.of_whole_section(probability, plugin, output, lengths[section_id])
        by_section[section_id].append(SectionProbability(probability, is_stale=row["stale_reason"] is not None))
    return by_section


def _has_any_output(declaration: JsonObject, names: tuple[str, ...]) -> bool:
    return any(name in declaration["output_schema"].get("properties", {}) for name in names)


def _outputs(result_ids: list[int], names: tuple[str, ...]) -> dict[int, JsonObject]:
    rows = Result.objects.filter(pk__in=result_ids).values_list("pk", *(f"output__{name}" for name in names))
    return {pk: dict(zip(names, values, strict=True)) for pk, *values in rows}
