"""The declaration of the plugin `regional_norm`."""

from plugins.risk.acceptable_risk.plugin import TAW
from plugins.risk.regional_norm.compute import compute
from plugins.risk.regional_norm.figures import figures
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.risk.regional_norm.outputs import RegionalNormOutput
from plugins.sdk import Plugin, text

REGIONAL = "Veiligheidsbenadering regionale keringen (2024)"

plugin = Plugin(
    name="regional_norm",
    version="1.1.0",
    runs=("acceptable_risk", "plugins.standards"),
    kind="calculator",
    subject="area",
    title=text("Norm for a regional levee", "Norm voor een regionale kering"),
    description=text(
        "The IPO class from the damage, checked against LIR and group risk, beside the design norm and the Eurocode.",
        "De IPO-klasse uit de schade, getoetst aan LIR en groepsrisico, naast de ontwerpnorm en de Eurocode.",
    ),
    input_model=RegionalNormInput,
    output_model=RegionalNormOutput,
    fully_declared=True,
    compute=compute,
    figures=figures,
    headline=("ipo_class", "required_flood_probability", "governing", "target_beta", "required_class"),
    references=(f"{REGIONAL}, tables 2-1 and 2.1, and the pilot on LIR and group risk", f"{TAW}, sections 2.5 and 2.6"),
    # The pilot on an urban regional river.
    example={
        "direct_damage_eur": 820e6,
        "exceedance_frequency": "1/150",
        "max_mortality": 0.0046,
        "events": [
            {"frequency": "1/10", "fatalities": 1},
            {"frequency": "1/150", "fatalities": 36},
            {"frequency": "1/1000", "fatalities": 80},
        ],
    },
)
