"""The declaration of the plugin for height: overtopping and overflow."""

from plugins.mechanisms.overtopping.figures import figures
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.outputs import OvertoppingOutput
from plugins.sdk import Context, Plugin, text

# Invented: direction, its probability, the Weibull scale of its wind speed in m/s, and the fetch in m.
_WIND = [
    (0, 0.08, 11, 300),
    (45, 0.07, 10, 60),
    (90, 0.07, 9, 0),
    (135, 0.06, 9, 0),
    (180, 0.12, 12, 0),
    (225, 0.24, 14, 80),
    (270, 0.21, 15, 400),
    (315, 0.15, 14, 900),
]


def _compute(given: OvertoppingInput, context: Context) -> OvertoppingOutput:
    # Here, so that the web server loads neither Numba nor SciPy.
    from plugins.mechanisms.overtopping.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="overtopping",
    version="1.1.0",
    runs=("plugins.levee", "plugins.levee.water", "plugins.mechanisms", "plugins.readers", "plugins.reliability"),
    kind="mechanism",
    subject="section",
    title=text("Height: overtopping and overflow", "Hoogte: golfoverslag en overloop"),
    description=text(
        "The discharge over the crest, the crest level that it calls for, and the annual probability of failure.",
        "Het debiet over de kruin, de kruinhoogte die dat vraagt, en de faalkans per jaar.",
    ),
    input_model=OvertoppingInput,
    output_model=OvertoppingOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    headline=("probability", "governing_load", "design.discharge_l_s_m", "design.required_crest_level"),
    references=(
        "TAW (2002), Technical Report Wave Run-up and Wave Overtopping at Dikes",
        "Deltares, DikesOvertopping: functional design",
        "Veiligheidsbenadering regionale keringen (presentations of 9 April 2024), voorbeelduitwerking",
    ),
    example={
        "profile": [[0, -2.4], [7.5, 0.1]],
        "roughness": [1.0],
        "orientation": 315,
        "design": {"water_level": -0.4, "wind_speed": 24, "fetch": 300, "depth": 2.5, "allowable_discharge_l_s_m": 1},
        "water_levels": {"distribution": "gumbel", "location": -0.5, "scale": 0.04},
        "critical_discharge_l_s_m": {"distribution": "lognormal", "mean": 100, "sd": 120},
        "wind": [
            {
                "direction": direction,
                "probability": probability,
                "speed": {"distribution": "weibull", "scale": scale, "shape": 2.2},
                "fetch": fetch,
                "depth": 2.5,
            }
            for direction, probability, scale, fetch in _WIND
        ],
    },
)
