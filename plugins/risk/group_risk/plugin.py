"""The declaration of the plugin for group risk."""

from plugins.risk.group_risk.figures import figures
from plugins.risk.group_risk.inputs import GroupRiskInput
from plugins.risk.group_risk.outputs import GroupRiskOutput
from plugins.sdk import Context, Plugin, text

# English only: the titles of publications are not translated.
DELTARES = "Deltares (2011), Analyse van slachtofferrisico's Waterveiligheid 21e eeuw, 1204144-005"
# English only: the titles of publications are not translated.
MAASKANT = (
    "Maaskant, Jonkman and Jongejan (2009), The use of individual and societal risk criteria "
    "within the Dutch flood safety policy (part 2)"
)


def _compute(given: GroupRiskInput, context: Context) -> GroupRiskOutput:
    # Here, so that the web server loads neither Numba nor SciPy.
    from plugins.risk.group_risk.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="group_risk",
    version="1.1.0",
    runs=("plugins.readers",),
    kind="calculator",
    title=text("Group risk", "Groepsrisico"),
    description=text(
        "The FN curve of areas that may flood together, with its C-value, TAW beta and potential loss of life.",
        "De FN-curve van gebieden die samen kunnen overstromen, met C-waarde, TAW-bèta en PLL.",
    ),
    input_model=GroupRiskInput,
    output_model=GroupRiskOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    headline=("taw_beta", "c_value", "pll"),
    references=(f"{DELTARES}, sections 2.5 and 4, appendices D to F and H", MAASKANT),
    example={
        "areas": [
            {"code": "14-3", "subsystem": "lower rivers", "flood_probability": "1/10000", "fatalities": 3059},
            {"code": "15-1", "subsystem": "lower rivers", "flood_probability": "1/2000", "fatalities": 1253},
            {"code": "16-1", "subsystem": "lower rivers", "flood_probability": "1/2000", "fatalities": 2026},
            {"code": "8-2", "flood_probability": "1/4000", "fatalities": 1069},
        ],
        "subsystems": {"lower rivers": {"correlation": 0.9}},
    },
)
