"""The JSON documents in a .stix file, found by folder and id."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic.alias_generators import to_pascal

from plugins.readers.core import limits
from plugins.readers.core.archive import is_archive, open_archive
from plugins.readers.core.json_text import parse_json
from plugins.readers.core.text import read_text
from plugins.sdk import BadInput, File, Message, text, validate

MOST_DOCUMENTS = 5_000
LARGEST_DOCUMENT = 32 * limits.MIB
Metres = Annotated[float, Field(ge=-1e6, le=1e6)]

_NOT_A_PROJECT = Message(
    "this is not a D-Stability project; save it from D-Stability as .stix",
    "dit is geen D-Stability-project; sla het in D-Stability op als .stix",
)
_TOO_MANY = text(
    "it holds more than {most:,} documents; keep fewer scenarios",
    "het bevat meer dan {most:,} documenten; bewaar minder scenario's",
)
_TOO_LARGE = text("it is larger than {size}; simplify the model", "het is groter dan {size}; vereenvoudig het model")
_NOT_A_DOCUMENT = Message(
    "this is not a D-Stability document; save the project again",
    "dit is geen D-Stability-document; sla het project opnieuw op",
)
_NOT_ONE_WITH_ID = text(
    "{count} documents in {folder}/ have the id {wanted}; save the project again",
    "{count} documenten in {folder}/ hebben het id {wanted}; sla het project opnieuw op",
)
_NONE_WITH_ID = text(
    "no documents in {folder}/ have the id {wanted}; save the project again",
    "geen enkel document in {folder}/ heeft het id {wanted}; sla het project opnieuw op",
)


def _none_for_nan(value: object) -> object:
    if value == "NaN":
        return None
    return value


Missing = BeforeValidator(_none_for_nan)
"""D-Stability writes a number that it does not have as the text NaN."""


class Part(BaseModel):
    """An object in a document. Its fields are D-Stability's names in snake case, and it keeps any others."""

    model_config = ConfigDict(
        alias_generator=to_pascal,
        extra="allow",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    def others_in_use(self) -> list[str]:
        """Return the names of the undeclared lists that hold something, and undeclared objects that are switched on."""
        return [
            name
            for name, value in (self.model_extra or {}).items()
            if (isinstance(value, list) and value) or (isinstance(value, dict) and value.get("IsEnabled"))
        ]


class Point(Part):
    x: Metres
    z: Metres


def pairs(points: list[Point]) -> list[tuple[float, float]]:
    """Return the points as (x, z)."""
    return [(point.x, point.z) for point in points]


P = TypeVar("P", bound=Part)


@dataclass(frozen=True)
class Document:
    """A JSON object in the file. `name` is its place, for a refusal."""

    name: str
    content: dict[str, Any]

    def read(self, part: type[P]) -> P:
        """Return the content as that kind of part, or refuse it."""
        try:
            return validate(part, self.content)
        except BadInput as error:
            raise error.within(self.name) from None

    def inside(self, key: str) -> "Document":
        """Return the object under a key, which is empty if there is none."""
        content = self.content.get(key)
        if not isinstance(content, dict):
            content = {}
        return Document(self.name + f".{key}", content)


class Documents:
    """All documents of a project. Each is parsed when it is first needed."""

    def __init__(self, file: File) -> None:
        if not is_archive(file):
            raise BadInput(_NOT_A_PROJECT, file.name)
        self.name = file.name
        self._archive = open_archive(file)
        if len(self._archive.members) > MOST_DOCUMENTS:
            raise BadInput(_TOO_MANY.format(most=MOST_DOCUMENTS), self.name)
        self._load = cache(self._parse)

    def _parse(self, path: str) -> Document:
        member = self._archive.members[path]
        if self._archive.sizes[path] > LARGEST_DOCUMENT:
            raise BadInput(_TOO_LARGE.format(size=limits.in_bytes(LARGEST_DOCUMENT)), member.name)
        content = parse_json(read_text(member), member.name, nan_as_null=True)
        if not isinstance(content, dict):
            raise BadInput(_NOT_A_DOCUMENT, member.name)
        return Document(member.name, content)

    def under(self, start: str) -> list[Document]:
        """Return the documents whose path starts with this pattern, by number: stage, stage_1, stage_2, stage_10."""
        paths = [path for path in self._archive.members if re.fullmatch(rf"{start}.*\.json", path, re.IGNORECASE)]
        return [self._load(path) for path in sorted(paths, key=lambda path: (len(path), path))]

    def with_id(self, folder: str, wanted: str) -> Document:
        """Return the one document in a folder that has this id."""
        found = [document for document in self.under(f"{folder}/") if str(document.content.get("Id")) == wanted]
        if not found:
            raise BadInput(_NONE_WITH_ID.format(folder=folder, wanted=wanted[:40]), self.name)
        if len(found) > 1:
            raise BadInput(_NOT_ONE_WITH_ID.format(count=len(found), folder=folder, wanted=wanted[:40]), self.name)
        return found[0]
