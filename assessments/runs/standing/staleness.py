"""Mark results as stale, with all that rests on them. Call these while writing, in the write that causes it."""

from collections.abc import Iterable

from assessments.common.language import dutch_to_store
from assessments.ledger import ledger
from assessments.runs.models import Edge, PluginRelease, Result, Review, Setup, StaleMark
from assessments.runs.standing.corrections import why_outdated
from assessments.runs.standing.freshness import MADE_A_WHAT_IF, WITHDRAWN, rests_on, why_setup_differs
from assessments.standing import effective
from assessments.standing.reviewable import Status
from plugins.sdk import BadInput, registry


def mark(reasons: dict[Result, str]) -> None:
    """Mark these results, and everything downstream of them."""
    while reasons:
        named = Result.objects.filter(pk__in=[result.pk for result in reasons])
        fresh = set(named.fresh().values_list("pk", flat=True))
        marks = [
            StaleMark(
                result=result, organisation_id=result.organisation_id, reason=reason, dutch=dutch_to_store(reason)
            )
            for result, reason in reasons.items()
            if result.pk in fresh
        ]
        ledger.seal("result.stale", marks)
        reasons = _downstream(fresh)


def _downstream(result_ids: set[int]) -> dict[Result, str]:
    """Return the fresh results that read one of these, each with the first such input as its reason."""
    edges = Edge.objects.filter(upstream__in=result_ids, use=Edge.Use.READ, result__stale_mark=None)
    rows = edges.order_by("-pk").values_list("result", "field", "upstream")
    causes = {reader: (field, upstream) for reader, field, upstream in rows}
    return {result: rests_on(*causes[result.pk]) for result in Result.objects.light().filter(pk__in=causes)}


def outdate(setup: Setup) -> None:
    """Mark the results that an assessment's new setup no longer gives.

    A removal that waits for a review leaves the approved result as it is, and so all that rests on it.
    """
    fresh = Result.objects.fresh().light().filter(assessment=setup.assessment_id).select_related("setup")
    reasons = {result: reason for result in fresh if (reason := why_setup_differs(result.setup, setup))}
    if reasons:
        reasons.pop(effective.held_back_by(setup), None)
    mark(reasons)


def outdate_removed(steps: Iterable[Review]) -> None:
    """Mark the results that these steps take out of use, by approving a removal or a what-if."""
    approvals = [step for step in steps if step.status == Status.APPROVED]
    if not approvals:
        return
    removals = [step.setup for step in approvals if step.setup]
    removals += Setup.objects.filter(exploratory=True, results__in=[step.result_id for step in approvals])
    for removal in removals:
        earlier = Result.objects.fresh().light().filter(assessment=removal.assessment_id, setup__exploratory=False)
        reason = MADE_A_WHAT_IF
        if removal.withdrawn:
            reason = WITHDRAWN
        mark(dict.fromkeys(earlier.filter(setup__number__lt=removal.number), reason))


def mark_other_plugin_versions() -> None:
    """After an upgrade: mark what was made with another version of an installed plugin, or of code that it runs."""
    # All reasons are found first, so that each result names its own correction and not only a stale source.
    reasons: dict[Result, str] = {}
    for release in PluginRelease.objects.defer("declaration"):
        reasons |= _outdated_results(release)
    if reasons:
        with ledger.writing():
            mark(reasons)


def _outdated_results(release: PluginRelease) -> dict[Result, str]:
    fresh = Result.objects.fresh().light().filter(release=release).order_by("pk")
    first = fresh.first()
    if first is None:
        return {}
    try:
        plugin = registry.get(release.name)
    except BadInput:
        return {}
    if plugin.runs_plugin_at:
        return {result: reason for result in fresh if (reason := why_outdated(result, plugin))}
    # The results of one release were all made with the same code.
    if reason := why_outdated(first, plugin):
        return dict.fromkeys(fresh.only("organisation"), reason)
    return {}
