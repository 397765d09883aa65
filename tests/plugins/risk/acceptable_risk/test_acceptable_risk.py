import math

import numpy as np
import pytest

from tests.support import calculating
from tests.support.calculating import warns
from tests.validation.acceptable_risk_tables import central_holland, everywhere, whitstable


def calculate(given, **changes):
    return calculating.calculate("acceptable_risk", given, **changes)


@pytest.mark.parametrize(
    ("life", "height", "probability"), [(0, 5.83, 8.2e-6), (1e5, 5.89, 6.8e-6), (1e6, 6.19, 2.7e-6)]
)
def test_central_holland_as_in_taw_1985(life, height, probability):
    result = calculate(central_holland(life))
    assert result["economic"]["height"] == pytest.approx(height, abs=0.01)
    assert result["economic"]["probability"] == pytest.approx(probability, rel=0.02)
    assert result["economic"]["worthwhile"]
    assert result["societal"]["probability"] == pytest.approx(4.5e-9, rel=0.02)
    assert result["individual"]["probability"] == pytest.approx(1e-3)
    assert result["governing"] == "societal"
    assert result["probability"] == result["societal"]["probability"]


def test_the_economy_governs_whitstable_as_in_taw_1985():
    result = calculate(whitstable(1e6))
    assert result["governing"] == "economic"
    assert result["probability"] == pytest.approx(2e-4)
    assert result["societal"]["few_locations_limit"] == pytest.approx(4.5e-3, rel=0.02)


def test_car_traffic_as_in_taw_1985():
    assert calculate(everywhere(10))["societal"]["probability"] == pytest.approx(2.26e-4, rel=0.01)


@pytest.mark.parametrize(("deaths", "locations"), [(500, 1), (1e4, 40), (1e9, 1), (1e6, 1e6)])
def test_the_societal_probability_just_meets_the_criterion(deaths, locations):
    societal = calculate({"fatalities": deaths, "locations": locations, "aversion": 2})["societal"]
    p = societal["probability"]
    assert p * deaths + 2 * math.sqrt(locations * p) * deaths / locations == pytest.approx(100, rel=1e-12)
    assert p <= min(societal["many_locations_limit"], societal["few_locations_limit"])


def test_the_optimal_height_is_the_cheapest_of_all():
    heights = np.arange(3.25, 9, 0.0005)
    costs = 110e6 + 40.1e6 * (heights - 3.25) + 24.2e9 * np.exp(-(heights - 1.96) / 0.33) / 0.015
    economic = calculate(central_holland())["economic"]
    assert economic["height"] == pytest.approx(heights[costs.argmin()], abs=0.001)
    assert economic["total_cost"] == pytest.approx(costs.min())


@pytest.mark.parametrize(("present", "heightening"), [(5.5, 0.325), (9, 0)])
def test_raising_does_not_pay_near_or_above_the_optimum(present, heightening):
    economic = calculate(central_holland(current_height=present))["economic"]
    assert economic["worthwhile"] is False
    assert economic["heightening"] == pytest.approx(heightening, abs=0.005)


def test_no_victims_and_no_damage_ask_for_nothing():
    result = calculate(central_holland(damage=0), mortality=0)
    assert [result[name]["probability"] for name in ("individual", "societal", "economic")] == [1, 1, 1]


@pytest.mark.parametrize(("spread", "square_over_mean"), [("exponential", 2), ("none", 1)])
def test_the_moments_of_a_computed_fn_curve_are_the_analytical_ones(spread, square_over_mean):
    area = {"code": "a", "flood_probability": 1e-3, "fatalities": 2000}
    curve = calculating.calculate("group_risk", {"areas": [area], "spread": spread})["curve"]
    result = calculate({"fn_curve": curve})
    deviation = math.sqrt(1e-3 * square_over_mean * 2000**2 - 2**2)
    assert result["fn_test"]["expected_fatalities"] == pytest.approx(2, rel=0.002)
    assert result["fn_test"]["policy_factor_needed"] == pytest.approx((2 + 3 * deviation) / 100, rel=0.002)
    assert result["fn_test"]["met"] is False
    assert result["warnings"] == []


def test_listed_events_are_steps_and_a_cut_curve_is_flagged():
    curve = [{"n": 100, "probability": 0.001}, {"n": 10, "probability": 0.011}]
    test = calculate({"fn_curve": curve, "fn_shape": "steps"})["fn_test"]
    assert test["expected_fatalities"] == pytest.approx(0.2)
    assert test["met"] is True
    assert test["standard_deviation"] == pytest.approx(math.sqrt(0.01 * 100 + 0.001 * 1e4 - 0.04))
    assert warns(calculate({"fn_curve": curve}), "stops at n = 100")


def test_what_is_given_goes_before_what_the_portal_adds():
    added = {"fatalities": 3, "max_lir": 1e-6, "lir_flood_probability": 1e-3, "flood_probability": 1e-4}
    added["scenarios"] = [{"name": "a", "damage_eur": 1}]
    assert calculate(central_holland(), **added)["economic"]["loss"] == 24.2e9
    assert calculate(central_holland(), **added)["probability"] == calculate(central_holland())["probability"]
    assert calculate(added)["individual"]["mortality"] == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "nothing to compute"),
        ({"people": 10}, "mortality: give it with people"),
        ({"max_lir": 1e-5}, "lir_flood_probability"),
        ({"max_lir": 1e-2, "flood_probability": 1e-3}, "max_lir: it is above"),
        (central_holland(net_discount_rate=1.5), "economic.net_discount_rate"),
        (central_holland(damage=None), "economic.damage"),
        (central_holland(level_location=None), "economic.level_location"),
        ({"economic": central_holland(1e6)["economic"]}, "economic.value_of_life"),
        ({"fn_curve": [{"n": 1, "probability": 0.001}, {"n": 2, "probability": 0.01}]}, "fn_curve: it rises"),
    ],
)
def test_bad_input_is_refused_by_name(given, words):
    assert words in calculating.refusal("acceptable_risk", given)
