"""The declaration of `macrostability`."""

from plugins.mechanisms.macrostability.figures import figures
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.outputs import MacrostabilityOutput
from plugins.sdk import Context, Plugin, text
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, STABILITY


def _compute(given: MacrostabilityInput, context: Context) -> MacrostabilityOutput:
    # Listing the plugins must not load Numba and the solvers.
    from plugins.mechanisms.macrostability.compute import compute

    return compute(given, context)


def _drained(cohesion: float, friction_angle: float) -> dict[str, object]:
    return {
        "cohesion": {"distribution": "lognormal", "mean": cohesion, "sd": cohesion / 4},
        "friction_angle": {"distribution": "lognormal", "mean": friction_angle, "sd": friction_angle / 10},
    }


plugin = Plugin(
    name="macrostability",
    version="1.1.0",
    runs=(
        "plugins.levee",
        "plugins.levee.water",
        "plugins.mechanisms",
        "plugins.readers",
        "plugins.reliability",
        "plugins.standards",
        "plugins.standards.mechanisms",
    ),
    kind="mechanism",
    subject="section",
    element_length_m=ELEMENT_LENGTH_M[STABILITY],
    title=text("Inner-slope stability", "Macrostabiliteit binnenwaarts"),
    description=text(
        "The critical slip surface by Bishop or Uplift-Van, its check for each IPO class, and the annual failure "
        "probability of the cross-section. Also recomputes D-Stability projects.",
        "Het maatgevende glijvlak volgens Bishop of Uplift-Van, de toets per IPO-klasse en de faalkans per jaar van de "
        "doorsnede. Rekent ook D-Stability-projecten na.",
    ),
    input_model=MacrostabilityInput,
    output_model=MacrostabilityOutput,
    fully_declared=True,
    compute=_compute,
    figures=figures,
    headline=("probability", "beta", "design.safety_factor", "design.highest_class", "design.meets"),
    references=(
        "Veiligheidsbenadering regionale keringen (presentations of 9 April 2024)",
        "Bishop's simplified method and Uplift-Van, checked against results stored by D-Stability (Deltares)",
    ),
    # An invented levee of clay on peat.
    example={
        "surface_line": [[-15, -2.2], [-6, -2.2], [-1.5, 0.1], [1.5, 0.1], [11, -2.4], [25, -2.4]],
        "bottom": -9,
        "layers": [
            {"name": "levee clay", "unit_weight": 16, "strength": _drained(5, 27)},
            {"name": "peat", "top": -2.6, "unit_weight": 10.5, "strength": _drained(4.5, 25)},
            {"name": "deep clay", "top": -5.5, "unit_weight": 15, "strength": _drained(5, 25)},
        ],
        "phreatic_line": [[-1.5, -0.4], [1.5, -0.7], [11, -2.5], [25, -2.7]],
        "loads": [{"from_x": -1.25, "to_x": 1.25, "pressure": 13, "consolidation": 0.5}],
        "ipo_class": "III",
        "water_levels": {"distribution": "gumbel", "location": -0.45, "scale": 0.03},
    },
)
