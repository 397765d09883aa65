"""Relief, full matrices and sub-scenarios."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.plugins.risk.group_risk.reference import calculate, column, enumerated, plain_monte_carlo, system

MATRIX = [[1, 0.8, -0.3, 0.1], [0.8, 1, 0, 0.4], [-0.3, 0, 1, 0.5], [0.1, 0.4, 0.5, 1]]


def rule(flooded, relieved, probability=1):
    return {"flooded": f"a{flooded}", "relieved": f"a{relieved}", "probability": probability}


def with_relief(order):
    rules = [rule(0, 1), rule(1, 2, 0.5), rule(2, 0, 0.5), rule(1, 3)]
    given = system([0.05, 0.1, 0.02, 0.08], [100, 30, 400, 60], 0.8, 0.4, [0, 0, 1, 1])
    return given | {"relief": rules, "relief_order": order, "thresholds": [20, 150, 450], "samples": 100_000}


def assert_agrees_with_monte_carlo(given, years=400_000):
    drawn = plain_monte_carlo(given, years)
    result = calculate(given)
    for row in result["exceedance"]:
        counted = np.mean(drawn >= row["n"])
        assert row["probability"] == approx(counted, abs=4 * np.hypot(row["standard_error"], np.sqrt(counted / years)))
    assert result["pll"] == approx(drawn.mean(), rel=0.03)


def test_listed_relief_is_deltares_appendix_f():
    given = system([0.1, 0.2], [20, 10], 0, relief=[rule(1, 0, 0.5)], relief_order="listed")
    result = calculate(given, spread="none", thresholds=[10, 20, 30])
    assert column(result["exceedance"]) == approx([0.28, 0.09, 0.01], rel=0.015)
    assert column(result["areas"], "probability_after_relief") == approx([0.09, 0.2], rel=0.01)


@pytest.mark.parametrize("order", ["first_to_fail", "listed"])
def test_relief_agrees_with_plain_monte_carlo(order):
    assert_agrees_with_monte_carlo(with_relief(order))


@pytest.mark.parametrize("order", ["first_to_fail", "listed"])
def test_a_contribution_counts_the_relief_that_an_area_gives(order):
    given = with_relief(order)
    result = calculate(given)
    held = given | {"areas": [given["areas"][0] | {"flood_probability": 0}, *given["areas"][1:]]}
    fall = column(result["exceedance"]) - column(calculate(held)["exceedance"])
    assert column(result["areas"][0]["contributions"], "contribution") == approx(fall, abs=1e-3)


def test_a_full_matrix_agrees_with_plain_monte_carlo():
    given = with_relief("listed") | {"relief": [], "subsystems": {"s": {"correlation_matrix": MATRIX}}}
    assert_agrees_with_monte_carlo(given)
    reverse = {"correlation_matrix": np.flip(MATRIX).tolist(), "matrix_areas": ["a3", "a2", "a1", "a0"]}
    forward = {"correlation_matrix": MATRIX, "matrix_areas": ["a0", "a1", "a2", "a3"]}
    assert calculate(given, subsystems={"s": reverse}) == calculate(given, subsystems={"s": forward})


def test_the_standard_error_is_the_scatter_between_seeds_around_the_exact_answer():
    grouped = system([1e-4, 1e-3, 2e-4], [3000, 200, 900], 0.9, 0.5, [0, 0, 1])
    matrix = {"s": {"correlation_matrix": [[1, 0.9, 0.5], [0.9, 1, 0.5], [0.5, 0.5, 1]]}}
    rows = [
        calculate(grouped, seed, subsystems=matrix, thresholds=[1e4], samples=2000)["exceedance"][0]
        for seed in range(60)
    ]
    errors = (column(rows) - enumerated(grouped, [1e4])) / column(rows, "standard_error")
    assert abs(errors.mean()) < 0.4
    assert 0.75 < errors.std() < 1.25


def test_the_seed_fixes_the_answer():
    given = with_relief("listed") | {"samples": 2000}
    assert calculate(given, 5) == calculate(given, 5)
    assert calculate(given, 5) != calculate(given, 6)


def test_influence_coefficients_give_the_matrix_of_deltares_appendix_d():
    given = system([1e-3] * 3, [10] * 3, samples=2000)
    for area, (river, strength) in zip(given["areas"], [(0.8, 0.6), (0.6, 0.8), (1, 0)], strict=True):
        area["influence"] = [{"variable": "river", "alpha": river}, {"variable": "strength", "alpha": strength}]
    variables = [{"name": "river", "correlation": 0.9}, {"name": "strength", "correlation": 0}]
    matrix = calculate(given, subsystems={"s": {"variables": variables}})["subsystems"][0]["correlation_matrix"]
    assert np.array(matrix) == approx(np.array([[1, 0.432, 0.72], [0.432, 1, 0.54], [0.72, 0.54, 1]]))


def scenario_area(code):
    return {
        "code": code,
        "subsystem": "s",
        "flood_probability": 1e-3,
        "breaches": [{"probability": 0.75, "fatalities": 100}, {"probability": 0.25, "fatalities": 1000}],
        "evacuation": [{"probability": 0.4, "fraction": 0}, {"probability": 0.6, "fraction": 0.9}],
    }


def test_breach_and_evacuation_scenarios_multiply():
    result = calculate({"areas": [scenario_area("a")]}, spread="none", thresholds=[10, 100, 1000])
    assert column(result["exceedance"]) == approx([1e-3, 0.55e-3, 0.1e-3])
    assert result["areas"][0]["fatalities"] == approx(325 * 0.46)


def test_uncertain_mortality_is_a_lognormal_factor_that_keeps_the_mean():
    result = calculate({"areas": [scenario_area("a")]}, spread="none", mortality_factor=2, thresholds=[500])
    factor = stats.lognorm(np.log(2), scale=np.exp(-(np.log(2) ** 2) / 2))
    expected = 1e-3 * factor.sf(500 / np.array([10, 100, 1000])) @ [0.45, 0.45, 0.1]
    assert result["exceedance"][0]["probability"] == approx(expected)


@pytest.mark.parametrize(("shared", "both_fail"), [(True, 0.4), (False, 0.16)])
def test_evacuation_fails_together_or_apart(shared, both_fail):
    given = {"areas": [scenario_area("a"), scenario_area("b")], "subsystems": {"s": {"correlation": 1}}}
    row = calculate(given, spread="none", shared_evacuation=shared, thresholds=[2000], samples=200_000)["exceedance"][0]
    assert row["probability"] == approx(1e-3 * 0.25**2 * both_fail, abs=4 * row["standard_error"])
    assert row["standard_error"] < 0.03 * row["probability"]
