"""The polder's probability, and what each mechanism and section adds to it."""

from typing import Any, Literal

from plugins.sdk import Model, Output, Probability, Prose, field
from plugins.standards.ipo import IpoClass
from plugins.standards.mechanisms import LABELS as MECHANISM_LABELS

Verdict = Literal["meets", "undecided", "fails", "incomplete", "no_norm"]
VERDICT_CHOICES = {
    "meets": "voldoet",
    "undecided": "onbeslist",
    "fails": "voldoet niet",
    "incomplete": "onvolledig",
    "no_norm": "geen norm",
}
Status = Literal["assessed", "negligible", "no_probability", "no_result"]
STATUS_CHOICES = {
    "assessed": "beoordeeld",
    "negligible": "verwaarloosbaar",
    "no_probability": "geen kans berekend",
    "no_result": "geen resultaat",
}


def _share() -> Any:
    return field(
        "Share",
        "Aandeel",
        description="Of the upper bound. A load group's share goes to its weakest section.",
        description_nl="In de bovengrens. Het aandeel van een belastinggroep gaat naar het zwakste dijkvak.",
    )


class SectionMechanism(Model):
    label: Prose = field("Section and mechanism", "Dijkvak en faalmechanisme")
    section: str = field("Section", "Dijkvak", code_of="section")
    mechanism: str = field("Mechanism", "Faalmechanisme", choices=MECHANISM_LABELS)
    probability: Probability | None = field(
        "Annual failure probability",
        "Faalkans per jaar",
        unit="1/year",
        description="Of the whole section, with the length effect.",
        description_nl="Van het hele dijkvak, met het lengte-effect.",
    )
    share: float | None = _share()
    gap: bool = field("Gap", "Hiaat")
    status: Status = field("Status", "Status", choices=STATUS_CHOICES)
    cross_section: str | None = field("Governing cross-section", "Maatgevende doorsnede")
    given_probability: Probability | None = field("Before the length effect", "Vóór het lengte-effect", unit="1/year")
    elements: float | None = field("Independent elements", "Onafhankelijke elementen")
    load_group: str | None = field("Load group", "Belastinggroep")


class SectionTotal(Model):
    code: str = field("Section", "Dijkvak", code_of="section")
    probability: Probability | None = field("Annual failure probability", "Faalkans per jaar", unit="1/year")
    share: float | None = _share()
    verdict: Verdict = field(
        "Verdict",
        "Oordeel",
        description="Of this section on its own. Sections that each meet the norm can fail it together.",
        description_nl="Van dit dijkvak op zichzelf. Dijkvakken die elk voldoen, kunnen samen de norm overschrijden.",
        choices=VERDICT_CHOICES,
    )
    allowable_probability: Probability | None = field("Allowable probability", "Toelaatbare kans", unit="1/year")
    governing_mechanism: str | None = field(
        "Governing mechanism", "Maatgevend faalmechanisme", choices=MECHANISM_LABELS
    )
    gaps: int = field("Gaps", "Hiaten")


class MechanismTotal(Model):
    name: str = field("Mechanism", "Faalmechanisme", choices=MECHANISM_LABELS)
    probability: Probability | None = field("Annual failure probability", "Faalkans per jaar", unit="1/year")
    weakest_section_probability: Probability | None = field(
        "If all sections failed together", "Bij volledig afhankelijke dijkvakken", unit="1/year"
    )
    share: float | None = _share()
    governing_section: str | None = field("Governing section", "Maatgevend dijkvak")
    allowable_probability: Probability | None = field("Budget", "Faalkansruimte", unit="1/year")
    verdict: Verdict = field("Verdict on its budget", "Oordeel over de faalkansruimte", choices=VERDICT_CHOICES)
    gaps: int = field("Gaps", "Hiaten")


class LoadGroup(Model):
    name: str = field("Load group", "Belastinggroep")
    probability: Probability = field("Annual failure probability", "Faalkans per jaar", unit="1/year")
    governing_section: str = field("Governing section", "Maatgevend dijkvak")
    sections: int = field("Sections", "Dijkvakken")


class AssemblyOutput(Output):
    flood_probability: Probability | None = field(
        "Flood probability",
        "Overstromingskans",
        unit="1/year",
        description="The upper bound; empty as long as there are gaps.",
        description_nl="De bovengrens; leeg zolang er hiaten zijn.",
    )
    upper_bound: Probability | None = field(
        "Upper bound",
        "Bovengrens",
        unit="1/year",
        description="With independent mechanisms. Gaps are not in it.",
        description_nl="Bij onafhankelijke faalmechanismen. Hiaten zitten er niet in.",
    )
    lower_bound: Probability | None = field(
        "Lower bound",
        "Ondergrens",
        unit="1/year",
        description="With fully dependent mechanisms: the largest of them.",
        description_nl="Bij volledig afhankelijke faalmechanismen: het grootste ervan.",
    )
    verdict: Verdict = field(
        "Verdict",
        "Oordeel",
        description="Against the allowable probability. Undecided: it lies between the bounds.",
        description_nl="Ten opzichte van de toelaatbare kans. Onbeslist: die ligt tussen de grenzen.",
        choices=VERDICT_CHOICES,
    )
    verdict_on_norm_frequency: Verdict = field(
        "Verdict against the norm frequency itself",
        "Oordeel ten opzichte van de normfrequentie zelf",
        choices=VERDICT_CHOICES,
    )
    ipo_class: IpoClass | None = field("IPO class", "IPO-klasse")
    norm_frequency: Probability | None = field("Norm frequency", "Normfrequentie", unit="1/year")
    allowable_probability: Probability | None = field("Allowable probability", "Toelaatbare kans", unit="1/year")
    gaps: int = field("Gaps", "Hiaten")
    mechanisms: list[MechanismTotal] = field("Mechanisms", "Faalmechanismen", key="name")
    load_groups: list[LoadGroup] = field("Load groups for height", "Belastinggroepen voor hoogte", key="name")
    sections: list[SectionTotal] = field("Sections", "Dijkvakken", key="code")
    section_mechanisms: list[SectionMechanism] = field(
        "Per section and mechanism", "Per dijkvak en faalmechanisme", key="label"
    )
