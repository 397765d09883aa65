"""Uplift-Van's bar on a layer boundary, and its search along a weak layer. The slopes are invented."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.lines import Line
from plugins.mechanisms.macrostability.search.from_input import model_from_fields
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slope
from plugins.sdk import Context, validate
from tests.plugins.mechanisms.macrostability.slopes import LEVEE, calculate, drained

BOUNDARY = -4.0
STRONG = (8, 32)
WEAK = (1, 12)


def model_of(given):
    return model_from_fields(validate(SlopeInput, given), Context())


def slope_of(given):
    model = model_of(given)
    return Slope(Mesh(model.stage), model.parameters.design_values(), 50)


def two_layers(upper, lower):
    return slope_of(LEVEE | {"layers": [drained(16, *upper), drained(16, *lower, top=BOUNDARY)]})


def with_bar_at(level):
    return np.array([3, 2, 12, 0, level])


@pytest.mark.parametrize(("upper", "lower"), [(STRONG, WEAK), (WEAK, STRONG)])
@pytest.mark.parametrize("offset", [-0.0009, 0, 0.0009])
def test_a_bar_within_a_millimetre_of_a_boundary_takes_the_weaker_soil(upper, lower, offset):
    slope = two_layers(upper, lower)
    surface = with_bar_at(BOUNDARY + offset)
    slip = slope.slip(surface)
    cohesion, tan_friction, _ = slip.strength(slope.values)
    on_bar = (slip.x > 3) & (slip.x < 12)
    weak_strength = WEAK[0] + slip.effective * np.tan(np.radians(WEAK[1]))
    assert (cohesion + slip.effective * tan_friction)[on_bar] == pytest.approx(weak_strength[on_bar], abs=0.005)
    assert slope.trials(surface[None]).factor[0] == pytest.approx(slip.factor(slope.values), rel=1e-5)


def test_a_bar_further_from_the_boundary_keeps_its_own_soil():
    surface = with_bar_at(BOUNDARY + 0.0011)[None]
    assert two_layers(STRONG, WEAK).trials(surface).factor == pytest.approx(
        two_layers(STRONG, STRONG).trials(surface).factor
    )


def test_which_soil_is_the_weaker_is_decided_for_each_sample():
    slope = two_layers(STRONG, WEAK)
    swapped = two_layers(WEAK, STRONG)
    surface = with_bar_at(BOUNDARY - 0.0005)
    assert slope.slip(surface).factor(swapped.values) == pytest.approx(
        swapped.trials(surface[None]).factor[0], rel=1e-5
    )


def test_ground_points_that_nearly_coincide_do_not_cut_a_surface_short():
    model = model_of(LEVEE)
    values = model.parameters.design_values()
    ground = model.stage.surface
    x = np.insert(ground.x, 5, [12, 12 + 1e-13])
    z = np.insert(ground.z, 5, [-2.4, -2.4 + 1e-5])
    surfaces = np.column_stack(np.broadcast_arrays(3, 2, np.linspace(8, 11, 200), 0, -4))
    untidy = Slope(Mesh(replace(model.stage, surface=Line(x, z))), values, 50).trials(surfaces)
    assert untidy.entry == pytest.approx(Slope(Mesh(model.stage), values, 50).trials(surfaces).entry)


def on_a_weak_layer(seed):
    """Return a levee on a thin weak layer with a ditch behind it, the x of its toe, and the layer's top."""
    uniform = np.random.default_rng(seed).uniform
    height = uniform(3, 6)
    toe = height * uniform(2, 4)
    ditch = toe + uniform(2, 35)
    top = -uniform(2, 3)
    underside = top - uniform(0.05, 0.4)
    levee = [[-40, 0], [-4 - 3 * height, 0], [-4, height], [0, height], [toe, 0]]
    given = {
        "surface_line": [*levee, [ditch, 0], [ditch + 2, -1.8], [ditch + 4, -1.8], [ditch + 6, 0], [100, 0]],
        "phreatic_line": [[-4.5, height - 0.5], [0, 0.6 * height], [toe, -0.3]],
        "bottom": underside - uniform(0.5, 3),
        "layers": [
            drained(17, uniform(15, 30), 28),
            drained(12, uniform(0, 0.5), uniform(1, 5), top=top),
            drained(19, 5, 33, top=underside),
        ],
        "method": "uplift_van",
    }
    return given, toe, top


@pytest.mark.parametrize("seed", range(6))
def test_scipys_differential_evolution_finds_no_weaker_surface_along_a_weak_layer(seed):
    given, toe, top = on_a_weak_layer(seed)
    slope = slope_of(given)

    def factors(columns):
        x, active, bar, passive, tangent = columns
        trials = slope.trials(np.column_stack([x, tangent + active, x + bar, tangent + passive, tangent]))
        return np.where((trials.depth >= 1.5) & (trials.m_alpha >= 0.2), np.minimum(trials.factor, 99), 99)

    bounds = [(-5, toe), (1, 45), (0, 70), (0.5, 25), (top - 0.45, top)]
    options = {"popsize": 20, "maxiter": 130, "tol": 1e-4, "polish": False, "updating": "deferred", "seed": 0}
    lowest = differential_evolution(factors, bounds, vectorized=True, **options).fun
    assert calculate(given)["design"]["safety_factor"] < 1.002 * lowest


def test_the_search_finds_a_slide_with_its_active_centre_just_under_an_undrained_load():
    clay = {
        "name": "clay",
        "unit_weight": 17.83,
        "unit_weight_above_water": 14.36,
        "strength": {"shear_strength_ratio": 0.24, "strength_exponent": 0.87, "pop": 25.28},
        "strength_above_water": {"cohesion": 2.91, "friction_angle": 23.23, "dilatancy": 0},
    }
    given = {
        "surface_line": [[-25.85, -2.5], [-11.85, -2.5], [-5.85, 0], [0, 0], [10.1075, -3.11], [40, -3.11]],
        "phreatic_line": [[-7.266, -0.59], [0, -0.71], [10.1075, -3.43]],
        "bottom": -11,
        "layers": [clay, drained(20, 5, 32, top=-3.3)],
        "loads": [{"from_x": -2, "to_x": 0, "pressure": 26.39, "consolidation": 0.01}],
        "method": "uplift_van",
    }
    # An independent Uplift-Van calculation gives 0.914 for a surface with its active centre at x = -0.002.
    assert calculate(given)["design"]["safety_factor"] < 0.915
