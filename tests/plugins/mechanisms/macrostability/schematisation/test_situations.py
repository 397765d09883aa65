"""A case or a level gives what the same water gives in the model itself. The levees and projects are invented."""

import pytest

from tests.plugins.mechanisms.macrostability.d_stability.test_stix_verdict import PHREATIC_LINE, with_grid, with_layers
from tests.plugins.mechanisms.macrostability.slopes import calculate, drained, factor, refusal
from tests.support.calculating import warns
from tests.support.stix import stix_file


def line_at(level):
    return [[2 * level - 10, level], [2, level / 2], [14, -0.3]]


def heads(head):
    return [{"reference_line": -3, "head": head, "response": 0.5}]


def only_case(phreatic_line, **more):
    return [{"name": "wet", "probability": 1, "phreatic_line": phreatic_line, **more}]


ON_COVER = {
    "surface_line": [[-30, 0], [-10, 0], [-2, 4], [2, 4], [14, 0], [60, 0]],
    "bottom": -12,
    "layers": [drained(18, 6, 28), drained(15, 6, 25, top=0), drained(20, 0, 32, top=-3)],
    "phreatic_line": line_at(3),
    "head_lines": heads(0.3),
}


def test_a_cover_that_lifts_only_in_a_case_is_judged_by_uplift_van():
    in_the_model = calculate(ON_COVER, head_lines=heads(1.2))["design"]

    output = calculate(ON_COVER, phreatic_cases=only_case(line_at(3), head_lines=heads(1.2)))

    assert output["situations"][0]["safety_factor"] == pytest.approx(in_the_model["safety_factor"])
    assert output["design"]["highest_class"] == in_the_model["highest_class"] == "IV"


@pytest.mark.parametrize(("level", "method"), [(3.5, "bishop"), (4, "uplift_van")])
def test_a_cover_that_lifts_only_at_a_level_takes_uplift_van(level, method):
    """The cover weighs 45 kPa, and has an uplift safety of 1.2 under a head of 0.82 m: at a level of 3.64 m."""
    output = calculate(ON_COVER, head_lines=heads(0.5), fragility_levels=[{"level": 3}, {"level": level}])
    assert output["design"]["method"] == method


def test_the_models_heads_follow_the_level_from_the_models_water_in_a_case():
    given = ON_COVER | {"method": "bishop", "phreatic_line": line_at(2), "head_lines": heads(0.5)}
    levels = [{"level": 2}, {"level": 3}]

    output = calculate(given, phreatic_cases=only_case(line_at(3)), fragility_levels=levels)

    expected = factor(given, phreatic_line=line_at(3), head_lines=heads(0.5 + 0.5 * (3 - 2)))
    assert output["situations"][1]["safety_factor"] == pytest.approx(expected, rel=0.002)


def test_heads_of_a_level_cannot_replace_those_of_a_case():
    levels = [{"level": level, "head_lines": heads(0.3)} for level in (2, 3)]
    given = ON_COVER | {"phreatic_cases": only_case(line_at(3), head_lines=heads(1.2)), "fragility_levels": levels}
    assert "would replace those of phreatic_cases" in str(refusal(given))


@pytest.mark.parametrize(("pressure", "is_weaker"), [(0, False), (80, True)])
def test_a_surface_outside_a_files_grid_in_a_case_is_warned_of(tmp_path, pressure, is_weaker):
    loads = [{"from_x": -3, "to_x": 3, "pressure": pressure, "consolidation": 0}]
    cases = [{"name": "crane", "probability": 1, "loads": loads}]
    content = with_grid(left=13)
    output = calculate({"stix": {"path": stix_file(tmp_path, content)}}, traffic_cases=cases)
    assert warns(output, "a clearly weaker surface lies outside") is is_weaker


def test_a_lifted_cover_leaves_a_projects_layers_where_they_are(tmp_path):
    """Where the levee's body ends at the toe, the boundaries of the layers under it jump."""
    body = [(0, 4), (10, 4), (18, 0), (0, 0)]
    cover = [(0, 0), (18, 0), (40, 0), (40, -3), (0, -3)]
    content = with_layers(body, cover, [(0, -3), (40, -3), (40, -6), (0, -6)])
    soils = content["soils.json"]["Soils"]
    light = {f"VolumetricWeight{side}PhreaticLevel": 12 for side in ("Above", "Below")}
    soils.append(soils[0] | light | {"Id": "41", "Name": "Veen"})
    content["soillayers/soillayers.json"]["SoilLayers"][1]["SoilId"] = "41"
    head_lines = [{"reference_line": -2.5, "head": 0.3}]
    typed = {
        "surface_line": [(0, 4), (10, 4), (18, 0), (40, 0)],
        "bottom": -6,
        "layers": [drained(17, 5, 25), drained(12, 5, 25, top=0), drained(17, 5, 25, top=-3)],
        "phreatic_line": PHREATIC_LINE,
        "head_lines": head_lines,
        "loads": [{"from_x": 7, "to_x": 9.5, "pressure": 13}],
    }
    project = {"stix": {"path": stix_file(tmp_path, content)}, "method": "uplift_van"}

    output = calculate(project, phreatic_cases=only_case(PHREATIC_LINE, head_lines=head_lines))

    assert output["situations"][0]["safety_factor"] == pytest.approx(factor(typed), rel=0.005)


