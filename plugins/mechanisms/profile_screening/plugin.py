"""The declaration of the plugin `profile_screening`."""

from plugins.mechanisms.profile_screening.figures import figures
from plugins.mechanisms.profile_screening.inputs import ProfileScreeningInput
from plugins.mechanisms.profile_screening.outputs import ProfileScreeningOutput
from plugins.sdk import Context, Plugin, text


def _compute(given: ProfileScreeningInput, context: Context) -> ProfileScreeningOutput:
    # Imported here, so that the web server does not load SciPy.
    from plugins.mechanisms.profile_screening.compute import compute

    return compute(given, context)


plugin = Plugin(
    name="profile_screening",
    version="1.1.0",
    runs=(
        "macrostability",
        "piping",
        "plugins.levee",
        "plugins.levee.water",
        "plugins.mechanisms",
        "plugins.readers",
        "plugins.reliability",
        "plugins.standards",
    ),
    # Not a mechanism: an assembly would let its cautious probabilities govern over computed ones.
    kind="calculator",
    subject="section",
    title=text("Screening with maintenance profiles", "Toets aan instandhoudingsprofielen"),
    description=text(
        "Fits the smallest safe profile of each IPO class into a measured cross-section: is it evidently safe?",
        "Legt het kleinste veilige profiel van elke IPO-klasse in een gemeten dwarsprofiel: is de kering evident "
        "veilig?",
    ),
    input_model=ProfileScreeningInput,
    output_model=ProfileScreeningOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    headline=("verdict", "highest_class", "required_class", "upper_bound"),
    references=("Veiligheidsbenadering regionale keringen (2024), the Hunze pilot",),
    # The levels of the Hunze pilot, on an invented levee.
    example={
        "surface_line": [[-20, 0], [-10, 0], [-1.5, 2.0], [1.5, 2.0], [12, 0], [40, 0]],
        "characteristic_points": {"outer_toe": [-10, 0], "inner_toe": [12, 0]},
        "design_level": {"return_period": 100, "level": 1.5},
        "decimation_height": 0.3,
        "freeboard": 0.3,
        "crest_width": 1.5,
        "inner_slope": 3,
        "seepage_length": 18,
        "other_uses": [{"name": "cycle path", "crest_width": 3.5}],
    },
)
