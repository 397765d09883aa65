import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.plugins.mechanisms.macrostability.slopes import (
    CIRCLE,
    LEVEE,
    ON_CIRCLE,
    PUBLISHED,
    calculate,
    drained,
    factor,
    plain_bishop,
    traffic,
    with_strengths,
)
from tests.support.calculating import warns

UNDRAINED = {"shear_strength_ratio": 0.3, "strength_exponent": 0.8, "pop": 10}
SOFT = ON_CIRCLE | {"layers": [{"unit_weight": 16, "strength": UNDRAINED}], "loads": []}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_slopes(name):
    published, slope = PUBLISHED[name]
    assert factor(slope) == pytest.approx(published, rel=0.005)


def test_surcharge_and_shansep_as_d_stability_stored_them():
    embankment = {
        "unit_weight": 19.3,
        "strength": {"shear_strength_ratio": 0.26, "strength_exponent": 0.9, "pop": 30},
        "strength_above_water": {"cohesion": 7, "friction_angle": 30, "dilatancy": 0},
    }
    clay = {"top": -10, "unit_weight": 18, "strength": embankment["strength"] | {"shear_strength_ratio": 0.22}}
    slope = {
        "surface_line": [[20, -10], [40, -10], [50, 0], [60, 0], [70, -10], [90, -10]],
        "bottom": -30,
        "layers": [embankment, clay],
        "phreatic_line": [[50, -4], [60.12, -10.16]],
        "loads": [{"from_x": 52.27, "to_x": 58.11, "pressure": 10, "consolidation": 1}],
        "circle": {"x": 68.425, "z": 2.589, "radius": 15.589},
    }
    assert factor(slope) == pytest.approx(0.840127, rel=0.005)


def test_free_water_as_d_stability_stored_it():
    slope = {
        "surface_line": [[0, 0], [5, 0], [10, 5], [15, 5], [25, -10], [30, -10], [32, -12], [34, -12], [36, -10]],
        "bottom": -30,
        "layers": [drained(15.6, 4, 22)],
        "phreatic_line": [[0, 4], [11, 4], [25, -11], [55, -11]],
        "circle": {"x": 27.95, "z": 10.6, "radius": 20.6},
    }
    assert factor(slope) == pytest.approx(0.381687, rel=0.005)


@pytest.mark.parametrize(("loads", "xslope"), [([], 0.975), (traffic(), 0.899), (traffic(consolidation=0), 0.796)])
def test_traffic_and_its_consolidation_as_in_xslope(loads, xslope):
    assert factor(ON_CIRCLE, loads=loads) == pytest.approx(xslope, rel=0.01)


def test_consolidation_by_layer():
    by_layer = traffic(consolidation_by_layer={"clay": 0})
    assert factor(ON_CIRCLE, loads=by_layer) < factor(ON_CIRCLE)
    untouched = traffic(consolidation_by_layer={"deep": 0})
    assert factor(ON_CIRCLE, loads=untouched) == pytest.approx(factor(ON_CIRCLE))


@pytest.mark.parametrize("circle", [CIRCLE, {"x": 4, "z": 5, "radius": 12.5}, {"x": 7, "z": 8, "radius": 10.1}])
def test_many_slices_agree_with_a_plain_calculation(circle):
    line = [[-1.5, -0.2], [9, -1.9]]
    plain = plain_bishop([3, 2, 3], [25, 20, 22], lambda x: np.interp(x, *np.transpose(line)), 13, circle, 5000)
    assert factor(LEVEE, circle=circle, phreatic_line=line, slices=500) == pytest.approx(plain[0], rel=0.001)


def test_a_submerged_slope_is_a_dry_one_of_buoyant_weight():
    slope = ON_CIRCLE | {"loads": [], "slices": 500}
    dry = factor(slope, layers=[drained(19 - 9.81, 2, 25)], phreatic_line=None)
    assert factor(slope, layers=[drained(19, 2, 25)], phreatic_line=3) == pytest.approx(dry, rel=0.001)


def test_a_vertical_cut_has_taylors_stability_number():
    cut = {"surface_line": [[0, 4], [0, 0]], "bottom": -5, "layers": [drained(18, 20, 0)], "min_slip_depth": 0}
    assert factor(cut) == pytest.approx(3.83 * 20 / (18 * 4), rel=0.005)


def test_dry_sand_slides_at_its_angle_of_repose():
    sand = {"surface_line": [[0, 5], [10, 0]], "bottom": -5, "layers": [drained(18, 0, 32)], "min_slip_depth": 0}
    assert factor(sand) == pytest.approx(math.tan(math.radians(32)) / 0.5, rel=0.002)


def test_soil_above_the_water_has_its_own_weight():
    slices = calculate(ON_CIRCLE, layers=[drained(18, 3, 25, unit_weight_above_water=14)])["design"]["slices"]
    under_crest = next(each for each in slices if 1.25 < each["x"] < 1.5)
    water = np.interp(under_crest["x"], [-1.5, 1.5], [-0.4, -0.7])
    assert under_crest["total_stress"] == pytest.approx(14 * (0.1 - water) + 18 * (water - under_crest["z"]), abs=1e-3)


def test_the_head_is_linear_between_reference_lines_and_constant_below():
    heads = [{"reference_line": -3}, {"reference_line": -5, "head": 0.5}]
    for each in calculate(ON_CIRCLE, phreatic_line=-2.5, head_lines=heads)["design"]["slices"]:
        head = np.interp(each["z"], [-5, -3], [0.5, -2.5])
        assert each["pore_pressure"] == pytest.approx(9.81 * max(head - each["z"], 0), abs=1e-3)


def test_soil_remembers_its_daily_stress():
    daily = calculate(SOFT, phreatic_line=-3.5)["design"]["slices"]
    high = calculate(SOFT, phreatic_line=-2.5, daily_water={"phreatic_line": -3.5})["design"]["slices"]
    deepest, before = (min(slices, key=lambda each: each["z"]) for slices in (high, daily))
    now, yield_stress = deepest["effective_stress"], before["effective_stress"] + 10
    assert now < before["effective_stress"] - 9
    assert deepest["shear_strength"] == pytest.approx(0.3 * now * (yield_stress / now) ** 0.8, rel=0.005)


def test_a_circle_that_cuts_a_ditch_slides_into_it():
    ditch = [*LEVEE["surface_line"][:5], [10, -2.4], [10.5, -5], [11.5, -5], [12, -2.4]]
    assert 10 < calculate(ON_CIRCLE, surface_line=ditch)["design"]["exit_x"] < 10.5


def test_a_steeply_rising_circle_warns():
    sand = [drained(18, 0, 35)]
    assert warns(calculate(ON_CIRCLE, layers=sand, circle={"x": 4, "z": 0.2, "radius": 8}, min_m_alpha=0.4), "steeply")


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0, 10), st.floats(5, 35), st.floats(0, 3), st.floats(0, 5), st.floats(0, 10))
def test_stronger_soil_or_less_traffic_never_lowers_the_factor(cohesion, angle, more_cohesion, more_angle, less):
    weak = with_strengths((3, 25), (cohesion, angle))
    strong = with_strengths((3, 25), (cohesion + more_cohesion, angle + more_angle))
    assert factor(ON_CIRCLE, layers=strong, loads=traffic(13 - less)) >= factor(ON_CIRCLE, layers=weak) - 1e-9
