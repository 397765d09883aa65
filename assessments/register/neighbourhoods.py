"""An area's neighbourhood set: the file that plugins read, and its rows in PostGIS for maps."""

from collections.abc import Iterable
from datetime import datetime

import shapely
from shapely.geometry.base import BaseGeometry

from assessments.accounts.models import User
from assessments.common.documents import check_storable
from assessments.common.hashing import digest
from assessments.common.visibility import Viewer
from assessments.ledger import writes
from assessments.ledger.sealing import as_json
from assessments.ledger.writes import Prepared
from assessments.register import blobs, drafts, files, records
from assessments.register.geometry import to_shapely, to_stored
from assessments.register.models import Kind, Neighbourhood, Revision, RevisionQuerySet, StoredFile
from assessments.standing import effective
from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.sdk import BadInput, Message, text

# An area has one set, so all sets have the same code.
CODE = "neighbourhoods"
_LONGEST_CODE = 200

_CODE_TOO_LONG = text(
    "the code {start}… is longer than {most} characters", "de code {start}… is langer dan {most} tekens"
)
_ALL_OUTSIDE = Message(
    "none of its neighbourhoods lies in this area; check the file and the area",
    "geen van de buurten ligt in dit gebied; controleer het bestand en het gebied",
)
_SOME_OUTSIDE = text(
    "{outside} of the {count} neighbourhoods lie outside the area.",
    "{outside} van de {count} buurten liggen buiten het gebied.",
)


def current_set(viewer: Viewer, area_id: int, moment: datetime | None = None) -> Revision | None:
    """Return an area's neighbourhood set as the viewer sees it, now or at a moment."""
    return current_sets(viewer, moment).filter(record__area=area_id).first()


def current_sets(viewer: Viewer, moment: datetime | None = None) -> RevisionQuerySet:
    """Return the neighbourhood set of each area that has one."""
    return effective.shown_revisions(viewer, moment).filter(kind=Kind.NEIGHBOURHOOD_SET, withdrawn=False)


def rows_hash(rows: Iterable[Neighbourhood]) -> str:
    """Return the hash of a set's rows. Stored hashes rest on this, so it cannot change."""
    return digest(sorted([row.code, row.name, row.inhabitants, as_json(row.geometry)] for row in rows))


def replace(user: User, area_id: int, file: StoredFile, note: str = "") -> Revision:
    """Make the file the area's neighbourhood set. The same file again changes nothing."""
    draft, rows = prepare(user, area_id, file, note)
    return save(user, draft, rows).revision


def prepare(user: User, area_id: int, file: StoredFile, note: str) -> tuple[drafts.Draft, list[Neighbourhood]]:
    """Read and check the file. Return the draft of the set and its unsaved rows, for `save`."""
    area = drafts.open_area(user, Kind.NEIGHBOURHOOD_SET, area_id)
    draft = drafts.Draft(Kind.NEIGHBOURHOOD_SET, CODE, area.record, file.name, {"file": file.reference}, note=note)
    with blobs.workspace() as space:
        found = read_neighbourhoods(files.opened(file, space), draft.warn)
    check_storable([note, [[one.code, one.name] for one in found]], file.name)
    for one in found:
        if len(one.code) > _LONGEST_CODE:
            raise BadInput(_CODE_TOO_LONG.format(start=one.code[:40], most=_LONGEST_CODE), file.name)
    _check_inside(file, [one.geometry for one in found], to_shapely(area.geometry), draft)
    rows = [
        Neighbourhood(code=one.code, name=one.name or "", inhabitants=one.inhabitants, geometry=to_stored(one.geometry))
        for one in found
    ]
    inhabitants = sum(row.inhabitants or 0 for row in rows)
    draft.findings |= {"count": len(rows), "inhabitants": inhabitants, "rows_hash": rows_hash(rows)}
    return draft, rows


def save(user: User, draft: drafts.Draft, rows: list[Neighbourhood]) -> records.Saved:
    """Store the set's revision and its rows in one write, unless the area has this set already."""

    def prepare_revision() -> Prepared[list[records.Saved]]:
        return records.prepare_all(user, [draft], records.newest_by_code(user, [draft]))

    with writes.committing(user, prepare_revision) as (saved,):
        if saved.change != "unchanged":
            for row in rows:
                row.revision = saved.revision
            Neighbourhood.objects.bulk_create(rows, batch_size=1000)
    return saved


def _check_inside(file: StoredFile, shapes: list[BaseGeometry], area: BaseGeometry | None, draft: drafts.Draft) -> None:
    # An area that is drawn as a line or a point has no inside.
    if area is None or area.area == 0:
        return
    shapely.prepare(area)
    outside = int((~shapely.intersects(area, shapes)).sum())
    if outside == len(shapes):
        raise BadInput(_ALL_OUTSIDE, file.name)
    if outside:
        draft.warn(_SOME_OUTSIDE.format(outside=outside, count=len(shapes)))
