"""The class and its requirement, the checks on loss of life, and the comparisons."""

from typing import Literal

from plugins.sdk import Model, Output, Probability, Prose, Text, field, text
from plugins.standards.ipo import IpoClass

CriterionName = Literal["damage", "in_force", "lir", "group_risk"]
CRITERION_CHOICES: dict[str, str | Text] = {
    "damage": "schade",
    "in_force": "geldend",
    "lir": text("LIR"),
    "group_risk": "groepsrisico",
}


class ClassRequirement(Model):
    name: IpoClass = field("IPO class", "IPO-klasse")
    least_damage_eur: float = field("From a damage of", "Vanaf een schade van", unit="euro")
    norm_frequency: Probability = field("Norm frequency", "Normfrequentie", unit="1/year")
    allowable_flood_probability: Probability = field(
        "Allowable flood probability", "Toelaatbare overstromingskans", unit="1/year"
    )
    target_beta: float | None = field("Target β", "Vereiste β")
    beta_50_years: float | None = field("β over 50 years", "β over 50 jaar")
    stability_probability: Probability = field("Budget for stability", "Faalkansruimte voor stabiliteit", unit="1/year")


class DesignNorm(Model):
    method: Literal["van_dantzig", "given"] = field(
        "Method", "Methode", choices={"van_dantzig": text("Van Dantzig"), "given": "opgegeven"}
    )
    optimal_probability: Probability = field("Economic optimum", "Economisch optimum", unit="1/year")
    flood_probability: Probability = field(
        "Flood probability to design for",
        "Overstromingskans voor het ontwerp",
        unit="1/year",
        description="The optimum, or the required probability if that is lower.",
        description_nl="Het optimum, of de vereiste kans als die lager is.",
    )
    beta: float | None = field("Reliability index", "Betrouwbaarheidsindex")
    rejection_limit_ratio: float = field("Rejection limit over the optimum", "Afkeurgrens gedeeld door het optimum")


class Assessed(Model):
    flood_probability: Probability = field("Flood probability", "Overstromingskans", unit="1/year")
    beta: float | None = field("Reliability index", "Betrouwbaarheidsindex")
    met: bool = field("It meets the required probability", "Die voldoet aan de vereiste kans")
    lir: float | None = field("LIR", "LIR", unit="1/year", meaning="probability")


class EurocodeClass(Model):
    name: str = field("Reliability class", "Betrouwbaarheidsklasse")
    beta_1_year: float = field("β over 1 year", "β over 1 jaar")
    beta_50_years: float = field("β over 50 years", "β over 50 jaar")
    ipo_beta_1_year: float | None = field("IPO: β over 1 year", "IPO: β over 1 jaar")
    ipo_beta_50_years: float | None = field("IPO: β over 50 years", "IPO: β over 50 jaar")
    stricter: bool = field("Stricter than the IPO class in both", "In beide strenger dan de IPO-klasse")


class RegionalNormOutput(Output):
    ipo_class: IpoClass | None = field("IPO class", "IPO-klasse")
    class_basis: Literal["damage", "scenario", "in_force"] | None = field(
        "The class follows from",
        "De klasse volgt uit",
        choices={"damage": "schade", "scenario": "scenario", "in_force": "geldend"},
    )
    direct_damage_eur: float | None = field("Direct damage", "Directe schade", unit="euro")
    governing_scenario: str | None = field("Scenario with that damage", "Scenario met die schade")
    norm_frequency: Probability = field(
        "Norm frequency (rejection limit)", "Normfrequentie (afkeurgrens)", unit="1/year"
    )
    allowable_flood_probability: Probability = field(
        "Allowable flood probability", "Toelaatbare overstromingskans", unit="1/year"
    )
    target_beta: float | None = field("Target β", "Vereiste β")
    exceedance_frequency: Probability = field("Norm frequency in force", "Geldende normfrequentie", unit="1/year")
    flood_probability: Probability = field(
        "Flood probability at the norm in force", "Overstromingskans bij de geldende norm", unit="1/year"
    )
    in_force_allowable_flood_probability: Probability | None = field(
        "Flood probability that the strictest norm in force allows",
        "Overstromingskans die de strengste geldende norm toelaat",
        None,
        unit="1/year",
    )
    lir: float | None = field(
        "LIR at the norm in force", "LIR bij de geldende norm", unit="1/year", meaning="probability"
    )
    lir_met: bool | None = field("That LIR meets the limit", "Dat LIR voldoet aan de grenswaarde")
    mortality: float | None = field("Highest mortality, after evacuation", "Hoogste mortaliteit, na evacuatie")
    lir_allowable_flood_probability: Probability | None = field(
        "Flood probability that the LIR allows", "Overstromingskans die het LIR toelaat", unit="1/year"
    )
    lir_allowable_exceedance_frequency: Probability | None = field(
        "Norm frequency that the LIR allows", "Normfrequentie die het LIR toelaat", unit="1/year"
    )
    group_risk_margin: float | None = field(
        "Margin on the group risk",
        "Marge op het groepsrisico",
        description="The factor by which the curve lies below the orientation line; empty without fatalities.",
        description_nl="De factor waarmee de curve onder de oriëntatielijn ligt; leeg zonder slachtoffers.",
    )
    group_risk_met: bool | None = field("The group risk meets the line", "Het groepsrisico voldoet aan de lijn")
    group_risk_allowable_flood_probability: Probability | None = field(
        "Flood probability that the group risk allows", "Overstromingskans die het groepsrisico toelaat", unit="1/year"
    )
    governing: CriterionName = field("Governing criterion", "Maatgevend criterium", choices=CRITERION_CHOICES)
    required_flood_probability: Probability = field(
        "Required by all criteria", "Vereist door alle criteria", unit="1/year"
    )
    required_beta: float | None = field("β required by all criteria", "β vereist door alle criteria", None)
    required_class: IpoClass | None = field(
        "Lowest class that meets all criteria",
        "Laagste klasse die aan alle criteria voldoet",
        description="Empty if class V is not enough.",
        description_nl="Leeg als klasse V niet volstaat.",
    )
    design_norm: DesignNorm | None = field("Design norm", "Ontwerpnorm")
    assessed: Assessed | None = field("The levee as assessed", "De kering zoals beoordeeld")
    classes: list[ClassRequirement] = field("The five classes", "De vijf klassen", key="name")
    eurocode: list[EurocodeClass] = field("Comparison with the Eurocode", "Vergelijking met de Eurocode", key="name")
    left_out: list[Prose] = field("Left out for lack of input", "Weggelaten bij gebrek aan invoer")
