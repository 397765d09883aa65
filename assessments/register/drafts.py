"""A record's next revision, checked but not yet stored. Checking may read whole grids, so it takes no lock."""

from dataclasses import dataclass, field
from typing import Any

from django.contrib.gis.geos import GEOSGeometry
from shapely import Point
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
from plugins.sdk import BadInput, File, Message, Model, text, validate

# Who may keep each kind of record.
OWNER = {
    Kind.AREA: Role.PROVINCE,
    Kind.SCENARIO: Role.PROVINCE,
    Kind.NEIGHBOURHOOD_SET: Role.PROVINCE,
    Kind.SECTION: Role.WATER_BOARD,
}
# A section's stated length may differ from that of its line by this fraction without a warning.
LENGTH_TOLERANCE = 0.05

_NO_SUCH_AREA = text("there is no area {id} that you may use", "er is geen gebied {id} dat u mag gebruiken")
_FOREIGN_AREA = Message(
    "This area belongs to a province that is not yours and does not supervise you.",
    "Dit gebied is van een provincie die niet de uwe is en geen toezicht op u houdt.",
)
_NEEDS_AREA = Message(
    "an area lies in no other; every other record needs one",
    "een gebied ligt niet in een ander gebied; elke andere registratie heeft er een nodig",
)
_LENGTHS_DIFFER = text(
    "length_m is {stated:g} m, but the line is {drawn:.0f} m long. The stated length is used.",
    "length_m is {stated:g} m, maar de lijn is {drawn:.0f} m lang. De opgegeven lengte is gebruikt.",
)
_EXCEEDS_SECTION = text("it exceeds the section's {length:g} m", "dit is meer dan de {length:g} m van het dijkvak")


@dataclass
class Draft:
    """What a revision will hold. `findings` is what the checks found, and the geometry is in RD."""

    kind: Kind
    code: str
    area: Record | None
    name: str
    data: dict[str, Any]
    geometry: BaseGeometry | None = None
    findings: dict[str, Any] = field(default_factory=dict)
    note: str = ""

    def warn(self, message: str) -> None:
        """Add a warning that is stored with the revision. Each stands there once."""
        self.findings["warnings"] = list(dict.fromkeys([*self.findings.get("warnings", []), message]))


class _Identity(Model):
    code: Code
    note: Note


def open_area(user: User, kind: Kind, area_id: int | None) -> Revision:
    """Return the current revision of an area, or refuse if the user may not keep this kind of record in it."""
    organisation = acting_for(user, OWNER[kind])
    area = effective.shown_revisions(user).filter(kind=Kind.AREA, record=area_id).select_related("record").first()
    if area is None or area.withdrawn:
        raise BadInput(_NO_SUCH_AREA.format(id=area_id), "area")
    if area.organisation_id not in (organisation.pk, *organisation.supervisor_ids):
        raise Forbidden(_FOREIGN_AREA)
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
        raise BadInput(_NEEDS_AREA, "area")
    check_storable({**fields, "code": code, "note": note})
    identity = validate(_Identity, {"code": code, "note": note})
    data = validate(FIELDS[kind], fields).model_dump(mode="json")
    if geometry is not None:
        geometries.check(kind, geometry)
    draft = Draft(kind, identity.code, None, data.pop("name"), data, geometry, note=identity.note)
    if area is not None:
        draft.area = area.record
    if identity.note == note:
        # Validation gives a plain string, and a note that the portal wrote must keep its Dutch.
        draft.note = note
    frozen = files.freeze_visible(user, data)
    if frozen["inputs"] or kind == Kind.SCENARIO:
        with blobs.workspace():
            stored_inputs.check(frozen["inputs"])
            if kind == Kind.SCENARIO and area:
                _fill_from_simulation(draft, unstored or frozen["layers"], area, previous)
    if kind == Kind.SECTION:
        _check_lengths(draft)
    draft.name = draft.name or draft.code
    return draft


def _fill_from_simulation(draft: Draft, layers: dict[str, Any], area: Revision, previous: Revision | None) -> None:
    given = {**draft.data, "name": draft.name, "breach": None}
    if draft.geometry is not None:
        given["breach"] = list(draft.geometry.coords[0])
    simulation = describe_simulation(layers, draft.code, given, area, previous, draft.warn)
    draft.findings |= simulation.findings
    draft.data |= simulation.fields
    draft.name = draft.data.pop("name")
    draft.geometry = None
    if breach := draft.data.pop("breach"):
        draft.geometry = Point(breach)


def fields_of(revision: Revision) -> dict[str, Any]:
    """Return a revision's fields, as `prepare` takes them."""
    return {"name": revision.name, **revision.data}


def prepare_next(
    user: User, previous: Revision, fields: dict[str, Any], geometry: BaseGeometry | None, note: str = ""
) -> Draft:
    """Check the revision that is to follow `previous`, as `prepare` does."""
    require_owner(user, previous)
    record = previous.record
    kind = Kind(previous.kind)
    area = None
    if record.area_id:
        area = open_area(user, kind, record.area_id)
    return prepare(user, kind, record.code, fields, area=area, geometry=geometry, note=note, previous=previous)


def section_length(data: dict[str, Any], geometry: BaseGeometry | GEOSGeometry | None) -> float | None:
    """Return a section's stated length in metres, or else that of its line, if it has either."""
    return data.get("length_m") or _drawn_length(geometry)


def _drawn_length(geometry: BaseGeometry | GEOSGeometry | None) -> float | None:
    # A section may be a point, which says nothing about its length.
    if geometry is None or geometry.length == 0:
        return None
    return geometry.length


def _check_lengths(draft: Draft) -> None:
    stated = draft.data["length_m"]
    drawn = _drawn_length(draft.geometry)
    if stated and drawn and abs(stated - drawn) > LENGTH_TOLERANCE * drawn:
        draft.warn(_LENGTHS_DIFFER.format(stated=stated, drawn=drawn))
    length = stated or drawn
    for mechanism, negligible in draft.data["negligible_length_m"].items():
        if length and negligible > length:
            raise BadInput(_EXCEEDS_SECTION.format(length=length), f"negligible_length_m.{mechanism}")
