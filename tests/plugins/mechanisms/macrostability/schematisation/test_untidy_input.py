"""Invented cross-sections that are drawn or listed otherwise than the manual's example."""

import pytest

from tests.plugins.mechanisms.macrostability.slopes import calculate, drained, factor, lognormal, traffic
from tests.support.calculating import warns
from tests.support.files import text_file

SURFACE = [[-15, -2.2], [-6, -2.2], [-1.5, 0.1], [1.5, 0.1], [7, -2.4], [25, -2.4]]
SOIL = {"bottom": -7, "layers": [drained(16, 3, 25), drained(10.5, 2, 20, top=-2.6)], "ipo_class": "III"}
KADE = SOIL | {"surface_line": SURFACE, "phreatic_line": [[-2.5, -0.4], [1.5, -0.7], [7, -2.5]]}


def mirrored(line):
    return [[-x, z] for x, z in reversed(line)]


@pytest.mark.parametrize("order", [1, -1], ids=["water first", "polder first"])
@pytest.mark.parametrize("sign", [1, -1], ids=["water on the left", "water on the right"])
def test_a_load_stays_on_the_crest_however_a_local_file_lists_its_points(tmp_path, sign, order):
    points = ";".join(f"{sign * x};0;{z}" for x, z in SURFACE[::order])
    columns = ";".join(f"{axis}_Teen dijk {side}" for side in ("binnenwaarts", "buitenwaarts") for axis in "XYZ")
    lines = text_file(tmp_path, f"LOCATIONID;X1;Y1;Z1\nA;{points}\n", "lines.csv")
    toes = text_file(tmp_path, f"LOCATIONID;{columns}\nA;{7 * sign};0;-2.4;{-6 * sign};0;-2.2\n")
    given = SOIL | {"phreatic_line": -2.5, "loads": traffic()}

    output = calculate(given, surface_file={"path": str(lines.path), "characteristic_points": str(toes.path)})

    assert output["design"]["safety_factor"] == pytest.approx(factor(given, surface_line=SURFACE), rel=0.002)
    assert output["cross_section"]["mirrored"] is (sign < 0)


@pytest.mark.parametrize(
    "surface",
    [
        SURFACE,
        [*SURFACE, [45, -2.4], [55, 0.2], [63, 0.2], [80, -2.4], [90, -2.4]],
        [*SURFACE[2:5], [9, -2.4], [10, -3.2], [11, -3.2], [12, -2.4], [25, -2.4]],
    ],
    ids=["plain", "embankment", "ends on the crest"],
)
def test_the_mirror_image_of_a_failing_levee_meets_no_class(surface):
    output = calculate(KADE, surface_line=mirrored(surface), phreatic_line=mirrored(KADE["phreatic_line"]))

    assert output["design"]["meets"] is None
    assert output["design"]["highest_class"] is None
    assert warns(output, "needs the water on the left")


def test_a_phreatic_line_that_stops_in_the_slope_is_said_to_flood_the_polder():
    output = calculate(KADE, phreatic_line=[[-2.5, -0.4], [1.5, -0.7], [4.5, -1.3]])

    assert warns(output, "puts 1.10 m of water on the inner toe")


def test_the_check_of_a_given_circle_says_that_it_is_of_that_circle():
    assert warns(calculate(KADE, circle={"x": 5, "z": 12, "radius": 17}), "one given slip surface")


def test_the_highest_class_is_not_claimed_in_silence_at_daily_water():
    levels = {"distribution": "gumbel", "location": -0.45, "scale": 0.03}

    output = calculate(KADE, ipo_class=None, phreatic_line=[[-4, -1.6], [7, -2.5]], water_levels=levels)

    assert warns(output, "Give the line at that level")


def test_a_cohesion_that_grows_with_depth_does_not_make_two_soils():
    def beta(deep_cohesion):
        friction = lognormal(24, 3)
        layers = [drained(14, lognormal(5, 1.5), friction), drained(14, deep_cohesion, friction, top=-2.5)]
        return calculate(KADE, layers=layers)["beta"]

    assert beta(lognormal(5.01, 1.5)) == pytest.approx(beta(lognormal(5, 1.5)), abs=0.02)


@pytest.mark.parametrize(
    "situations",
    [
        {"fragility_levels": [{"level": level, "phreatic_line": level} for level in (-0.5, -0.2)]},
        {"phreatic_cases": [{"name": "wet", "probability": 1, "phreatic_line": -0.2}]},
    ],
    ids=["level", "case"],
)
def test_a_situation_that_floods_the_polder_says_so(situations):
    assert warns(calculate(KADE | situations), "holds it up")


def test_a_traffic_case_beside_the_surface_says_so():
    cases = [{"name": "lorry", "probability": 1, "loads": traffic(from_x=100, to_x=103)}]

    assert warns(calculate(KADE, traffic_cases=cases), "lies beside the surface line")


def test_a_head_that_lifts_the_berm_does_not_make_a_failing_levee_meet_its_class():
    given = KADE | {
        "surface_line": [*SURFACE[:4], [5, -1.1], [17, -1.2], [20, -2.6], [40, -2.6]],
        "bottom": -9,
        "layers": [drained(15, 7, 27), drained(11, 6, 22, top=-2.6), drained(20, 0, 32, top=-4.8)],
        "phreatic_line": [[-2.5, -0.4], [5, -1.3], [20, -2.7]],
    }

    for head in (-1.8, -1.4):
        assert calculate(given, head_lines=[{"reference_line": -4.8, "head": head}])["design"]["meets"] is False
