"""The plugins on norms, and the sensitivity analysis, fill their inputs from the register and from other results."""

import pytest

from tests.support import deliveries
from tests.support.polder import register_polder

COST = {"fixed_cost": 2, "cost_per_metre": 5, "alpha": 8}


def add_scenario(province, area, code, depth, damage_per_cell, length_km):
    layers = {
        name: province.upload(f"{name}.asc", deliveries.ascii_grid(value).encode())["reference"]
        for name, value in (("max_depth", depth), ("damage", damage_per_cell))
    }
    province.post("scenarios", {"area": area, "code": code, "layers": layers, "length_km": length_km})


@pytest.fixture
def polder(api):
    area = register_polder(api.province, "P1")
    add_scenario(api.province, area, "north", 2.0, 1e5, 3)
    add_scenario(api.province, area, "south", 1.0, 3e5, 1)
    api.province.change(f"areas/{area}", ipo_class="III", inputs={"cost": COST})
    api.province.let_jobs_run()
    return area


def test_an_area_needs_no_typing(api, polder):
    lir = api.province.assess("individual_risk", area=polder)["output"]
    optimum = api.province.assess("optimal_safety", {"level_rise": 0.005}, area=polder)["output"]
    norm = api.province.assess("regional_norm", area=polder)["output"]
    acceptable = api.province.assess("acceptable_risk", area=polder)["output"]
    assert norm["class_basis"] == "scenario"
    assert norm["governing_scenario"] == "south"
    assert norm["left_out"] == []
    assert norm["assessed"]["lir"] == pytest.approx(lir["max_lir"])
    assert norm["design_norm"]["optimal_probability"] == optimum["middle_probability"]
    assert optimum["parts"][0]["mean_damage"] == pytest.approx(norm["direct_damage_eur"] / 2 / 1e6)
    assert acceptable["individual"]["probability"] == pytest.approx(1e-4 * 1e-3 / lir["max_lir"])
    assert acceptable["societal"]["fatalities"] == lir["expected_fatalities"]


def test_what_the_user_gives_is_answered_whatever_the_area_adds(api, polder):
    api.province.assess("individual_risk", area=polder)
    norm = api.province.assess("regional_norm", {"direct_damage_eur": 9e6, "max_mortality": 0.5}, area=polder)["output"]
    assert norm["ipo_class"] == "II"
    assert norm["mortality"] == 0.5
    assert api.province.assess("bathtub", {"mortality": 0.5}, area=polder)["output"]["lir"] == pytest.approx(5e-4)


def test_the_national_curve_is_tested_by_reference(api):
    areas = [{"code": "a", "flood_probability": 0.001, "fatalities": 500}]
    national = api.province.assess("group_risk", {"areas": areas})
    curve = {"$from": f"assessments/{national['assessment']}:curve"}
    test = api.province.assess("acceptable_risk", {"fn_curve": curve})["output"]["fn_test"]
    assert test["expected_fatalities"] == pytest.approx(0.5, rel=0.002)


def test_a_result_with_files_is_varied(api, polder):
    lir = api.province.assess("individual_risk", area=polder)
    parameters = {"base": {"$from": f"results/{lir['id']}"}, "outputs": ["max_lir"]}
    parameters["variations"] = [{"path": "evacuation_fraction", "values": [0.5]}]
    parameters["variations"].append({"path": "scenarios[0].max_depth", "values": ["depth.asc"]})
    base, halved, by_path = api.province.assess("sensitivity", parameters)["output"]["variants"]
    assert base["values"] + halved["values"] == pytest.approx([lir["output"]["max_lir"], lir["output"]["max_lir"] / 2])
    assert "a path is not accepted" in by_path["reason"]


def test_sections_are_screened_from_their_survey_and_bounded_together(api, area):
    rules = {"decimation_height": 0.3, "freeboard": 0.3, "crest_width": 1.5, "inner_slope": 3, "seepage_length": 20}
    for code, crest in (("S1", 2.2), ("S2", 1.85)):
        surface = [[-10, 0], [-1.5, crest], [1.5, crest], [12, 0]]
        points = {"outer_toe": surface[0], "inner_toe": surface[-1]}
        inputs = {"surface": surface, "characteristic_points": points, "design_level": 1.5, "profile_screening": rules}
        body = {"area": area["id"], "code": code, "length_m": 100, "ipo_class": "III", "inputs": inputs}
        section = api.waterboard.post("sections", body)["id"]
        assert api.waterboard.assess("profile_screening", section=section)["output"]["evidently_safe"]
    others = {
        "$from": "area:sections",
        "select": {"code": "code", "probabilities": "results.profile_screening.probabilities"},
    }
    both = api.waterboard.assess("profile_screening", {"other_sections": others}, section=section, variant="bounds")
    assert (both["output"]["lower_bound"], both["output"]["upper_bound"]) == pytest.approx((4e-4, 1 - 0.9996 * 0.99996))


@pytest.mark.parametrize(("ipo_class", "met"), [("V", False), (None, True)])
def test_the_norm_follows_a_sections_class_through_the_assembly(api, ipo_class, met):
    area = register_polder(api.province, "P1", neighbourhoods=False)
    results = [{"section": "S1", "mechanism": "overtopping", "probability": 1e-3}]
    sections = [{"code": "S1", "ipo_class": ipo_class, "mechanisms": ["overtopping"]}]
    api.province.assess("assembly", {"results": results, "sections": sections}, area=area)
    norm = api.province.assess("regional_norm", {"direct_damage_eur": 20e6}, area=area)["output"]
    assert norm["assessed"]["met"] is met
