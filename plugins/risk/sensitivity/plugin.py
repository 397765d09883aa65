from plugins.risk.sensitivity.compute import compute
from plugins.risk.sensitivity.figures import figures
from plugins.risk.sensitivity.inputs import NAME, SensitivityInput
from plugins.risk.sensitivity.outputs import SensitivityOutput
from plugins.sdk import Plugin, text

plugin = Plugin(
    name=NAME,
    version="1.1.0",
    runs=("plugins.standards.mechanisms",),
    kind="calculator",
    title=text("Sensitivity analysis", "Gevoeligheidsanalyse"),
    description=text(
        "Vary the input of any calculation, and compare what comes out.",
        "Varieer de invoer van een willekeurige berekening en vergelijk de uitkomsten.",
    ),
    input_model=SensitivityInput,
    output_model=SensitivityOutput,
    fully_declared=True,
    compute=compute,
    figures=figures,
    heavy=True,
    runs_plugin_at="base.plugin",
    headline=("computed", "refused"),
    references=("Deltares (2011), Analyse van slachtofferrisico's Waterveiligheid 21e eeuw, 1204144-005, section 4.3",),
    example={
        "base": {"plugin": "acceptable_risk", "input": {"policy_factor": 0.1, "people": 5000, "mortality": 0.01}},
        "variations": [
            {"path": "policy_factor", "values": [0.1, 0.3, 1]},
            {"path": "mortality", "factors": [0.5, 2]},
        ],
    },
)
