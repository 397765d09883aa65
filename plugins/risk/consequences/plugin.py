"""The declaration of the plugin `consequences`."""

from plugins.risk.consequences.figures import figures
from plugins.risk.consequences.inputs import ConsequencesInput
from plugins.risk.consequences.outputs import ConsequencesOutput
from plugins.risk.consequences.view import VIEW
from plugins.risk.exposure.inputs import DELTARES, EXAMPLE
from plugins.sdk import Context, Plugin, text


def _compute(given: ConsequencesInput, context: Context) -> ConsequencesOutput:
    # Here, so that the web server loads neither Numba nor GDAL.
    from plugins.risk.consequences.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="consequences",
    version="1.1.0",
    runs=("plugins.readers", "plugins.risk.exposure"),
    kind="calculator",
    title=text("Consequences of a flood", "Gevolgen van een overstroming"),
    description=text(
        "Mortality, fatalities, people affected and direct damage of one simulation, in total and per neighbourhood.",
        "Mortaliteit, slachtoffers, getroffenen en directe schade van één simulatie, in totaal en per buurt.",
    ),
    input_model=ConsequencesInput,
    output_model=ConsequencesOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    view=VIEW,
    headline=("fatalities", "affected", "flooded_area_m2", "damage"),
    references=(f"{DELTARES}, sections 2.3.2 and 2.3.3",),
    subject="scenario",
    starts_by_itself=True,
    heavy=True,
    example={
        "max_depth": EXAMPLE / "invented_west_depth.asc",
        "rise_rate": EXAMPLE / "invented_west_rise_rate.asc",
        "neighbourhoods": EXAMPLE / "invented_neighbourhoods.geojson",
        "evacuation_fraction": 0.15,
        "land_use": EXAMPLE / "invented_land_use.asc",
        "damage_table": EXAMPLE / "invented_damage_table.csv",
    },
)
