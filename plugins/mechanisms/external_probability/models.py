"""What is put on record, and what the assembly reads from it."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StringConstraints, model_validator

from plugins.sdk import BadInput, File, MechanismOutput, Message, Model, Probability, field, text
from plugins.standards.mechanisms import HEIGHT, ElementLength, Label, Mechanism
from plugins.standards.mechanisms import LABELS as MECHANISM_LABELS

_NOT_A_DATE = Message(
    "write the date as year-month-day, such as 2024-04-09", "schrijf de datum als jaar-maand-dag, zoals 2024-04-09"
)
_LENGTH_EFFECT_TWICE = Message(
    "a section's probability already has its length effect; leave this out",
    "in de kans van een dijkvak zit het lengte-effect al; laat dit weg",
)
_LOAD_GROUP_WITHOUT_HEIGHT = text(
    "load groups apply to height only; leave this out for {mechanism}",
    "belastinggroepen gelden alleen voor hoogte; laat dit weg bij {mechanism}",
)
_UNLIKELY_DATE = text(
    "{date} is in the future or before 1950; give the report's date",
    "{date} ligt in de toekomst of vóór 1950; geef de datum van het rapport",
)


def _day(given: Any) -> date:
    # pydantic would read a number as seconds since 1970.
    try:
        return date.fromisoformat(str(given).strip()[:10])
    except ValueError:
        raise ValueError(_NOT_A_DATE) from None


class ExternalInput(Model):
    mechanism: Mechanism = field(
        "Mechanism",
        "Faalmechanisme",
        description="overtopping, macrostability, piping, or a name of your own.",
        description_nl="overtopping (hoogte), macrostability, piping, of een eigen naam.",
        choices=MECHANISM_LABELS,
    )
    probability: Probability = field(
        "Annual failure probability",
        "Faalkans per jaar",
        unit="1/year",
        description="0 where the report finds it negligible.",
        description_nl="0 als het rapport de kans verwaarloosbaar acht.",
    )
    holds_for: Literal["cross_section", "section"] = field(
        "Holds for",
        "Geldt voor",
        description="The assembly adds the length effect to a cross-section's probability, and not to a section's.",
        description_nl="De assemblage past het lengte-effect toe op een doorsnedekans, en niet op een vakkans.",
        choices={"cross_section": "doorsnede", "section": "dijkvak"},
    )
    element_length_m: ElementLength | None = field(
        "Length of an independent element",
        "Lengte van een onafhankelijk element",
        None,
        unit="m",
        description="For a cross-section. Left out: 50 m for macrostability, 300 m for piping, otherwise none.",
        description_nl="Bij een doorsnede. Indien leeg: 50 m voor macrostabiliteit, 300 m voor piping, anders geen.",
    )
    load_group: Label | None = field(
        "Load group for height",
        "Belastinggroep voor hoogte",
        None,
        description="Left out, the assembly takes the section's.",
        description_nl="Indien leeg neemt de assemblage die van het dijkvak.",
    )
    assessed_by: Label = field("Assessed by", "Beoordeeld door")
    assessed_on: Annotated[date, BeforeValidator(_day)] = field("Assessed on", "Beoordeeld op")
    report: File = field("Report", "Rapport")
    note: Annotated[str, StringConstraints(strip_whitespace=True, max_length=4000)] = field(
        "Note",
        "Toelichting",
        "",
        description="The method, and where the report gives the number.",
        description_nl="De methode, en waar het getal in het rapport staat.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.element_length_m and self.holds_for == "section":
            raise BadInput(_LENGTH_EFFECT_TWICE, "element_length_m")
        if self.load_group and self.mechanism != HEIGHT:
            raise BadInput(_LOAD_GROUP_WITHOUT_HEIGHT.format(mechanism=self.mechanism), "load_group")
        # One day of slack, for time zones.
        if self.assessed_on.year < 1950 or (self.assessed_on - date.today()).days > 1:
            raise BadInput(_UNLIKELY_DATE.format(date=self.assessed_on), "assessed_on")
        return self


class ExternalOutput(MechanismOutput):
    mechanism: str = field("Mechanism", "Mechanisme", choices=MECHANISM_LABELS)
    whole_section: bool = field("Holds for the whole section", "Geldt voor het hele dijkvak")
    element_length_m: float | None = field(
        "Length of an independent element", "Lengte van een onafhankelijk element", unit="m"
    )
    load_group: str | None = field("Load group for height", "Belastinggroep voor hoogte")
    assessed_by: str = field("Assessed by", "Beoordeeld door")
    assessed_on: date = field("Assessed on", "Beoordeeld op")
    report: str = field("Report", "Rapport")
    report_sha256: str = field("SHA-256 of the report", "SHA-256 van het rapport")
    note: str = field("Note", "Toelichting")
