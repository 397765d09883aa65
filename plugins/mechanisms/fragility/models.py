"""A curve as values or as a file, and the mechanism that it stands for."""

from collections import Counter
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from plugins.mechanisms.inputs import CurveInput, Level
from plugins.mechanisms.outputs import CurveOutput
from plugins.sdk import File, Message, Model, Probability, field, is_file, text
from plugins.standards.mechanisms import LABELS as MECHANISM_LABELS
from plugins.standards.mechanisms import ElementLength, Label, Mechanism

_LEVEL_TWICE = text(
    "the level {level:g} stands more than once; keep one",
    "de waterstand {level:g} komt meer dan eens voor; houd er één over",
)


class Point(Model):
    level: Level = field("Water level", "Waterstand", unit="m NAP")
    beta: float | None = field("Reliability index", "Betrouwbaarheidsindex", None, ge=-100, le=100)
    probability: Probability | None = field("Or: failure probability", "Of: faalkans", None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.beta is None) == (self.probability is None):
            raise ValueError(Message("give either beta or probability", "geef óf beta óf probability op"))
        return self


def _check_levels(points: list[Point]) -> list[Point]:
    level, count = Counter(point.level for point in points).most_common(1)[0]
    if count > 1:
        raise ValueError(_LEVEL_TWICE.format(level=level))
    return points


def _form_of(given: Any) -> str:
    if is_file(given):
        return "file"
    return "points"


_Points = Annotated[
    list[Point],
    Field(min_length=2, max_length=2000, json_schema_extra={"x-key": "level"}),
    AfterValidator(_check_levels),
]
PointsOrFile = Annotated[Annotated[_Points, Tag("points")] | Annotated[File, Tag("file")], Discriminator(_form_of)]


class FragilityInput(CurveInput):
    curve: PointsOrFile = field(
        "Fragility curve",
        "Fragiliteitscurve",
        description="For one cross-section: points, a table (CSV or Excel), or the JSON export of D-Stability.",
        description_nl="Voor één doorsnede: punten, een tabel (CSV of Excel) of de JSON-export van D-Stability.",
    )
    mechanism: Mechanism | None = field(
        "Mechanism",
        "Faalmechanisme",
        None,
        description="What the curve stands for: overtopping, macrostability, piping, or a name of your own.",
        description_nl="Waar de curve voor staat: overtopping (hoogte), macrostability, piping, of een eigen naam.",
        choices=MECHANISM_LABELS,
    )
    element_length_m: ElementLength | None = field(
        "Length of an independent element",
        "Lengte van een onafhankelijk element",
        None,
        unit="m",
        description="Left out, the assembly takes the mechanism's own.",
        description_nl="Indien leeg neemt de assemblage die van het faalmechanisme.",
    )
    load_group: Label | None = field(
        "Load group, if the mechanism is overtopping",
        "Belastinggroep, als het faalmechanisme hoogte is",
        None,
        default_from="section:load_group",
    )


class FragilityOutput(CurveOutput):
    mechanism: str | None = field("Mechanism", "Faalmechanisme", choices=MECHANISM_LABELS)
    element_length_m: float | None = field(
        "Length of an independent element", "Lengte van een onafhankelijk element", unit="m"
    )
    load_group: str | None = field("Load group for height", "Belastinggroep voor hoogte")
