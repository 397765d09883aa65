"""The discharge at one load. Expected discharges are from the Deltares DikesOvertopping kernel."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.profile.slope import outer_slope
from plugins.sdk import value_at
from tests.support.calculating import calculate, outcome, refusal, warns
from tests.support.peers import pydra

KADE = [[0, -2.4], [7.5, 0.1]]
STEEP = [[0, -2], [8, 6]]
BERM = [[0, -2], [24, 4], [28, 4], [34, 6]]
KERNEL_TESTS = {"breaking": 4.3, "non_breaking": 2.3, "shallow": 0.92, "run_up": 1.0}
MEANS = {"breaking": 4.75, "non_breaking": 2.6, "shallow": 0.92, "run_up": 1.0}
DESIGN = taw.Factors(4.3, 2.3, 0.6778, 1.07)


def load(level, height, period, angle=0, **more):
    return {"water_level": level, "wave_height": height, "wave_period": period, "wave_angle": angle, **more}


def assess(profile, design, **more):
    return calculate("overtopping", {"profile": profile, "design": design, **more})


@pytest.mark.parametrize(
    ("profile", "roughness", "design", "factors", "expected"),
    [
        (STEEP, 1, load(3, 2, 5.659976), KERNEL_TESTS, 56.2366),
        (STEEP, 1, load(3, 2, 6.764965), KERNEL_TESTS, 56.2366),
        ([[0, -2], [48, 4], [50, 6]], 1, load(4.5, 2, 5.659976), KERNEL_TESTS, 57.3152),
        (BERM, 1, load(4, 2, 5.659976), KERNEL_TESTS, 22.7151),
        (BERM, 1, load(3, 2, 5.659976), KERNEL_TESTS, 3.87733),
        (BERM, 1, load(3, 2, 5.659976, 45), KERNEL_TESTS, 1.52089),
        (BERM, 1, load(3, 2, 5.659976, 315), KERNEL_TESTS, 1.52089),
        (KADE, 1, load(-0.2, 0.2, 1.4), {}, 0.300866),
        (KADE, 1, load(-0.2, 0.2, 1.4), MEANS, 0.179269),
        (KADE, 0.7, load(-0.2, 0.3, 1.7), MEANS, 0.405019),
        ([[0, -2.4], [6, -0.4], [7.2, -0.4], [8.7, 0.1]], 0.55, load(-0.35, 0.5, 2.1, 70), {}, 0.0493348),
        (KADE, 1, load(0.2, 0, 0), {}, 59.4171),
        (KADE, 1, load(0, 0.3, 1.7, 120), {}, 0),
    ],
)
def test_discharge(profile, roughness, design, factors, expected):
    output = assess(profile, design, roughness=roughness, model_factors=factors)
    assert output["design"]["discharge_l_s_m"] == pytest.approx(expected, rel=1e-3)
    assert output["probability"] is None
    assert "annual probability" in output["left_out"][0]


@pytest.mark.parametrize(("points", "roughness"), pydra.SLOPES)
def test_random_loads_agree_with_the_kernel_in_pydra(points, roughness):
    level, waves, theirs = pydra.stored(points, roughness)
    ours = taw.discharges(outer_slope(points, roughness, print).points, level, waves, DESIGN)
    assert ours == pytest.approx(theirs, rel=0.01, abs=1e-9)


def test_bretschneider_as_toolbox_continu_inzicht_computes_it():
    design = assess(KADE, {"water_level": -0.4, "wind_speed": 24, "fetch": 300, "depth": 2.5})["design"]
    assert design["wave_height"] == pytest.approx(0.38089, rel=1e-4)
    assert design["wave_period"] == pytest.approx(1.95821, rel=1e-4)


@pytest.mark.parametrize(
    ("basin", "part"), [({"kind": "closed"}, 0.5), ({"kind": "open"}, 1), ({"kind": "open", "angle": 60}, 0.5)]
)
def test_wind_setup_raises_the_level(basin, part):
    output = assess(KADE, {"water_level": -0.4, "wind_speed": 24, "fetch": 2000, "depth": 2.5, "basin": basin})
    assert output["design"]["water_level"] == pytest.approx(-0.4 + 3.4e-6 * 24**2 / (9.81 * 2.5) * 2000 * part)
    assert warns(output, "Unverified default: the formula for wind set-up")


@pytest.mark.parametrize("allowable", [0.1, 10])
def test_the_required_crest_is_the_breaking_formula_solved_by_hand(allowable):
    xi = 1 / 3 / math.sqrt(0.3 / (9.80665 * 1.7**2 / (2 * math.pi)))
    at_crest = 1000 * 0.067 * xi * math.sqrt(3 * 9.80665 * 0.3**3)
    expected = -0.2 + 0.3 * xi / 4.3 * math.log(at_crest / allowable)
    design = assess(KADE, load(-0.2, 0.3, 1.7), critical_discharge_l_s_m=allowable)["design"]
    assert design["required_crest_level"] == pytest.approx(expected, abs=1e-4)
    assert design["meets"] == (expected <= 0.1)


@settings(max_examples=150, deadline=None)
@given(st.floats(-3, 7), st.floats(0, 3), st.floats(0.5, 10), st.floats(0, 180), st.floats(0.5, 1), st.floats(1, 8))
def test_a_higher_crest_never_lets_more_water_over(level, height, period, angle, roughness, run):
    slope, waves = outer_slope([(0, -2), (8 * run, 6)], [roughness], print), taw.Waves(height, period, angle)
    low, high = (taw.discharge(slope.with_crest(crest).points, level, waves, DESIGN) for crest in (6, 6.2))
    assert 0 <= high <= low < math.inf


@settings(max_examples=100, deadline=None)
@given(st.floats(1e-5, 1), st.floats(0, 3), st.floats(0, 80))
def test_the_critical_level_gives_the_critical_discharge(critical, height, angle):
    points, waves = outer_slope([(0, -2), (32, 6)], [0.8], print).points, taw.Waves(height, 8.0, angle)
    level = taw.critical_level(points, critical, waves, DESIGN)
    below, above = (taw.discharge(points, level + step, waves, DESIGN) for step in (-2e-3, 2e-3))
    assert below <= critical <= above


def test_with_a_rough_berm_the_critical_level_is_a_root_or_a_step():
    """A level berm is in or out of the zone that counts for roughness, so the discharge has steps, also downwards."""
    points, random = outer_slope(BERM, [1, 0.8, 1], print).points, np.random.default_rng(0)
    for power, height, angle in random.uniform((-5, 0, 0), (0, 3, 80), (5000, 3)):
        critical, waves = 10**power, taw.Waves(height, 8.0, angle)
        level = taw.critical_level(points, critical, waves, DESIGN)
        below, at, above = (taw.discharge(points, level + step, waves, DESIGN) for step in (-2e-3, 0, 2e-3))
        assert below <= critical <= above or at == pytest.approx(critical, rel=1e-3)


def test_a_wide_berm_is_left_out_and_said_so():
    wide = assess([[0, -2.4], [6, -0.4], [9, -0.4], [10.5, 0.1]], load(-0.2, 0.2, 1.4))
    assert wide["design"]["discharge_l_s_m"] == pytest.approx(0.300866, rel=1e-3)
    assert warns(wide, "wider than a quarter")


def test_a_whole_cross_section_gives_the_discharge_of_its_outer_slope():
    result = outcome(
        "overtopping", {"profile": [[-9, -2.4], *KADE, [10, 0.1], [16, -2]], "design": load(-0.2, 0.2, 1.4)}
    )
    assert result.output["design"]["discharge_l_s_m"] == pytest.approx(0.300866, rel=1e-3)
    assert warns(result.output, "plays no part")
    assert value_at(result.figures, "[name=cross_section].to_scale")


@pytest.mark.parametrize(
    ("profile", "design", "words"),
    [
        ([[0, -2], [20, 0]], load(-0.3, 0.3, 1.7), "1:10 lies outside"),
        (KADE, load(-0.3, 1, 1), "steeper than waves can be"),
        (KADE, load(-2.3, 0.3, 1.7), "cut to the depth"),
        (STEEP, load(3, 0.2, 10), "breaker parameter"),
        (KADE, {"water_level": 0}, "overflow only"),
        (KADE, load(-0.3, 0.3, 1.7), "Unverified default: roughness"),
    ],
)
def test_warnings(profile, design, words):
    assert warns(assess(profile, design), words)


def test_a_prfl_file_gives_the_result_of_its_points(shared):
    design = load(8, 1, 4)
    from_file = assess(str(shared / "data" / "public" / "RW096.prfl"), design)
    from_points = assess([[-13.5, 4.94], [-10, 5.86], [-0.5, 9.176]], design, crest_level=9.32)
    assert from_file["design"] == from_points["design"]
    assert warns(from_file, "foreshore")


def test_a_breakwater_is_refused_by_name(tmp_path):
    path = tmp_path / "dam.prfl"
    path.write_text("VERSIE 4.0\nRICHTING 0\nDAM 3\nDAMHOOGTE 1\nVOORLAND 0\nKRUINHOOGTE 2\nDIJK 2\n0 0 1\n6 2 1\n")
    assert "breakwater (DAM)" in refusal("overtopping", {"profile": str(path), "design": load(1, 0.3, 2)})


@pytest.mark.parametrize(
    ("place", "changes"),
    [
        ("profile", {"profile": None}),
        ("profile", {"profile": [[0, 0.1], [7.5, -2.4]]}),
        ("profile", {"profile": [[0, -240], [750, 10]]}),
        ("profile[2]", {"profile": [[0, -2], [3, -1], [2, -0.5], [9, 0]]}),
        ("roughness", {"roughness": [1, 1]}),
        ("roughness[0]", {"roughness": [0.03]}),
        ("crest_level", {"crest_level": -3}),
        ("design.wave_period", {"design": load(0, 0.3, 0)}),
        ("design.wind_speed", {"design": load(0, 0.3, 2, wind_speed=20)}),
        ("design.wind_speed", {"design": {"water_level": 0, "wind_speed": 110, "fetch": 300, "depth": 2}}),
        ("design.depth", {"design": {"water_level": 0, "wind_speed": 20, "fetch": 300, "depth": -2.5}}),
        ("critical_discharge_l_s_m", {"critical_discharge_l_s_m": 0.001}),
        ("critical_discharge_l_s_m", {"design": None}),
    ],
)
def test_refusals_name_the_field(place, changes):
    assert refusal("overtopping", {"profile": KADE, "design": load(-0.2, 0.2, 1.4)}, **changes).startswith(place)
