"""The declaration of the plugin `external_probability`."""

from pathlib import Path

from plugins.mechanisms.external_probability.compute import compute
from plugins.mechanisms.external_probability.models import ExternalInput, ExternalOutput
from plugins.sdk import Plugin, text

plugin = Plugin(
    name="external_probability",
    version="1.0.0",
    runs=("plugins.mechanisms", "plugins.standards.mechanisms"),
    kind="mechanism",
    subject="section",
    title=text("Probability assessed elsewhere", "Elders bepaalde faalkans"),
    description=text(
        "Puts a failure probability on record with its report, so that the assembly counts it.",
        "Legt een faalkans vast met het rapport, zodat de assemblage die meetelt.",
    ),
    input_model=ExternalInput,
    output_model=ExternalOutput,
    fully_declared=True,
    compute=compute,
    headline=("probability", "mechanism", "assessed_by"),
    references=("Veiligheidsbenadering regionale keringen (presentations of 9 April 2024), voorbeelduitwerking",),
    example={
        "mechanism": "macrostability",
        "probability": "1/100000",
        "holds_for": "cross_section",
        "assessed_by": "An invented consultancy",
        "assessed_on": "2024-04-09",
        "report": Path(__file__).with_name("example_report.txt"),
    },
)
