"""No class is met that a computed surface, or the class's own water level, fails. The levees are invented."""

import math

import pytest

from tests.plugins.mechanisms.macrostability.d_stability.test_stix_verdict import (
    DEEP_CIRCLE,
    RESULT,
    SETTINGS,
    with_grid,
    without_result,
)
from tests.plugins.mechanisms.macrostability.slopes import LEVEE, calculate, drained, factor, traffic, with_strengths
from tests.support.calculating import warns
from tests.support.files import public
from tests.support.stix import documents, point, stix_file

STRONG_CIRCLE = {"x": 5, "z": 12, "radius": 20.5}
DAILY = LEVEE | {"phreatic_line": [[-15, -1.6], [-1.5, -1.6], [9, -2.5], [25, -2.7]], "ipo_class": "V"}
LEVELS = {"distribution": "gumbel", "location": -0.45, "scale": 0.03}


def requiring(safety_factor):
    """Return the input by which class V needs that factor."""
    return {"ipo_class": "V", "schematisation_factor": safety_factor, "model_factor": 1}


def test_a_given_circle_earns_no_class_that_the_slope_fails():
    required = 1.02 * factor(LEVEE)

    output = calculate(LEVEE | requiring(required), circle=STRONG_CIRCLE)

    assert output["design"]["safety_factor"] > required
    assert output["design"]["meets"] is False
    assert warns(output, "by which the classes are judged")


def test_a_given_circle_earns_no_class_that_the_slope_fails_under_traffic():
    given = LEVEE | requiring(0.98 * factor(LEVEE)) | {"circle": STRONG_CIRCLE}
    cases = [{"name": "lorry", "probability": 1, "loads": traffic(25)}]

    assert calculate(given)["design"]["meets"] is True
    assert calculate(given, traffic_cases=cases)["design"]["meets"] is False


@pytest.mark.parametrize(
    "changes", [{}, {"circle": {"x": 16, "z": 9, "radius": DEEP_CIRCLE["Radius"]}}], ids=["grid", "circle"]
)
def test_a_surface_outside_a_files_grid_fails_the_class(tmp_path, changes):
    given = {"stix": {"path": stix_file(tmp_path, without_result(with_grid(left=19)))}}
    required = 1.02 * factor(given, search={})

    design = calculate(given | requiring(required) | changes)["design"]

    assert design["safety_factor"] > required
    assert design["meets"] is False


@pytest.mark.parametrize("levels", [[], [{"level": -1.6}, {"level": -0.8}]], ids=["derived", "too low"])
def test_with_fixed_strengths_a_class_fails_at_its_own_water_level(levels):

    at_class_level = calculate(DAILY, fragility_levels=[{"level": -1.6}, {"level": -0.24}])["situations"][-1]
    given = DAILY | requiring(1.02 * at_class_level["safety_factor"])

    assert calculate(given)["design"]["meets"] is True
    assert calculate(given, water_levels=LEVELS, fragility_levels=levels)["design"]["meets"] is False


def test_beyond_its_grid_a_file_keeps_its_own_least_depth(tmp_path):
    content = without_result(with_grid(left=19, IsSizeConstraintsEnabled=True, MinimumSlipPlaneDepth=0.6))
    content["soils.json"]["Soils"][0]["MohrCoulombClassicShearStrengthModel"] = {"Cohesion": 0, "FrictionAngle": 38}
    given = {"stix": {"path": stix_file(tmp_path, content)}}

    shallow = factor(given, search={}, min_slip_depth=0.6)
    deep = factor(given, search={})

    assert shallow < 0.98 * deep
    assert calculate(given | requiring((shallow + deep) / 2))["design"]["meets"] is False


def test_bishop_earns_no_class_that_the_files_uplift_van_surface_fails(shared):
    """D-Stability stored 1.14 for this project, and class V needs 1.2 with Bishop."""
    given = {"stix": {"path": public(shared, "dstability/RW005_017_38005_1D2.stix")}, "method": "bishop"}

    design = calculate(given, ipo_class="V")["design"]

    assert design["safety_factor"] > 1.2
    assert design["meets"] is False


