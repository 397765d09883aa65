"""The cheapest plan, why each area is in it, and what other targets would cost."""

from typing import Literal

from plugins.risk.cheapest_protection.inputs import MONEY
from plugins.sdk import Model, Output, Probability, Text, field, text

Binding = Literal["group_risk", "lir", "same_ring", "none", "fixed"]
BINDING_CHOICES: dict[str, str | Text] = {
    "group_risk": "groepsrisico",
    "lir": text("LIR"),
    "same_ring": "zelfde dijkring",
    "none": "geen",
    "fixed": "vast",
}


class RingResult(Model):
    name: str = field("Ring", "Dijkring")
    areas: list[str] = field("Areas", "Gebieden")
    heightening: float = field("Heightening", "Verhoging", unit="m")
    lir_heightening: float = field("Heightening for the LIR limit alone", "Verhoging voor alleen het LIR", unit="m")
    factor: float = field("Reduction factor", "Reductiefactor")
    cost: float = field("Cost", "Kosten", unit=MONEY)


class AreaResult(Model):
    code: str = field("Code", "Code", code_of="area")
    name: str | None = field("Name", "Naam")
    ring: str | None = field("Ring", "Dijkring")
    present_probability: Probability = field("Present flood probability", "Huidige overstromingskans", unit="1/year")
    flood_probability: Probability = field("Flood probability", "Overstromingskans", unit="1/year")
    factor: float = field("Reduction factor", "Reductiefactor")
    max_lir: float | None = field("Maximum LIR", "Maximaal LIR", unit="1/year", meaning="probability")
    meets_lir_limit: bool | None = field("Meets the LIR limit", "Voldoet aan de LIR-grenswaarde")
    binding: Binding = field(
        "Binding criterion",
        "Maatgevend criterium",
        description="same_ring: the LIR of another part of its ring. none: not raised. fixed: it has no cost.",
        description_nl="same_ring: het LIR van een ander deel van de ring. none: niet verhoogd. fixed: geen kosten.",
        choices=BINDING_CHOICES,
    )


class CostPoint(Model):
    target_beta: float = field("Target TAW beta", "Te bereiken TAW-bèta")
    taw_beta: float = field("TAW beta reached", "Bereikte TAW-bèta")
    cost: float = field("Cost", "Kosten", unit=MONEY)
    raised: list[str] = field("Rings raised", "Verhoogde dijkringen")


class CheapestProtectionOutput(Output):
    cost: float = field("Cost", "Kosten", unit=MONEY)
    taw_beta: float = field("TAW beta", "TAW-bèta")
    taw_beta_standard_error: float | None = field("Standard error of the TAW beta", "Standaardfout van de TAW-bèta")
    meets_lir_limit: bool | None = field(
        "Every area meets the LIR limit",
        "Elk gebied voldoet aan de LIR-grens",
        description="Empty if none is known to exceed it, but some have no LIR.",
        description_nl="Leeg als geen overschrijding bekend is, maar niet elk gebied een LIR heeft.",
    )
    governing_n: float | None = field("Fatalities that set the C-value", "Slachtoffers in het raakpunt")
    pll: float = field("Potential loss of life", "Verwacht aantal slachtoffers per jaar", unit="fatalities/year")
    lir_cost: float = field("Cost of the LIR limit alone", "Kosten van alleen de LIR-grenswaarde", unit=MONEY)
    present_beta: float = field("Present TAW beta", "Huidige TAW-bèta")
    lowest_beta: float = field(
        "TAW beta with every ring fully raised", "TAW-bèta bij maximale verhoging van alle dijkringen"
    )
    rings: list[RingResult] = field("Rings", "Dijkringen", key="name")
    areas: list[AreaResult] = field("Areas", "Gebieden", key="code")
    cost_curve: list[CostPoint] = field("Cost against TAW beta", "Kosten tegen TAW-bèta", key="target_beta")
