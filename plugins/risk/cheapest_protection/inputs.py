"""The areas of `group_risk`, with what it costs to reinforce them, and the two limits."""

from plugins.risk.group_risk.area_inputs import AREA_SELECTION, MOST_AREAS, Area, Code, from_register
from plugins.risk.group_risk.inputs import PolicyFactor, SystemInput
from plugins.sdk import Model, Probability, field

MONEY = "million euro"
SELECTION = AREA_SELECTION | {
    "cost": "inputs.cost",
    "max_lir": ["results.individual_risk.max_lir", "inputs.max_lir"],
    "lir_flood_probability": ["results.individual_risk.flood_probability", "flood_probability"],
}


class Cost(Model):
    """Raising a ring by u metres costs (c + b·u)·e^(λu), and divides its flood probability by e^(αu)."""

    ring: Code | None = field(
        "Ring",
        "Dijkring",
        None,
        description="Areas that name the same ring are raised together, and its cost is paid once.",
        description_nl="Gebieden met dezelfde dijkring worden samen verhoogd; de kosten tellen één keer.",
    )
    fixed_cost: float = field("Fixed cost c", "Vaste kosten c", unit=MONEY, ge=0, le=1e12)
    cost_per_metre: float = field("Cost per metre b", "Kosten per meter b", unit=f"{MONEY}/m", gt=0, le=1e12)
    cost_growth: float = field(
        "Growth of cost with height λ", "Kostenstijging met de hoogte λ", 0.0, unit="1/m", ge=0, le=5
    )
    alpha: float = field("Fall of ln P with height α", "Daling van ln P met de hoogte α", unit="1/m", ge=0.001, le=100)
    max_heightening: float = field("Largest heightening", "Grootste verhoging", 5.0, unit="m", gt=0, le=20)


class ProtectedArea(Area):
    cost: Cost | None = field(
        "Cost of reinforcement",
        "Kosten van versterking",
        None,
        description="An area without one keeps its flood probability.",
        description_nl="Een gebied zonder kosten houdt zijn overstromingskans.",
    )
    max_lir: Probability | None = field("Maximum LIR", "Maximaal LIR", None, unit="1/year")
    lir_flood_probability: Probability | None = field(
        "Flood probability behind that LIR",
        "Overstromingskans bij dat LIR",
        None,
        unit="1/year",
        description="By default the area's own.",
        description_nl="Standaard die van het gebied zelf.",
    )


class CheapestProtectionInput(SystemInput):
    areas: list[ProtectedArea] = field(
        "Areas",
        "Gebieden",
        key="code",
        min_length=1,
        max_length=MOST_AREAS,
        default_from=from_register(SELECTION),
        description="By default the register's dike-ring parts, or all its areas if it has no parts.",
        description_nl="Standaard de dijkringdelen uit het register, of alle gebieden als er geen delen zijn.",
    )
    target_beta: PolicyFactor = field("Target TAW beta", "Te bereiken TAW-bèta", 1.0)
    lir_limit: Probability = field(
        "LIR limit",
        "LIR-grenswaarde",
        1e-5,
        unit="1/year",
        description="With 1, only the group risk counts.",
        description_nl="Bij 1 telt alleen het groepsrisico.",
    )
    curve_points: int = field(
        "Points on the cost curve",
        "Punten op de kostencurve",
        7,
        ge=0,
        le=30,
        description="Between the beta that the LIR limit gives and the lowest within reach.",
        description_nl="Tussen de bèta die de LIR-grenswaarde oplevert en de laagst haalbare.",
    )
