"""Other ways to give an area, and the questions beside the curve."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtri

from tests.plugins.risk.group_risk.national import netherlands
from tests.plugins.risk.group_risk.reference import calculate, column, correlation_matrix, system


@pytest.mark.parametrize(
    ("water_system", "size", "conversion", "factor"),
    [("sea", "large", "mean", 2), ("upper_rivers", "small", "mean", 3), ("lakes", "large", "high", 9.5)],
)
def test_a_norm_frequency_converts_by_deltares_table_2_1(water_system, size, conversion, factor):
    area = {"code": "a", "norm_frequency": "1/4000", "water_system": water_system, "ring_size": size, "fatalities": 1}
    assert calculate({"areas": [area]}, norm_conversion=conversion)["pll"] == approx(factor / 4000)


def test_a_cascade_adds_fatalities_to_the_area_that_causes_it():
    with_cascade = calculate(system([1e-3, 1e-4], [10, 200]), cascades=[{"flooded": "a0", "fatalities": 90}])
    assert with_cascade == calculate(system([1e-3, 1e-4], [100, 200]))


def test_the_curve_without_cumulation_adds_the_areas_own_curves():
    result = calculate(system([1e-3, 1e-4], [100, 200]), thresholds=[300])
    expected = 1e-3 * math.exp(-3) + 1e-4 * math.exp(-1.5)
    assert result["without_cumulation"]["exceedance"][0]["probability"] == approx(expected)


def test_orientation_lines_tell_whether_the_curve_stays_below():
    result = calculate(system([1 / 2000], [2026]), policy_factors=[0.5, 2])
    assert result["taw_beta"] == approx(1, rel=1e-3)
    assert column(result["orientation_lines"], "c_value") == approx([277.8, 4444], rel=1e-3)
    assert column(result["orientation_lines"], "met").tolist() == [False, True]


@pytest.mark.parametrize("as_matrix", [False, True])
@pytest.mark.parametrize(("flooded", "dry"), [([0, 1], []), ([0, 1, 2], []), ([0, 2], [1])])
def test_a_combination_agrees_with_scipys_multivariate_normal(flooded, dry, as_matrix):
    given = system([0.01, 0.005, 0.02], [10, 20, 40], 0.9, 0.5, [0, 0, 1])
    named, sign = flooded + dry, np.array([1] * len(flooded) + [-1] * len(dry))
    matrix = correlation_matrix(given)
    limits = sign * ndtri(column(given["areas"], "flood_probability"))[named]
    normal = stats.multivariate_normal(cov=matrix[np.ix_(named, named)] * np.outer(sign, sign), seed=1)
    normal.abseps = 1e-7
    if as_matrix:
        given |= {"subsystems": {"s": {"correlation_matrix": matrix.tolist()}}, "samples": 1000}
    asked = {"flooded": [f"a{k}" for k in flooded], "dry": [f"a{k}" for k in dry]}
    found = calculate(given, combinations=[asked])["combinations"][0]
    expected = normal.cdf(limits)
    assert found["probability"] == approx(expected, rel=0.01 if as_matrix else 1e-3)
    assert found["hohenbichler"] == approx(expected, rel=0.15)
    assert found["fatalities"] == sum([10, 20, 40][k] for k in flooded)


def test_areas_of_different_subsystems_flood_independently():
    areas = [{"code": code, "flood_probability": 0.01, "fatalities": 1} for code in "ab"]
    found = calculate({"areas": areas}, combinations=[{"flooded": ["a", "b"]}])["combinations"][0]
    assert found["probability"] == approx(1e-4)
    assert found["hohenbichler"] == approx(1e-4)


def test_each_way_of_reducing_just_reaches_the_target():
    given = netherlands() | {"contributions": False}
    result = calculate(given, target_betas=[1, 5])
    needed, met = result["reductions"]
    of_subsystem = {row["name"]: row["factor"] for row in needed["subsystems"]}
    for factors in (
        [needed["uniform_factor"]] * 78,
        [of_subsystem[area["subsystem"]] for area in result["areas"]],
        column(needed["areas"], "factor"),
    ):
        reduced = column(result["areas"], "flood_probability") / factors
        areas = [area | {"flood_probability": p} for area, p in zip(given["areas"], reduced.tolist(), strict=True)]
        assert 0.999 < calculate(given, areas=areas)["taw_beta"] <= 1
    assert needed["curve_factor"] == approx(result["taw_beta"] ** 2)
    assert set(column(met["areas"], "factor")) == {1}
