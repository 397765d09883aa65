from plugins.risk.bathtub.figures import figures
from plugins.risk.bathtub.inputs import BathtubInput
from plugins.risk.bathtub.outputs import BathtubOutput
from plugins.risk.group_risk.plugin import DELTARES
from plugins.sdk import Context, Plugin, text


def _compute(given: BathtubInput, context: Context) -> BathtubOutput:
    from plugins.risk.bathtub.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="bathtub",
    version="1.1.0",
    runs=("acceptable_risk", "group_risk", "plugins.readers", "plugins.risk.exposure"),
    kind="calculator",
    subject="area",
    title=text("Small ring or polder that fills up", "Bakjesdijkring of vollopende polder"),
    description=text(
        "Depth, rise rate, mortality and LIR without a simulation, also where a boezem empties into a polder.",
        "Diepte, stijgsnelheid, mortaliteit en LIR zonder simulatie, ook als een boezem leegloopt in een polder.",
    ),
    input_model=BathtubInput,
    output_model=BathtubOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    headline=("lir", "deep_part_lir", "mortality", "max_depth", "rise_rate"),
    references=(f"{DELTARES}, sections 2.4.2 and 3.1.3",),
    # An invented ring of 60 ha.
    example={
        "outside_level": 3.4,
        "decimation_height": 0.3,
        "area_m2": 600_000,
        "ground_level": -0.5,
        "lowest_crest": 3.6,
        "flood_probability": "1/10000",
        "evacuation_fraction": 0.15,
        "people": 1500,
    },
)
