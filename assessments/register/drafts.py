"""A record's next revision, checked but not yet stored. Checking may read whole grids, so it takes no lock."""

from dataclasses import dataclass, field
from typing import Any

from shapely.geometry.base import BaseGeometry

from assessments.accounts.models import Role, User
from assessments.accounts.roles import acting_for, require_owner
from assessments.common.documents import check_storable
from assessments.common.errors import Forbidden
from assessments.register import blobs, files, stored_inputs
from assessments.register import geometry as geometries
from assessments.register.models import Kind, Record, Revision
from assessments.register.schemas import FIELDS, Code, Note
from assessments.register.simulations import describe_simulation
from assessments.standing import effective
from plugins.sdk import BadInput, File, Model, validate

OWNER = {
    Kind.AREA: Role.PROVINCE,
    Kind.SCENARIO: Role.PROVINCE,
    Kind.NEIGHBOURHOOD_SET: Role.PROVINCE,
    Kind.SECTION: Role.WATER_BOARD,
}
LENGTH_TOLERANCE = 0.05


@dataclass
class Draft:
    kind: Kind
    code: str
    area: Record | None
    name: str
    data: dict[str, Any]
    geometry: BaseGeometry | None = None
    findings: dict[str, Any] = field(default_factory=dict)
    note: str = ""

    def warn(self, message: str) -> None:
        self.findings["warnings"] = list(dict.fromkeys([*self.findings.get("warnings", []), message]))


class _Identity(Model):
    code: Code
    note: Note


def open_area(user: User, kind: Kind, area_id: int | None) -> Revision:
    """The current revision of the area in which this user wants to keep a record."""
    organisation = acting_for(user, OWNER[kind])
    area = effective.shown_revisions(user).filter(kind=Kind.AREA, record=area_id).select_related("record").first()
    if area is None or area.withdrawn:
        raise BadInput(f"there is no area {area_id} that you may use", "area")
    if area.organisation_id not in (organisation.pk, *organisation.supervisor_ids):
        raise Forbidden("This area belongs to a province that is not yours and does not supervise you.")
    return area


def prepare(
    user: User,
    kind: Kind,
    code: str,
    fields: dict[str, Any],
    *,
    area: Revision | None = None,
    geometry: BaseGeometry | None = None,
    note: str = "",
    previous: Revision | None = None,
    unstored: dict[str, File] | None = None,
) -> Draft:
    """Check a record's fields (see `schemas`) and its geometry, which is in RD. `area` comes from `open_area`.

    `unstored` are a scenario's layers that are not in the file store yet; the caller puts them in the draft later.
    """
    acting_for(user, OWNER[kind])
    if (area is None) != (kind == Kind.AREA):
        raise BadInput("an area lies in no other; every other record needs one", "area")
    check_storable({**fields, "code": code, "note": note})
    identity = validate(_Identity, {"code": code, "note": note})
    data = validate(FIELDS[kind], fields).model_dump(mode="json")
    if geometry is not None:
        geometries.check(kind, geometry)
    home = area.record if area else None
    draft = Draft(kind, identity.code, home, data.pop("name"), data, geometry, note=identity.note)
    frozen = files.freeze_visible(user, data)
    if frozen["inputs"] or kind == Kind.SCENARIO:
        with blobs.workspace():
            stored_inputs.check(frozen["inputs"])
            if kind == Kind.SCENARIO and area:
                describe_simulation(draft, unstored or frozen["layers"], area, previous)
    if kind == Kind.SECTION:
        _check_lengths(draft)
    draft.name = draft.name or draft.code
    return draft


def fields_of(revision: Revision) -> dict[str, Any]:
    """A revision's fields, as `prepare` takes them."""
    return {"name": revision.name, **revision.data}


def prepare_next(
    user: User, previous: Revision, fields: dict[str, Any], geometry: BaseGeometry | None, note: str = ""
) -> Draft:
    require_owner(user, previous)
    record, kind = previous.record, Kind(previous.kind)
    area = open_area(user, kind, record.area_id) if record.area_id else None
    return prepare(user, kind, record.code, fields, area=area, geometry=geometry, note=note, previous=previous)


def section_length(data: dict[str, Any], geometry: Any) -> float | None:
    """The stated length in metres, or else that of the line."""
    return data.get("length_m") or (geometry.length if geometry is not None else None) or None


def _check_lengths(draft: Draft) -> None:
    stated, drawn = draft.data["length_m"], section_length({}, draft.geometry)
    if stated and drawn and abs(stated - drawn) > LENGTH_TOLERANCE * drawn:
        draft.warn(f"length_m is {stated:g} m, but the line is {drawn:.0f} m long. The stated length is used.")
    length = stated or drawn
    for mechanism, negligible in draft.data["negligible_length_m"].items():
        if length and negligible > length:
            raise BadInput(f"it exceeds the section's {length:g} m", f"negligible_length_m.{mechanism}")
