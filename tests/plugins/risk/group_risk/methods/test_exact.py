"""The exact curve, against a list of all combinations of floods and against plain Monte Carlo."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from plugins.risk.group_risk.methods import exact
from tests.plugins.risk.group_risk.reference import calculate, column, enumerated, plain_monte_carlo, system

SPREADS = [
    {},
    {"spread": "none"},
    {"spread": "gamma", "gamma_shape": 3},
    {"spread": "generalised_pareto", "pareto_shape": -0.33},
    {"spread": "generalised_pareto", "pareto_shape": 0.2},
]


def random_system(seed, exponents, count=None):
    random = np.random.default_rng(seed)
    count = count or random.integers(2, 7)
    within = float(random.choice([0, 0.3, 0.75, 0.9, 0.99, 1]))
    probabilities, fatalities = 10 ** random.uniform(*exponents, count), 10 ** random.uniform(0, 3, count)
    between, groups = within * float(random.choice([0, 0.5, 1])), random.integers(0, 3, count)
    thresholds = (fatalities.sum() * np.array([0.01, 0.2, 0.6, 0.999])).tolist()
    return system(probabilities, fatalities, within, between, groups, thresholds=thresholds, **SPREADS[seed % 5])


@pytest.mark.parametrize(("correlation", "expected"), [(0, [0.28, 0.1, 0.02]), (1, [0.2, 0.1, 0.1])])
def test_the_two_areas_of_deltares_appendix_f(correlation, expected):
    result = calculate(system([0.1, 0.2], [20, 10], correlation), spread="none", thresholds=[10, 20, 30])
    assert column(result["exceedance"]) == approx(expected)


@pytest.mark.parametrize("seed", range(15))
def test_rare_floods_agree_with_the_list_of_all_combinations(seed):
    given = random_system(seed, (-5, -2))
    assert column(calculate(given)["exceedance"]) == approx(enumerated(given, given["thresholds"]), rel=1e-3, abs=1e-25)


@pytest.mark.parametrize("spread", SPREADS)
def test_the_graded_grid_for_many_areas_loses_nothing_that_matters(spread):
    random = np.random.default_rng(3)
    given = system(10 ** random.uniform(-4, -3, 12), 10 ** random.uniform(0, 5, 12), **spread)
    n = [10, 1e3, 1e4, 1e5]
    assert column(calculate(given, thresholds=n)["exceedance"]) == approx(enumerated(given, n), rel=1e-3)


@pytest.mark.parametrize("seed", range(25))
def test_random_systems_agree_with_plain_monte_carlo(seed):
    given, years = random_system(seed, (-1.7, -0.5)), 200_000
    drawn = plain_monte_carlo(given, years, seed)
    for row in calculate(given)["exceedance"]:
        low, high = stats.binom.interval(1 - 1e-5, years, row["probability"])
        assert low <= np.count_nonzero(drawn >= row["n"]) <= high


@pytest.mark.parametrize("seed", range(15))
def test_the_area_under_the_curve_is_the_pll(seed):
    given = random_system(seed, (-4, -1), count=5 if seed % 5 == 1 else 14)
    result = calculate(given)
    n, probability = column(result["curve"], "n"), column(result["curve"])
    if given.get("spread") == "none":
        area = np.diff(n, prepend=0) @ probability
    else:
        area = n[0] * probability[0] + np.trapezoid(n * probability, np.log(n))
    expected = column(given["areas"], "flood_probability") @ column(given["areas"], "fatalities")
    assert result["pll"] == approx(expected)
    assert area == approx(expected, rel=2e-3)


@pytest.mark.parametrize("spread", SPREADS)
def test_the_c_value_is_the_highest_tangent(spread):
    given = system([1e-2, 1e-3, 1e-4], [100, 300, 1000], 0.5, **spread)
    n = np.unique([*np.geomspace(10, 1e5, 4000), 100, 300, 400, 1000, 1100, 1300, 1400])
    assert calculate(given)["c_value"] == approx((n**2 * enumerated(given, n)).max(), rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_a_contribution_is_the_fall_without_that_area(seed):
    given = random_system(seed, (-4, -2), count=5)
    result, n = calculate(given), given["thresholds"]
    whole = enumerated(given, n)
    for k, area in enumerate(result["areas"]):
        without = enumerated(given | {"areas": given["areas"][:k] + given["areas"][k + 1 :]}, n)
        assert column(area["contributions"], "contribution") / whole == approx(1 - without / whole, abs=1e-3)


def test_contributions_of_many_areas_on_fewer_totals_stay_within_a_percent(monkeypatch):
    random = np.random.default_rng(1)
    given = system(10 ** random.uniform(-4, -3, 60), 10 ** random.uniform(0, 3, 60))

    def contributions():
        return np.array([column(area["contributions"], "contribution") for area in calculate(given)["areas"]])

    thinned = contributions()
    monkeypatch.setattr(exact, "MANY_AREAS", 100)
    assert thinned == approx(contributions(), rel=0.01, abs=0)


def test_fractions_that_add_up_to_a_threshold_reach_it():
    result = calculate(system([0.1, 0.1], [0.1, 0.7], 0), spread="none", thresholds=[0.8])
    assert result["exceedance"][0]["probability"] == approx(0.01)


def test_too_many_totals_are_sampled_and_the_result_says_so():
    given = system([0.05] * 22, np.random.default_rng(0).uniform(1, 100, 22), 0.5)
    result = calculate(given, spread="none", thresholds=[200], samples=50_000)
    assert "so it is sampled" in result["warnings"][0]
    expected = np.mean(plain_monte_carlo(given | {"spread": "none"}, 200_000) >= 200)
    assert result["exceedance"][0]["probability"] == approx(expected, rel=0.03)
