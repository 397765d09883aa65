"""The results to assemble, the sections that need one, and the norm."""

from collections import Counter
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from plugins.risk.assembly.remarks import Place
from plugins.sdk import BadInput, Message, Model, Probability, field, text
from plugins.standards.ipo import ALLOWABLE_FRACTION, STABILITY_SHARE, IpoClass
from plugins.standards.mechanisms import LABELS as MECHANISM_LABELS
from plugins.standards.mechanisms import (
    LONGEST_M,
    STABILITY,
    STANDARD,
    ElementLength,
    Label,
    Mechanism,
    each_named_once,
)

MOST_SECTIONS = 20_000
MOST_RESULTS = 200_000
MOST_MECHANISMS = 30

_NOTHING_TO_ASSEMBLE = Message(
    "there is nothing to assemble; give results, or register and assess sections",
    "er is niets te assembleren; geef resultaten op, of registreer en beoordeel dijkvakken",
)
_CODE_TWICE = text(
    "the code {code} stands twice; give each section its own",
    "de code {code} komt twee keer voor; geef elk dijkvak een eigen code",
)
_TOO_MANY_MECHANISMS = text(
    "they name more than {most} mechanisms; is that column right?",
    "ze noemen meer dan {most} faalmechanismen; klopt die kolom?",
)
_BUDGET_ABOVE_ONE = Message("the parts add up to more than 1", "de delen tellen op tot meer dan 1")
_NORM_OF_ZERO = Message(
    'a norm lies above 0; write it like "1/150"', 'een norm is groter dan 0; schrijf die als "1/150"'
)

Length = Annotated[float, Field(ge=0, le=LONGEST_M)]


class Result(Model):
    section: Label = field("Section", "Dijkvak")
    mechanism: Mechanism = field("Mechanism", "Faalmechanisme", choices=MECHANISM_LABELS)
    probability: Probability | None = field(
        "Annual failure probability",
        "Faalkans per jaar",
        unit="1/year",
        description="Of the cross-section. 0 is negligible; null is not known, and so a gap.",
        description_nl="Van de doorsnede. 0 is verwaarloosbaar; null is onbekend, en dus een hiaat.",
    )
    cross_section: Label | None = field("Cross-section", "Doorsnede", None)
    length_m: float | None = field(
        "Length of the section", "Lengte van het dijkvak", None, unit="m", gt=0, le=LONGEST_M
    )
    negligible_length_m: Length | None = field(
        "Length with a negligible probability", "Lengte met verwaarloosbare faalkans", None, unit="m"
    )
    element_length_m: ElementLength | None = field(
        "Length of an independent element",
        "Lengte van een onafhankelijk element",
        None,
        unit="m",
        description="Left out: 50 m for macrostability, 300 m for piping, and no length effect for any other.",
        description_nl="Indien leeg: 50 m voor macrostabiliteit, 300 m voor piping, en anders geen lengte-effect.",
    )
    whole_section: bool = field(
        "Holds for the whole section",
        "Geldt voor het hele dijkvak",
        False,
        description="The probability already includes the length effect.",
        description_nl="Het lengte-effect zit al in de kans.",
    )
    load_group: Label | None = field(
        "Load group for height",
        "Belastinggroep voor hoogte",
        None,
        description="Sections that one event loads together count as the weakest of them.",
        description_nl="Dijkvakken die door één gebeurtenis samen belast worden tellen als het zwakste ervan.",
    )

    @property
    def place(self) -> Place:
        return Place(self.section, self.mechanism)


class Section(Model):
    code: Label = field("Code", "Code")
    length_m: float | None = field("Length", "Lengte", None, unit="m", gt=0, le=LONGEST_M)
    ipo_class: IpoClass | None = field("IPO class", "IPO-klasse", None)
    load_group: str | None = field("Load group for height", "Belastinggroep voor hoogte", None, max_length=200)
    negligible_length_m: dict[Mechanism, Length] = field(
        "Negligible length per mechanism",
        "Verwaarloosbare lengte per faalmechanisme",
        {},
        unit="m",
        max_length=MOST_MECHANISMS,
        choices=MECHANISM_LABELS,
    )
    mechanisms: list[Mechanism] | None = field(
        "Mechanisms that need a result",
        "Faalmechanismen die een resultaat nodig hebben",
        None,
        max_length=MOST_MECHANISMS,
        choices=MECHANISM_LABELS,
    )

    _named_once = field_validator("negligible_length_m", mode="before")(each_named_once)