def test_a_saturated_outer_slope_is_not_taken_for_high_outside_water():
    saturated = [[-6, 2], [-2, 4], [2, 4], [14, 0]]
    given = ON_COVER | {"method": "bishop", "phreatic_line": line_at(2), "head_lines": []}

    output = calculate(given, phreatic_cases=only_case(saturated), fragility_levels=[{"level": 1.5}, {"level": 2}])

    expected = factor(given, phreatic_line=saturated)
    assert output["situations"][1]["safety_factor"] == pytest.approx(expected, rel=0.002)


def test_a_saturated_foreland_is_not_taken_for_high_outside_water():
    surface = [[-70, -1], [-60, -1], [-58, 0], [-8, 1], [-2, 4], [2, 4], [14, 0], [60, 0]]
    given = ON_COVER | {"surface_line": surface, "method": "bishop", "phreatic_line": surface[2:7], "head_lines": []}
    output = calculate(given, fragility_levels=[{"level": -0.5}, {"level": 0}])
    assert output["situations"][1]["safety_factor"] == pytest.approx(output["design"]["safety_factor"], rel=0.002)


def test_heads_follow_the_level_from_the_open_water_at_a_saturated_levee():
    given = ON_COVER | {"method": "bishop", "phreatic_line": [[-6, 2], [-2, 4], [2, 4], [14, 0]]}
    output = calculate(given, fragility_levels=[{"level": 1.5}, {"level": 2}])
    assert output["situations"][1]["safety_factor"] == pytest.approx(output["design"]["safety_factor"], rel=0.002)


# A levee, and behind it an old bank above a deeper polder. Under the model's own water the bank is the weaker.
BEHIND_THE_LEVEE = [[12, -0.3], [34, -0.5], [47, -3.2]]
TWO_RIDGES = {
    "surface_line": [[-30, 0], [-10, 0], [-2, 4], [2, 4], [12, 0], [30, 0], [34, 2.5], [37, 2.5], [46, -3], [80, -3]],
    "bottom": -12,
    "layers": [drained(18, 3, 25), drained(15, 7, 22, top=0)],
    "phreatic_line": [[-6, 2], [2, 1], *BEHIND_THE_LEVEE],
    "method": "bishop",
}


def test_a_level_stands_against_the_first_ridge_if_a_later_one_is_weaker():
    wet = [[-6, 2], [-2, 3.9], [2, 3.9], [12, -0.1], *BEHIND_THE_LEVEE[1:]]

    output = calculate(TWO_RIDGES, phreatic_cases=only_case(wet), fragility_levels=[{"level": 1.5}, {"level": 2}])

    assert output["design"]["entry_x"] > 30
    expected = factor(TWO_RIDGES, phreatic_line=wet)
    assert output["situations"][1]["safety_factor"] == pytest.approx(expected, rel=0.002)


def test_a_case_lifts_the_cover_behind_the_first_ridge_if_a_later_one_is_weaker():
    aquifer = [[20, -2], [30, -9]]
    layers = [drained(18, 6, 28), drained(13, 7, 22, top=0), drained(20, 0, 32, top=aquifer)]
    given = TWO_RIDGES | {"layers": layers, "method": "uplift_van"}
    head_lines = [{"reference_line": aquifer, "head": [[20, 0.5], [40, -3]]}]

    output = calculate(given, phreatic_cases=only_case(given["phreatic_line"], head_lines=head_lines))

    assert output["situations"][0]["safety_factor"] == pytest.approx(factor(given, head_lines=head_lines))


