"""The probabilities of the system and its members, and the design check."""

from typing import Literal

from plugins.mechanisms.outputs import AnnualProbability, CurveOutput
from plugins.mechanisms.quantity_names import quantity_name_field
from plugins.sdk import Model, Probability, field

Member = Literal["uplift", "heave", "backward_erosion"]
MEMBER_CHOICES = {"uplift": "opbarsten", "heave": "heave", "backward_erosion": "terugschrijdende erosie"}


class SubMechanism(AnnualProbability):
    name: Member = field("Sub-mechanism", "Deelmechanisme", choices=MEMBER_CHOICES)


class SamplingCheck(AnnualProbability):
    sampling_error: float = field("Sampling error (coefficient of variation)", "Steekproeffout (variatiecoëfficiënt)")
    samples: int = field("Samples", "Trekkingen")


class MemberCheck(Model):
    name: Member = field("Sub-mechanism", "Deelmechanisme", choices=MEMBER_CHOICES)
    resistance: float = field("Critical head", "Kritiek verval", unit="m")
    load: float = field("Acting head", "Optredend verval", unit="m")
    safety_factor: float | None = field(
        "Safety factor",
        "Veiligheidsfactor",
        description="Empty where there is no load.",
        description_nl="Leeg als er geen belasting is.",
    )
    indicative_beta: float | None = field("Indicative β (WBI 2017)", "Indicatieve β (WBI 2017)")


class Bligh(Model):
    creep_factor: float = field("Creep factor", "Creepfactor")
    critical_head: float = field("Critical head", "Kritiek verval", unit="m")
    safety_factor: float | None = field("Safety factor", "Veiligheidsfactor")
    required_seepage_length: float = field("Required seepage length", "Benodigde kwelweglengte", unit="m")
    entry_length: float = field("Entry resistance that counts", "Meegetelde intredeweerstand", 0.0, unit="m")


class DesignValue(Model):
    name: str = quantity_name_field()
    value: float = field("Value", "Waarde")


class MemberValues(Model):
    name: str = quantity_name_field()
    uplift: float = field("For uplift", "Voor opbarsten")
    heave: float = field("For heave", "Voor heave")
    backward_erosion: float = field("For backward erosion", "Voor terugschrijdende erosie")


class Design(Model):
    water_level: float = field("Design water level", "Toetspeil", unit="m NAP")
    scenario: str | None = field("Governing scenario", "Maatgevend scenario")
    safety_factor: float | None = field(
        "Safety factor",
        "Veiligheidsfactor",
        description="The largest of the three, as piping needs them all. Empty where one of them has no load.",
        description_nl="De grootste van de drie, want piping vraagt ze alle. Leeg als er één geen belasting heeft.",
    )
    passes: bool = field("Meets the required safety factor", "Voldoet aan de vereiste veiligheidsfactor")
    governing: Member = field("Deciding sub-mechanism", "Bepalend deelmechanisme", choices=MEMBER_CHOICES)
    seepage_length: float = field(
        "Seepage length with entry resistance", "Kwelweglengte met intredeweerstand", unit="m"
    )
    entry_length: float = field("Of which entry resistance", "Waarvan intredeweerstand", unit="m")
    required_seepage_length: float = field(
        "Required seepage length (Sellmeijer)", "Benodigde kwelweglengte (Sellmeijer)", unit="m"
    )
    required_length_scenario: str | None = field(
        "Scenario that needs this length", "Scenario dat deze lengte vraagt", None
    )
    extra_seepage_length: float | None = field(
        "Extra seepage length needed",
        "Benodigde extra kwelweglengte",
        None,
        unit="m",
        description="With this much more, every scenario meets the required safety factor.",
        description_nl="Met zoveel meer voldoet elk scenario aan de vereiste veiligheidsfactor.",
    )
    critical_head: float = field("Critical head (Sellmeijer)", "Kritiek verval (Sellmeijer)", unit="m")
    reduced_head: float = field("Head less 0.3 d", "Verval min 0,3 d", unit="m")
    response_factor: float = field("Response factor", "Dempingsfactor")
    aquifer_head: float = field("Head in the aquifer at the exit", "Stijghoogte bij het uittredepunt", unit="m NAP")
    exit_gradient: float | None = field("Gradient over the cover", "Gradiënt over de deklaag")
    sub_mechanisms: list[MemberCheck] = field("Sub-mechanisms", "Deelmechanismen", key="name")
    bligh: Bligh = field("Bligh", "Bligh")
    values: list[DesignValue] = field(
        "Characteristic values",
        "Karakteristieke waarden",
        key="name",
        description="Those of the deciding sub-mechanism.",
        description_nl="Die van het bepalende deelmechanisme.",
    )
    sub_mechanism_values: list[MemberValues] = field(
        "Uncertain quantities by sub-mechanism", "Onzekere grootheden per deelmechanisme", [], key="name"
    )


class ScenarioResult(Model):
    name: str = field("Scenario", "Scenario")
    weight: Probability = field("Probability of this subsoil", "Kans van voorkomen")
    probability: Probability | None = field(
        "Failure probability given it", "Faalkans gegeven dit scenario", unit="1/year"
    )
    share: float | None = field("Share before proven strength", "Aandeel zonder bewezen sterkte")
    safety_factor: float | None = field("Safety factor", "Veiligheidsfactor")
    required_seepage_length: float | None = field(
        "Required seepage length (Sellmeijer)", "Benodigde kwelweglengte (Sellmeijer)", unit="m"
    )


class Target(Model):
    probability: Probability = field("Target failure probability", "Faalkanseis", unit="1/year")
    met: bool = field("Met", "Voldoet")
    extra_seepage_length: float | None = field(
        "Extra seepage length needed",
        "Benodigde extra kwelweglengte",
        unit="m",
        description="Added as a certain length, to every scenario.",
        description_nl="Als zekere lengte toegevoegd, in elk scenario.",
    )


class PipingOutput(CurveOutput):
    sub_mechanisms: list[SubMechanism] = field(
        "Sub-mechanisms",
        "Deelmechanismen",
        [],
        key="name",
        description="Each by itself, before proven strength.",
        description_nl="Elk afzonderlijk, zonder bewezen sterkte.",
    )
    sampling_check: SamplingCheck | None = field(
        "Check by importance sampling",
        "Controle met importance sampling",
        None,
        description="Before proven strength.",
        description_nl="Zonder bewezen sterkte.",
    )
    governing_scenario: str | None = field("Scenario with the largest share", "Scenario met het grootste aandeel", None)
    scenarios: list[ScenarioResult] = field("Soil scenarios", "Ondergrondscenario's", [], key="name")
    design: Design | None = field("Design check", "Toets", None)
    target: Target | None = field("Target", "Eis", None)
    met: bool | None = field(
        "Meets every computed test",
        "Voldoet aan elke berekende toets",
        None,
        description="The design check and the target probability, as far as they were computed.",
        description_nl="De toets en de faalkanseis, voor zover die zijn berekend.",
    )
