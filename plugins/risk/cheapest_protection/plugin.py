from plugins.risk.cheapest_protection.figures import figures
from plugins.risk.cheapest_protection.inputs import CheapestProtectionInput
from plugins.risk.cheapest_protection.outputs import CheapestProtectionOutput
from plugins.risk.group_risk.plugin import DELTARES
from plugins.sdk import Context, Plugin, text

# English only: a reference to a publication.
COSTS = "Eijgenraam, Brekelmans, den Hertog and Roos (2012), table 1, as quoted by the Rhodium project"


def _compute(given: CheapestProtectionInput, context: Context) -> CheapestProtectionOutput:
    # Here, so that the web server loads neither Numba nor SciPy.
    from plugins.risk.cheapest_protection.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="cheapest_protection",
    version="1.1.0",
    runs=("group_risk",),
    kind="calculator",
    title=text("Cheapest protection", "Goedkoopste bescherming"),
    description=text(
        "The cheapest flood probabilities that meet the LIR limit in every area and a TAW beta for all together.",
        "De goedkoopste overstromingskansen die overal aan de LIR-grenswaarde voldoen, en samen aan een TAW-bèta.",
    ),
    input_model=CheapestProtectionInput,
    output_model=CheapestProtectionOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    headline=("cost", "taw_beta", "meets_lir_limit"),
    references=(f"{DELTARES}, sections 2.4, 2.5 and 4.2.3", f"{COSTS}, for the costs in the example"),
    heavy=True,
    example={
        "areas": [
            {
                "code": code,
                "subsystem": "lower rivers",
                "flood_probability": "1/2000",
                "fatalities": fatalities,
                "max_lir": max_lir,
                "cost": {"fixed_cost": c, "cost_per_metre": b, "cost_growth": growth, "alpha": alpha},
            }
            for code, fatalities, max_lir, c, b, growth, alpha in [
                ("15-1", 1253, 4.9e-6, 125.6422, 112.68, 0.98, 5.02),
                ("16-1", 2026, 6.3e-5, 324.6287, 213.04, 1.0, 5.74),
                ("22-1", 357, 7.0e-6, 154.4388, 93.25, 0.66, 7.0),
                ("24-1", 164, 2.4e-5, 71.6923, 107.5, 0.59, 4.39),
            ]
        ],
        "subsystems": {"lower rivers": {"correlation": 0.9}},
        "target_beta": 0.5,
    },
)
