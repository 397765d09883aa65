"""Create, revise and withdraw records. Nothing is overwritten: each of these adds a revision."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from django.db.models import prefetch_related_objects

from assessments.accounts.models import Organisation, User
from assessments.accounts.roles import acting_for, require_owner
from assessments.common.documents import check_storable
from assessments.common.errors import Conflict
from assessments.common.hashing import digest
from assessments.common.language import dutch_to_store
from assessments.ledger import ledger, writes
from assessments.ledger.sealing import Sealed, as_json
from assessments.ledger.writes import Prepared
from assessments.register.drafts import OWNER, Draft
from assessments.register.files import file_ids_in
from assessments.register.geometry import to_stored
from assessments.register.models import Kind, Record, Revision
from assessments.standing import effective
from plugins.sdk import BadInput, Message, text

# What makes a record one and the same: its kind, the id of its area, and its code.
_Identity = tuple[str, int | None, str]
_MOST_CODES_NAMED = 10

_EXISTS = text(
    "There is already a {record} (id {id}). Revise it, or use another code.",
    "Er is al een {record} (id {id}). Wijzig het bestaande, of gebruik een andere code.",
)
_KEEPS_IDENTITY = Message(
    "a record keeps its code and its area; withdraw it and register another",
    "een registratie houdt haar code en haar gebied; trek haar in en registreer een andere",
)
_AREA_IN_USE = Message(
    "This area still has scenarios or sections. Have those withdrawn first.",
    "Dit gebied heeft nog scenario's of dijkvakken. Laat die eerst intrekken.",
)
_AREA_HAS_APPROVED_WORK = Message(
    "This area has approved scenarios or sections. Have their withdrawal approved first.",
    "Dit gebied heeft goedgekeurde scenario's of dijkvakken. Laat eerst hun intrekking goedkeuren.",
)
_OVERTAKEN = text(
    "You changed revision {seen}, but {author} has made revision {last}.",
    "U hebt revisie {seen} gewijzigd, maar {author} heeft intussen revisie {last} gemaakt.",
)
_REPEATED = text("each code may stand once; repeated: {codes}", "elke code mag één keer voorkomen; herhaald: {codes}")
_TAKEN = text(
    "Another organisation uses these codes in this area: {codes}.",
    "Een andere organisatie gebruikt deze codes in dit gebied: {codes}.",
)


@dataclass(frozen=True)
class Saved:
    """What became of a draft. If it changed nothing, `revision` is the one that was there."""

    revision: Revision
    change: Literal["created", "revised", "unchanged"]


def create(user: User, draft: Draft) -> Revision:
    """Register a new record, or bring back a withdrawn one that has its code."""

    def prepare() -> Prepared[list[Saved]]:
        known = newest_by_code(user, [draft])[0]
        if known is not None and not known.withdrawn:
            raise Conflict(_EXISTS.format(record=str(known.record), id=known.record_id))
        return prepare_all(user, [draft], [known])

    return writes.commit(user, prepare)[0].revision


def revise(user: User, record: Record, based_on: int, draft: Draft) -> Revision:
    """Add a revision, unless the draft changes nothing. `based_on` is the number of the one that the user saw."""
    if _identity(draft) != _identity_of(record):
        raise BadInput(_KEEPS_IDENTITY, "code")

    def prepare() -> Prepared[list[Saved]]:
        return prepare_all(user, [draft], [_last_seen(user, record, based_on)])

    return writes.commit(user, prepare)[0].revision


def withdraw(user: User, record: Record, based_on: int, note: str = "") -> Revision:
    """Add the revision that withdraws a record. `based_on` is the number of the one that the user saw."""
    check_storable(note, "note")
    return writes.commit(user, lambda: _prepare_withdrawal(user, record, based_on, note))


def _prepare_withdrawal(user: User, record: Record, based_on: int, note: str) -> Prepared[Revision]:
    def is_overtaken(stored_since: Sequence[Sealed]) -> bool:
        return any(record.pk in (other.pk, other.area_id) for other in _revised_records(stored_since))

    last = _last_seen(user, record, based_on)
    if last.withdrawn:
        return Prepared([], lambda: last, is_overtaken)
    in_use = Revision.objects.newest().filter(record__area=record, withdrawn=False)
    if in_use.exclude(kind=Kind.NEIGHBOURHOOD_SET).exists():
        raise Conflict(_AREA_IN_USE)
    if effective.approved_revisions().filter(record__area=record).exclude(kind=Kind.NEIGHBOURHOOD_SET).exists():
        raise Conflict(_AREA_HAS_APPROVED_WORK)
    # All who saw the record may read its withdrawal, so that holds no content.
    empty = Draft(Kind(record.kind), record.code, area=None, name=record.code, data={})
    withdrawal = _revision(user, record, last, empty)
    withdrawal.withdrawn = True
    withdrawal.note = note
    return Prepared([withdrawal], lambda: ledger.seal_one(f"{record.kind}.withdrawn", withdrawal), is_overtaken)


def _last_seen(user: User, record: Record, based_on: int) -> Revision:
    """Return the record's last revision, or refuse if that is not the one on which the user based a change."""
    require_owner(user, record)
    last = record.revisions.latest("number")
    if last.number != based_on:
        raise Conflict(_OVERTAKEN.format(seen=based_on, author=last.author.username, last=last.number))
    return last


