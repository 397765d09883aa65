"""A field: its labels, its widget, and the other ways in which it can get its value."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from assessments.common.language import in_language
from assessments.reports import values
from assessments.reports.schemas import Schema
from assessments.web.forms import inputs
from assessments.web.forms.state import ABSENT, Data, Form, Place, Registered, View


class Field:
    """The control `NAME#as` holds its mode, which says how it gets its value: own, register, reference or json."""

    def __init__(self, widget: inputs.Widget, required: bool = True) -> None:
        self.widget = widget
        self.schema = widget.schema
        self.required = required

    def _widgets_by_mode(self) -> dict[str, inputs.Widget]:
        return {"own": self.widget, "reference": inputs.Reference(self.schema), "json": inputs.Json(self.schema)}

    def _active(self, mode: str, name: str) -> tuple[inputs.Widget, str]:
        """Return the widget of a mode, and the name under which it keeps its text."""
        if mode in ("reference", "json"):
            return self._widgets_by_mode()[mode], f"{name}#{mode}"
        return self.widget, name

    def means_nothing(self, value: object) -> bool:
        """Tell whether leaving this value out comes to the same."""
        is_default = values.is_empty(value) and value == self.schema.get("default", ABSENT)
        return is_default and not self.schema.get("x-default-from")

    def fill(self, data: Data, name: str, value: object) -> None:
        """Write a value into the form, in the first mode that can give it back unchanged."""
        mode = next(mode for mode, widget in self._widgets_by_mode().items() if widget.fits(value))
        data[f"{name}#as"] = mode
        widget, kept_as = self._active(mode, name)
        widget.fill(data, kept_as, value)

    def read(self, form: Form, name: str, path: str) -> object:
        """Return what was filled in, or `ABSENT`. What cannot be read gives None and an error on the form."""
        form.places[path] = Place(name, self.schema.label)
        mode = form.get(f"{name}#as")
        if mode == "register":
            return ABSENT
        widget, kept_as = self._active(mode, name)
        try:
            return widget.read(form, kept_as, path)
        except ValueError as error:
            form.errors[name].append(in_language(str(error)))
            return None

    def labels(self) -> View:
        schema = self.schema
        return {"label": schema.label, "unit": schema.unit, "help": schema.help, "required": self.required}

    def view(self, form: Form, name: str) -> View:
        """Return what field.html needs."""
        registered = form.registered.get(name)
        mode = form.get(f"{name}#as") or _first_mode(registered)
        widget, kept_as = self._active(mode, name)
        view: View = self.labels() | {
            "name": name,
            "input": kept_as,
            "mode": mode,
            "errors": form.errors.get(name, []),
            "registered": registered,
        }
        if mode == "register":
            view |= {"template_name": "register", "wide": bool(registered and registered.details)}
        else:
            view |= {"template_name": widget.template, "wide": widget.wide} | widget.view(form, kept_as)
        view["template"] = f"web/fields/{view['template_name']}.html"
        view["explanation"] = self._explanation(view.get("hint", ""), registered)
        return view

    def _explanation(self, hint: str, registered: Registered | None) -> str:
        sentences = [self.schema.help, hint]
        if registered is None:
            sentences.append(self._about_default())
        elif not registered.text:
            sentences += [self._about_default(), registered.source]
        return " ".join(filter(None, sentences))

    def _about_default(self) -> str:
        default = self.schema.get("default")
        if values.is_empty(default):
            return ""
        written = values.bare(default, self.schema, values.IN_FULL)
        if self.schema.get("x-unverified"):
            return _("Unverified default: %(value)s.") % {"value": written}
        if isinstance(self.widget, inputs.Choice):
            # The list itself shows its default.
            return ""
        return _("Default: %(value)s.") % {"value": written}


def _first_mode(registered: Registered | None) -> str:
    if registered and registered.text:
        return "register"
    return "own"


MakeField = Callable[[Schema, bool], Field]
"""Makes the field for a schema, which is required or not."""
