"""The three forms in which users give water-level statistics: a distribution, a table, or a Hydra-NL file."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator, Field, GetJsonSchemaHandler, Tag, field_validator
from pydantic_core import CoreSchema

from plugins.readers.core.metres import IN_METRES_NAP, Level
from plugins.sdk import File, Model, Uncertain, field, is_file, text

_PERIOD_BELOW_ONE = text(
    "{period:g} is below 1 year; give the return period in years, not its probability",
    "{period:g} is minder dan 1 jaar; geef de terugkeertijd in jaren, niet de kans",
)
_LEVEL_DOES_NOT_RISE = text(
    "give each return period once, with a level that rises with it; see {period:g} years",
    "geef elke terugkeertijd één keer, met een waterstand die met de terugkeertijd stijgt; zie {period:g} jaar",
)

UncertainLevel = Annotated[Uncertain, IN_METRES_NAP]


class ReturnLevel(Model):
    return_period: float = field("Return period", "Terugkeertijd", unit="year")
    level: Level = field("Water level", "Waterstand", unit="m NAP")

    @field_validator("return_period")
    @classmethod
    def _check_period(cls, period: float) -> float:
        if period < 1:
            raise ValueError(_PERIOD_BELOW_ONE.format(period=period))
        return period


def _check_table(rows: list[ReturnLevel]) -> list[ReturnLevel]:
    for low, high in pairwise(sorted(rows, key=lambda row: row.return_period)):
        # Two periods that differ in their last digit can have one probability.
        same_probability = 1 / high.return_period == 1 / low.return_period
        if high.level <= low.level or same_probability:
            raise ValueError(_LEVEL_DOES_NOT_RISE.format(period=high.return_period))
    return rows


def _form_of(given: Any) -> str:
    if is_file(given):
        return "file"
    if isinstance(given, list | tuple):
        return "table"
    return "uncertain"


class _AnyOf:
    """Writes "anyOf" in the JSON Schema, where pydantic would write "oneOf".

    A stored file and a distribution are both JSON objects, so "exactly one of" would fit no distribution.
    """

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": handler(schema)["oneOf"]}


_Table = Annotated[
    list[ReturnLevel],
    Field(min_length=2, max_length=10_000, json_schema_extra={"x-key": "return_period"}),
    AfterValidator(_check_table),
]
WaterLevels = Annotated[
    Annotated[UncertainLevel, Tag("uncertain")] | Annotated[_Table, Tag("table")] | Annotated[File, Tag("file")],
    Discriminator(_form_of),
    _AnyOf(),
]
