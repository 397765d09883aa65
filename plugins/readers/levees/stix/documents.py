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
from plugins.sdk import BadInput, File, validate

MOST_DOCUMENTS = 5_000
LARGEST_DOCUMENT = 32 * limits.MIB
Metres = Annotated[float, Field(ge=-1e6, le=1e6)]
Missing = BeforeValidator(lambda value: None if value == "NaN" else value)
"""D-Stability writes a number that it does not have as the text NaN."""


class Part(BaseModel):
    model_config = ConfigDict(
        alias_generator=to_pascal,
        extra="allow",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    def others_in_use(self) -> list[str]:
        """The lists that we did not declare and that hold something, and such objects that are switched on."""
        return [
            name
            for name, value in (self.model_extra or {}).items()
            if (isinstance(value, list) and value) or (isinstance(value, dict) and value.get("IsEnabled"))
        ]


class Point(Part):
    x: Metres
    z: Metres


def pairs(points: list[Point]) -> list[tuple[float, float]]:
    return [(point.x, point.z) for point in points]


P = TypeVar("P", bound=Part)


@dataclass(frozen=True)
class Document:
    name: str
    content: dict[str, Any]

    def read(self, part: type[P]) -> P:
        try:
            return validate(part, self.content)
        except BadInput as error:
            raise error.within(self.name) from None

    def inside(self, key: str) -> "Document":
        content = self.content.get(key)
        return Document(f"{self.name}.{key}", content if isinstance(content, dict) else {})


class Documents:
    def __init__(self, file: File) -> None:
        if not is_archive(file):
            raise BadInput("this is not a D-Stability project; save it from D-Stability as .stix", file.name)
        self.name, self._archive = file.name, open_archive(file)
        if len(self._archive.members) > MOST_DOCUMENTS:
            raise BadInput(f"it holds more than {MOST_DOCUMENTS:,} documents; keep fewer scenarios", self.name)
        self._load = cache(self._parse)

    def _parse(self, path: str) -> Document:
        member = self._archive.members[path]
        if self._archive.sizes[path] > LARGEST_DOCUMENT:
            raise BadInput(f"it is larger than {limits.in_bytes(LARGEST_DOCUMENT)}; simplify the model", member.name)
        content = parse_json(read_text(member), member.name, nan_as_null=True)
        if not isinstance(content, dict):
            raise BadInput("this is not a D-Stability document; save the project again", member.name)
        return Document(member.name, content)

    def under(self, start: str) -> list[Document]:
        """Those whose path starts so, in the order of their numbers: stage, stage_1, stage_2, stage_10."""
        paths = [path for path in self._archive.members if re.fullmatch(rf"{start}.*\.json", path, re.IGNORECASE)]
        return [self._load(path) for path in sorted(paths, key=lambda path: (len(path), path))]

    def with_id(self, folder: str, wanted: str) -> Document:
        found = [document for document in self.under(f"{folder}/") if str(document.content.get("Id")) == wanted]
        if len(found) != 1:
            raise BadInput(
                f"{len(found) or 'no'} documents in {folder}/ have the id {wanted[:40]}; save the project again",
                self.name,
            )
        return found[0]
