"""An area's neighbourhood set: the file that plugins read, and its rows in PostGIS for maps."""

from collections.abc import Iterable
from typing import Any

import shapely

from assessments.accounts.models import User
from assessments.common.documents import check_storable
from assessments.common.hashing import digest
from assessments.ledger import writes
from assessments.ledger.sealing import as_json
from assessments.ledger.writes import Prepared
from assessments.register import blobs, drafts, files, records
from assessments.register.geometry import to_shapely, to_stored
from assessments.register.models import Kind, Neighbourhood, Revision, StoredFile
from assessments.standing import effective
from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.sdk import BadInput

CODE = "neighbourhoods"


def current_set(viewer: Any, area_id: int, moment: Any = None) -> Revision | None:
    return current_sets(viewer, moment).filter(record__area=area_id).first()


def current_sets(viewer: Any, moment: Any = None) -> Any:
    """Return the neighbourhood set of each area that has one."""
    return effective.shown_revisions(viewer, moment).filter(kind=Kind.NEIGHBOURHOOD_SET, withdrawn=False)


def rows_hash(rows: Iterable[Neighbourhood]) -> str:
    return digest(sorted([row.code, row.name, row.inhabitants, as_json(row.geometry)] for row in rows))


def replace(user: User, area_id: int, file: StoredFile, note: str = "") -> Revision:
    """Make the file the area's neighbourhood set. The same file again changes nothing."""
    return save(user, *prepare(user, area_id, file, note)).revision


def prepare(user: User, area_id: int, file: StoredFile, note: str) -> tuple[drafts.Draft, list[Neighbourhood]]:
    area = drafts.open_area(user, Kind.NEIGHBOURHOOD_SET, area_id)
    draft = drafts.Draft(Kind.NEIGHBOURHOOD_SET, CODE, area.record, file.name, {"file": file.reference}, note=note)
    with blobs.workspace() as space:
        found = read_neighbourhoods(files.opened(file, space), draft.warn)
    check_storable([note, [[one.code, one.name] for one in found]], file.name)
    if too_long := next((one.code for one in found if len(one.code) > 200), None):
        raise BadInput(f"the code {too_long[:40]}… is longer than 200 characters", file.name)
    _check_inside(file, [one.geometry for one in found], to_shapely(area.geometry), draft)
    rows = [
        Neighbourhood(code=one.code, name=one.name or "", inhabitants=one.inhabitants, geometry=to_stored(one.geometry))
        for one in found
    ]
    inhabitants = sum(row.inhabitants or 0 for row in rows)
    draft.findings |= {"count": len(rows), "inhabitants": inhabitants, "rows_hash": rows_hash(rows)}
    return draft, rows


def save(user: User, draft: drafts.Draft, rows: list[Neighbourhood]) -> records.Saved:
    def prepare_revision() -> Prepared[list[records.Saved]]:
        return records.prepare_all(user, [draft], records.newest_by_code(user, [draft]))

    with writes.committing(user, prepare_revision) as (saved,):
        if saved.change != "unchanged":
            for row in rows:
                row.revision = saved.revision
            Neighbourhood.objects.bulk_create(rows, batch_size=1000)
    return saved


def _check_inside(file: StoredFile, shapes: list[Any], area: Any, draft: drafts.Draft) -> None:
    if area is None or area.area == 0:
        return
    shapely.prepare(area)
    outside = int((~shapely.intersects(area, shapes)).sum())
    if outside == len(shapes):
        raise BadInput("none of its neighbourhoods lies in this area; check the file and the area", file.name)
    if outside:
        draft.warn(f"{outside} of the {len(shapes)} neighbourhoods lie outside the area.")
