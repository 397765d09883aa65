"""The chain of an area's results, from its sections and scenarios to its norm."""

from dataclasses import dataclass, field, replace
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.accounts.roles import WRITERS
from assessments.register.models import Kind, Revision
from assessments.reports import notices, numbers
from assessments.reports.results import ResultPresenter
from assessments.reports.schemas import in_language
from assessments.web import selections
from plugins.sdk import registry

_NORMS = ("regional_norm", "acceptable_risk", "optimal_safety")


@dataclass
class Link:
    title: str
    lines: list[str] = field(default_factory=list)
    url: str = ""
    stale: str = ""
    is_missing: bool = False


@dataclass
class Verdict:
    """`outcome` is meets, fails or open."""

    question: str
    outcome: str
    answer: str
    grounds: str
    shown: ResultPresenter


def _of_members(user: Any, area: Revision, kind: Kind, title: str, url: str) -> Link:
    members = selections.records(user, kind).filter(record__area=area.record_id)
    results = selections.counting(user).filter(assessment__subject__in=members.values("record"))
    count, stale = members.count(), results.filter(stale_mark__isnull=False).count()
    if not count:
        return Link(title, [_("None yet")], is_missing=True)
    assessed = results.values("assessment__subject").distinct().count()
    line = _("%(assessed)s of %(count)s with a result") % {"assessed": assessed, "count": count}
    return Link(title, [line], url, _("Stale results: %(count)s") % {"count": stale} if stale else "")


def _of_result(title: str, shown: ResultPresenter) -> Link:
    lines = [f"{one.label}: {one.text} {one.unit}" for one in shown.headlines[:1]]
    lines += notices.about_its_lir(shown)
    stale = _("Stale") if shown.result.stale_reason else ""
    return Link(title, lines, reverse("web:result", args=[shown.result.pk]), stale)


def _of_plugin(user: Any, area: Revision, title: str, plugin: str, results: dict[str, ResultPresenter]) -> Link:
    if plugin in results:
        return _of_result(title, results[plugin])
    can_start = user.role in WRITERS and plugin in {one.name for one in registry.available()}
    url = reverse("web:assessment-new", args=[plugin]) + f"?subject={area.record_id}" if can_start else ""
    return Link(title, [_("No result yet")], url, is_missing=True)


def stages(user: Any, area: Revision, results: dict[str, ResultPresenter], group_risk: ResultPresenter | None) -> list[list[Link]]:
    """`results` are the area's main results, by plugin. Each stage feeds the next."""
    pk = area.record_id
    norms = [_of_result(in_language(results[n].declaration["title"]), results[n]) for n in _NORMS if n in results]
    group_title = _("Group risk") if "group_risk" in results else _("National group risk")
    no_group_risk = Link(_("Group risk"), [_("No result yet")], is_missing=True)
    return [
        [
            _of_members(user, area, Kind.SECTION, _("Sections"), reverse("web:levees", args=[pk])),
            _of_members(user, area, Kind.SCENARIO, _("Scenarios"), "#scenarios"),
        ],
        [_probability(user, area, results)],
        [
            _of_plugin(user, area, _("Individual risk"), "individual_risk", results),
            _of_result(group_title, group_risk) if group_risk else no_group_risk,
        ],
        norms or [_stated_norm(area)],
    ]


def _probability(user: Any, area: Revision, results: dict[str, ResultPresenter]) -> Link:
    link, stated = _of_plugin(user, area, _("Assembly"), "assembly", results), area.data["flood_probability"]
    if link.is_missing and stated is not None:
        link.lines.append(_("Registered flood probability: %(value)s") % {"value": numbers.probability(stated)})
    return link


def _stated_norm(area: Revision) -> Link:
    frequency, ipo_class = area.data["norm_frequency"], area.data["ipo_class"]
    lines = [f"{_('Norm frequency')}: {numbers.probability(frequency)}"] if frequency else []
    lines += [f"{_('IPO class')}: {ipo_class}"] if ipo_class else []
    return Link(_("Norm"), lines or [_("None yet")], is_missing=not lines)


def verdicts(results: dict[str, ResultPresenter]) -> list[Verdict]:
    """As the results give them. The page judges nothing itself."""
    found = []
    if assembly := results.get("assembly"):
        found.append(of_assembly(assembly))
    risk = results.get("individual_risk")
    if risk and risk.result.output.get("max_lir") is not None:
        found.append(_of_individual_risk(risk))
    return found


def _of_individual_risk(risk: ResultPresenter) -> Verdict:
    output = risk.values_of("output")
    answers = {
        "meets": _("Meets the limit"),
        "fails": _("Exceeds the limit"),
        "incomplete": _("Incomplete: some neighbourhoods were not simulated"),
    }
    if any(part["above_limit"] for part in output.get("deep_parts", ())):
        answers["meets"] = _("Meets the limit at the median, but a deep part exceeds it")
    elif output.get("method") == "rule_of_thumb":
        answers["meets"] = _("Meets the limit by rule of thumb, without simulations")
    grounds = [_grounds(risk, "max_lir", "max_deep_part_lir", "lir_limit")]
    if combined := output.get("combined"):
        grounds.append(_("With other threats: %(lir)s") % {"lir": numbers.probability(combined["max_lir"])})
    if count := output.get("neighbourhoods_not_simulated"):
        grounds.append(_("Neighbourhoods not simulated") + f": {numbers.number(count)}")
    if count := output.get("neighbourhoods_without_data"):
        grounds.append(_("Neighbourhoods without data") + f": {numbers.number(count)}")
    verdict = output["verdict"]
    outcome = "open" if verdict == "incomplete" else verdict
    return _with_reserve(Verdict(_("Individual risk"), outcome, answers[verdict], " · ".join(grounds), risk))


def of_assembly(assembly: ResultPresenter) -> Verdict:
    verdict = assembly.result.output.get("verdict")
    answers = {
        "meets": _("Meets the norm"),
        "fails": _("Does not meet the norm"),
        "undecided": _("Undecided: the norm lies between the bounds"),
        "incomplete": _("Incomplete: some sections lack a result"),
    }
    grounds = _grounds(assembly, "lower_bound", "upper_bound", "allowable_probability")
    outcome = verdict if verdict in ("meets", "fails") else "open"
    answer = answers.get(verdict, _("No norm given"))
    return _with_reserve(Verdict(_("Flood probability"), outcome, answer, grounds, assembly))


def _with_reserve(verdict: Verdict) -> Verdict:
    """Only a fresh result on real data earns a tick. A failure stays a failure until a new result says otherwise."""
    if verdict.outcome != "meets":
        return verdict
    if verdict.shown.result.stale_reason:
        return replace(verdict, outcome="open", answer=_("No verdict until the stale result is refreshed"))
    if verdict.shown.caveats.rests_on_rejected:
        return replace(verdict, outcome="open", answer=_("No verdict: it rests on rejected work"))
    if verdict.shown.caveats.example or verdict.shown.caveats.rests_on_exploratory:
        return replace(verdict, outcome="open", answer=_("No verdict: it rests on a what-if or an example"))
    return verdict


def _grounds(shown: ResultPresenter, *names: str) -> str:
    output, schema = shown.result.output, shown.schema("output")
    given = [name for name in names if output.get(name) is not None]
    return " · ".join(f"{schema.field(name).label} {numbers.probability(output[name])}" for name in given)
