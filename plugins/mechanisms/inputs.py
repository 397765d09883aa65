"""The input that all mechanisms share: water-level statistics, proven strength and correlations."""

import datetime
from typing import Any, Self

from pydantic import field_validator, model_validator

from plugins.levee.water.inputs import ReturnLevel as ReturnLevel
from plugins.levee.water.inputs import UncertainLevel as UncertainLevel
from plugins.levee.water.inputs import WaterLevels as WaterLevels
from plugins.readers.core.metres import Level as Level
from plugins.sdk import BadInput, Message, Model, field, text

_NOT_A_DATE = Message(
    "give the date as year-month-day, such as 1998-10-28", "geef de datum als jaar-maand-dag, zoals 1998-10-28"
)
_IN_THE_FUTURE = text(
    "{date} lies in the future; give the date of the high water",
    "{date} ligt in de toekomst; geef de datum van het hoogwater",
)
_NO_SURVIVED_LEVEL = Message(
    "give the level that the date and evidence are about, or leave those out",
    "geef de waterstand waarbij de datum en de onderbouwing horen, of laat die weg",
)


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
        # pydantic would read a number as seconds since 1970.
        if isinstance(given, int | float):
            raise ValueError(_NOT_A_DATE)
        return given

    @model_validator(mode="after")
    def _check_survival(self) -> Self:
        # One day of slack, for time zones.
        if self.survived_on and (self.survived_on - datetime.date.today()).days > 1:
            raise BadInput(_IN_THE_FUTURE.format(date=self.survived_on), "survived_on")
        if self.survived_level is None and (self.survived_on or self.survived_evidence):
            raise BadInput(_NO_SURVIVED_LEVEL, "survived_level")
        return self
