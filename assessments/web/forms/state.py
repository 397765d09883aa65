"""A form's state is just what the browser sent, so nothing typed is lost when it is shown again."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from assessments.common.errors import Refusal
from assessments.register import files
from assessments.reports.messages import translated
from assessments.reports.outline import Part
from plugins.sdk import BadInput

ABSENT: Any = object()
Data = dict[str, str]
View = dict[str, Any]


@dataclass(frozen=True)
class Registered:
    """What fills a field that the user leaves alone. Without `text`, `source` says why nothing does."""

    text: str
    source: str
    details: Part | None = None


@dataclass
class Form:
    """An input's name is its place, as `p.layers.0.top`; what follows a `#` is about the field, as `p.layers#rows`."""

    user: Any
    data: Data = field(default_factory=dict)
    registered: dict[str, Registered] = field(default_factory=dict)
    errors: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    places: dict[str, tuple[str, str]] = field(default_factory=dict)
    """By path in the value that was read: the field's name and its label."""
    touched: str = ""

    @classmethod
    def posted(cls, request: Any) -> "Form":
        """Files are stored at once. A button that reshapes the form sends `set`, as "NAME=VALUE"."""
        form = cls(request.user, {name: text.replace("\r\n", "\n") for name, text in request.POST.dict().items()})
        for name, sent in request.FILES.items():
            try:
                form.data[f"{name}#file"] = str(files.upload(request.user, sent.name, sent.file).pk)
            except BadInput as error:
                form.errors[name].append(error.problems[0].message)
        form.touched, _, value = form.data.pop("set", "").partition("=")
        if form.touched:
            form.data[form.touched] = value
        form.touched = form.touched or request.headers.get("HX-Trigger-Name", "")
        return form

    @property
    def is_submitted(self) -> bool:
        return "submit" in self.data and not self.touched

    def get(self, name: str) -> str:
        return self.data.get(name, "")

    def refuse(self, error: BadInput | Refusal, under: str) -> None:
        """Put each of a service's objections beside the nearest field."""
        if isinstance(error, Refusal):
            self.errors[""].append(translated(str(error)))
            return
        for problem in error.problems:
            path = whole = f"{under}.{problem.field}"
            while path not in self.places and (shorter := re.sub(r"[.\[][^.\[]*$", "", path)) != path:
                path = shorter
            rest = whole.removeprefix(path).lstrip(".")
            name = self.places[path][0] if path in self.places and path != under else ""
            self.errors[name].append(f"{rest}: {translated(problem.message)}" if rest else translated(problem.message))

    def needs_attention(self, name: str) -> bool:
        """Whether something inside this field was just changed, or is at fault."""
        return any(re.match(rf"{re.escape(name)}($|[.#])", other) for other in (self.touched, *self.errors))

    def summary(self) -> list[View]:
        labels = dict(self.places.values())
        return [
            {"name": name if name in labels else "", "label": labels.get(name, ""), "message": message}
            for name, messages in self.errors.items()
            for message in messages
        ]
