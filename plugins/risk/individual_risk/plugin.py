"""The declaration of the plugin `individual_risk`."""

from plugins.risk.exposure.inputs import DELTARES, EXAMPLE
from plugins.risk.individual_risk.figures import figures
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.outputs import IndividualRiskOutput
from plugins.risk.individual_risk.view import VIEW
from plugins.sdk import Context, Plugin, text


def _compute(given: IndividualRiskInput, context: Context) -> IndividualRiskOutput:
    # Here, so that the web server loads neither Numba nor GDAL.
    from plugins.risk.individual_risk.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="individual_risk",
    version="1.1.0",
    runs=("plugins.readers", "plugins.risk.exposure"),
    kind="calculator",
    title=text("Local individual risk (LIR)", "Lokaal individueel risico (LIR)"),
    description=text(
        "The annual chance of dying in a flood per neighbourhood, held against a limit, and the fatalities to expect.",
        "De kans per jaar op overlijden door een overstroming per buurt, getoetst aan een grenswaarde, en de te "
        "verwachten slachtoffers.",
    ),
    input_model=IndividualRiskInput,
    output_model=IndividualRiskOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    view=VIEW,
    headline=(
        "max_lir",
        "inhabitants_above_limit",
        "expected_fatalities",
        "required_flood_probability",
        "neighbourhoods_not_simulated",
        "neighbourhoods_without_data",
        "max_deep_part_lir",
    ),
    references=(f"{DELTARES}, sections 2.3, 2.4 and 3, appendices C and G",),
    subject="area",
    starts_after_delivery=True,
    heavy=True,
    example={
        "flood_probability": "1/1000",
        "evacuation_fraction": 0.15,
        "neighbourhoods": EXAMPLE / "invented_neighbourhoods.geojson",
        "scenarios": [
            {
                "name": side,
                "length_km": length_km,
                "max_depth": EXAMPLE / f"invented_{side}_depth.asc",
                "rise_rate": EXAMPLE / f"invented_{side}_rise_rate.asc",
            }
            for side, length_km in (("west", 1.6), ("east", 1.2))
        ],
    },
)
