"""Many assessments in one request: all sections of a polder, or the stale part of a chain."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

from django.db.models import Count, Q, QuerySet

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for, require_owner
from assessments.common.language import dutch_to_store
from assessments.ledger import ledger, writes
from assessments.ledger.sealing import Sealed
from assessments.ledger.writes import Prepared
from assessments.register.models import Kind, Record, Revision
from assessments.runs import assessments
from assessments.runs.inputs import watching
from assessments.runs.inputs.lookups import Lookups
from assessments.runs.inputs.references import Frozen
from assessments.runs.jobs import lifecycle
from assessments.runs.models import Assessment, Batch, Job, Setup
from assessments.runs.standing import refreshing
from plugins.sdk import BadInput, Message, Plugin, joined, registry

_NOT_INSTALLED = Message("Its plugin is not installed.", "De plug-in ervan is niet geïnstalleerd.")


def with_counts(batches: QuerySet[Batch]) -> QuerySet[Batch]:
    """Add to each batch the number of its jobs in each state, under the state's name."""
    return batches.annotate(**{state: Count("jobs", filter=Q(jobs__state=state)) for state in Job.State.values})


def ensure(user: User, wanted: Iterable[tuple[Record, str]]) -> list[Setup]:
    """Return the setups of `_known_or_drafted`, and store the drafts among them. Call this while writing."""
    setups = _known_or_drafted(user, wanted)
    _store_drafts(setups)
    return setups


def _store_drafts(setups: list[Setup]) -> None:
    assessments.store_new([setup for setup in setups if setup.pk is None])


def _known_or_drafted(user: User, wanted: Iterable[tuple[Record, str]]) -> list[Setup]:
    """Return the live setups of each (subject, plugin), with variants but without examples.

    Where there never was one, a main one is drafted.
    """
    wanted = list(wanted)
    own = Setup.objects.newest().filter(
        organisation=user.organisation,
        assessment__subject__in={subject.pk for subject, _ in wanted},
        assessment__plugin__in={plugin for _, plugin in wanted},
    )
    own = own.exclude(assessment__variant__startswith=Assessment.EXAMPLE)
    known = defaultdict(list)
    for setup in own.select_related("assessment__subject").order_by("pk"):
        known[setup.assessment.subject_id, setup.assessment.plugin].append(setup)
    plain = assessments.SetupFields()
    new = [
        assessments.draft(user, plugin, subject, plain) for subject, plugin in wanted if not known[subject.pk, plugin]
    ]
    return [setup for subject, plugin in wanted for setup in known[subject.pk, plugin] if not setup.withdrawn] + new


def assess_area(user: User, area: Record, plugins: Sequence[str] = ()) -> Batch:
    """Run plugins over an area: each on the area itself, or on all one's own sections or scenarios in it.

    Without `plugins`, each section gets those for which it holds inputs or has an assessment.
    """
    organisation = acting_for(user)
    named = [registry.get(name) for name in dict.fromkeys(plugins)]
    own = Revision.objects.newest().filter(record__area=area, organisation=organisation, withdrawn=False)
    members = list(own.select_related("record").defer("geometry").order_by("record__code"))
    if named:
        wanted = [(record, plugin.name) for plugin in named for record in _subjects(plugin, area, members)]
    else:
        wanted = _usual_plugins([member for member in members if member.kind == Kind.SECTION])
    if not wanted:
        message = Message(
            "you have no sections or scenarios in {area} for these plugins, or none with inputs",
            "u hebt in {area} geen dijkvakken of scenario's voor deze plug-ins, of geen met invoer",
            area=area,
        )
        raise BadInput(message, "plugins")

    def prepare() -> Prepared[Batch]:
        return _prepare_batch(user, "assess", _known_or_drafted(user, wanted), {})

    return writes.commit(user, prepare)


def _subjects(plugin: Plugin[Any, Any], area: Record, members: list[Revision]) -> list[Record]:
    """Return the records in an area on which a plugin runs. Unless it says otherwise, a mechanism is about sections."""
    kind: str | None = plugin.subject
    if kind is None and plugin.kind == "mechanism":
        kind = Kind.SECTION
    if kind in (None, Kind.AREA):
        return [area]
    return [member.record for member in members if member.kind == kind]


def _usual_plugins(sections: list[Revision]) -> list[tuple[Record, str]]:
    """Return each section with each plugin for which it holds inputs or has an assessment."""
    real = Assessment.objects.exclude(variant__startswith=Assessment.EXAMPLE)
    assessed = set(real.filter(subject__in=[s.record_id for s in sections]).values_list("subject", "plugin"))
    return [
        (section.record, plugin.name)
        for section in sections
        for plugin in registry.available()
        if plugin.name in section.data["inputs"] or (section.record_id, plugin.name) in assessed
    ]


