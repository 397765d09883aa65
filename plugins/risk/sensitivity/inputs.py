"""A calculation of any plugin, and how to vary its input."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from plugins.sdk import BadInput, Message, Model, field, registry
from plugins.standards.mechanisms import LABELS as MECHANISM_LABELS

NAME = "sensitivity"
MOST_VARIANTS = 500
MOST_OUTPUTS = 50
Path = Annotated[str, Field(min_length=1, max_length=500)]
Label = Annotated[str, Field(min_length=1, max_length=200)]


class Calculation(Model):
    plugin: str = field("Plugin", "Plug-in", max_length=200, choices=MECHANISM_LABELS)
    plugin_version: str | None = field("Plugin version", "Versie van de plug-in", None, max_length=200)
    seed: int | None = field("Seed", "Startwaarde", None, ge=0, lt=2**63)
    input: dict[str, Any] = field("Input", "Invoer")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.plugin == NAME:
            raise BadInput(
                Message(
                    "a sensitivity analysis cannot vary another; use its base, with more variations",
                    "een gevoeligheidsanalyse kan geen andere variëren; gebruik de basis daarvan, met meer variaties",
                ),
                "plugin",
            )
        installed = registry.get(self.plugin).version
        if self.plugin_version not in (None, installed):
            message = Message(
                "the base was computed with {plugin} {old}, but {new} is installed; run it again first",
                "de basis is berekend met {plugin} {old}, maar {new} is geïnstalleerd; bereken die eerst opnieuw",
                plugin=self.plugin,
                old=self.plugin_version,
                new=installed,
            )
            raise BadInput(message, "plugin_version")
        return self


class Variation(Model):
    """Give one of `values`, `factors` and `offsets`."""

    name: Label | None = field(
        "Name", "Naam", None, description="By default its path.", description_nl="Standaard het pad."
    )
    path: Path | Annotated[list[Path], Field(min_length=1, max_length=200)] = field(
        "Path in the input",
        "Pad in de invoer",
        description="Such as economic.damage, areas[code=15-1].fatalities or areas[*].fatalities; or a list of paths.",
        description_nl="Zoals economic.damage, areas[code=15-1].fatalities of areas[*].fatalities; of een lijst paden.",
    )
    values: list[Any] = field(
        "Values",
        "Waarden",
        [],
        max_length=MOST_VARIANTS,
        description="Each replaces the input. With null, the input is left out.",
        description_nl="Elke waarde vervangt de invoer. Bij null wordt de invoer weggelaten.",
    )
    factors: list[float] = field("Factors", "Factoren", [], max_length=MOST_VARIANTS)
    offsets: list[float] = field("Amounts to add", "Op te tellen waarden", [], max_length=MOST_VARIANTS)
    labels: list[Label] = field("Label of each step", "Label van elke stap", [], max_length=MOST_VARIANTS)

    @property
    def paths(self) -> list[str]:
        if isinstance(self.path, str):
            return [self.path]
        return self.path

    @property
    def title(self) -> str:
        return self.name or ", ".join(self.paths)

    @property
    def steps(self) -> list[Any]:
        return self.values or self.factors or self.offsets

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(map(bool, (self.values, self.factors, self.offsets))) != 1:
            raise BadInput(
                Message(
                    "give exactly one of values, factors and offsets", "geef precies één van values, factors en offsets"
                )
            )
        if self.labels and len(self.labels) != len(self.steps):
            raise BadInput(
                Message(
                    "give {count} labels, one for each step",
                    "geef {count} labels, één voor elke stap",
                    count=len(self.steps),
                ),
                "labels",
            )
        return self


class CurveChoice(Model):
    rows: Path = field("List in the output", "Lijst in de uitvoer")
    x: Path = field("Field for x", "Veld voor x")
    y: Path = field("Field for y", "Veld voor y")


class SensitivityInput(Model):
    base: Calculation = field(
        "Base calculation",
        "Basisberekening",
        description='In the portal: {"$from": "results/ID"}, or {"$from": "assessments/ID"} to follow new versions.',
        description_nl='Portaal: {"$from": "results/ID"}, of {"$from": "assessments/ID"} om versies te volgen.',
    )
    variations: list[Variation] = field("Variations", "Variaties", min_length=1, max_length=50)
    mode: Literal["one_at_a_time", "together", "grid"] = field(
        "How to combine them",
        "Wijze van combineren",
        "one_at_a_time",
        description="Each on its own, all in step, or every combination.",
        description_nl="Elk apart, alle tegelijk stap voor stap, of elke combinatie.",
        choices={"one_at_a_time": "één voor één", "together": "samen", "grid": "raster"},
    )
    outputs: list[Path] = field(
        "Outputs to compare",
        "Te vergelijken uitvoer",
        [],
        max_length=MOST_OUTPUTS,
        description="Paths in the output; by default the plugin's main outputs.",
        description_nl="Paden in de uitvoer; standaard de belangrijkste uitvoer van de plug-in.",
    )
    curve: CurveChoice | None = field("Curve to draw for each variant", "Per variant te tekenen curve", None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        counts = [len(variation.steps) for variation in self.variations]
        if self.mode == "together" and len(set(counts)) > 1:
            raise BadInput(
                Message(
                    "to vary them together, give each as many steps; they have {counts}",
                    "geef ze evenveel stappen om ze samen te variëren; ze hebben er {counts}",
                    counts=counts,
                ),
                "variations",
            )
        total = {"one_at_a_time": sum(counts), "together": counts[0], "grid": math.prod(counts)}[self.mode]
        if total > MOST_VARIANTS:
            raise BadInput(
                Message(
                    "that makes {total:,} variants, and {most} is the most; split it",
                    "dat geeft {total:,} varianten, en het mogen er ten hoogste {most} zijn; splits het op",
                    total=total,
                    most=MOST_VARIANTS,
                ),
                "variations",
            )
        if len({variation.title for variation in self.variations}) < len(self.variations):
            raise BadInput(
                Message(
                    "two of them go by one name; give each its own `name`",
                    "twee ervan hebben dezelfde naam; geef elk een eigen `name`",
                ),
                "variations",
            )
        return self
