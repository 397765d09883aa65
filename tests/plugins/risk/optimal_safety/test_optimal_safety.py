import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.stats import norm

from tests.support import calculating
from tests.support.calculating import warns
from tests.validation.optimal_safety_tables import PUBLISHED, middle_probabilities, ring

# Exceeded with a probability of 1/100 at 2 m, and ten times less for each 0.5 m.
LEVELS = [{"return_period": 100, "level": 2.0}, {"return_period": 1000, "level": 2.5}]
ALPHA = math.log(10) / 0.5
COSTS = {"fixed_cost": 20, "cost_per_metre": 60, "level_rise": 0.005}


def calculate(given, **changes):
    return calculating.calculate("optimal_safety", given, **changes)


def cost_of(given, years, raises):
    """The objective, written out apart from the plugin."""
    growth, theta = given["alpha"] * given["level_rise"] + 0.02 - 0.04, given["alpha"] - given["zeta"]
    order = np.argsort(years)
    times, raises = np.array([0, *years[order], given["horizon"]]), raises[order]
    heights = np.cumsum([0, *raises])
    risk = given["flood_probability"] * given["damage"] * np.exp(-theta * heights)
    paid = (given["fixed_cost"] + given["cost_per_metre"] * raises) * np.exp(given["cost_growth"] * heights[1:])
    after = risk[-1] * math.exp(growth * times[-1]) / 0.04
    return paid @ np.exp(-0.04 * times[1:-1]) + risk @ np.diff(np.exp(growth * times)) / growth + after


@pytest.mark.parametrize(
    ("given", "total", "year", "height", "middle"),
    [
        (ring("10"), 39.9996, 45.84, 0.5696, 8.6955e-4),
        (ring("15"), 544.981, 0, 0.5594, 4.2562e-4),
        (ring("15", "epsilon"), 555.17, 0, 0.5716, 3.9277e-4),
    ],
)
def test_plans_equal_those_from_an_independent_direct_minimisation(given, total, year, height, middle):
    result = calculate(given)
    assert (result["total_cost"], result["middle_probability"]) == pytest.approx((total, middle), rel=1e-3)
    assert result["heightenings"][0]["year"] == pytest.approx(year, abs=0.1)
    assert result["heightenings"][0]["height"] == pytest.approx(height, abs=0.001)


@pytest.mark.parametrize(
    ("code", "horizon"), [("11", 100), ("16", 60), ("23", 120), ("24", 130), ("45", 20), ("49", 90)]
)
def test_scipy_finds_no_cheaper_plan_with_any_number_of_heightenings(code, horizon):
    given = ring(code) | {"horizon": horizon}
    result = calculate(given)
    years, raises = (np.array([one[name] for one in result["heightenings"]]) for name in ("year", "height"))
    assert cost_of(given, years, raises) == pytest.approx(result["total_cost"], rel=1e-10)
    for count in range(1, 5):
        start = [*np.linspace(0.05, 0.8, count), *[0.6] * count]
        bounds = [(0, 1)] * count + [(0, 4)] * count
        found = minimize(lambda x, n=count: cost_of(given, horizon * x[:n], x[n:]), start, bounds=bounds)
        assert result["total_cost"] <= found.fun * (1 + 1e-9)


def test_each_later_heightening_comes_when_it_earns_its_interest():
    """The first-order condition in time, δ·I = S⁻ − S⁺, holds also where discounting leaves almost nothing."""
    result = calculate(ring("15"), discount_rate=0.08, horizon=500)
    for one in result["heightenings"][1:-1]:
        before, after = (row["expected_damage"] for row in result["course"] if row["year"] == one["year"])
        assert before - after == pytest.approx(0.08 * one["cost"], rel=1e-4)


@pytest.mark.parametrize("code", PUBLISHED)
def test_the_ratios_of_table_3_1_of_eijgenraam_2009(code):
    (base, *others), (our_base, *ours) = PUBLISHED[code][0], middle_probabilities(code)[0]
    # The memorandum's own ratios lie up to 3% from its equations, through the cost per metre.
    assert np.divide(ours, our_base) == pytest.approx(np.divide(others, base), rel=0.04)


@pytest.mark.parametrize(("name", "ratio"), [("zeta", 5.02 / 4.52), ("epsilon", 1), ("mu", 4.52 / 5.02)])
def test_equations_3_5_3_6_and_5_6(name, ratio):
    def per_price(result):
        return result["middle_probability"] * result["heightenings"][0]["height"] / result["heightenings"][0]["cost"]

    simple = ring("15", "constant")
    assert per_price(calculate(simple, **{name: 0.5})) / per_price(calculate(simple)) == pytest.approx(ratio)


