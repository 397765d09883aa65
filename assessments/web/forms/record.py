"""The form of an area, a scenario or a section."""

from typing import Any

import shapely
from django.utils.translation import gettext as _
from shapely.geometry.base import BaseGeometry

from assessments.register import drafts
from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Revision
from assessments.reports.schemas import Schema
from assessments.web.forms import inputs, parsing
from assessments.web.forms.containers import Group
from assessments.web.forms.fields import Field
from assessments.web.forms.record_schemas import record_schema
from assessments.web.forms.state import Form, View

RECORD = "r"


class _Geometry(inputs.Text):
    template = "textarea"

    def __init__(self, schema: Schema, kind: Kind) -> None:
        super().__init__(schema)
        self.kind = kind

    def write(self, value: Any) -> str:
        return value.wkt

    def parse(self, typed: str) -> BaseGeometry:
        try:
            return shapely.force_2d(shapely.from_wkt(typed)) if typed[0].isalpha() else self._through(typed)
        except (shapely.errors.ShapelyError, NotImplementedError):
            raise ValueError(_("this is neither WKT nor a list of points")) from None

    def _through(self, typed: str) -> BaseGeometry:
        points = parsing.parse_lines(typed)
        if not points or any(len(point) != 2 for point in points) or (self.kind == Kind.AREA and len(points) == 2):
            raise ValueError(_("give x and y on each line; a boundary needs three points or more"))
        if len(points) == 1:
            return shapely.Point(points[0])
        return shapely.Polygon(points) if self.kind == Kind.AREA else shapely.LineString(points)

    def fits(self, value: Any) -> bool:
        return True

    def hint(self) -> str:
        return _("In RD New (metres): x and y on each line, or WKT from a GIS.")


def _text_field(title: str, most: int, required: bool = False) -> Field:
    return Field(Schema({"title": title, "type": "string", "maxLength": most}, {}), required)


class RecordForm:
    def __init__(self, form: Form, kind: Kind, current: Revision | None) -> None:
        self.form, self.current = form, current
        self.group = Group(record_schema(kind, current.data["inputs"] if current else ()))
        shapes = {Kind.AREA: _("Boundary"), Kind.SCENARIO: _("Place of the breach"), Kind.SECTION: _("Line")}
        geometry = Field(Schema({"title": shapes[kind]}, {}), required=False)
        geometry.widget = _Geometry(geometry.schema, kind)
        declared = self.group.fields
        declared["inputs"].widget = Group(declared["inputs"].schema)
        last = {name: declared.pop(name) for name in ("description", "inputs", "metadata")}
        first = {} if current else {"code": _text_field(_("Code"), 200, required=True)}
        note = {"note": _text_field(_("Reason for this revision"), 4000)} if current else {}
        self.group.fields = first | declared | {"geometry": geometry} | last | note

    def fill(self) -> None:
        if self.current is None:
            return
        fields = drafts.fields_of(self.current)
        for name, value in fields.items():
            is_yearly = self.group.schema.field(name).is_yearly
            if is_yearly and value and 1e-12 < value < 1 and 1 / round(1 / value) == value:
                fields[name] = f"1/{round(1 / value)}"
        geometry = {"geometry": to_shapely(self.current.geometry)} if self.current.geometry else {}
        self.group.fill(self.form.data, RECORD, fields | geometry)

    def read(self) -> dict[str, Any] | None:
        """With `code`, `geometry` and `note` where they are given. None if something typed cannot be read."""
        fields = self.group.read(self.form, RECORD, RECORD)
        if self.current is None and "code" not in fields:
            self.form.errors[f"{RECORD}.code"].append(_("this field is required"))
        stored = to_shapely(self.current.geometry) if self.current else None
        if stored is not None and self.form.get(f"{RECORD}.geometry").strip() == stored.wkt:
            fields["geometry"] = stored  # WKT may lose a last digit, which would count as a change.
        return None if self.form.errors else fields

    def view(self) -> View:
        return {"fields": self.group.view(self.form, RECORD)["fields"], "errors": self.form.summary()}
