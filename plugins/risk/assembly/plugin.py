"""The declaration of the plugin `assembly`."""

from plugins.risk.assembly.compute import compute
from plugins.risk.assembly.figures import figures
from plugins.risk.assembly.inputs import AssemblyInput
from plugins.risk.assembly.outputs import AssemblyOutput
from plugins.risk.assembly.worked_polder import RESULTS
from plugins.sdk import Plugin, text

plugin = Plugin(
    name="assembly",
    version="1.1.0",
    runs=("plugins.standards", "plugins.standards.mechanisms"),
    kind="calculator",
    subject="area",
    title=text("Assembly", "Assemblage"),
    description=text(
        "A polder's flood probability from the results of its sections, with each one's share and the verdict.",
        "De overstromingskans van een polder uit de resultaten van de dijkvakken, met elk aandeel en het oordeel.",
    ),
    input_model=AssemblyInput,
    output_model=AssemblyOutput,
    fully_declared=True,
    compute=compute,
    figures=figures,
    headline=("flood_probability", "verdict", "lower_bound", "upper_bound", "gaps"),
    references=("Veiligheidsbenadering regionale keringen (presentations of 9 April 2024), voorbeelduitwerking",),
    example={"results": RESULTS, "ipo_class": "III"},
)
