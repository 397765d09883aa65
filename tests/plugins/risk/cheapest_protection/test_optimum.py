"""The search, against brute force and closed forms."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri

from plugins.risk.cheapest_protection import search
from plugins.risk.cheapest_protection.plugin import plugin
from plugins.sdk import run
from tests.plugins.risk.group_risk.national import netherlands, table
from tests.plugins.risk.group_risk.reference import calculate, column, system


def random_system(seed, count, correlation, **more):
    random = np.random.default_rng(seed)
    given = system(10 ** random.uniform(-3.4, -2.8, count), 10 ** random.uniform(2.5, 3.3, count), correlation, **more)
    for area in given["areas"]:
        c, b, growth, alpha, lir = random.uniform([10, 40, 0, 3, 1e-6], [200, 200, 1, 6, 1.3e-5]).tolist()
        area |= {"max_lir": lir, "cost": {"fixed_cost": c, "cost_per_metre": b, "cost_growth": growth, "alpha": alpha}}
    return given


def cheapest(given, **more):
    return run(plugin, given | {"curve_points": 0} | more).output


def without_costs(given, probabilities=None):
    areas = [{name: area[name] for name in area.keys() - {"cost", "max_lir"}} for area in given["areas"]]
    if probabilities is not None:
        areas = [area | {"flood_probability": float(p)} for area, p in zip(areas, probabilities, strict=True)]
    return given | {"areas": areas, "contributions": False}


def ladder(area, steps):
    """The flood probabilities that meet the LIR limit, with their costs."""
    cost = area["cost"]
    height = max(math.log(area["max_lir"] / 1e-5), 0) / cost["alpha"] + steps / cost["alpha"]
    price = (cost["fixed_cost"] + cost["cost_per_metre"] * height) * np.exp(cost["cost_growth"] * height)
    return area["flood_probability"] * np.exp(-cost["alpha"] * height), price * (height > 0)


def brute_force(given, target):
    """The lowest cost of 61³ plans for three areas, from all seven combinations of floods. It shares no code."""
    probabilities, prices = zip(*(ladder(area, np.linspace(0, 4, 61)) for area in given["areas"]), strict=True)
    rho, z = given["subsystems"]["s"]["correlation"], np.linspace(-6, 9, 120)
    weight = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    wet = [ndtr((math.sqrt(rho) * z + ndtri(p)[:, None]) / math.sqrt(1 - rho)) for p in probabilities]
    combinations = np.array(list(itertools.product([0, 1], repeat=3))[1:])
    chances = []
    for floods in combinations:
        a, b, c = (w if flood else 1 - w for w, flood in zip(wet, floods, strict=True))
        chances.append((a[:, None] * b * weight) @ c.T)
    chances, totals = np.stack(chances, axis=-1), combinations @ column(given["areas"], "fatalities")
    c_value = np.zeros(chances.shape[:3])
    for n in np.geomspace(2 * totals.min(), 2 * totals.max(), 50):
        c_value = np.maximum(c_value, chances @ (n**2 * np.exp(-n / totals)))
    return sum(np.ix_(*prices))[3 * np.sqrt(c_value) / 100 <= target].min()


@pytest.mark.parametrize(("seed", "correlation", "part"), [(0, 0.9, 0.7), (1, 0.9, 0.35), (2, 0.3, 0.5), (3, 0, 0.8)])
@pytest.mark.parametrize("all_choices_up_to", [0, 5])
def test_no_plan_on_a_fine_grid_is_cheaper(seed, correlation, part, all_choices_up_to, monkeypatch):
    monkeypatch.setattr(search, "ALL_CHOICES_UP_TO", all_choices_up_to)
    given = random_system(seed, 3, correlation)
    target = part * calculate(without_costs(given))["taw_beta"]
    result, lowest = cheapest(given, target_beta=target), brute_force(given, target)
    assert 0.98 * lowest <= result["cost"] <= 1.002 * lowest
    assert calculate(without_costs(given, column(result["areas"], "flood_probability")))["taw_beta"] <= target
    assert column(result["areas"], "max_lir").max() <= 1e-5 * (1 + 1e-9)


@pytest.mark.parametrize(
    "more",
    [
        {"relief": [{"flooded": "a0", "relieved": "a1"}], "samples": 20_000},
        {"subsystems": {"s": {"correlation": 1}}},
        {"spread": "none"},
        {"cumulation": "none"},
    ],
)
def test_other_models_agree_with_a_sweep_of_group_risk(more):
    """For each height of one ring, bisection finds the lowest height of the other that meets the target."""
    given = random_system(5, 2, 0.9) | more
    target = 0.5 * calculate(without_costs(given))["taw_beta"]
    costs = []
    for first, price in zip(*ladder(given["areas"][0], np.linspace(0, 3, 9)), strict=True):
        low, high = -0.001, 4.0
        for _ in range(8):
            second, second_price = ladder(given["areas"][1], np.array(max(middle := (low + high) / 2, 0)))
            if calculate(without_costs(given, [first, second]))["taw_beta"] <= target:
                high = middle
                costs.append(price + second_price)
            else:
                low = middle
    result = cheapest(given, target_beta=target)
    assert 0.95 * min(costs) <= result["cost"] <= 1.005 * min(costs)
    assert result["taw_beta"] <= target


def test_one_area_follows_from_the_closed_form_of_its_c_value():
    cost = {"fixed_cost": 300, "cost_per_metre": 200, "cost_growth": 1, "alpha": 5}
    area = {"code": "a", "flood_probability": 1e-3, "fatalities": 2000, "max_lir": 1e-6, "cost": cost}
    result = cheapest({"areas": [area]}, target_beta=0.3)
    height = math.log(4 * 1e-3 * 2000**2 / math.e**2 / 100) / 5
    assert result["rings"][0]["heightening"] == approx(height, abs=5e-4)
    assert result["cost"] == approx((300 + 200 * height) * math.exp(height), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_moves_find_what_trying_every_choice_of_eight_rings_finds(seed, monkeypatch):
    given = random_system(seed, 8, 0.9)
    target = 0.5 * calculate(without_costs(given))["taw_beta"]
    by_moves = cheapest(given, target_beta=target)["cost"]
    monkeypatch.setattr(search, "ALL_CHOICES_UP_TO", 8)
    assert by_moves == approx(cheapest(given, target_beta=target)["cost"], rel=2e-3)


def test_the_netherlands_with_relief_and_the_costs_of_21_rings():
    given = netherlands(relief=True) | {"samples": 30_000}
    costs = {
        row["ring"]: {
            "ring": row["ring"],
            "fixed_cost": float(row["c"]),
            "cost_per_metre": 100 * float(row["b"]),
            "cost_growth": 100 * float(row["lambda"]),
            "alpha": 100 * float(row["alpha"]),
        }
        for row in table("cost_benefit_parameters.csv")
    }
    for area, row in zip(given["areas"], table("dike_ring_parts.csv"), strict=True):
        area |= {"cost": costs.get(area["code"].split("-")[0]), "max_lir": row["max_lir_ref1"]}
    result = cheapest(given, target_beta=1.2)
    again = calculate(without_costs(given, column(result["areas"], "flood_probability")))
    assert 1.197 < again["taw_beta"] == approx(result["taw_beta"]) and result["taw_beta"] <= 1.2
    above = [area["code"] for area in result["areas"] if not area["meets_lir_limit"]]
    assert above == ["14-3", "17-1", "18-1", "30-1", "65-1"]
    binding = {area["code"]: area["binding"] for area in result["areas"]}
    assert [binding[code] for code in ("15-1", "48-1", "48-2", "14-3")] == ["group_risk", "lir", "same_ring", "fixed"]
