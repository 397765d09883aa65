"""The form of an assessment: its plugin's input, and its own settings."""

from functools import cached_property

from django.utils.translation import gettext as _

from assessments.accounts.roles import acting_for
from assessments.common.documents import replace_objects
from assessments.common.language import in_language
from assessments.register import files
from assessments.register.models import Record
from assessments.register.schemas import Label
from assessments.reports import values
from assessments.reports.outline import Outliner
from assessments.reports.schemas import JsonObject, Schema
from assessments.runs.assessments import SetupFields
from assessments.runs.inputs import references
from assessments.web.forms.state import Form, Registered, View
from assessments.web.forms.widgets import field_for, group_for
from plugins.sdk import BadInput, Plugin, field, validate
from plugins.sdk.files import STORED

# The names of the form's controls start with one of these.
PARAMETERS = "p"
SETTINGS = "s"
_MOST_ROWS_SHOWN = 12


class _Settings(SetupFields):
    seed: int = field(
        "Seed",
        "Startwaarde",
        0,
        description="For calculations that draw samples.",
        description_nl="Voor berekeningen met trekkingen.",
        ge=0,
        lt=2**32,
    )
    variant: Label = field(
        "Variant",
        "Variant",
        "",
        description="Tells several assessments of one subject apart. The main one has none.",
        description_nl="Onderscheidt meer beoordelingen van één onderwerp. De hoofdbeoordeling heeft er geen.",
    )


class AssessmentForm:
    """The fields of a plugin's input, with what the register offers for them, and the assessment's settings."""

    def __init__(
        self, form: Form, plugin: Plugin, subject: Record | None, is_new: bool, is_example: bool = False
    ) -> None:
        self.form = form
        self.plugin = plugin
        self.subject = subject
        self.parameters = group_for(Schema.of_plugin(plugin.input_schema))
        self.settings = group_for(Schema.of(_Settings.model_json_schema()))
        del self.settings.fields["parameters"]
        if not is_new:
            del self.settings.fields["variant"]
        if is_example:
            del self.settings.fields["exploratory"]
        self.settings.fields["note"] = self.settings.fields.pop("note")  # The widest comes last.
        # Inputs that this version of the plugin does not know stay in sight, so that none is dropped unnoticed.
        for name in form.get(f"{PARAMETERS}#unknown").split():
            self._add_unknown(name)

    def _add_unknown(self, name: str) -> None:
        self.parameters.fields.setdefault(name, field_for(Schema({"title": name}, {}), required=False))

    def fill(self, fields: JsonObject) -> None:
        """Start from an assessment as it is stored."""
        shown = {name: value for name, value in fields.items() if value and name in self.settings.fields}
        self.settings.fill(self.form.data, SETTINGS, shown)
        self.fill_parameters(fields["parameters"])

    def fill_parameters(self, parameters: JsonObject) -> None:
        """Replace the plugin's input. An empty value is filled in too, since it keeps the register's out."""
        data = {name: text for name, text in self.form.data.items() if not name.startswith(f"{PARAMETERS}.")}
        unknown = [name for name in parameters if name not in self.parameters.schema.names]
        self.form.data = data | {f"{PARAMETERS}#unknown": " ".join(unknown)}
        for name, value in parameters.items():
            self._add_unknown(name)
            self.parameters.fields[name].fill(self.form.data, f"{PARAMETERS}.{name}", value)

    def forget_name(self) -> None:
        """Empty the name, so that an example does not go by that of the real assessment whose form this was."""
        self.form.data.pop(f"{SETTINGS}.name", None)

    def override(self, input_name: str) -> None:
        """Start the user's own value from the register's."""
        name = input_name.removeprefix(f"{PARAMETERS}.")
        if name in self.parameters.fields and name in self._frozen.input:
            read = files.by_id(edge["file_id"] for edge in self._frozen.edges if edge["file_id"]).values()
            by_content = {(file.sha256, file.name): file.reference for file in read}
            thawed = replace_objects(STORED, self._frozen.input[name], lambda _, f: by_content[f[STORED], f["name"]])
            self.parameters.fields[name].fill(self.form.data, input_name, thawed)
        else:
            self.form.data[f"{input_name}#as"] = "own"

    def read(self) -> tuple[SetupFields, str] | None:
        """Return the assessment's fields and its variant, or None if something typed cannot be read."""
        parameters = self.parameters.read(self.form, PARAMETERS, PARAMETERS)
        try:
            settings = validate(_Settings, self.settings.read(self.form, SETTINGS, SETTINGS)).model_dump()
        except BadInput as error:
            if not any(name.startswith(f"{SETTINGS}.") for name in self.form.errors):
                self.form.refuse(error, SETTINGS)
        if self.form.errors:
            return None
        variant = settings.pop("variant")
        return SetupFields(**settings | {"parameters": parameters}), variant

    @cached_property
    def _frozen(self) -> references.Frozen:
        """The input that the plugin would get if the user filled in nothing."""
        return references.freeze(acting_for(self.form.user), self.plugin, self.subject, {})

    def _registered(self, name: str, schema: Schema) -> Registered | None:
        if name not in self._frozen.input:
            return self._why_not_registered(name, schema)
        value = self._frozen.input[name]
        source = next((edge["reference"] for edge in self._frozen.edges if edge["field"] == name), "")
        details = None
        if not values.is_plain(value):
            details = Outliner(_MOST_ROWS_SHOWN, given=True).part(value, schema)
        return Registered(values.with_unit(value, schema, values.IN_FULL), source, details)

    def _why_not_registered(self, name: str, schema: Schema) -> Registered | None:
        for problem in self._frozen.problems:
            if problem.field == name:
                return Registered("", in_language(problem.message))
        if schema.get("x-default-from") and self.subject:
            return Registered("", _("The register has no value for this."))
        return None

    def view(self) -> View:
        found = {name: self._registered(name, one.schema) for name, one in self.parameters.fields.items()}
        self.form.registered = {f"{PARAMETERS}.{name}": one for name, one in found.items() if one}
        fields = self.parameters.view(self.form, PARAMETERS)["fields"]
        for shown, one in zip(fields, self.parameters.fields.values(), strict=True):
            shown["can_refer"] = shown["mode"] == "own" and one.widget.wide
        return {
            "parameters": fields,
            "settings": self.settings.view(self.form, SETTINGS)["fields"],
            "unknown": self.form.get(f"{PARAMETERS}#unknown"),
            "errors": self.form.summary(),
        }
