"""The declaration of the plugin `fragility`."""

from plugins.mechanisms.figures import curve_figures
from plugins.mechanisms.fragility.models import FragilityInput, FragilityOutput
from plugins.sdk import Context, Figure, Plugin, text


def _compute(given: FragilityInput, context: Context) -> FragilityOutput:
    # Imported here, so that the web server does not load SciPy.
    from plugins.mechanisms.fragility.compute import compute

    return compute(given, context)


def _figures(_: FragilityInput, result: FragilityOutput) -> list[Figure]:
    return curve_figures(result, {"strength": text("Strength", "Sterkte")})


plugin = Plugin(
    name="fragility",
    version="1.1.0",
    runs=(
        "plugins.levee.water",
        "plugins.mechanisms",
        "plugins.readers",
        "plugins.reliability",
        "plugins.standards.mechanisms",
    ),
    kind="mechanism",
    subject="section",
    title=text("Fragility curve", "Fragiliteitscurve"),
    description=text(
        "The annual failure probability from a fragility curve that was computed elsewhere, with proven strength.",
        "De faalkans per jaar uit een elders berekende fragiliteitscurve, met bewezen sterkte.",
    ),
    input_model=FragilityInput,
    output_model=FragilityOutput,
    fully_declared=True,
    compute=_compute,
    figures=_figures,
    headline=("probability", "beta", "prior.probability"),
    references=("Fiolet (2024), Bewezen sterkte, in Veiligheidsbenadering regionale keringen",),
    example={
        "mechanism": "macrostability",
        "curve": [
            {"level": -0.6, "beta": 4.0},
            {"level": -0.4, "beta": 3.7},
            {"level": -0.2, "beta": 3.1},
            {"level": 0.0, "beta": 2.2},
            {"level": 0.1, "beta": 1.2},
        ],
        "water_levels": {"distribution": "gumbel", "location": -0.35, "scale": 0.05},
        "survived_level": -0.25,
        "survived_on": "1998-10-28",
        "survived_evidence": "An invented gauge record; the levee has not settled since.",
    },
)
