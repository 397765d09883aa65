"""The variants, and their outputs beside those of the base."""

from typing import Literal

from plugins.sdk import Model, Output, Prose, field
from plugins.standards.mechanisms import LABELS as MECHANISM_LABELS

Scalar = bool | float | str | None


class ComparedOutput(Model):
    path: str = field("Output", "Uitvoer")
    title: str = field("Title", "Engelse titel")
    title_nl: str = field("Dutch title", "Titel")
    unit: str = field("Unit", "Eenheid")
    base: Scalar = field("Base", "Basis")
    lowest: float | None = field("Lowest", "Laagste")
    highest: float | None = field("Highest", "Hoogste")
    most_influential: str | None = field(
        "Variation with the widest range",
        "Variatie met het grootste bereik",
        description="Only where they are varied one at a time.",
        description_nl="Alleen als ze elk apart gevarieerd worden.",
    )


class Variant(Model):
    name: str = field("Variant", "Variant")
    status: Literal["computed", "refused"] = field(
        "Status", "Status", choices={"computed": "berekend", "refused": "geweigerd"}
    )
    values: list[Scalar] = field(
        "Outputs",
        "Uitvoer",
        description="In the order of the outputs.",
        description_nl="In de volgorde van de uitvoer.",
    )
    reason: Prose | None = field("Why it was refused", "Reden van weigering", None)
    warnings: list[Prose] = field("Warnings beyond those of the base", "Waarschuwingen naast die van de basis", [])


class Comparison(Model):
    label: str = field("Output and variant", "Uitvoer en variant")
    output: str = field("Output", "Uitvoer")
    variant: str = field("Variant", "Variant")
    value: Scalar = field("Value", "Waarde")
    difference: float | None = field("Difference from the base", "Verschil met de basis")
    ratio: float | None = field("Ratio to the base", "Verhouding tot de basis")


class VariantCurve(Model):
    name: str = field("Variant", "Variant")
    x: list[float] = field("x", "x")
    y: list[float] = field("y", "y")


class SensitivityOutput(Output):
    plugin: str = field("Plugin", "Plug-in", choices=MECHANISM_LABELS)
    plugin_version: str = field("Plugin version", "Versie van de plug-in")
    seed: int = field("Seed of every variant", "Startwaarde van elke variant")
    computed: int = field("Variants computed", "Berekende varianten")
    refused: int = field("Variants refused", "Geweigerde varianten")
    outputs: list[ComparedOutput] = field("Outputs", "Uitvoer", key="path")
    variants: list[Variant] = field("Variants, the base first", "Varianten, de basis voorop", key="name")
    comparison: list[Comparison] = field("Comparison with the base", "Vergelijking met de basis", key="label")
    curves: list[VariantCurve] = field("Curves", "Curves", key="name")