# At daily water the foreland is dry, and a wide embankment behind the levee is the weaker of the two.
DRY_FORELAND = {
    "surface_line": [[-30, 0], [-10, 0], [-2, 4], [2, 4], [10, 0], [25, 0], [33, 4.6], [45, 4.6], [54, 0], [90, 0]],
    "bottom": -12,
    "layers": [drained(18, 2, 25), drained(15, 7, 22, top=0)],
    "phreatic_line": [[-10, -0.2], [2, 0.5], [11, -0.3]],
    "method": "bishop",
    "water_levels": {"distribution": "gumbel", "location": 1.9, "scale": 0.25},
}


def test_high_water_also_stands_against_a_levee_with_a_dry_foreland():
    output = calculate(DRY_FORELAND)

    levee_alone = calculate(DRY_FORELAND, surface_line=DRY_FORELAND["surface_line"][:6])
    assert output["design"]["entry_x"] > 33
    assert output["design"]["highest_class"] == levee_alone["design"]["highest_class"] == "IV"


def test_the_situations_are_those_of_the_ridge_that_governs():
    output = calculate(DRY_FORELAND)

    levee_alone = calculate(DRY_FORELAND, surface_line=DRY_FORELAND["surface_line"][:6])
    expected = levee_alone["situations"][-2]["safety_factor"]
    assert output["situations"][-2]["safety_factor"] == pytest.approx(expected, rel=0.002)


# At daily water the river stands against a summer dike, and the flood plain is dry.
WINTER_DIKE = [[-14, 0], [-2, 5], [2, 5], [12.5, 0], [50, 0]]
SUMMER_DIKE = {
    "surface_line": [[-90, -2], [-70, -2], [-58, 3], [-56, 3], [-50.5, 0], *WINTER_DIKE],
    "bottom": -12,
    "layers": [drained(18, 2, 23), drained(15, 5, 20, top=0)],
    "phreatic_line": [[-64, 0.5], [-50.5, -0.3], [-14, -0.3], [0, 1], [12.5, -0.3]],
    "method": "bishop",
}


def test_a_case_above_a_summer_dike_loads_the_levee_behind_it():
    flood = [[-4.4, 4], [2, 3], [12.5, -0.1]]
    output = calculate(SUMMER_DIKE, phreatic_cases=only_case(flood))
    expected = factor(SUMMER_DIKE, surface_line=[[-40, 0], *WINTER_DIKE], phreatic_line=flood)
    assert output["situations"][0]["safety_factor"] == pytest.approx(expected, rel=0.002)


def test_a_level_above_a_summer_dike_raises_the_line_from_the_flood_plains_groundwater():
    levels = [{"level": 3.5}, {"level": 4}]
    output = calculate(SUMMER_DIKE, fragility_levels=levels)

    line = SUMMER_DIKE["phreatic_line"][2:]
    alone = calculate(SUMMER_DIKE, surface_line=[[-40, 0], *WINTER_DIKE], phreatic_line=line, fragility_levels=levels)
    expected = alone["situations"][1]["safety_factor"]
    assert output["situations"][1]["safety_factor"] == pytest.approx(expected, rel=0.002)


def test_a_level_that_a_summer_dike_held_proves_little_of_the_levee_behind_it():
    cohesion = {"distribution": "lognormal", "mean": 3, "sd": 1.2}
    layers = [drained(18, cohesion, 22), drained(15, 7, 22, top=0)]
    levels = [{"level": 1}, {"level": 2.8}, {"level": 2.95}, {"level": 3.5}]

    output = calculate(SUMMER_DIKE, layers=layers, fragility_levels=levels, survived_level=2.8)

    in_flood = output["fragility_curve"][-1]
    assert in_flood["proven_probability"] > 0.8 * in_flood["probability"]


FLOODS = {"distribution": "gumbel", "location": 2.0, "scale": 0.28}


def test_a_higher_embankment_in_the_polder_does_not_hide_the_levee_behind_a_summer_dike():
    embankment = [[120, 0], [140, 5.5], [152, 5.5], [176, 0], [200, 0]]
    surface_line = [*SUMMER_DIKE["surface_line"], *embankment]

    output = calculate(SUMMER_DIKE, surface_line=surface_line, water_levels=FLOODS)

    without_embankment = calculate(SUMMER_DIKE, water_levels=FLOODS)
    expected = [each["safety_factor"] for each in without_embankment["situations"]]
    assert [each["safety_factor"] for each in output["situations"]] == pytest.approx(expected, rel=0.002)


def test_a_cover_that_lifts_only_above_a_summer_dike_is_judged_by_uplift_van():
    layers = [*SUMMER_DIKE["layers"], drained(20, 0, 32, top=-3.5)]
    head_lines = [{"reference_line": -3.5, "head": -0.3, "response": 0.35}]

    output = calculate(SUMMER_DIKE, layers=layers, head_lines=head_lines, water_levels=FLOODS, method=None)

    assert output["design"]["method"] == "uplift_van"


