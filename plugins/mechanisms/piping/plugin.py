"""The declaration of the plugin `piping`."""

from plugins.mechanisms.figures import curve_figures
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.outputs import PipingOutput
from plugins.mechanisms.piping.soil import Foreland, Hinterland
from plugins.sdk import Context, Figure, Model, Plugin, Text, text
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, PIPING


def _compute(given: PipingInput, context: Context) -> PipingOutput:
    # Imported here, so that the web server does not load SciPy.
    from plugins.mechanisms.piping.compute import compute

    return compute(given, context)


def _labels(model: type[Model]) -> dict[str, Text]:
    """Return the English and Dutch label of each of a model's fields."""
    return {
        name: text(str(info.title), str(info.json_schema_extra["x-title-nl"]))
        for name, info in model.model_fields.items()
        if isinstance(info.json_schema_extra, dict)
    }


def _figures(_: PipingInput, result: PipingOutput) -> list[Figure]:
    labels = _labels(PipingInput)
    for name, label in _labels(Foreland).items():
        labels[f"foreland.{name}"] = text(f"Foreland: {label.en}", f"Voorland: {label.nl}")
    for name, label in _labels(Hinterland).items():
        labels[f"hinterland.{name}"] = text(f"Hinterland: {label.en}", f"Achterland: {label.nl}")
    return curve_figures(result, labels)


def _lognormal(mean: float, sd: float) -> dict[str, object]:
    return {"distribution": "lognormal", "mean": mean, "sd": sd}


plugin = Plugin(
    name="piping",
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
    element_length_m=ELEMENT_LENGTH_M[PIPING],
    title=text("Piping"),
    description=text(
        "Uplift, heave and backward erosion: annual probability, safety factors and required seepage length.",
        "Opbarsten, heave en terugschrijdende erosie: faalkans, veiligheidsfactoren en benodigde kwelweglengte.",
    ),
    input_model=PipingInput,
    output_model=PipingOutput,
    fully_declared=True,
    compute=_compute,
    figures=_figures,
    headline=("probability", "beta", "design.safety_factor", "design.required_seepage_length"),
    references=(
        "Veiligheidsbenadering regionale keringen (2024)",
        "Sellmeijer's rule of 2011 and the WBI 2017 defaults, as in Deltares' Riskeer and in GeoProb-Pipe",
    ),
    example={
        "water_levels": {"distribution": "gumbel", "location": -0.35, "scale": 0.05},
        "design_level": -0.12,
        "seepage_length": _lognormal(30, 3),
        "exit_level": {"distribution": "normal", "mean": -2.2, "sd": 0.1},
        "aquifer_thickness": _lognormal(8, 0.5),
        "permeability": _lognormal(2e-4, 1e-4),
        "d70": _lognormal(2e-4, 2.4e-5),
        "cover_thickness": _lognormal(2, 0.5),
        "cover_unit_weight": _lognormal(16, 0.8) | {"shift": 10},
        "response_factor": _lognormal(0.7, 0.1),
        "foreland": {"length": 5, "resistance_days": _lognormal(2, 1)},
    },
)