def test_overflow_depth_is_epsilon_with_a_negative_zeta():
    simple = ring("15", "constant")
    assert calculate(simple, mu=0.5) == calculate(simple, epsilon=0.5, zeta=-0.5)


def test_later_periods_and_a_chosen_year():
    """With constant costs the plan is periodic, and the mean over a period is δ·π/θ as well."""
    result = calculate(ring("11"), start_year=2020, years=[2020, 2030], horizon=600)
    first, second = result["periods"][:2]
    assert second["middle_expected_damage"] == pytest.approx(first["middle_expected_damage"], rel=0.002)
    now, later = result["years"]
    assert now["middle_probability"] == result["middle_probability"]
    assert later["middle_probability"] == pytest.approx(now["middle_probability"] * math.exp(-0.2))
    assert later["flood_probability"] == pytest.approx(0.00117 * math.exp(3.2 * 0.0032 * 10))


def test_a_dike_that_needs_no_raising():
    result = calculate(ring("10"), damage=0.001, horizon=50)
    assert result["heightenings"] == []
    assert result["middle_probability"] is None
    assert result["total_cost"] == result["cost_without_heightening"]


def test_an_unbreachable_dike_from_curves_has_the_mean_damage_of_equation_5_2():
    damage = [{"level": level, "damage": 500 * math.exp(level - 2.5)} for level in np.linspace(2.5, 8, 500)]
    result = calculate(COSTS, curves={"water_levels": LEVELS, "flood_level": 2.5, "damage": damage})
    same = calculate(COSTS, flood_probability=1e-3, damage=500, alpha=ALPHA, mu=1)
    for name in ("mean_damage", "alpha", "flood_probability", "middle_probability", "total_cost"):
        assert result["parts"][0][name] == pytest.approx(same["parts"][0][name], rel=1e-4)


def test_expected_damage_from_a_fragility_curve_equals_plain_integration():
    fragility = [{"level": level, "probability": norm.cdf(level, 2.6, 0.2)} for level in (2.0, 3.0)]
    damage = [{"level": 2, "damage": 100}, {"level": 3, "damage": 900}]
    result = calculate(COSTS, curves={"water_levels": LEVELS, "fragility": fragility, "damage": damage})

    def flooding(h):
        return 0.01 * ALPHA * math.exp(-ALPHA * (h - 2)) * norm.cdf(h, 2.6, 0.2)

    expected = quad(lambda h: flooding(h) * np.interp(h, [2, 3], [100, 900]), 1, 8, points=[2, 3])[0]
    assert result["flood_probability"] == pytest.approx(quad(flooding, 1, 8)[0], rel=1e-5)
    assert result["expected_damage"] == pytest.approx(expected, rel=1e-5)


def test_independent_parts_are_optimised_apart_and_added():
    apart = [calculate(ring(code)) for code in ("10", "15")]
    result = calculate({"parts": [ring(code) | {"name": code} for code in ("10", "15")], "flood_probability": 0.1})
    for name in ("total_cost", "middle_probability", "flood_probability"):
        assert result[name] == pytest.approx(sum(one[name] for one in apart))
    assert [one["part"] for one in result["heightenings"][:2]] == ["15", "10"]
    assert warns(result, "not used: flood_probability")


def test_damage_from_scenarios_is_their_weighted_mean_in_millions():
    scenarios = [{"name": "a", "damage_eur": 1e9, "length_km": 3}, {"name": "b", "damage_eur": 2e9, "length_km": 1}]
    assert calculate(ring("10"), damage=None, scenarios=scenarios)["parts"][0]["mean_damage"] == pytest.approx(1250)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"zeta": 3, "epsilon": 2.02}, "theta (θ) = alpha − zeta − epsilon"),
        ({"epsilon": 6}, "theta"),
        ({"mu": 6}, "its mean is infinite"),
        ({"discount_rate": 4}, "0.04 for 4%"),
        ({"discount_rate": 0}, "discount_rate"),
        ({"level_rise": 0.76}, "metres a year"),
        ({"flood_probability": 0}, "nothing to optimise"),
        ({"damage": None}, "damage: this field is required"),
        ({"years": [2050]}, "start_year"),
        ({"parts": [{"name": "a"}]}, "parts[0].flood_probability"),
        ({"alpha": 0.0502, "zeta": 0, "cost_growth": 0, "cost_per_metre": 1.1}, "heights are in metres"),
        ({"alpha": 100, "level_rise": 0.1}, "horizon"),
    ],
)
def test_bad_input_is_refused_with_the_reason(changes, words):
    assert words in calculating.refusal("optimal_safety", ring("15"), **changes)
