"""What a refresh recomputes, and what has to wait for another organisation."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet

from assessments.accounts.models import Organisation
from assessments.runs.inputs import references
from assessments.runs.inputs.lookups import Lookups
from assessments.runs.inputs.references import Frozen
from assessments.runs.models import Edge, Result, Setup
from plugins.sdk import Message, registry, text

_WAITS = text(
    "It waits for {owners} to recompute and submit the stale results that it rests on.",
    "Dit wacht tot {owners} de verouderde resultaten waarop het berust opnieuw berekent en indient.",
)
_OF_ANOTHER_OWNER = text(
    "It is stale, but only {owner} can recompute it; what rests on it stays stale.",
    "Dit is verouderd, maar alleen {owner} kan het opnieuw berekenen; wat erop berust blijft verouderd.",
)
_STILL_COUNTS = Message(
    "It is stale and still counts, since its assessment is withdrawn or its last version is rejected or a "
    "what-if. Bring the assessment back or correct it, or have its removal approved.",
    "Dit is verouderd en telt nog mee, omdat de beoordeling is ingetrokken of de laatste versie is afgekeurd of een "
    "verkenning is. Haal de beoordeling terug of verbeter haar, of laat de vervallenverklaring goedkeuren.",
)


@dataclass(frozen=True)
class Refresh:
    """`inputs` holds, by assessment id, the inputs that may read results. `skipped` goes into the batch."""

    setups: list[Setup]
    inputs: dict[int, Frozen]
    skipped: list[dict[str, Any]]


def plan(organisation: Organisation, scope: Q) -> Refresh:
    """Choose the organisation's stale results that hang together with those in the scope.

    One that would read a stale result which this refresh does not renew would be stale at birth, and is skipped.
    """
    live = Setup.objects.newest().filter(withdrawn=False, organisation=organisation)
    stale = Result.objects.newest().filter(stale_mark__isnull=False, assessment__setups__in=live)
    stale_ids = set(stale.values_list("assessment", flat=True))
    neighbours = _neighbours(stale, stale_ids)
    lookups = Lookups(organisation)
    setups: dict[int, Setup] = {}
    inputs: dict[int, Frozen] = {}
    sources: dict[int, Result] = {}
    wanted = set(stale.filter(scope).values_list("assessment", flat=True))
    # An input may by now read a stale result that its last version did not, which then joins the refresh.
    while wanted:
        joining = live.filter(assessment__in=_reached(wanted, neighbours) - setups.keys())
        joined = {setup.assessment_id: setup for setup in joining.select_related("assessment__subject")}
        setups |= joined
        inputs |= inputs_that_read_results(lookups, joined)
        sources = _stale_sources(inputs)
        if not joined:
            break
        wanted = ({source.assessment_id for source in sources.values()} & stale_ids) - setups.keys()
    held_by = _held_up(inputs, sources, set(setups))
    blockers = {source for waited_for in held_by.values() for source in waited_for}
    skipped = [_waiting(pk, held_by[pk]) for pk in sorted(held_by)]
    skipped += [_blocking(source, organisation) for source in sorted(blockers, key=lambda source: source.pk)]
    return Refresh([setups[pk] for pk in sorted(setups) if pk not in held_by], inputs, skipped)


def inputs_that_read_results(lookups: Lookups, setups: dict[int, Setup]) -> dict[int, Frozen]:
    """Freeze those of the setups that may read a result, under the keys that they are given with."""
    installed = {plugin.name: plugin for plugin in registry.available()}
    inputs = {}
    for key, setup in setups.items():
        plugin = installed.get(setup.assessment.plugin)
        if plugin and references.may_read_results(plugin, setup.parameters):
            inputs[key] = references.freeze_with(lookups, plugin, setup.assessment.subject, setup.parameters)
    return inputs


def _neighbours(stale: QuerySet[Result], stale_ids: set[int]) -> dict[int, set[int]]:
    """Return, by assessment id, the stale assessments that it read or that read it."""
    edges = Edge.objects.filter(result__in=stale, use=Edge.Use.READ, upstream__isnull=False)
    neighbours = defaultdict(set)
    for reader, read in edges.values_list("result__assessment", "upstream__assessment"):
        if read in stale_ids:
            neighbours[reader].add(read)
            neighbours[read].add(reader)
    return neighbours


def _reached(start_ids: set[int], neighbours: dict[int, set[int]]) -> set[int]:
    reached = set(start_ids)
    frontier = set(start_ids)
    while frontier:
        frontier = {other for one in frontier for other in neighbours[one]} - reached
        reached |= frontier
    return reached


def _stale_sources(inputs: dict[int, Frozen]) -> dict[int, Result]:
    """Return, by id, the stale results that the inputs read."""
    read_ids = {pk for frozen in inputs.values() for pk in frozen.upstream_ids()}
    stale = Result.objects.filter(pk__in=read_ids, stale_mark__isnull=False)
    return stale.select_related("organisation").only("assessment", "organisation__name").in_bulk()


def _held_up(inputs: dict[int, Frozen], sources: dict[int, Result], chosen: set[int]) -> dict[int, set[Result]]:
    """Return, by assessment id, the stale results outside the refresh that it rests on, directly or not."""
    read = {pk: [sources[one] for one in frozen.upstream_ids() & sources.keys()] for pk, frozen in inputs.items()}
    held_by = {pk: {source for source in read[pk] if source.assessment_id not in chosen} for pk in read}
    is_spreading = True
    while is_spreading:
        is_spreading = False
        for pk, waited_for in held_by.items():
            count = len(waited_for)
            for source in read[pk]:
                waited_for |= held_by.get(source.assessment_id, set())
            is_spreading = is_spreading or len(waited_for) > count
    return {pk: waited_for for pk, waited_for in held_by.items() if waited_for}


def _waiting(assessment_id: int, waited_for: set[Result]) -> dict[str, Any]:
    owners = ", ".join(sorted({source.organisation.name for source in waited_for}))
    return {"assessment": assessment_id, "reason": _WAITS.format(owners=owners)}


def _blocking(source: Result, organisation: Organisation) -> dict[str, Any]:
    if source.organisation_id == organisation.pk:
        reason = _STILL_COUNTS
    else:
        reason = _OF_ANOTHER_OWNER.format(owner=source.organisation.name)
    return {"assessment": source.assessment_id, "reason": reason}
