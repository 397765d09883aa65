"""The class met, each class's profile, and the probabilities that go with them."""

from typing import Any, Literal

from plugins.levee import Landmark, landmarks_field
from plugins.mechanisms.profile_screening.inputs import MECHANISM_CHOICES, Mechanism, Probabilities
from plugins.sdk import Model, Output, Probability, Prose, field
from plugins.standards.ipo import IpoClass

Verdict = Literal["evidently_safe", "closer_look", "incomplete"]
VERDICT_CHOICES = {"evidently_safe": "evident veilig", "closer_look": "nader onderzoek", "incomplete": "onvolledig"}
Basis = Literal["profile", "earlier_safety_factor", "not_relevant", "not_screened", "measured_surface"]
BASIS_CHOICES = {
    "profile": "profiel",
    "earlier_safety_factor": "eerdere veiligheidsfactor",
    "not_relevant": "niet relevant",
    "not_screened": "niet gescreend",
    "measured_surface": "gemeten maaiveld",
}


def _margin() -> Any:
    return field(
        "Margin",
        "Marge",
        None,
        unit="m",
        description="The least height of the surface above the profile; for piping, the length to spare.",
        description_nl="De kleinste hoogte van het maaiveld boven het profiel; bij piping de extra kwelweglengte.",
    )


def _missing_area() -> Any:
    return field("Missing area", "Ontbrekend oppervlak", None, unit="m²")


class Check(Model):
    label: Prose = field("Class and mechanism", "Klasse en faalmechanisme")
    ipo_class: IpoClass = field("IPO class", "IPO-klasse")
    mechanism: Mechanism = field("Mechanism", "Faalmechanisme", choices=MECHANISM_CHOICES)
    met: bool | None = field("Met", "Voldoet")
    basis: Basis = field("On the basis of", "Op grond van", choices=BASIS_CHOICES)
    margin: float | None = _margin()
    missing_area: float | None = _missing_area()


class MechanismResult(Model):
    name: Mechanism = field("Mechanism", "Faalmechanisme", choices=MECHANISM_CHOICES)
    highest_class: IpoClass | None = field("Highest class met", "Hoogste klasse die voldoet")
    met: bool | None = field("Meets the required class", "Voldoet aan de vereiste klasse")
    basis: Basis = field("On the basis of", "Op grond van", choices=BASIS_CHOICES)
    margin: float | None = _margin()
    missing_area: float | None = _missing_area()
    lower_bound: Probability | None = field("Lower bound", "Ondergrens", unit="1/year")
    upper_bound: Probability | None = field("Upper bound", "Bovengrens", unit="1/year")


class Placed(Model):
    crest_level: float = field("Crest level", "Kruinhoogte", unit="m NAP")
    crest_width: float = field("Crest width", "Kruinbreedte", unit="m")
    inner_slope: float | None = field("Inner slope, 1 in", "Binnentalud, 1 op")
    fits: bool = field("The whole profile fits", "Het hele profiel past")
    margin: float | None = _margin()
    missing_area: float | None = _missing_area()
    outline: list[tuple[float, float]] = field(
        "Outline, where it fits best", "Omtrek, waar het het best past", unit="m"
    )


class OfClass(Model):
    name: IpoClass = field("IPO class", "IPO-klasse")
    met: bool = field("Met", "Voldoet")
    return_period: int = field("Return period", "Terugkeertijd", unit="year")
    water_level: float = field("Water level", "Waterstand", unit="m NAP")


# Pydantic lists the fields of the last base first, so that a table starts with the name of its row.
class ClassProfile(Placed, OfClass):
    seepage_length: float | None = field("Required seepage length", "Benodigde kwelweglengte", unit="m")
    safety_factor: float | None = field(
        "Safety factor of the derived slope", "Stabiliteitsfactor van het afgeleide talud"
    )
    stability_soil: str | None = field("Least favourable soil for stability", "Ongunstigste bodem voor stabiliteit")
    piping_soil: str | None = field("Least favourable soil for piping", "Ongunstigste bodem voor piping")
    measured_safety_factor: float | None = field(
        "Safety factor of the measured levee", "Stabiliteitsfactor van de gemeten kering", None
    )
    required_safety_factor: float | None = field("Required safety factor", "Vereiste stabiliteitsfactor", None)
    measured_soil: str | None = field(
        "Least favourable soil for the measured levee", "Ongunstigste bodem voor de gemeten kering", None
    )


class OfUse(Model):
    name: str = field("Use", "Medegebruik")
    governs: list[str] = field(
        "Asks for more than the class in",
        "Vraagt meer dan de klasse in",
        choices={"crest_level": "kruinhoogte", "crest_width": "kruinbreedte", "inner_slope": "binnentalud"},
    )


class UseProfile(Placed, OfUse):
    pass


class ProfileScreeningOutput(Output):
    verdict: Verdict = field("Verdict", "Oordeel", choices=VERDICT_CHOICES)
    highest_class: IpoClass | None = field(
        "Highest class met",
        "Hoogste klasse die voldoet",
        description="By all mechanisms that were screened; empty if not even class I is.",
        description_nl="Voor alle gescreende faalmechanismen; leeg als zelfs aan klasse I niet is voldaan.",
    )
    required_class: IpoClass = field("Required class", "Vereiste klasse")
    evidently_safe: bool = field("Evidently safe", "Evident veilig")
    closer_look: list[Mechanism] = field("Needs a closer look", "Nader te beschouwen", choices=MECHANISM_CHOICES)
    lower_bound: Probability | None = field(
        "Probability with dependent sections", "Faalkans bij afhankelijke dijkvakken", unit="1/year"
    )
    upper_bound: Probability | None = field(
        "Probability with independent sections", "Faalkans bij onafhankelijke vakken", unit="1/year"
    )
    combined_upper_bound: Probability | None = field(
        "Probability with independent sections and mechanisms",
        "Faalkans bij onafhankelijke dijkvakken en faalmechanismen",
        None,
        unit="1/year",
    )
    available_seepage_length: float | None = field("Seepage length present", "Aanwezige kwelweglengte", unit="m")
    probabilities: Probabilities = field(
        "Probability of this section, at most", "Faalkans van dit dijkvak, ten hoogste"
    )
    mechanisms: list[MechanismResult] = field("Mechanisms", "Faalmechanismen", key="name")
    classes: list[ClassProfile] = field("Maintenance profiles", "Instandhoudingsprofielen", key="name")
    other_uses: list[UseProfile] = field("Other uses", "Medegebruik", key="name")
    checks: list[Check] = field("Per class and mechanism", "Per klasse en faalmechanisme", key="label")
    landmarks: list[Landmark] = landmarks_field()
    left_out: list[Prose] = field("Left out for lack of input", "Weggelaten bij gebrek aan invoer")
