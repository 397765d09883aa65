from plugins.risk.optimal_safety.figures import figures
from plugins.risk.optimal_safety.inputs import OptimalSafetyInput
from plugins.risk.optimal_safety.outputs import OptimalSafetyOutput
from plugins.sdk import Context, Plugin, text


def _compute(given: OptimalSafetyInput, context: Context) -> OptimalSafetyOutput:
    from plugins.risk.optimal_safety.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="optimal_safety",
    version="1.1.0",
    runs=("acceptable_risk", "plugins.levee.water", "plugins.readers", "plugins.reliability"),
    kind="calculator",
    subject="area",
    title=text("Economically optimal safety", "Economisch optimale veiligheid"),
    description=text(
        "When to raise a dike and by how much, at the lowest total cost, and the middle probability that follows.",
        "Wanneer en hoeveel een dijk te verhogen tegen de laagste totale kosten, en de middenkans die daaruit volgt.",
    ),
    input_model=OptimalSafetyInput,
    output_model=OptimalSafetyOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    headline=("middle_probability", "total_cost"),
    references=("Eijgenraam (2009), Toetsnorm als de schade bij overstromen kan variëren, CPB Memorandum 219",),
    # Dike ring 15, from Eijgenraam, Brekelmans, den Hertog and Roos (2012), table 1.
    example={
        "flood_probability": 0.00137,
        "damage": 11810.4,
        "fixed_cost": 125.6422,
        "cost_per_metre": 112.68,
        "cost_growth": 0.98,
        "alpha": 5.02,
        "zeta": 0.3764,
        "level_rise": 0.0076,
        "start_year": 2015,
        "years": [2050],
    },
)