def test_a_level_above_a_weak_summer_dike_stands_against_the_levee_behind_it():
    steep = [[-90, -2], [-70, -2], [-58, 3], [-56, 3], [-52, 0], *WINTER_DIKE]
    levels = [{"level": 3.5}, {"level": 4}]

    output = calculate(SUMMER_DIKE, surface_line=steep, fragility_levels=levels)

    expected = calculate(SUMMER_DIKE, fragility_levels=levels)["situations"][1]["safety_factor"]
    assert output["situations"][1]["safety_factor"] == pytest.approx(expected, rel=0.002)


def test_a_levee_is_checked_up_to_its_crest_with_a_higher_and_weaker_ridge_behind_it():
    levee = [[-30, 0], [-10, 0], [-2, 4], [2, 4], [10.4, 0]]
    section = {
        "surface_line": [*levee, [30, 0], [39.4, 4.7], [47.4, 4.7], [56.8, 0], [100, 0]],
        "bottom": -12,
        "layers": [drained(18, 4, 28), drained(15, 6, 24, top=0)],
        "phreatic_line": [[-8, 1], [2, 0.3], [12, -0.3]],
        "water_levels": {"distribution": "gumbel", "location": 1.95, "scale": 0.3},
    }
    only_levee = {"characteristic_points": {"inner_crest": [2, 4]}}
    # Class V just fails at 3.9 m, which comes more often than its norm.
    in_flood = calculate(section, fragility_levels=[{"level": 3}, {"level": 3.9}], **only_levee)["situations"][1]

    output = calculate(section, schematisation_factor=1.001 * in_flood["safety_factor"])

    assert output["design"]["highest_class"] == "IV"


@pytest.mark.parametrize(("cohesion", "head"), [(3, 1.2), (3, 1.5), (6, 1.2), (6, 2)])
def test_the_search_over_a_long_lifted_cover_finds_the_weakest_slide_that_counts(cohesion, head):
    """The slope falls from x = 2 to 14 m. Narrow searches of its upper half, and of short slides, are the peer."""
    layers = [drained(18, cohesion, 28), *ON_COVER["layers"][1:]]
    section = ON_COVER | {"layers": layers, "head_lines": heads(head)}
    parts = [{"entry_to_x": 4}, {"entry_from_x": 4, "entry_to_x": 7.9}, {"entry_from_x": 8.1, "exit_to_x": 39}]

    found = calculate(section)["design"]["safety_factor"]

    lowest = min(calculate(section, search=part)["design"]["safety_factor"] for part in parts)
    assert found == pytest.approx(lowest, rel=0.02)


def test_the_long_slides_from_the_toe_that_are_left_out_are_named_and_can_be_seen():
    whole_slope = calculate(ON_COVER, head_lines=heads(1.2))
    lower_half = calculate(ON_COVER, head_lines=heads(1.2), search={"entry_from_x": 8.1})

    assert warns(whole_slope, "lower half of the slope are left out")
    assert not warns(lower_half, "lower half of the slope are left out")
    assert lower_half["design"]["safety_factor"] < whole_slope["design"]["safety_factor"]
    assert lower_half["design"]["exit_x"] > 39


def test_the_search_finds_a_slide_that_comes_out_in_the_far_bank_of_a_distant_ditch():
    """The levee is invented. A narrow search of that bank is the peer."""
    ditch = [[44.35, 0], [46.35, -1.19], [48.35, -1.19], [50.35, 0]]
    clay = {"shear_strength_ratio": 0.38, "strength_exponent": 0.85, "pop": 22.2}
    cover = {"unit_weight": 14.35, "top": 0, "strength": clay}
    section = {
        "surface_line": [[-40, 0], [-9.675, 0], [-4, 2.27], [0, 2.27], [6.47, 0], *ditch, [130, 0]],
        "bottom": -11,
        "layers": [drained(18, 4.26, 28.97), cover, drained(20, 0, 32, top=-1.81)],
        "phreatic_line": [[-6.5, 1.27], [0, 1.135], [6.47, -0.3]],
        "head_lines": [{"reference_line": -1.81, "head": 0.766}],
        "method": "uplift_van",
    }
    far_bank = {"entry_from_x": 2.7, "entry_to_x": 3.22, "exit_from_x": 48.5, "exit_to_x": 50}

    found = calculate(section)["design"]["safety_factor"]

    assert found == pytest.approx(calculate(section, search=far_bank)["design"]["safety_factor"], rel=0.005)
