"""The form of an area, a scenario or a section."""

import shapely
from django.utils.translation import gettext as _
from shapely.geometry.base import BaseGeometry

from assessments.common.language import in_language
from assessments.register import drafts
from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Revision
from assessments.reports.schemas import JsonObject, Schema
from assessments.web.forms import inputs, parsing
from assessments.web.forms.fields import Field
from assessments.web.forms.record_schemas import record_schema
from assessments.web.forms.state import Form, View
from assessments.web.forms.widgets import field_for, group_for
from plugins.sdk.validation import REQUIRED

RECORD = "r"


class _Geometry(inputs.Text):
    """A record's geometry, typed as WKT or as one point on each line."""

    template = "textarea"

    def __init__(self, schema: Schema, kind: Kind) -> None:
        super().__init__(schema)
        self.kind = kind

    def write(self, value: object) -> str:
        if isinstance(value, BaseGeometry):
            return value.wkt
        return ""

    def parse(self, typed: str) -> BaseGeometry:
        try:
            if typed[0].isalpha():
                return shapely.force_2d(shapely.from_wkt(typed))
            return self._through(typed)
        except (shapely.errors.ShapelyError, NotImplementedError):
            raise ValueError(_("this is neither WKT nor a list of points")) from None

    def _through(self, typed: str) -> BaseGeometry:
        points = parsing.parse_lines(typed)
        if not points or any(len(point) != 2 for point in points) or (self.kind == Kind.AREA and len(points) == 2):
            raise ValueError(_("give x and y on each line; a boundary needs three points or more"))
        if len(points) == 1:
            return shapely.Point(points[0])
        if self.kind == Kind.AREA:
            return shapely.Polygon(points)
        return shapely.LineString(points)

    def fits(self, value: object) -> bool:
        return True

    def hint(self) -> str:
        return _("In RD New (metres): x and y on each line, or WKT from a GIS.")


def _text_field(title: str, most: int, required: bool = False) -> Field:
    return field_for(Schema({"title": title, "type": "string", "maxLength": most}, {}), required)


def _as_fraction(frequency: float) -> float | str:
    """Return a frequency as 1/T if it is exactly that, since it was most likely typed so."""
    if 1e-12 < frequency < 1 and 1 / round(1 / frequency) == frequency:
        return f"1/{round(1 / frequency)}"
    return frequency


class RecordForm:
    """The form of a new record, or of the next revision after `current`."""

    def __init__(self, form: Form, kind: Kind, current: Revision | None) -> None:
        self.form = form
        self.current = current
        first = {}
        note = {}
        if current is None:
            self.group = group_for(record_schema(kind))
            first["code"] = _text_field(_("Code"), 200, required=True)
        else:
            self.group = group_for(record_schema(kind, current.data["inputs"]))
            note["note"] = _text_field(_("Reason for this revision"), 4000)
        titles = {Kind.AREA: _("Boundary"), Kind.SCENARIO: _("Place of the breach"), Kind.SECTION: _("Line")}
        geometry = Field(_Geometry(Schema({"title": titles[kind]}, {}), kind), required=False)
        declared = self.group.fields
        # The inputs are optional, but their plugins are listed from the start.
        declared["inputs"].widget = group_for(declared["inputs"].schema)
        last = {name: declared.pop(name) for name in ("description", "inputs", "metadata")}
        self.group.fields = first | declared | {"geometry": geometry} | last | note

    def fill(self) -> None:
        """Start from the current revision."""
        if self.current is None:
            return
        fields = drafts.fields_of(self.current)
        for name, value in fields.items():
            if value and self.group.schema.field(name).is_yearly:
                fields[name] = _as_fraction(value)
        if self.current.geometry:
            fields["geometry"] = to_shapely(self.current.geometry)
        self.group.fill(self.form.data, RECORD, fields)

    def read(self) -> JsonObject | None:
        """Return the fields, with `code`, `geometry` and `note` where given; None if something cannot be read."""
        fields = self.group.read(self.form, RECORD, RECORD)
        if self.current is None and "code" not in fields:
            self.form.errors[f"{RECORD}.code"].append(in_language(REQUIRED))
        if self.form.errors:
            return None
        if self.current and (stored := to_shapely(self.current.geometry)) is not None:
            is_unchanged = self.form.get(f"{RECORD}.geometry").strip() == stored.wkt
            if is_unchanged:
                # WKT may lose a last digit, which would count as a change.
                fields["geometry"] = stored
        return fields

    def view(self) -> View:
        return {"fields": self.group.view(self.form, RECORD)["fields"], "errors": self.form.summary()}
