"""The result: the national curve, and what each subsystem and area adds to it."""

from typing import Literal

from plugins.risk.group_risk.inputs import SPREAD_CHOICES
from plugins.sdk import Model, Output, Probability, Prose, field

Method = Literal["exact", "sampling"]
METHOD_CHOICES = {"exact": "exact", "sampling": "trekkingen"}


class CurvePoint(Model):
    n: float = field("Fatalities", "Slachtoffers")
    probability: Probability = field("P(N ≥ n)", "P(N ≥ n)", unit="1/year")


class Exceedance(CurvePoint):
    standard_error: float | None = field(
        "Standard error",
        "Standaardfout",
        None,
        description="Per year; empty where nothing was sampled.",
        description_nl="Per jaar; leeg waar niets is getrokken.",
    )


class SubsystemExceedance(Exceedance):
    share: float | None = field("Share of the total", "Aandeel in het totaal")


class Contribution(Model):
    n: float = field("Fatalities", "Slachtoffers")
    contribution: float = field(
        "Contribution",
        "Bijdrage",
        description="The fall in P(N ≥ n), per year, if the area never flooded. Relief can make it negative.",
        description_nl=(
            "De daling van P(N ≥ n), per jaar, als het gebied nooit overstroomt. Kan negatief zijn door ontlasting."
        ),
    )
    share: float | None = field("Share of the total", "Aandeel in het totaal")


class Indicators(Model):
    pll: float = field("Potential loss of life", "Verwacht aantal slachtoffers per jaar", unit="fatalities/year")
    c_value: float = field("C-value", "C-waarde", description="max n²·P(N ≥ n)", description_nl="max n²·P(N ≥ n)")
    taw_beta: float = field("TAW beta", "TAW-bèta", description="3·√C / 100", description_nl="3·√C / 100")
    governing_n: float | None = field("Fatalities that set the C-value", "Slachtoffers in het raakpunt")


class SubsystemResult(Indicators):
    name: Prose = field("Subsystem", "Deelsysteem")
    method: Method = field("Method", "Methode", choices=METHOD_CHOICES)
    samples: int | None = field("Samples", "Trekkingen")
    spread: str = field("Spread", "Spreiding", choices=SPREAD_CHOICES | {"lognormal": "lognormaal"})
    exceedance: list[SubsystemExceedance] = field("Exceedance probabilities", "Overschrijdingskansen", key="n")
    curve: list[float] = field(
        "FN curve",
        "FN-curve",
        description="At each n of the total curve.",
        description_nl="Bij elke n van de totale curve.",
    )
    correlation_matrix: list[list[float]] | None = field("Derived correlation matrix", "Afgeleide correlatiematrix")


class AreaResult(Model):
    code: str = field("Code", "Code", code_of="area")
    name: str | None = field("Name", "Naam")
    subsystem: Prose = field("Subsystem", "Deelsysteem")
    flood_probability: Probability = field("Flood probability", "Overstromingskans", unit="1/year")
    probability_after_relief: Probability = field("After relief", "Na ontlasting", unit="1/year")
    fatalities: float = field("Fatalities, with cascades", "Slachtoffers, met cascade-effecten")
    pll: float = field("Potential loss of life", "Verwacht aantal slachtoffers per jaar", unit="fatalities/year")
    c_value: float = field("C-value on its own", "C-waarde op zichzelf")
    contributions: list[Contribution] = field("Contributions", "Bijdragen", key="n")
    contribution_curve: list[float] = field(
        "Contribution along the curve",
        "Bijdrage langs de curve",
        description="At each n of the total curve.",
        description_nl="Bij elke n van de totale curve.",
    )


class WithoutCumulation(Indicators):
    exceedance: list[CurvePoint] = field("Exceedance probabilities", "Overschrijdingskansen", key="n")


class OrientationLine(Model):
    policy_factor: float = field("Policy factor", "Beleidsfactor")
    c_value: float = field("C-value of the line", "C-waarde van de lijn")
    met: bool = field("The curve stays below it", "De curve blijft eronder")


class CombinationResult(Model):
    name: Prose = field("Combination", "Combinatie")
    fatalities: float = field("Fatalities", "Slachtoffers")
    probability: Probability = field("Probability", "Kans", unit="1/year")
    standard_error: float | None = field("Standard error", "Standaardfout")
    hohenbichler: Probability = field("By Hohenbichler", "Volgens Hohenbichler", unit="1/year")


class SubsystemReduction(Model):
    name: Prose = field("Subsystem", "Deelsysteem")
    factor: float = field("Reduction factor", "Reductiefactor")


class AreaReduction(Model):
    code: str = field("Code", "Code")
    factor: float = field("Reduction factor", "Reductiefactor")
    flood_probability: Probability = field(
        "Allowable flood probability", "Toelaatbare overstromingskans", unit="1/year"
    )


class Reduction(Model):
    """Three ways to reach one target, each enough on its own."""

    target_beta: float = field("Target TAW beta", "Te bereiken TAW-bèta")
    curve_factor: float = field("Factor by which the curve must fall", "Factor waarmee de curve moet dalen")
    uniform_factor: float = field("One factor for all areas", "Eén factor voor alle gebieden")
    subsystems: list[SubsystemReduction] = field("Per subsystem", "Per deelsysteem", key="name")
    areas: list[AreaReduction] = field("Per area", "Per gebied", key="code")


class GroupRiskOutput(Indicators, Output):
    pll_standard_error: float | None = field("Standard error of the PLL", "Standaardfout van de PLL")
    c_value_standard_error: float | None = field("Standard error of the C-value", "Standaardfout van de C-waarde")
    exceedance: list[Exceedance] = field("Exceedance probabilities", "Overschrijdingskansen", key="n")
    orientation_lines: list[OrientationLine] = field("Orientation lines", "Oriëntatielijnen", key="policy_factor")
    subsystems: list[SubsystemResult] = field("Subsystems", "Deelsystemen", key="name")
    areas: list[AreaResult] = field("Areas", "Gebieden", key="code")
    without_cumulation: WithoutCumulation = field(
        "Without cumulation",
        "Zonder cumulatie",
        description="If no two areas ever flooded together.",
        description_nl="Als nooit twee gebieden tegelijk overstromen.",
    )
    combinations: list[CombinationResult] = field("Combinations", "Combinaties", key="name")
    reductions: list[Reduction] = field("Reductions needed", "Benodigde reducties", key="target_beta")
    curve: list[CurvePoint] = field("FN curve", "FN-curve", key="n")