class AssemblyInput(Model):
    results: list[Result] = field(
        "Results",
        "Resultaten",
        [],
        description="Of several cross-sections for one section and mechanism, the weakest governs.",
        description_nl="Van meerdere doorsneden voor één dijkvak en faalmechanisme is de zwakste maatgevend.",
        default_from="area:section_results",
        max_length=MOST_RESULTS,
    )
    sections: list[Section] = field(
        "Sections",
        "Dijkvakken",
        [],
        description="All sections around the polder, so that those without a result show as gaps.",
        description_nl="Alle dijkvakken rond de polder, zodat die zonder resultaat als hiaat verschijnen.",
        default_from={"$from": "area:sections", "select": {name: name for name in Section.model_fields}},
        key="code",
        max_length=MOST_SECTIONS,
    )
    mechanisms: list[Mechanism] = field(
        "Mechanisms that need a result",
        "Faalmechanismen die een resultaat nodig hebben",
        list(STANDARD),
        description="For each section that does not list its own.",
        description_nl="Voor elk dijkvak dat geen eigen lijst heeft.",
        min_length=1,
        max_length=MOST_MECHANISMS,
        choices=MECHANISM_LABELS,
    )
    element_length_m: dict[Mechanism, ElementLength] = field(
        "Element length per mechanism",
        "Elementlengte per faalmechanisme",
        {},
        unit="m",
        description="Replaces the element length of every result of that mechanism.",
        description_nl="Vervangt de elementlengte van elk resultaat van dat faalmechanisme.",
        max_length=MOST_MECHANISMS,
        choices=MECHANISM_LABELS,
    )
    ipo_class: IpoClass | None = field(
        "IPO class", "IPO-klasse", None, default_from="area:ipo_class", meaning="ipo_class"
    )
    norm_frequency: Probability | None = field(
        "Norm frequency",
        "Normfrequentie",
        None,
        unit="1/year",
        description="For a norm that is no IPO class, such as 1/150. The strictest of this and the classes governs.",
        description_nl="Voor een norm die geen IPO-klasse is, zoals 1/150. De strengste van deze en de klassen geldt.",
        default_from="area:norm_frequency",
    )
    allowable_fraction: float = field(
        "Allowable flood probability over norm frequency",
        "Toelaatbare overstromingskans gedeeld door normfrequentie",
        ALLOWABLE_FRACTION,
        description="0.2 in the IPO guideline.",
        description_nl="0,2 in de IPO-richtlijn.",
        gt=0,
        le=1,
    )
    budget: dict[Mechanism, Probability] = field(
        "Part of the allowable probability per mechanism",
        "Faalkansbegroting",
        {STABILITY: STABILITY_SHARE},
        description="Gives these mechanisms a verdict of their own. It does not change the polder's.",
        description_nl="Geeft deze faalmechanismen een eigen oordeel. Dat van de polder verandert er niet door.",
        max_length=MOST_MECHANISMS,
        choices=MECHANISM_LABELS,
    )

    _named_once = field_validator("element_length_m", "budget", mode="before")(each_named_once)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.results and not self.sections:
            raise BadInput(_NOTHING_TO_ASSEMBLE, "results")
        for code, count in Counter(section.code for section in self.sections).items():
            if count > 1:
                raise BadInput(_CODE_TWICE.format(code=code), "sections")
        if len({result.mechanism for result in self.results}) > MOST_MECHANISMS:
            raise BadInput(_TOO_MANY_MECHANISMS.format(most=MOST_MECHANISMS), "results")
        if sum(self.budget.values()) > 1 + 1e-9:
            raise BadInput(_BUDGET_ABOVE_ONE, "budget")
        if self.norm_frequency == 0:
            raise BadInput(_NORM_OF_ZERO, "norm_frequency")
        return self
