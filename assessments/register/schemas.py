"""What a revision of each kind of record holds. The API, the forms and the imports all validate with these."""

from typing import Annotated, Any, Literal

from pydantic import StringConstraints

from assessments.register.models import Kind
from plugins.readers.grids.simulation import LOAD_CHOICES
from plugins.sdk import Model, Probability, field
from plugins.standards.ipo import IpoClass
from plugins.standards.mechanisms import LABELS as MECHANISM_LABELS

Code = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Label = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=4000)]
Length = Annotated[float, field("Length", "Lengte", unit="m", ge=0, le=1e6)]


class RecordFields(Model):
    name: Label = field("Name", "Naam", "")
    description: Note = field("Description", "Omschrijving", "")
    inputs: dict[str, Any] = field(
        "Inputs",
        "Invoer",
        {},
        description="What assessments of this record read by default: under a plugin's name its own fields, beside "
        "those the inputs that plugins share, and under `other` anything else.",
        description_nl="Wat beoordelingen hiervan standaard lezen: onder de naam van een plug-in de eigen velden "
        "daarvan, daarnaast de invoer die plug-ins delen, en onder `other` al het andere.",
    )
    metadata: dict[str, Any] = field(
        "Metadata",
        "Metadata",
        {},
        description="Kept as given; no plugin reads it.",
        description_nl="Wordt ongewijzigd bewaard; geen enkele plug-in leest dit.",
    )


class AreaFields(RecordFields):
    kind: Literal["dike_ring", "dike_ring_part", "polder"] = field(
        "Kind",
        "Soort",
        "polder",
        choices={"dike_ring": "dijkring", "dike_ring_part": "dijkringdeel", "polder": "polder"},
    )
    flood_probability: Probability | None = field(
        "Flood probability",
        "Overstromingskans",
        None,
        unit="1/year",
        description="Used as long as the area has no assembled probability.",
        description_nl="Geldt zolang het gebied geen geassembleerde kans heeft.",
    )
    norm_frequency: Probability | None = field("Norm frequency", "Normfrequentie", None, unit="1/year")
    ipo_class: IpoClass | None = field("IPO class", "IPO-klasse", None)
    evacuation_fraction: float | None = field("Evacuation fraction", "Evacuatiefractie", None, ge=0, le=1)
    fatalities: float | None = field(
        "Fatalities given a flood",
        "Slachtoffers bij een overstroming",
        None,
        description="Used as long as the area has no computed number.",
        description_nl="Geldt zolang het gebied geen berekend aantal heeft.",
        ge=0,
        le=2e7,
    )
    subsystem: Label | None = field("Subsystem", "Deelsysteem", None)
    correlation_group: Label | None = field("Correlation group", "Correlatiegroep", None)


class ScenarioFields(RecordFields):
    layers: dict[str, Any] = field(
        "Layers",
        "Lagen",
        description='The files: {"simulation": {"$from": "files/ID"}}, or `max_depth`, `rise_rate` and so on, as the '
        "consequences plugin takes them.",
        description_nl='De bestanden: {"simulation": {"$from": "files/ID"}}, of `max_depth`, `rise_rate` enzovoort, '
        "zoals de plug-in voor de gevolgen ze leest.",
    )
    load: Literal["design", "above_design", "below_design"] | None = field(
        "Load",
        "Belasting",
        None,
        description="Left out, it is what the file's tags or the scenario's name or code say, or else design.",
        description_nl="Indien leeg: wat de tags van het bestand of de naam of code zeggen, anders ontwerpbelasting.",
        choices=LOAD_CHOICES,
    )
    length_km: float | None = field(
        "Length of dike it stands for", "Dijklengte waarvoor het staat", None, unit="km", gt=0
    )
    conditional_probability: Probability | None = field("Conditional probability", "Conditionele kans", None)
    evacuation_fraction: float | None = field("Evacuation fraction", "Evacuatiefractie", None, ge=0, le=1)
    return_period: float | None = field("Return period", "Terugkeertijd", None, unit="year", ge=1)
    breach_name: Label | None = field("Breach", "Bres", None)


class SectionFields(RecordFields):
    length_m: float | None = field(
        "Length",
        "Lengte",
        None,
        unit="m",
        description="Left out, it is the length of the line.",
        description_nl="Indien leeg: de lengte van de lijn.",
        gt=0,
        le=1e6,
    )
    ipo_class: IpoClass | None = field("IPO class", "IPO-klasse", None)
    load_group: Label | None = field(
        "Load group for height",
        "Belastinggroep voor hoogte",
        None,
        description="Sections that one event loads together. It applies to height only.",
        description_nl="Dijkvakken die door één gebeurtenis samen belast worden. Geldt alleen voor hoogte.",
    )
    negligible_length_m: dict[str, Length] = field(
        "Negligible length per mechanism",
        "Verwaarloosbare lengte per faalmechanisme",
        {},
        unit="m",
        choices=MECHANISM_LABELS,
    )
    mechanisms: list[Code] | None = field(
        "Mechanisms that need a result",
        "Faalmechanismen die een resultaat nodig hebben",
        None,
        description="Left out, the assembly decides.",
        description_nl="Indien leeg beslist de assemblage.",
        choices=MECHANISM_LABELS,
    )


FIELDS: dict[str, type[RecordFields]] = {
    Kind.AREA: AreaFields,
    Kind.SCENARIO: ScenarioFields,
    Kind.SECTION: SectionFields,
}
