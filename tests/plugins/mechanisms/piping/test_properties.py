"""What cannot make a levee safer does not make piping's answer safer, on cross-sections drawn at random."""

import copy

import numpy as np
import pytest
from scipy import stats

from plugins.mechanisms.piping.design import design_check, factor_or_infinity
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.subsoil import subsoils
from plugins.sdk import Context, validate
from tests.plugins.mechanisms.piping.untidy import cross_section, lowest_factors, quantities, sampled_probability
from tests.support.calculating import calculate

WATER = {"distribution": "gumbel", "location": -0.5, "scale": 0.1}
DESIGN_SEEDS = range(40)
PROBABILITY_SEEDS = range(1, 7)


def factors(section):
    """Return the three safety factors, without the cost of a fragility curve."""
    given = validate(PipingInput, section)
    [subsoil] = subsoils(given, Context())
    design = design_check(subsoil, given.design_level, given, Context())
    return np.array([factor_or_infinity(member.safety_factor) for member in design.sub_mechanisms])


def widened(section, name):
    changed = copy.deepcopy(section)
    quantities(changed)[name]["sd"] *= 1.6
    return changed


def shifted(section, rise):
    changed = copy.deepcopy(section)
    changed["design_level"] += rise
    changed["water_levels"]["location"] += rise
    for name in {"exit_level", "polder_level"} & changed.keys():
        changed[name]["mean"] += rise
    return changed


@pytest.mark.parametrize("seed", DESIGN_SEEDS)
def test_no_values_from_5_to_95_percent_give_a_lower_factor(seed):
    """Against a random search with the formulas written out again."""
    section = cross_section(seed)
    searched = lowest_factors(section, np.random.default_rng(seed))
    assert factors(section) == pytest.approx(searched, rel=0.02, abs=1e-6)
    assert (factors(section) <= np.array(searched) * 1.001).all()


@pytest.mark.parametrize("seed", DESIGN_SEEDS)
def test_a_wider_spread_raises_no_factor(seed):
    section = cross_section(seed)
    before = factors(section)
    for name, quantity in quantities(section).items():
        if isinstance(quantity, dict):
            assert (factors(widened(section, name)) <= before * 1.001).all(), name


@pytest.mark.parametrize("seed", DESIGN_SEEDS)
def test_higher_water_raises_no_factor(seed):
    section = cross_section(seed)
    assert (factors(section | {"design_level": section["design_level"] + 0.2}) <= factors(section)).all()


@pytest.mark.parametrize("seed", range(10))
def test_the_extra_length_is_just_enough_for_every_scenario(seed):
    rng = np.random.default_rng(seed)
    soils = [cross_section(each) for each in rng.integers(1000, size=3)]
    replaced = ("aquifer_thickness", "permeability", "d70", "cover_thickness", "foreland")
    scenarios = [
        {"name": str(index), "probability": "1/3", **{name: soil[name] for name in replaced if name in soil}}
        for index, soil in enumerate(soils)
    ]
    section = cross_section(seed) | {"seepage_length": 5, "response_factor": 0.9, "hinterland": None}
    extra = calculate("piping", section, scenarios=scenarios)["design"]["extra_seepage_length"]

    def lowest_factor(length):
        own = [{name: each[name] for name in replaced if name in each} for each in scenarios]
        return min(factors(section | each | {"seepage_length": length}).max() for each in own)

    assert lowest_factor(5 + extra + 0.01) >= 1.2
    assert lowest_factor(5 + extra - 0.1) < 1.2


@pytest.mark.parametrize("seed", [1, 8, 9, 14, 21, 23, 27, 46, 60, 133, 182])
def test_the_probability_is_not_below_that_of_plain_monte_carlo(seed):
    """The seeds are of sections that fail often enough to be sampled."""
    section = cross_section(seed) | {"water_levels": WATER}
    sampled = stats.norm.isf(sampled_probability(section, np.random.default_rng(seed), 100_000))
    assert sampled - 0.2 < calculate("piping", section)["beta"] < sampled + 0.05


@pytest.mark.parametrize("seed", PROBABILITY_SEEDS)
def test_a_shift_or_a_split_scenario_changes_nothing_and_higher_water_is_worse(seed):
    section = cross_section(seed) | {"water_levels": WATER}
    halves = [{"name": "a", "probability": 0.3}, {"name": "b", "probability": 0.7}]
    beta = calculate("piping", section)["beta"]
    assert calculate("piping", shifted(section, 12))["beta"] == pytest.approx(beta, abs=1e-3)
    assert calculate("piping", section, scenarios=halves)["beta"] == pytest.approx(beta, abs=1e-3)
    assert calculate("piping", section, water_levels=WATER | {"location": -0.4})["beta"] < beta


def test_a_wider_polder_level_beside_the_exit_never_lowers_the_probability():
    section = cross_section(1) | {"water_levels": WATER, "exit_level": -2.2, "seepage_length": 40}
    betas = [
        calculate("piping", section, polder_level={"distribution": "normal", "mean": -2.1, "sd": sd})["beta"]
        for sd in (0.01, 0.1, 0.14, 0.16, 0.3)
    ]
    assert betas == sorted(betas, reverse=True)