def refresh(user: User, *, assessment: Assessment | None = None, area: Record | None = None) -> Batch:
    """Recompute, in order, the stale results that hang together with an assessment or an area; or all one's own."""
    if assessment:
        organisation = require_owner(user, assessment)
        scope = Q(assessment=assessment)
    else:
        organisation = acting_for(user)
        scope = Q()
        if area:
            scope = Q(assessment__area=area)

    def prepare() -> Prepared[Batch]:
        plan = refreshing.plan(organisation, scope)
        return _prepare_batch(user, "refresh", plan.setups, plan.inputs, plan.skipped)

    return writes.commit(user, prepare)


def _prepare_batch(
    user: User, kind: str, setups: list[Setup], inputs: dict[int, Frozen], skipped: Sequence[dict[str, Any]] = ()
) -> Prepared[Batch]:
    """One job per setup. Each freezes its input when it starts, after those in the batch whose results it reads.

    `inputs` are those that were frozen already, by assessment id.
    """
    organisation = acting_for(user)
    usable = {plugin.name for plugin in registry.available()}
    gone = [setup for setup in setups if setup.assessment.plugin not in usable]
    setups = [setup for setup in setups if setup.assessment.plugin in usable]
    notes = [*skipped, *({"assessment": setup.assessment_id, "reason": _NOT_INSTALLED} for setup in gone)]
    needs = _dependencies(user, setups, inputs)
    subject_ids = {setup.assessment.subject_id for setup in setups}

    def store() -> Batch:
        with ledger.writing(user) as write:
            _store_drafts(setups)
            batch = Batch.objects.create(
                organisation=organisation,
                author=user,
                kind=kind,
                skipped=notes,
                dutch=dutch_to_store(notes),
                created_at=write.moment,
            )
            ledger.record([ledger.Event("batch.accepted", batch, {"kind": kind, "jobs": len(setups)})])
            _accept(user, setups, needs, batch=batch, request={"needs_success": kind == "refresh"})
        return batch

    def is_overtaken(stored_since: Sequence[Sealed]) -> bool:
        changed = [row for row in stored_since if isinstance(row, Setup) and row.organisation_id == organisation.pk]
        assessed = Assessment.objects.filter(pk__in=[setup.assessment_id for setup in changed])
        return not subject_ids.isdisjoint(assessed.values_list("subject", flat=True))

    return Prepared([], store, is_overtaken)


def enqueue(user: User, setups: list[Setup]) -> Sequence[Job]:
    """Start a job for each setup, outside any batch. Call this while writing."""
    return _accept(user, setups, _dependencies(user, setups, {}))


def _accept(user: User, setups: list[Setup], needs: dict[int, set[int]], **job_fields: Any) -> Sequence[Job]:
    new = [assessments.job_for(user, s, registry.get(s.assessment.plugin), **job_fields) for s in setups]
    running = defaultdict(list)
    open_jobs = Job.objects.filter(state__in=Job.OPEN, setup__assessment__in=[s.assessment_id for s in setups])
    for job_id, assessment_id in open_jobs.values_list("pk", "setup__assessment"):
        running[assessment_id].append(Job(pk=job_id))
    after = {}
    for position, setup in enumerate(setups):
        needed = [new[other] for other in needs.get(position, ())]
        after[position] = [*needed, *running[setup.assessment_id]]
    return lifecycle.accept(new, after)


def _dependencies(user: User, setups: list[Setup], known: dict[int, Frozen]) -> dict[int, set[int]]:
    """Return, by position, which of the others each setup would read. `known` are inputs by assessment id."""
    if len(setups) < 2:
        return {}
    writers = defaultdict(set)
    for position, setup in enumerate(setups):
        for key in watching.touched_by_results_of(setup.assessment):
            writers[key].add(position)
    inputs = {position: known[s.assessment_id] for position, s in enumerate(setups) if s.assessment_id in known}
    unknown = {position: setup for position, setup in enumerate(setups) if position not in inputs}
    inputs |= refreshing.inputs_that_read_results(Lookups(acting_for(user)), unknown)
    needs = {
        position: {other for key in frozen.watched for other in writers.get(key, ())} - {position}
        for position, frozen in inputs.items()
    }
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        names = dict.fromkeys(str(setups[position].assessment) for position in error.args[1])
        chain = joined(names, Message(" and ", " en "))
        message = Message(
            "the references form a cycle between {chain}",
            "de verwijzingen vormen een kring tussen {chain}",
            chain=chain,
        )
        raise BadInput(message) from None
    return needs
