"""Whether a result still follows from what stands. This only reads, and needs no lock.

A result is stale when its input would now be frozen differently, so a change to something that it did not read
(another mechanism's input, a name) leaves it fresh.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from assessments.common.hashing import digest
from assessments.runs.inputs import references
from assessments.runs.inputs.lookups import Lookups
from assessments.runs.models import Edge, Result, Setup
from assessments.runs.standing.corrections import why_outdated
from plugins.sdk import BadInput, Message, Plugin, joined, registry

_MOST_NAMED = 5

WITHDRAWN = Message("its assessment was withdrawn", "de beoordeling is ingetrokken")
MADE_A_WHAT_IF = Message("its assessment was made a what-if", "de beoordeling is een verkenning geworden")
_PLUGIN_GONE = Message(
    "something that it read has changed, and its plugin is no longer installed",
    "iets wat het las is gewijzigd, en de plug-in is niet meer geïnstalleerd",
)


def rests_on(field: str, upstream_id: int) -> str:
    """Return the reason why a result is stale when an input of it comes from a stale one."""
    return Message(
        "{field} comes from result {id}, which is stale",
        "{field} komt uit resultaat {id}, dat verouderd is",
        field=field,
        id=upstream_id,
    )


def why_setup_differs(old: Setup, new: Setup) -> str | None:
    """Say why a result of the old setup is stale under the new one. A new name or note changes no result."""
    if old.pk == new.pk:
        return None
    if new.withdrawn:
        return WITHDRAWN
    if digest([old.parameters, old.seed, old.exploratory]) == digest([new.parameters, new.seed, new.exploratory]):
        return None
    return Message(
        "its parameters have changed in revision {n}", "de parameters zijn gewijzigd in revisie {n}", n=new.number
    )


def why_each_is_stale(result_ids: Collection[int]) -> dict[Result, str]:
    """Freeze these stored results again, and return the reason for each that is no longer fresh."""
    if not result_ids:
        return {}
    results = Result.objects.light().filter(pk__in=result_ids).order_by("pk")
    results = results.select_related("setup", "assessment__subject").prefetch_related("organisation")
    check = _Check(list(results))
    return {result: reason for result in results if (reason := check.why_stale(result))}


def why_frozen_differs(before: references.Frozen, now: references.Frozen) -> str | None:
    """Say why a result of the input `before` would be stale, given how its setup is frozen now."""
    if reason := _why_input_differs(before, before.upstream_ids(), now):
        return reason
    stale = Result.objects.filter(pk__in=now.upstream_ids(), stale_mark__isnull=False)
    stale_id = stale.order_by("pk").values_list("pk", flat=True).first()
    if stale_id is None:
        return None
    field = next(edge["field"] for edge in now.edges if edge["upstream_id"] == stale_id)
    return rests_on(field, stale_id)


class _Check:
    """Checks many results, and fetches what they share only once."""

    def __init__(self, results: list[Result]) -> None:
        self._lookups = {result.organisation_id: Lookups(result.organisation) for result in results}
        for organisation_id, lookups in self._lookups.items():
            own = [result.assessment for result in results if result.organisation_id == organisation_id]
            lookups.load_revisions([assessment.subject_id for assessment in own if assessment.subject_id])
        self._outdated_releases: dict[int, str | None] = {}
        self._followed: dict[int, set[int]] = defaultdict(set)
        self._stale_sources: dict[int, str] = {}
        edges = Edge.objects.filter(result__in=results, use=Edge.Use.READ, upstream__isnull=False).order_by("pk")
        for reader, field, upstream, mark in edges.values_list("result", "field", "upstream", "upstream__stale_mark"):
            self._followed[reader].add(upstream)
            if mark:
                self._stale_sources.setdefault(reader, rests_on(field, upstream))

    def why_stale(self, result: Result) -> str | None:
        """Say why freezing this result's setup today would not give the same input from the same sources."""
        try:
            plugin = registry.get(result.assessment.plugin)
        except BadInput:
            # Without the plugin its defaults are unknown, so a change to what it watches has to count.
            return _PLUGIN_GONE
        if reason := self._why_outdated(result, plugin):
            return reason
        lookups = self._lookups[result.organisation_id]
        now = references.freeze_with(lookups, plugin, result.assessment.subject, result.setup.parameters)
        return _why_input_differs(result, self._followed[result.pk], now) or self._stale_sources.get(result.pk)

    def _why_outdated(self, result: Result, plugin: Plugin[Any, Any]) -> str | None:
        if plugin.runs_plugin_at:
            return why_outdated(result, plugin)
        # The results of one release were all made with the same code.
        if result.release_id not in self._outdated_releases:
            self._outdated_releases[result.release_id] = why_outdated(result, plugin)
        return self._outdated_releases[result.release_id]


def _why_input_differs(before: Result | references.Frozen, followed: set[int], now: references.Frozen) -> str | None:
    """Compare an input, and the ids of the results that it followed, with how its setup is frozen now."""
    if now.problems:
        return Message(
            "its input can no longer be gathered: {cause}",
            "de invoer is niet meer te verzamelen: {cause}",
            cause=now.problems[0],
        )
    if now.input_hash != before.input_hash:
        return _changed(before.input, now)
    if now.upstream_ids() != followed:
        return Message("its input now comes from other results", "de invoer komt nu uit andere resultaten")
    return None


def _changed(before: dict[str, Any], now: references.Frozen) -> str:
    """Name the inputs that have another value now, each with the reference that fills it."""
    sources = {edge["field"]: edge["reference"] for edge in now.edges}
    named: list[str] = []
    for name in sorted({*before, *now.input}):
        if digest(before.get(name)) == digest(now.input.get(name)):
            continue
        if name in sources:
            named.append(name + Message(" (from {source})", " (uit {source})", source=sources[name]))
        else:
            named.append(name)
    fields = joined(named[:_MOST_NAMED])
    if len(named) > _MOST_NAMED:
        fields += Message(" and {rest} more", " en nog {rest}", rest=len(named) - _MOST_NAMED)
    return Message("its input has changed: {fields}", "de invoer is gewijzigd: {fields}", fields=fields)
