"""Which surface gives a project's verdict, and what untidy drawing must not change. The projects are invented."""

import pytest

from tests.plugins.mechanisms.macrostability.slopes import calculate, drained, factor
from tests.support.calculating import warns
from tests.support.files import public
from tests.support.stix import documents, point, stix_file

SETTINGS = "calculationsettings/calculationsettings.json"
RESULT = "results/bishop/bishopresult.json"
GEOMETRY = "geometries/geometry.json"
ITS_CIRCLE = {"x": 16, "z": 9, "radius": 10}
DEEP_CIRCLE = {"Center": point(16, 9), "Radius": 14.5}


def without_result(content):
    content["scenarios/scenario.json"]["Calculations"][0]["ResultId"] = None
    return content


def with_grid(left=12, extrapolates=False, direction=1, **constraints):
    """Centres from x = left to left + 6 and z = 6 to 12, tangents from -5 to 1, and too deep a stored circle."""
    content = documents(direction)
    corner = point(min(direction * left, direction * (left + 6)), 6)
    content[SETTINGS]["AnalysisType"] = "BishopBruteForce"
    content[SETTINGS]["BishopBruteForce"] = {
        "SearchGrid": {"BottomLeft": corner, "Space": 1, "NumberOfPointsInX": 7, "NumberOfPointsInZ": 7},
        "TangentLines": {"BottomTangentLineZ": -5, "Space": 0.5, "NumberOfTangentLines": 13},
        "GridEnhancements": {"ExtrapolateSearchSpace": extrapolates},
        "SlipPlaneConstraints": constraints,
    }
    content[RESULT]["Circle"] = DEEP_CIRCLE | {"Center": point(direction * 16, 9)}
    return content


def with_layers(*outlines):
    content = without_result(documents())
    layers = [{"Id": str(30 + at), "Points": [point(*each) for each in outline]} for at, outline in enumerate(outlines)]
    content[GEOMETRY]["Layers"] = layers
    content["soillayers/soillayers.json"]["SoilLayers"] = [{"LayerId": each["Id"], "SoilId": "40"} for each in layers]
    return content


@pytest.fixture
def project(tmp_path):
    return lambda content, **options: {"stix": {"path": stix_file(tmp_path, content), **options}}


@pytest.fixture
def weakest(project):
    """The factor of the invented slope, from a search that does not use the file's surface or grid."""
    return factor(project(documents()), search={})


@pytest.mark.parametrize("direction", [1, -1])
def test_a_stored_surface_that_does_not_govern_gives_no_verdict(project, weakest, direction):
    output = calculate(project(with_grid(direction=direction)))
    assert output["design"]["safety_factor"] == pytest.approx(weakest, rel=0.002)
    assert output["stored"]["recomputed_safety_factor"] > 1.2 * weakest
    assert warns(output, "does not govern")


@pytest.mark.parametrize("search_again", [False, True])
def test_the_search_keeps_to_a_grid_that_may_not_move(project, search_again):
    output = calculate(project(without_result(with_grid(left=19)), search_again=search_again))
    assert 19 - 1e-6 <= output["design"]["circle"]["x"] <= 25
    assert warns(output, "Outside the file's search area")


def test_a_grid_that_may_extrapolate_moves_to_the_weakest_circle(project, weakest):
    content = without_result(with_grid(left=19, extrapolates=True))
    assert factor(project(content)) == pytest.approx(weakest, rel=0.002)


def test_search_again_keeps_a_swarm_within_its_areas(project):
    content = without_result(documents())
    content[SETTINGS]["AnalysisType"] = "UpliftVanParticleSwarm"
    content[SETTINGS]["UpliftVanParticleSwarm"] = {
        "SearchAreaA": {"TopLeft": point(10, 12), "Width": 4, "Height": 4},
        "SearchAreaB": {"TopLeft": point(22, 8), "Width": 4, "Height": 4},
        "TangentArea": {"TopZ": -2, "Height": 3},
    }
    within = calculate(project(content, search_again=True))["design"]
    assert within["slip_plane"]["passive_x"] >= 22 - 1e-6
    assert within["slip_plane"]["tangent_level"] <= -2 + 1e-6
    assert factor(project(content)) < 0.9 * within["safety_factor"]


def test_the_search_keeps_to_the_files_zone_and_depth(project):
    zone = {"IsZoneAConstraintsEnabled": True, "XLeftZoneA": 2, "WidthZoneA": 3}
    size = {"IsSizeConstraintsEnabled": True, "MinimumSlipPlaneDepth": 5.5}
    design = calculate(project(with_grid(**zone, **size), search_again=True))["design"]
    assert 2 - 1e-5 <= design["entry_x"] <= 5 + 1e-5
    assert design["depth"] >= 5.5


def on_one_deep_circle():
    content = without_result(documents())
    content[SETTINGS]["Bishop"]["Circle"] = DEEP_CIRCLE
    return content


def test_a_verdict_on_a_file_with_one_surface_comes_from_a_search(project, weakest):
    design = calculate(project(on_one_deep_circle()), ipo_class="V", schematisation_factor=1.9)["design"]
    assert design["safety_factor"] == pytest.approx(weakest)
    assert design["meets"] is False


