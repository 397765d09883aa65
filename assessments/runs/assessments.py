"""Create, change, withdraw and run assessments."""

from collections.abc import Callable, Sequence
from typing import Any

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for, require_owner
from assessments.common.documents import check_storable
from assessments.common.errors import Conflict, Forbidden, changed_meanwhile
from assessments.common.hashing import digest
from assessments.ledger import ledger, writes
from assessments.ledger.sealing import Sealed
from assessments.ledger.writes import Prepared
from assessments.register.models import Kind, Record
from assessments.register.schemas import Label, Note
from assessments.runs.inputs import references
from assessments.runs.inputs.cycles import refuse_cycle
from assessments.runs.jobs import lifecycle
from assessments.runs.models import Assessment, Job, Result, Setup
from assessments.runs.standing import staleness
from assessments.standing import effective
from plugins.sdk import BadInput, Message, Model, Plugin, field, registry


class SetupFields(Model):
    name: Label = field("Name", "Naam", "")
    parameters: dict[str, Any] = field(
        "Parameters",
        "Parameters",
        {},
        description="The plugin's input. Any value may be a reference; what is left out is filled from the subject.",
        description_nl="De invoer van de plug-in. Elke waarde mag een verwijzing zijn; de rest komt uit het onderwerp.",
    )
    seed: int = field(
        "Seed",
        "Startwaarde",
        0,
        description="For plugins that sample.",
        description_nl="Voor plug-ins die trekkingen doen.",
        ge=0,
        lt=2**32,
    )
    exploratory: bool = field(
        "Exploratory",
        "Verkennend",
        False,
        description="A what-if: its results feed no default and no assembly.",
        description_nl="Een verkenning: de resultaten tellen niet mee in standaardwaarden of de assemblage.",
    )
    note: Note = field("Note", "Toelichting", "")


def open_subject(user: User, kind: Kind, record_id: int) -> Record:
    """Return a record that this user may assess: their organisation's own, or one of a province that supervises it."""
    organisation = acting_for(user)
    revision = effective.shown_revisions(user).filter(kind=kind, record=record_id).select_related("record").first()
    if revision is None or revision.withdrawn:
        message = Message(
            "there is no {kind} {id} that you may read",
            "{kind} {id} bestaat niet, of u mag het niet lezen",
            kind=kind.noun,
            id=record_id,
        )
        raise BadInput(message, kind.value)
    if revision.organisation_id not in (organisation.pk, *organisation.supervisor_ids):
        raise Forbidden(
            Message(
                "This {kind} belongs to another organisation.",
                "Dit {kind} is van een andere organisatie.",
                kind=kind.noun,
            )
        )
    return revision.record


def fields_of(setup: Setup) -> dict[str, Any]:
    """Return what a user may change of an assessment, but for the note."""
    return {"name": setup.name, "parameters": setup.parameters, "seed": setup.seed, "exploratory": setup.exploratory}


def frozen_input(setup: Setup) -> references.Frozen:
    """Return the setup's input as it is now. Raises `BadInput` if that could not run."""
    assessment = setup.assessment
    plugin = registry.get(assessment.plugin)
    frozen = references.freeze(setup.organisation, plugin, assessment.subject, setup.parameters)
    references.check(plugin, frozen)
    if assessment.pk:
        refuse_cycle(assessment, frozen)
    return frozen


def draft(user: User, plugin: str, subject: Record | None, fields: SetupFields, variant: str = "") -> Setup:
    """Return the first setup of a new assessment, not yet checked or stored."""
    organisation = acting_for(user)
    check_storable({**fields.model_dump(), "variant": variant})
    area_id = None
    if subject:
        area_id = subject.home_area_id
    assessment = Assessment(
        organisation=organisation,
        plugin=registry.get(plugin).name,
        subject=subject,
        area_id=area_id,
        variant=variant,
    )
    return _setup(user, assessment, 1, fields)


def _setup(user: User, assessment: Assessment, number: int, fields: SetupFields) -> Setup:
    setup = Setup(
        assessment=assessment, number=number, organisation=acting_for(user), author=user, **fields.model_dump()
    )
    setup.exploratory = fields.exploratory or assessment.is_example
    return setup


def store_new(setups: list[Setup]) -> None:
    ledger.seal("assessment.created", [setup.assessment for setup in setups])
    ledger.seal("assessment.revised", setups)


