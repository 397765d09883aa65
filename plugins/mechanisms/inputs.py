"""The input that all mechanisms share: water-level statistics, proven strength and correlations."""

import datetime
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Discriminator, Field, GetJsonSchemaHandler, Tag, field_validator, model_validator

from plugins.readers.core.metres import IN_METRES_NAP
from plugins.readers.core.metres import Level as Level
from plugins.sdk import BadInput, File, Model, Uncertain, field, is_file

UncertainLevel = Annotated[Uncertain, IN_METRES_NAP]


class ReturnLevel(Model):
    return_period: float = field("Return period", "Terugkeertijd", unit="year")
    level: Level = field("Water level", "Waterstand", unit="m NAP")

    @field_validator("return_period")
    @classmethod
    def _check_period(cls, period: float) -> float:
        if period < 1:
            raise ValueError(f"{period:g} is below 1 year; give the return period in years, not its probability")
        return period


def _check_table(rows: list[ReturnLevel]) -> list[ReturnLevel]:
    for low, high in pairwise(sorted(rows, key=lambda row: row.return_period)):
        if high.level <= low.level or 1 / high.return_period == 1 / low.return_period:
            raise ValueError(
                f"give each return period once, with a level that rises with it; see {high.return_period:g} years"
            )
    return rows


def _form_of(given: Any) -> str:
    return "file" if is_file(given) else "table" if isinstance(given, list | tuple) else "uncertain"


class _AnyOf:
    """A stored file and a distribution are both JSON objects, so "exactly one of" would fit no distribution."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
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


class Correlation(Model):
    """Between the standard normal values of two uncertain quantities, named as in the result's influences."""

    first: str = field("Quantity", "Grootheid", max_length=200)
    second: str = field("Other quantity", "Andere grootheid", max_length=200)
    correlation: float = field("Correlation", "Correlatie", ge=-1, le=1)

    @property
    def as_tuple(self) -> tuple[str, str, float]:
        return self.first, self.second, self.correlation


class CurveInput(Model):
    """The base of a mechanism's input."""

    water_levels: WaterLevels | None = field(
        "Water-level statistics",
        "Waterstandsstatistiek",
        None,
        unit="m NAP",
        description="The year's highest level: a distribution, a table of return periods, or a Hydra-NL line.",
        description_nl="De hoogste stand per jaar: een verdeling, een tabel met terugkeertijden of een Hydra-NL-lijn.",
        default_from="section:inputs.water_levels",
    )
    survived_level: Level | None = field(
        "Survived water level",
        "Overleefde waterstand",
        None,
        unit="m NAP",
        description="For proven strength: the highest level that the levee, as it is now, is known to have held.",
        description_nl="Voor bewezen sterkte: de hoogste stand die de kering in haar huidige staat heeft gekeerd.",
        default_from="section:inputs.survived_level",
    )
    survived_on: datetime.date | None = field(
        "Date of the survived level", "Datum van de overleefde stand", None, default_from="section:inputs.survived_on"
    )
    survived_evidence: str | None = field(
        "Evidence of the survived level",
        "Onderbouwing van de overleefde stand",
        None,
        description="The gauge record or report, and why the levee is no weaker now.",
        description_nl="De meetreeks of het rapport, en waarom de kering nu niet zwakker is.",
        default_from="section:inputs.survived_evidence",
        max_length=5000,
    )

    @field_validator("survived_on", mode="before")
    @classmethod
    def _refuse_timestamps(cls, given: Any) -> Any:
        if isinstance(given, int | float):
            raise ValueError("give the date as year-month-day, such as 1998-10-28")
        return given

    @model_validator(mode="after")
    def _check_survival(self) -> Self:
        # One day of slack, for time zones.
        if self.survived_on and (self.survived_on - datetime.date.today()).days > 1:
            raise BadInput(f"{self.survived_on} lies in the future; give the date of the high water", "survived_on")
        if self.survived_level is None and (self.survived_on or self.survived_evidence):
            raise BadInput("give the level that the date and evidence are about, or leave those out", "survived_level")
        return self