def test_a_lower_factor_by_spencer_is_not_passed_over(tmp_path):
    content = documents()
    content[SETTINGS]["AnalysisType"] = "SpencerGenetic"
    content[RESULT] = {"Id": "9", "FactorOfSafety": 0.7}

    output = calculate({"stix": {"path": stix_file(tmp_path, content)}, "method": "bishop"})

    assert warns(output, "stored a lower factor, 0.700")


@pytest.mark.parametrize(("head", "lifts"), [(0, False), (2, True)])
def test_a_project_says_that_its_lifted_cover_has_strength(tmp_path, head, lifts):
    content = without_result(documents())
    water = content["waternets/waternets.json"]
    water["HeadLines"].append({"Id": "51", "Points": [point(0, head), point(40, head)]})
    underside = [point(0, -3), point(40, -3)]
    water["ReferenceLines"] = [{"Id": "52", "Points": underside, "TopHeadLineId": "51", "BottomHeadLineId": "51"}]

    output = calculate({"stix": {"path": stix_file(tmp_path, content)}})

    assert warns(output, "a thin cover that lifts") is lifts


def with_wet_years(probability, others):
    """Return a levee that meets class V, but not with the phreatic line of a wet year."""
    wet = [[-2.5, -0.4], [-1.5, 0.05], [1.5, 0.05], [9, -2.4]]
    cases = [
        {"name": "usual", "probability": others, "phreatic_line": LEVEE["phreatic_line"]},
        {"name": "wet", "probability": probability, "phreatic_line": wet},
    ]
    return LEVEE | {"layers": with_strengths((5, 27), (4, 22)), "loads": [], "ipo_class": "V", "phreatic_cases": cases}


BOEZEM = {"distribution": "gumbel", "location": -0.55, "scale": 0.02}
HIGH_LEVELS = [{"level": -0.45}, {"level": -0.1}]
WAYS_TO_GIVE_LEVELS = {
    "none": {},
    "statistics": {"water_levels": BOEZEM},
    "a curve alone": {"fragility_levels": HIGH_LEVELS},
    "a curve that starts high": {"water_levels": BOEZEM, "fragility_levels": HIGH_LEVELS},
}


@pytest.mark.parametrize("way", WAYS_TO_GIVE_LEVELS)
@pytest.mark.parametrize(
    ("probability", "others", "meets"), [(0.02, 0.98, False), (0.001, 1, False), (0.0005, 0.9995, True)]
)
def test_a_case_that_fails_at_every_level_counts_with_its_own_probability(way, probability, others, meets):
    design = calculate(with_wet_years(probability, others) | WAYS_TO_GIVE_LEVELS[way])["design"]

    assert design["meets"] is meets


@pytest.mark.parametrize("levels", [[], [{"level": 2.5}, {"level": 4}]], ids=["derived", "far apart"])
@pytest.mark.parametrize(("location", "meets"), [(2.6, True), (2.75, False)])
def test_a_class_fails_where_the_cover_lifts_between_two_levels(levels, location, meets):
    given = requiring(1.35) | {
        "surface_line": [[-30, 0], [-10, 0], [-2, 4], [2, 4], [12, 0], [50, 0]],
        "bottom": -10,
        "layers": [drained(16, 5, 25), drained(20, 0, 32, top=-2)],
        "phreatic_line": [[-4, 3], [2, 1.5], [12, -0.3]],
        "head_lines": [{"reference_line": -2, "head": 0.55, "response": 0.5}],
    }
    class_level = location + 0.1 * math.log(1000)  # Gumbel's level of once in 1,000 years, within 0.1 mm.
    at_class_level = calculate(given, fragility_levels=[{"level": 3}, {"level": class_level}])["situations"][-1]
    statistics = {"distribution": "gumbel", "location": location, "scale": 0.1}

    design = calculate(given, water_levels=statistics, fragility_levels=levels)["design"]

    assert (at_class_level["safety_factor"] >= 1.35) is meets
    assert design["meets"] is meets