def test_one_surface_is_repeated_but_earns_no_class_that_the_slope_fails(project):
    given = project(on_one_deep_circle()) | {"schematisation_factor": 1.9}
    output = calculate(given)
    searched = calculate(given, search={})["design"]
    assert output["design"]["circle"]["radius"] == pytest.approx(14.5)
    assert output["design"]["safety_factor"] > 1.9
    assert output["design"]["highest_class"] == searched["highest_class"] != "V"
    assert warns(output, "by which the classes are judged")


def test_one_surface_whose_result_does_not_fit_gives_way(project, weakest):
    assert factor(project(documents())) == pytest.approx(weakest)


def test_a_project_without_water_says_that_it_is_dry(project):
    content = documents()
    content["waternets/waternets.json"] = {"Id": "4"}
    output = calculate(project(content), ipo_class="I")
    assert warns(output, "dry")
    assert not output["design"]["meets"]


PHREATIC_LINE = [[0, 3], [18, -0.5]]


def with_wet_case(project, head):
    """The cover weighs 3 × 17 = 51 kPa. Heads of 0.5 and 2 m give it an uplift safety of 1.49 and 1.04."""
    content = with_layers(UPPER, [(0, -3), (40, -3), (40, -6), (0, -6)])
    usual = {"name": "usual", "probability": 0.9, "phreatic_line": PHREATIC_LINE}
    wet = usual | {"name": "wet", "probability": 0.1, "head_lines": [{"reference_line": -3, "head": head}]}
    return calculate(project(content), method="uplift_van", phreatic_cases=[usual, wet])


def test_a_cover_that_lifts_in_a_case_loses_its_strength_as_in_a_typed_model(project):
    typed = {
        "surface_line": UPPER[:4],
        "bottom": -6,
        "layers": [drained(17, 5, 25)],
        "phreatic_line": PHREATIC_LINE,
        "head_lines": [{"reference_line": -3, "head": 2}],
        "loads": [{"from_x": 7, "to_x": 9.5, "pressure": 13}],
    }
    output = with_wet_case(project, head=2)
    assert output["situations"][1]["safety_factor"] == pytest.approx(factor(typed), rel=0.002)
    assert output["design"]["highest_class"] is None
    assert warns(output, "The cover has no strength there")


def test_a_cover_that_stays_down_in_a_case_keeps_its_strength(project):
    output = with_wet_case(project, head=0.5)
    assert output["design"]["highest_class"] == "V"
    assert not warns(output, "The cover has no strength there")


def test_options_without_effect_say_so(project):
    content = documents()
    content[SETTINGS]["MinimumEffectiveStress"] = 10
    output = calculate(project(content, search_again=True), circle=ITS_CIRCLE)
    assert warns(output, "search_again is not used")
    assert warns(output, "minimum effective stress of 10 kPa is not used")
    assert warns(calculate(project(content, search_again=True, recompute=False)), "recomputed: search_again")


UPPER = [(0, 4), (10, 4), (18, 0), (40, 0), (40, -3), (0, -3)]


@pytest.mark.parametrize(("left", "right"), [(0, 40.001), (0, 39.999), (-0.001, 40), (0.001, 40), (-0.05, 40.2)])
def test_a_layer_that_sticks_out_at_a_side_changes_nothing(project, weakest, left, right):
    content = with_layers(UPPER, [(left, -3), (right, -3), (right, -6), (left, -6)])
    output = calculate(project(content), search={})
    assert output["design"]["safety_factor"] == pytest.approx(weakest, rel=0.002)


@pytest.mark.parametrize("gap", [0.001, 0.015, -0.001])
def test_a_crack_between_layers_does_not_end_a_slip_surface(project, gap):
    left = [(0, 4), (10, 4), (14, 2), (14, -3), (0, -3)]
    right = [(14 + gap, 2), (18, 0), (40, 0), (40, -3), (14 + gap, -3)]
    content = with_layers(left, right, [(0, -3), (40, -3), (40, -6), (0, -6)])
    whole = factor(project(documents()), circle=ITS_CIRCLE)
    assert factor(project(content), circle=ITS_CIRCLE) == pytest.approx(whole, rel=0.002)


def test_a_search_in_a_surveyed_slope_ends_near_d_stabilitys(shared):
    """D-Stability stored 1.086 for this grid. Slivers a decimetre thick have factors below 0.7."""
    given = {"stix": {"path": public(shared, "dstability/bbf.stix"), "search_again": True}}
    assert factor(given) == pytest.approx(1.086, rel=0.01)


@pytest.mark.parametrize(("model_factor", "highest_class"), [(None, "III"), (1.0, "IV")])
def test_a_files_uplift_van_surface_keeps_its_model_factor_beside_bishop(shared, model_factor, highest_class):
    """D-Stability stored 1.143. Class IV needs 0.95 × 1.2 × 1.05 = 1.197 by Uplift-Van, and 1.14 with a factor of 1."""
    given = {"stix": {"path": public(shared, "dstability/RW005_017_38005_1D2.stix")}}
    output = calculate(given, method="bishop", model_factor=model_factor)
    assert output["design"]["highest_class"] == highest_class


def test_daily_water_a_little_under_the_polders_does_not_turn_a_project(shared):
    """The river lies on the left, as the second stage shows. In the first it is 3 cm lower than the polder."""
    output = calculate({"stix": {"path": public(shared, "dstability/RW233_013_38002_1D10.stix"), "stage": 1}})
    assert output["cross_section"]["mirrored"] is False
