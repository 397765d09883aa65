from plugins.risk.acceptable_risk.compute import compute
from plugins.risk.acceptable_risk.figures import figures
from plugins.risk.acceptable_risk.inputs import AcceptableRiskInput
from plugins.risk.acceptable_risk.outputs import AcceptableRiskOutput
from plugins.sdk import Plugin, text

TAW = "TAW (1985), Enkele gedachten aangaande een aanvaardbaar risiconiveau in Nederland"

plugin = Plugin(
    name="acceptable_risk",
    version="1.1.0",
    runs=("plugins.readers",),
    kind="calculator",
    subject="area",
    title=text("Acceptable risk", "Aanvaardbaar risico"),
    description=text(
        "The flood probability that the individual, societal and economic criteria allow, and the test of an FN curve.",
        "De overstromingskans die het persoonlijke, maatschappelijke en economische criterium toelaten, "
        "en de toets van een FN-curve.",
    ),
    input_model=AcceptableRiskInput,
    output_model=AcceptableRiskOutput,
    fully_declared=True,
    compute=compute,
    figures=figures,
    headline=("probability", "governing", "met", "fn_test.met", "fn_test.total_risk"),
    references=(f"{TAW}, sections 2.3, 2.5, 2.6 and 3",),
    # Central Holland, in guilders of 1954.
    example={
        "policy_factor": 0.1,
        "people": 5_000_000,
        "mortality": 0.01,
        "flood_probability": "1/10000",
        "economic": {
            "damage": 24.2e9,
            "fixed_cost": 110e6,
            "cost_per_metre": 40.1e6,
            "net_discount_rate": 0.015,
            "value_of_life": 100_000,
            "level_location": 1.96,
            "level_scale": 0.33,
            "current_height": 3.25,
        },
    },
)
