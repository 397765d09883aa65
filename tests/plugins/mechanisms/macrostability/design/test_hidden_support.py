"""Water that drops out of a calculation, and loads that hold a slope up. The levees are invented."""

import pytest

from tests.plugins.mechanisms.macrostability.slopes import LEVEE, calculate, drained, factor, traffic
from tests.support.calculating import warns


def on_thin_cover(polder_level):
    """Return the check of a levee on 1 m of clay, over sand whose head lies above the polder's surface."""
    given = {
        "surface_line": [[-30, 0], [-10, 0], [-2, 4], [2, 4], [10, 0], [50, 0]],
        "bottom": -10,
        "layers": [drained(17, 1.5, 23, name="clay"), drained(20, 0, 28, top=-1, name="sand")],
        "phreatic_line": [[-3.2, 3.4], [2, 1.5], [7, polder_level], [50, polder_level]],
        "head_lines": [{"reference_line": -1, "head": [[-10, 3.4], [10, 0.4], [50, 0.4]]}],
        "ipo_class": "V",
    }
    return calculate(given)["design"]


def test_a_polder_level_just_under_the_cover_hardly_changes_the_factor():
    assert on_thin_cover(-1.02)["safety_factor"] == pytest.approx(on_thin_cover(-0.98)["safety_factor"], rel=0.01)


def test_a_polder_level_under_the_cover_gains_no_class():
    assert on_thin_cover(-1.1)["meets"] is False


def test_the_head_presses_on_a_cover_above_the_polder_level():
    # By hand: 1 m of clay against 1.4 m of water.
    assert on_thin_cover(-1.3)["uplift_factor"] < 1.001 * 17 / (1.4 * 9.81)


def test_the_head_also_holds_under_the_banks_of_a_ditch_that_cuts_the_aquifer():
    given = {
        "surface_line": [[-30, 0], [-12, 0], [-2, 4], [2, 4], [12, 0], [17, 0], [19, -1.32], [20, -1.32], [22, 0]],
        "bottom": -10,
        "layers": [drained(17, 3, 25), drained(20, 0, 30, top=-1)],
        "head_lines": [{"reference_line": -1, "head": [[-12, 3], [12, 0.95]]}],
        "method": "bishop",
    }
    above, below = (factor(given, phreatic_line=[[-3.5, 3.4], [2, 1.5], [8, level]]) for level in (-0.99, -1.01))
    assert below == pytest.approx(above, rel=0.03)


def test_traffic_on_a_road_at_the_toe_is_warned_of():
    output = calculate(LEVEE, loads=traffic() + traffic(from_x=9, to_x=11.5))
    without = calculate(LEVEE)["design"]["safety_factor"]
    assert warns(output, f"without it the factor is {without:.3f}")


@pytest.mark.parametrize("from_x", [-1.25, 20])
def test_a_load_that_holds_nothing_up_is_not_warned_of(from_x):
    output = calculate(LEVEE, loads=traffic(from_x=from_x, to_x=from_x + 2.5))
    assert not warns(output, "holds the slope up")


def test_the_search_finds_a_slide_from_the_foot_of_the_slope_into_a_lifted_ditch():
    clay = {"unit_weight": 17, "strength": {"shear_strength_ratio": 0.3, "strength_exponent": 0.9, "pop": 25}}
    given = {
        "surface_line": [[-30, 0], [-12, 0], [-2, 4], [2, 4], [12, 0], [17, 0], [19, -1.64], [20, -1.64], [22, 0]],
        "bottom": -10,
        "layers": [clay, drained(20, 0, 30, top=-0.9)],
        "phreatic_line": [[-3.5, 3.4], [2, 1.5], [8, -0.89]],
        "head_lines": [{"reference_line": -0.9, "head": [[-12, 3], [12, 0.51]]}],
        "method": "bishop",
    }
    assert factor(given) < 1.01 * factor(given, circle={"x": 18, "z": 11.54, "radius": 13.21})


@pytest.mark.parametrize(("from_x", "helps"), [(9, True), (20, False)])
def test_a_supporting_load_in_a_traffic_case_is_warned_of(from_x, helps):
    loads = traffic() + traffic(from_x=from_x, to_x=from_x + 2.5)
    output = calculate(LEVEE, traffic_cases=[{"name": "both roads", "probability": 1, "loads": loads}])
    assert warns(output, "A load in traffic_cases") is helps


@pytest.mark.parametrize(("reference_line", "head", "swapped"), [(-5.5, -2, False), (-2, -5.5, True)])
@pytest.mark.parametrize("in_a_level", [False, True])
def test_a_head_below_its_reference_line_is_warned_of(reference_line, head, swapped, in_a_level):
    changes = {"head_lines": [{"reference_line": reference_line, "head": head}]}
    if in_a_level:
        changes = {"fragility_levels": [{"level": -0.6}, {"level": -0.3} | changes]}
    output = calculate(LEVEE | changes, method="bishop")
    assert warns(output, "below its own reference_line") is swapped


UNDRAINED = {"shear_strength_ratio": 0.35, "strength_exponent": 0.9, "pop": 10}
ON_PEAT = LEVEE | {
    "layers": [{"unit_weight": 16, "strength": UNDRAINED}, {"unit_weight": 10.5, "top": -2.6, "strength": UNDRAINED}]
}


def test_daily_water_at_the_polder_level_is_warned_of():
    output = calculate(ON_PEAT, daily_water={"phreatic_line": -2.7})
    assert warns(output, f"daily_water: without it the factor is {factor(ON_PEAT):.3f}")


def test_daily_water_a_little_under_the_design_line_is_not_warned_of():
    output = calculate(ON_PEAT, daily_water={"phreatic_line": [[-1.5, -0.6], [1.5, -1.1], [9, -2.6], [25, -2.7]]})
    assert not warns(output, "owes much to daily_water")


ON_SAND = ON_PEAT | {"layers": [*ON_PEAT["layers"], drained(20, 0, 30, top=-5.5)], "method": "uplift_van"}


def test_a_hydrostatic_line_on_an_aquifer_leaves_its_head_in_either_order():
    lines = [{"reference_line": -5.5}, {"reference_line": -5.5, "head": -2}]
    assert factor(ON_SAND, head_lines=lines[::-1]) == pytest.approx(factor(ON_SAND, head_lines=lines))


@pytest.mark.parametrize(("has_sand", "head", "warned"), [(False, -2, True), (False, -4, False), (True, -2, False)])
def test_a_model_that_ends_on_a_lifting_aquifer_is_warned_of(has_sand, head, warned):
    given = ON_SAND if has_sand else ON_PEAT | {"bottom": -5.5}
    output = calculate(given, head_lines=[{"reference_line": -5.5, "head": head}])
    assert warns(output, "Add the aquifer as a layer") is warned
