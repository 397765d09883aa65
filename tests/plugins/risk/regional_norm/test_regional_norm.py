import math

import pytest
from scipy.stats import norm

from tests.support import calculating
from tests.support.calculating import warns
from tests.validation.regional_norm_tables import CLASSES, URBAN_RIVER


def calculate(given, **changes):
    return calculating.calculate("regional_norm", given, **changes)


def test_the_urban_river_pilot_of_2024():
    result = calculate(URBAN_RIVER)
    assert result["ipo_class"] == "V"
    assert result["governing"] == "damage"
    assert result["flood_probability"] == pytest.approx(1 / 750)
    assert result["lir"] == pytest.approx(6.1e-6, rel=0.01)
    assert result["lir_allowable_flood_probability"] == pytest.approx(1 / 457, rel=0.01)
    assert result["lir_allowable_exceedance_frequency"] == pytest.approx(1 / 90, rel=0.03)
    assert result["group_risk_margin"] == pytest.approx((100 / 3) ** 2 / (36**2 / 150))
    assert warns(result, "more lenient than class V")


@pytest.mark.parametrize(
    ("millions", "name"), [(0, "I"), (7.99, "I"), (8, "II"), (25, "III"), (60, "III"), (80, "IV"), (250, "V")]
)
def test_classes_as_in_tables_2_1_with_a_boundary_in_the_stricter(millions, name):
    result = calculate({"direct_damage_eur": millions * 1e6})
    assert result["ipo_class"] == result["required_class"] == name
    assert result["allowable_flood_probability"] == pytest.approx(CLASSES[name][0], rel=0.01)
    assert result["target_beta"] == pytest.approx(CLASSES[name][1], abs=0.006)
    assert len(result["left_out"]) == 3


@pytest.mark.parametrize(
    ("more", "governing", "required", "needed"),
    [
        ({"max_mortality": 0.01}, "lir", 1e-3, "IV"),
        ({"max_mortality": 0.01, "evacuation_fraction": 0.75}, "lir", 4e-3, "III"),
        ({"max_mortality": 0.01, "other_lir": 9e-6}, "lir", 1e-4, None),
        ({"max_mortality": 0.01, "other_lir": 2e-5}, "lir", 0, None),
        ({"max_lir": 1e-6, "lir_flood_probability": 1e-4, "evacuation_fraction": 0.5}, "lir", 1e-3, "IV"),
        ({"fatalities": 100, "group_risk_share": 0.009}, "group_risk", 1e-3, "IV"),
        ({"fatalities": 0, "max_mortality": 0}, "damage", 0.2 / 30, "II"),
    ],
)
def test_the_strictest_criterion_governs(more, governing, required, needed):
    result = calculate({"direct_damage_eur": 10e6}, **more)
    assert result["ipo_class"] == "II"
    assert result["governing"] == governing
    assert result["required_class"] == needed
    assert result["required_flood_probability"] == pytest.approx(required)


def test_the_design_norm_is_van_dantzigs_optimum_but_never_more_lenient():
    economic = {"cost_per_metre": 5e6, "net_discount_rate": 0.02, "decimation_height": 0.1 * math.log(10)}
    design = calculate({"direct_damage_eur": 50e6, "economic": economic, "optimal_probability": 0.5})["design_norm"]
    assert design["flood_probability"] == pytest.approx(2e-4)
    assert design["rejection_limit_ratio"] == pytest.approx(10)
    lenient = calculate({"direct_damage_eur": 50e6, "optimal_probability": 0.01})["design_norm"]
    assert lenient["flood_probability"] == pytest.approx(2e-3)


def test_the_eurocode_is_compared_over_both_periods_with_its_caveat():
    result = calculate({"ipo_class": "III"})
    assert [row["stricter"] for row in result["eurocode"]] == [True] * 3
    assert result["eurocode"][0]["ipo_beta_50_years"] == pytest.approx(norm.ppf(0.998**50))
    assert warns(result, "requirement for new work")
    assert [row["stricter"] for row in calculate({"exceedance_frequency": 5e-6})["eurocode"]] == [False, False, True]


def test_the_worst_scenario_at_design_load_gives_the_class_unless_one_has_no_damage():
    scenarios = [{"name": "a", "damage_eur": 9e6}, {"name": "b", "damage_eur": 30e6}]
    scenarios.append({"name": "c", "damage_eur": 1e9, "load": "above_design"})
    result = calculate({"scenarios": scenarios, "ipo_class": "II"})
    assert result["ipo_class"] == "III"
    assert result["governing_scenario"] == "b"
    assert warns(result, "more lenient")
    gap = calculate({"scenarios": [*scenarios, {"name": "d"}], "ipo_class": "IV"})
    assert gap["class_basis"] == "in_force"
    assert warns(gap, "these have none: d")


def test_an_assessed_probability_is_tested_and_changes_nothing_else():
    result = calculate(URBAN_RIVER, assessed_flood_probability="1/100")
    assert result["assessed"]["met"] is False
    assert result["assessed"]["lir"] == pytest.approx(4.6e-5)
    assert result | {"assessed": None} == calculate(URBAN_RIVER)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "direct_damage_eur"),
        ({"direct_damage_eur": -1}, "direct_damage_eur"),
        ({"exceedance_frequency": 150}, 'write "1/150"'),
        ({"exceedance_frequency": 0}, "norm of 0"),
    ],
)
def test_bad_input_is_refused_by_name(given, words):
    assert words in calculating.refusal("regional_norm", given)


def test_a_damage_in_millions_is_flagged():
    assert warns(calculate({"direct_damage_eur": 820}), "number of millions")
