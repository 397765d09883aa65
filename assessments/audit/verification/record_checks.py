"""Check the rows that never change against their hashes and the ledger, and the files against their names.

Each check yields a sentence for each fault that it finds.
"""

# English only: this module speaks only through `riskportal verify`.

from collections.abc import Collection, Iterator
from typing import Any

from django.apps import apps
from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, Min, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import JSONObject

from assessments.audit.bundles.bundle_format import PARTS
from assessments.audit.verification.ledger_checks import entries_about, name_of
from assessments.common.errors import StoreFailure
from assessments.common.hashing import digest
from assessments.ledger.sealing import Sealed
from assessments.register import blobs
from assessments.register.damage import Fault
from assessments.register.models import Neighbourhood, Revision, StoredFile
from assessments.register.neighbourhoods import rows_hash
from assessments.runs.models import Edge, Result
from assessments.runs.results import edges_hash

# A result can run to megabytes.
_ROWS_AT_ONCE = 25


def sealed_models() -> list[type[Sealed]]:
    return [model for model in apps.get_models() if issubclass(model, Sealed)]


def sealed_rows(model: type[Sealed]) -> Iterator[str]:
    """Check each row of a model against its own hash, and that hash against the entry that sealed the row."""
    first_entry = entries_about(model).order_by("sequence")
    rows: QuerySet[Any] = model._default_manager.annotate(logged_hash=Subquery(first_entry.values("object_hash")[:1]))
    if model is Result:
        columns = JSONObject(**{name: name for name in Edge.SEALED})
        rows = rows.annotate(edge_rows=ArraySubquery(Edge.objects.filter(result=OuterRef("pk")).values(json=columns)))
    for row in rows.order_by("pk").iterator(_ROWS_AT_ONCE):
        if fault := _fault_in(row, row.logged_hash):
            yield f"{name_of(model, row.pk)} {fault}"


def _fault_in(row: Sealed, logged_hash: str | None) -> str | None:
    """Return what is wrong with a row, as the words that follow its name."""
    if logged_hash is None:
        return "has no ledger entry: it was added behind the ledger's back, or its entry was removed"
    if row.computed_hash() != row.hash:
        return "has been changed: it does not match its hash"
    if row.hash != logged_hash:
        return "has been changed: its hash is not the one in the ledger"
    if isinstance(row, Result):
        found = {part: digest(getattr(row, part)) for part in PARTS}
        found["edges"] = edges_hash(Edge(**columns) for columns in getattr(row, "edge_rows", ()))
        if changed := [part for part, hashed in found.items() if hashed != getattr(row, f"{part}_hash")]:
            return f"has been changed in its {' and '.join(changed)}"
    return None


def neighbourhood_sets() -> Iterator[str]:
    """Check the rows of each neighbourhood set against the hash in its revision."""
    has_rows = Exists(Neighbourhood.objects.filter(revision=OuterRef("pk")))
    sets = Revision.objects.filter(Q(findings__has_key="rows_hash") | has_rows).order_by("pk")
    for pk, findings in sets.values_list("pk", "findings").iterator():
        if rows_hash(Neighbourhood.objects.filter(revision=pk).iterator()) != findings.get("rows_hash"):
            yield f"the neighbourhoods of {name_of(Revision, pk)} have been changed"


def stray_rows() -> Iterator[str]:
    """Check that each edge and neighbourhood has its owner. With triggers off, PostgreSQL checks no foreign key."""
    for model, owner, column in ((Edge, Result, "result"), (Neighbourhood, Revision, "revision")):
        stray = model.objects.filter(~Exists(owner.objects.filter(pk=OuterRef(column)))).order_by("pk")
        for pk, owner_id in stray.values_list("pk", column).iterator():
            yield f"{name_of(model, pk)} belongs to {name_of(owner, owner_id)}, which is not there"


def stored_files(left_out: Collection[str] = ()) -> Iterator[str]:
    """Read each stored content in full, and check it against its SHA-256. Those in `left_out` are skipped."""
    files = StoredFile.objects.exclude(sha256__in=left_out)
    contents = files.values("sha256").annotate(first=Min("pk"), called=Min("name")).order_by("first")
    for content in contents.iterator():
        name = f"the stored file {content['called']} ({blobs.key_of(content['sha256'])})"
        try:
            damage = blobs.damage_to(content["sha256"])
        except StoreFailure as error:
            yield f"{name} is missing or cannot be read: {error.__cause__}"
            continue
        if damage and damage.fault is Fault.ALTERED:
            yield f"{name} has been altered"
        elif damage:
            yield f"{name} is missing or cannot be read: {damage.cause or 'there is no such file'}"