def newest_by_code(user: User, drafts: Sequence[Draft]) -> list[Revision | None]:
    """Return for each draft the last revision of the record that it would revise."""
    candidates = Revision.objects.newest().select_related("record")
    candidates = candidates.filter(kind__in={d.kind for d in drafts}, record__code__in={d.code for d in drafts})
    # A code is unique within an area, whoever owns the record. That of an area is unique within its organisation.
    found = {
        _identity_of(revision.record): revision
        for revision in candidates
        if revision.record.area_id or revision.organisation_id == user.organisation_id
    }
    return [found.get(_identity(draft)) for draft in drafts]


def save_all(user: User, drafts: Sequence[Draft]) -> list[Saved]:
    """Store drafts of one kind, matched to records by code: all or nothing, and twice changes nothing."""
    return writes.commit(user, lambda: prepare_all(user, drafts, newest_by_code(user, drafts)))


def prepare_all(user: User, drafts: Sequence[Draft], previous: Sequence[Revision | None]) -> Prepared[list[Saved]]:
    """Prepare `save_all`. `previous` is what `newest_by_code` gives."""
    if not drafts:
        return Prepared([], list, lambda _: False)
    kind = drafts[0].kind
    organisation = acting_for(user, OWNER[kind])
    identities = Counter(map(_identity, drafts))
    if repeated := [code for (_, _, code), count in identities.items() if count > 1]:
        raise BadInput(_REPEATED.format(codes=", ".join(repeated[:_MOST_CODES_NAMED])), "code")
    if taken := [last.record.code for last in previous if last and last.organisation_id != organisation.pk]:
        raise Conflict(_TAKEN.format(codes=", ".join(taken[:_MOST_CODES_NAMED])))
    saved = [_next(user, organisation, last, draft) for draft, last in zip(drafts, previous, strict=True)]
    new_records = [one.revision.record for one in saved if one.change == "created"]
    new_revisions = [one.revision for one in saved if one.change != "unchanged"]

    def store() -> list[Saved]:
        ledger.seal(f"{kind}.registered", new_records)
        ledger.seal(f"{kind}.revised", new_revisions)
        return saved

    def is_overtaken(stored_since: Sequence[Sealed]) -> bool:
        return any(_identity_of(record) in identities for record in _revised_records(stored_since))

    return Prepared([*new_records, *new_revisions], store, is_overtaken)


def _revised_records(rows: Sequence[Sealed]) -> list[Record]:
    revisions = [row for row in rows if isinstance(row, Revision)]
    prefetch_related_objects(revisions, "record")
    return [revision.record for revision in revisions]


def _identity(draft: Draft) -> _Identity:
    if draft.area is None:
        return draft.kind.value, None, draft.code
    return draft.kind.value, draft.area.pk, draft.code


def _identity_of(record: Record) -> _Identity:
    return str(record.kind), record.area_id, record.code


def changes(draft: Draft, last: Revision) -> bool:
    """Tell whether a draft differs from a record's last revision. Its note and its findings do not count."""
    same_fields = draft.name == last.name and digest(draft.data) == digest(last.data)
    same_geometry = as_json(to_stored(draft.geometry)) == as_json(last.geometry)
    return last.withdrawn or not same_fields or not same_geometry


def _next(user: User, organisation: Organisation, last: Revision | None, draft: Draft) -> Saved:
    """Return what will become of a draft. New rows are not saved yet."""
    if last is None:
        record = Record(kind=draft.kind, organisation=organisation, area=draft.area, code=draft.code)
        return Saved(_revision(user, record, None, draft), "created")
    if changes(draft, last):
        return Saved(_revision(user, last.record, last, draft), "revised")
    return Saved(last, "unchanged")


def _revision(user: User, record: Record, last: Revision | None, draft: Draft) -> Revision:
    number = 1
    if last is not None:
        number = last.number + 1
    return Revision(
        record=record,
        number=number,
        kind=record.kind,
        organisation_id=record.organisation_id,
        author=user,
        name=draft.name,
        data=draft.data,
        geometry=to_stored(draft.geometry),
        file_ids=sorted(file_ids_in(draft.data)),
        findings=draft.findings,
        dutch=dutch_to_store(draft.findings, draft.note),
        note=draft.note,
    )
