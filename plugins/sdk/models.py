"""Base classes and the field declaration of a plugin's input and output."""

from collections.abc import Mapping
from itertools import islice
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic_core import PydanticUndefined

from plugins.sdk.booleans import CONTAINERS, misplaced_booleans
from plugins.sdk.errors import BadInput
from plugins.sdk.messages import Message, Prose, dutch

Reference = str | dict[str, Any]
Meaning = Literal["probability", "frequency", "ipo_class", "variable"]
Place = Literal["area", "scenario", "section", "neighbourhood"]
_MAY_HOLD_BOOLEANS = (bool, *CONTAINERS)
_MOST_BOOLEANS_NAMED = 10


def field(
    title: str,
    nl: str,
    default: Any = PydanticUndefined,
    *,
    unit: str = "",
    description: str = "",
    description_nl: str = "",
    default_from: Reference | tuple[Reference, ...] = (),
    key: str = "",
    unverified: bool = False,
    meaning: Meaning | None = None,
    choices: "Mapping[str, str | Text] | None" = None,
    code_of: Place | None = None,
    unit_nl: str = "",
    **constraints: Any,
) -> Any:
    """Declare a field once, for validation, JSON Schema, the web form and the result page.

    `title` and `nl` are its English and Dutch labels. `default_from` names the references that fill a top-level
    input in the portal; the first that has a value wins. `key` names the field that identifies a list's items.
    `unverified` marks a default that was not checked against its source. `meaning` tells the portal what a value is,
    where its type does not. `constraints` go to pydantic (`gt`, ...).

    `choices` gives the words for the values that the field may hold, or for its keys if it is a dict: the Dutch alone,
    or a `Text`. `code_of` says that a row's field holds the code of the place that the row is about. `unit_nl` is the
    Dutch of a unit with a word in it that the portal does not know.
    """
    sources: list[Reference]
    if isinstance(default_from, tuple):
        sources = list(default_from)
    else:
        sources = [default_from]
    extra: dict[str, Any] = {
        "x-title-nl": nl,
        "x-description-nl": description_nl,
        "x-unit": unit,
        "x-default-from": sources,
        "x-key": key,
        "x-unverified": unverified,
        "x-type": meaning,
        "x-choices": labels_of_choices(choices or {}),
        "x-code-of": code_of,
        "x-unit-nl": unit_nl,
    }
    declared = {name: value for name, value in extra.items() if value}
    return Field(default, title=title, description=description or None, json_schema_extra=declared, **constraints)


def labels_of_choices(choices: "Mapping[str, str | Text]") -> dict[str, dict[str, str]]:
    """Return `choices` as a schema holds them. With only the Dutch given, the English is the value with spaces."""
    labels = {}
    for value, label in choices.items():
        if isinstance(label, str):
            labels[value] = {"en": value.replace("_", " "), "nl": label}
        else:
            labels[value] = {"en": label.en, "nl": label.nl}
    return labels


class Model(BaseModel):
    """A part of an input or output: immutable, finite, and with no unknown fields."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_booleans_as_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, _MAY_HOLD_BOOLEANS) and info.field_name:
            annotation = cls.__pydantic_fields__[info.field_name].annotation
            if problems := list(islice(misplaced_booleans(value, annotation, Model), _MOST_BOOLEANS_NAMED)):
                raise BadInput(problems)
        return value


class Output(Model):
    """A plugin's whole output. The runner adds what was said through `Context.warn`."""

    warnings: list[Prose] = field("Warnings", "Waarschuwingen", [])


class MechanismOutput(Output):
    """What the assembly reads from a mechanism. Without statistics there is no probability, and so a gap."""

    probability: float | None = field(
        "Annual failure probability", "Faalkans per jaar", None, unit="1/year", ge=0, le=1, meaning="probability"
    )
    beta: float | None = field("Reliability index", "Betrouwbaarheidsindex", None)


class Text(Model):
    """A label, or the template of a message, in both of the portal's languages."""

    en: str
    nl: str

    def format(self, **values: object) -> Message:
        """Return the message that has these values in the template's braces."""
        return Message(self.en, self.nl, **values)


def text(en: str, nl: str | None = None) -> Text:
    """Return a label in English and Dutch. Without `nl` it is the same in both, as a name or a symbol is."""
    if nl is None:
        nl = dutch(en)
    return Text(en=en, nl=nl)
