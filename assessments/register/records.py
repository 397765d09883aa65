"""Create, revise and withdraw records. Nothing is overwritten: each of these adds a revision."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from django.db.models import prefetch_related_objects

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for, require_owner
from assessments.common.documents import check_storable
from assessments.common.errors import Conflict
from assessments.common.hashing import digest
from assessments.common.language import dutch_to_store
from assessments.ledger import ledger, writes
from assessments.ledger.sealing import Sealed
from assessments.ledger.writes import Prepared
from assessments.register.drafts import OWNER, Draft
from assessments.register.files import file_ids_in
from assessments.register.geometry import to_stored
from assessments.register.models import Kind, Record, Revision
from assessments.standing import effective
from plugins.sdk import BadInput

_Identity = tuple[str, int | None, str]


@dataclass(frozen=True)
class Saved:
    revision: Revision
    change: Literal["created", "revised", "unchanged"]


def create(user: User, draft: Draft) -> Revision:
    def prepare() -> Prepared[list[Saved]]:
        known = newest_by_code(user, [draft])[0]
        if known is not None and not known.withdrawn:
            raise Conflict(f"There is already a {known.record} (id {known.record_id}). Revise it, or use another code.")
        return prepare_all(user, [draft], [known])

    return writes.commit(user, prepare)[0].revision


def revise(user: User, record: Record, based_on: int, draft: Draft) -> Revision:
    """`based_on` is the number of the revision that the user saw. A draft that changes nothing adds no revision."""
    if _identity(draft) != _identity_of(record):
        raise BadInput("a record keeps its code and its area; withdraw it and register another", "code")

    def prepare() -> Prepared[list[Saved]]:
        return prepare_all(user, [draft], [_last_seen(user, record, based_on)])

    return writes.commit(user, prepare)[0].revision


def withdraw(user: User, record: Record, based_on: int, note: str = "") -> Revision:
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
        raise Conflict("This area still has scenarios or sections. Have those withdrawn first.")
    if effective.approved_revisions().filter(record__area=record).exclude(kind=Kind.NEIGHBOURHOOD_SET).exists():
        raise Conflict("This area has approved scenarios or sections. Have their withdrawal approved first.")
    withdrawal = _revision(user, record, last, Draft(Kind(record.kind), record.code, None, record.code, {}))
    withdrawal.withdrawn = True
    withdrawal.note = note
    return Prepared([withdrawal], lambda: ledger.seal_one(f"{record.kind}.withdrawn", withdrawal), is_overtaken)


def _last_seen(user: User, record: Record, based_on: int) -> Revision:
    require_owner(user, record)
    last = record.revisions.latest("number")
    if last.number != based_on:
        raise Conflict(f"You changed revision {based_on}, but {last.author.username} has made revision {last.number}.")
    return last


def newest_by_code(user: User, drafts: Sequence[Draft]) -> list[Revision | None]:
    """For each draft, the last revision of the record that it would revise."""
    candidates = Revision.objects.newest().select_related("record")
    candidates = candidates.filter(kind__in={d.kind for d in drafts}, record__code__in={d.code for d in drafts})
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
        raise BadInput(f"each code may stand once; repeated: {', '.join(repeated[:10])}", "code")
    if taken := [last.record.code for last in previous if last and last.organisation_id != organisation.pk]:
        raise Conflict(f"Another organisation uses these codes in this area: {', '.join(taken[:10])}.")
    records = [
        last.record if last else Record(kind=kind, organisation=organisation, area=draft.area, code=draft.code)
        for draft, last in zip(drafts, previous, strict=True)
    ]
    saved = [_next(user, *parts) for parts in zip(records, previous, drafts, strict=True)]
    new_records = [record for record in records if record.pk is None]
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
    return draft.kind.value, draft.area.pk if draft.area else None, draft.code


def _identity_of(record: Record) -> _Identity:
    return str(record.kind), record.area_id, record.code


def changes(draft: Draft, last: Revision) -> bool:
    geometries = [None if shape is None else bytes(shape.wkb) for shape in (to_stored(draft.geometry), last.geometry)]
    same_fields = draft.name == last.name and digest(draft.data) == digest(last.data)
    return last.withdrawn or not same_fields or geometries[0] != geometries[1]


def _next(user: User, record: Record, last: Revision | None, draft: Draft) -> Saved:
    if last and not changes(draft, last):
        return Saved(last, "unchanged")
    return Saved(_revision(user, record, last, draft), "revised" if last else "created")


def _revision(user: User, record: Record, last: Revision | None, draft: Draft) -> Revision:
    return Revision(
        record=record,
        number=last.number + 1 if last else 1,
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
