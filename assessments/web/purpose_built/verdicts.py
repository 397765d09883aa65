"""The verdicts on an area's flood probability and individual risk, as the results give them.

The page judges nothing itself. It only withholds a tick from a result that cannot be relied on.
"""

from dataclasses import dataclass, replace
from typing import Literal

from django.utils.translation import gettext as _

from assessments.reports import numbers
from assessments.reports.results import ResultPresenter
from assessments.web.purpose_built.results import ByPlugin

Outcome = Literal["meets", "fails", "open"]


@dataclass
class Verdict:
    question: str
    outcome: Outcome
    answer: str
    grounds: str
    shown: ResultPresenter


def of_area(results: ByPlugin) -> list[Verdict]:
    """Return the verdicts that an area's main results give."""
    verdicts = []
    if assembly := results.get("assembly"):
        verdicts.append(of_assembly(assembly))
    risk = results.get("individual_risk")
    if risk and risk.result.output.get("max_lir") is not None:
        verdicts.append(_of_individual_risk(risk))
    return verdicts


def of_assembly(assembly: ResultPresenter) -> Verdict:
    """Return the verdict on the assembled flood probability."""
    verdict = assembly.result.output.get("verdict")
    answers = {
        "meets": _("Meets the norm"),
        "fails": _("Does not meet the norm"),
        "undecided": _("Undecided: the norm lies between the bounds"),
        "incomplete": _("Incomplete: some sections lack a result"),
    }
    answer = answers.get(verdict, _("No norm given"))
    grounds = _probabilities(assembly, "lower_bound", "upper_bound", "allowable_probability")
    return _with_reserve(Verdict(_("Flood probability"), _outcome(verdict), answer, grounds, assembly))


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
    grounds = [_probabilities(risk, "max_lir", "max_deep_part_lir", "lir_limit")]
    if combined := output.get("combined"):
        grounds.append(_("With other threats: %(lir)s") % {"lir": numbers.probability(combined["max_lir"])})
    if count := output.get("neighbourhoods_not_simulated"):
        grounds.append(_("Neighbourhoods not simulated") + f": {numbers.number(count)}")
    if count := output.get("neighbourhoods_without_data"):
        grounds.append(_("Neighbourhoods without data") + f": {numbers.number(count)}")
    verdict = output["verdict"]
    return _with_reserve(Verdict(_("Individual risk"), _outcome(verdict), answers[verdict], " · ".join(grounds), risk))


def _outcome(verdict: str | None) -> Outcome:
    if verdict == "meets":
        return "meets"
    if verdict == "fails":
        return "fails"
    return "open"


def _with_reserve(verdict: Verdict) -> Verdict:
    """Only a fresh result on real data earns a tick. A failure stays a failure until a new result says otherwise."""
    if verdict.outcome != "meets":
        return verdict
    if verdict.shown.result.stale_reason:
        return replace(verdict, outcome="open", answer=_("No verdict until the stale result is refreshed"))
    caveats = verdict.shown.caveats
    if caveats.rests_on_rejected:
        return replace(verdict, outcome="open", answer=_("No verdict: it rests on rejected work"))
    if caveats.example or caveats.rests_on_exploratory:
        return replace(verdict, outcome="open", answer=_("No verdict: it rests on a what-if or an example"))
    return verdict


def _probabilities(shown: ResultPresenter, *names: str) -> str:
    """Write those of these outputs that have a value, each after its label."""
    output = shown.result.output
    schema = shown.schema("output")
    given = [name for name in names if output.get(name) is not None]
    return " · ".join(f"{schema.field(name).label} {numbers.probability(output[name])}" for name in given)