def create(
    user: User, plugin: str, subject: Record | None, fields: SetupFields, *, variant: str = "", run: bool = True
) -> tuple[Setup, Job | None]:
    """Store a new assessment, and start its job if `run` is true. `subject` comes from `open_subject`.

    Input that could not run is refused, and nothing is stored.
    """
    setup = draft(user, plugin, subject, fields, variant)
    frozen = frozen_input(setup)
    with ledger.writing(user):
        known = Assessment.objects.filter(
            organisation=setup.organisation, plugin=plugin, subject=subject, variant=variant
        )
        last = Setup.objects.newest().filter(assessment__in=known).first()
        if last is None:
            store_new([setup])
            if not run:
                return setup, None
            return setup, _start(user, setup, frozen)
    # Asking again for what is there, as when it started by itself, just runs it.
    if not last.withdrawn and digest(fields_of(last)) != digest(fields_of(setup)):
        raise Conflict(
            Message(
                "You already have the assessment {name} (id {id}). Change or run that one, or give this one a variant.",
                "U hebt de beoordeling {name} al (id {id}). Wijzig of start die, of geef deze een variant.",
                name=last.assessment,
                id=last.assessment_id,
            )
        )
    return revise(user, last.assessment, last.number, fields, run=run)


def revise(
    user: User, assessment: Assessment, based_on: int, fields: SetupFields, *, run: bool = True
) -> tuple[Setup, Job | None]:
    """Store the next setup of an assessment, and start its job if `run` is true.

    `based_on` is the number of the revision that the user saw. Fields that change nothing add no revision.
    """
    require_owner(user, assessment)
    check_storable(fields.model_dump())
    setup = _setup(user, assessment, based_on + 1, fields)
    frozen = frozen_input(setup)

    def prepare() -> Prepared[Setup]:
        last = _last_seen(assessment, based_on)
        if not last.withdrawn and digest(fields_of(last)) == digest(fields_of(setup)):
            return Prepared([], lambda: last, _changes_any_of({assessment.pk}))
        return _following(setup, "assessment.revised", refuse_cycle(assessment, frozen))

    with writes.committing(user, prepare) as stored:
        if not run:
            return stored, None
        return stored, _start(user, stored, frozen)


def withdraw(user: User, assessment: Assessment, based_on: int, note: str = "") -> Setup:
    """Withdraw an assessment. Its results stay on record.

    An approved result counts until the withdrawal is approved. The others stop counting at once.
    """
    organisation = require_owner(user, assessment)
    check_storable(note, "note")

    def prepare() -> Prepared[Setup]:
        last = _last_seen(assessment, based_on)
        if last.withdrawn:
            return Prepared([], lambda: last, _changes_any_of({assessment.pk}))
        identity = {"assessment": assessment, "number": last.number + 1, "organisation": organisation, "author": user}
        withdrawal = Setup(withdrawn=True, note=note, **identity, **fields_of(last))
        return _following(withdrawal, "assessment.withdrawn", set())

    return writes.commit(user, prepare)


def _last_seen(assessment: Assessment, based_on: int) -> Setup:
    last = assessment.setups.latest("number")
    if last.number != based_on:
        raise changed_meanwhile(based_on, last.author.username, last.number)
    return last


def _following(setup: Setup, action: str, upstream_ids: set[int]) -> Prepared[Setup]:
    """Prepare the next setup. `upstream_ids` are the assessments in which a change could close a cycle."""

    def store() -> Setup:
        ledger.seal_one(action, setup)
        staleness.outdate(setup)
        return setup

    return Prepared([setup], store, _changes_any_of({setup.assessment_id, *upstream_ids}))


def _changes_any_of(assessment_ids: set[int]) -> Callable[[Sequence[Sealed]], bool]:
    def is_overtaken(stored_since: Sequence[Sealed]) -> bool:
        return any(isinstance(row, Setup | Result) and row.assessment_id in assessment_ids for row in stored_since)

    return is_overtaken


def run(user: User, assessment: Assessment) -> Job:
    """Compute the assessment from what stands now."""
    require_owner(user, assessment)
    setup = assessment.setups.latest("number")
    if setup.withdrawn:
        raise Conflict(
            Message(
                "This assessment is withdrawn. Change it to bring it back.",
                "Deze beoordeling is ingetrokken. Wijzig haar om haar terug te halen.",
            )
        )
    frozen = frozen_input(setup)
    with ledger.writing(user):
        return _start(user, setup, frozen)


def job_for(user: User, setup: Setup, plugin: Plugin[Any, Any], **fields: Any) -> Job:
    """Return an unsaved job that computes the setup, on the queue that suits its plugin."""
    queue = lifecycle.SMALL
    if plugin.heavy:
        queue = lifecycle.LARGE
    kind = Job.Kind.CALCULATION
    return Job(kind=kind, organisation=setup.organisation, author=user, setup=setup, queue=queue, **fields)


def _start(user: User, setup: Setup, frozen: references.Frozen) -> Job:
    """An assessment's jobs run one at a time, so that its versions come in the order in which they were asked."""
    earlier = list(Job.objects.filter(setup__assessment=setup.assessment, state__in=Job.OPEN).order_by("pk"))
    # A second click on the same input joins the job that is under way.
    if earlier and earlier[-1].setup_id == setup.pk and digest(earlier[-1].frozen) == digest(frozen.as_json()):
        return earlier[-1]
    job = job_for(user, setup, registry.get(setup.assessment.plugin), frozen=frozen.as_json())
    return lifecycle.accept([job], {0: earlier})[0]
