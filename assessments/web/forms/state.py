"""A form's state is just what the browser sent, so nothing typed is lost when it is shown again."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from assessments.accounts.models import User
from assessments.common.errors import Refusal
from assessments.common.language import in_language
from assessments.register.models import Revision
from assessments.reports.outline import Part
from assessments.runs.models import Setup
from assessments.web.requests import PageRequest, store_upload, whole
from plugins.sdk import BadInput, Problem

ABSENT = object()
"""What is read from a field that was left empty."""
Data = dict[str, str]
"""The text of each of a form's controls, by name."""
View = dict[str, Any]
"""What a field's template gets."""

_LAST_STEP = re.compile(r"[.\[][^.\[]*$")


@dataclass(frozen=True)
class Registered:
    """What fills a field that the user leaves alone. Without `text`, `source` says why nothing does."""

    text: str
    source: str
    details: Part | None = None


class Place(NamedTuple):
    """The field from which a value was read."""

    name: str
    label: str


@dataclass
class Form:
    """An input's name is its place, as `p.layers.0.top`; what follows a `#` is about the field, as `p.layers#rows`."""

    user: User
    data: Data = field(default_factory=dict)
    registered: dict[str, Registered] = field(default_factory=dict)
    errors: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """By the name of a field, in the active language. Those about the whole form have the empty name."""
    places: dict[str, Place] = field(default_factory=dict)
    """By path in the value that was read."""
    touched: str = ""
    """The control that reshaped the form, if that is why it was sent."""

    @classmethod
    def of(cls, request: PageRequest) -> "Form":
        """Return the form as it was sent, or an empty one. Its files are stored at once."""
        if request.method != "POST":
            return cls(request.user)
        form = cls(request.user, {name: request.POST.get(name, "").replace("\r\n", "\n") for name in request.POST})
        for name, sent in request.FILES.lists():
            try:
                form.data[f"{name}#file"] = str(store_upload(request, sent[-1]).pk)
            except BadInput as error:
                form.errors[name].append(in_language(error.problems[0].message))
        # A button that reshapes the form sends `set`, as "NAME=VALUE".
        form.touched, _, value = form.data.pop("set", "").partition("=")
        if form.touched:
            form.data[form.touched] = value
        else:
            form.touched = request.headers.get("HX-Trigger-Name", "")
        return form

    @property
    def is_submitted(self) -> bool:
        return "submit" in self.data and not self.touched

    def get(self, name: str) -> str:
        return self.data.get(name, "")

    def based_on(self, current: Revision | Setup | None) -> int | None:
        """Return the number of the revision for which the form was first opened, so that a later one is noticed."""
        if number := whole(self.data, "revision"):
            return number
        if current is None:
            return None
        return current.number

    def refuse(self, error: BadInput | Refusal, under: str) -> None:
        """Put each of a service's objections beside the nearest field. Its paths start at the field `under`."""
        if isinstance(error, Refusal):
            self.errors[""].append(in_language(str(error)))
            return
        for problem in error.problems:
            # A place may end in a file's row and column, which have their own Dutch.
            full_path = f"{under}.{in_language(problem.field)}"
            path = self._nearest_place(full_path)
            name = ""
            if path in self.places and path != under:
                name = self.places[path].name
            within_field = full_path.removeprefix(path).lstrip(".")
            self.errors[name].append(in_language(str(Problem(within_field, problem.message))))

    def _nearest_place(self, path: str) -> str:
        while path not in self.places and _LAST_STEP.search(path):
            path = _LAST_STEP.sub("", path)
        return path

    def needs_attention(self, name: str) -> bool:
        """Tell whether something inside a field was just changed, or is at fault."""
        return any(re.match(rf"{re.escape(name)}($|[.#])", other) for other in (self.touched, *self.errors))

    def summary(self) -> list[View]:
        """Return all errors, for the top of the form. One that belongs to a field has its name and label."""
        places = {place.name: place for place in self.places.values()}
        return [
            places.get(name, Place("", ""))._asdict() | {"message": message}
            for name, messages in self.errors.items()
            for message in messages
        ]
