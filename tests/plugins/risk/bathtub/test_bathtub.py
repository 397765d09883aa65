import math

import pytest
from scipy.integrate import quad
from scipy.stats import norm

from tests.support import calculating
from tests.support.calculating import warns
from tests.validation.bathtub_tables import TABLE_3_3, lir_range

RING = {"outside_level": 4.0, "area_m2": 500_000, "ground_level": 0.0, "decimation_height": 0.41}
POLDER = {"outside_level": -0.4, "area_m2": 6e6, "ground_level": -4.4}


def calculate(given, **changes):
    return calculating.calculate("bathtub", given, **changes)


def mortality(depth, rise_rate):
    """Deltares (2011), 2.3.2, for the transition zone."""
    slow, fast = norm.cdf(math.log(depth), 7.6, 2.75), norm.cdf(math.log(depth), 1.46, 0.28)
    return slow + (rise_rate - 0.5) / 3.5 * (fast - slow)


@pytest.mark.parametrize(("name", "percent", "period", "evacuated", "published"), TABLE_3_3)
def test_table_3_3_of_deltares_2011_within_its_rounding(name, percent, period, evacuated, published):
    low, _, high = lir_range(percent, period, evacuated)
    assert low * (1 - 1e-9) <= published <= high * (1 + 1e-9)


def test_pernis_by_sobek_as_in_table_3_2():
    assert calculate({"flood": {"max_depth": 4.9, "rise_rate": 3.5}})["mortality"] == pytest.approx(0.58, abs=0.01)


def test_the_rules_by_hand():
    result = calculate(RING, lowest_crest=4.2, flood_probability="1/1000", evacuation_fraction=0.25, people=200)
    design, above = result["scenarios"]
    rates = 1.705 * 10 * 8 * 3600 / 500_000, 1.705 * 20 * 2.1**3 * 3600 / 500_000
    assert (design["rise_rate"], above["rise_rate"]) == pytest.approx(rates)
    assert [(one["max_depth"], one["limited_by"]) for one in (design, above)] == [
        (4, "outside_level"),
        (4.2, "lowest_crest"),
    ]
    weighted = 0.6 * mortality(4, rates[0]) + 0.4 * mortality(4.2, rates[1])
    assert (result["lir"], result["pr"]) == pytest.approx((0.75e-3 * weighted, 1e-3 * weighted))
    assert result["expected_fatalities"] == pytest.approx(150 * weighted)


def test_one_scenario_is_flagged():
    result = calculate(RING, decimation_height=None)
    assert result["mortality"] == pytest.approx(result["scenarios"][0]["mortality"])
    assert result["lir"] is None
    assert warns(result, "above design load is left out")


@pytest.mark.parametrize(
    ("more", "depth"),
    [
        ({"boezem": {"area_m2": 2e6}}, 1.0),
        ({"boezem": {"area_m2": 2e6, "bottom_level": -1.9}}, 0.5),
        ({"boezem": {"area_m2": 2e6}, "sill_level": -1.0}, 0.2),
        ({"boezem": {"area_m2": 1e11}}, 4 * 1e11 / (1e11 + 6e6)),
    ],
)
def test_the_polder_holds_what_the_boezem_loses(more, depth):
    [flood] = calculate(POLDER, **more)["scenarios"]
    assert flood["max_depth"] == pytest.approx(depth)
    assert flood["limited_by"] == "boezem_volume"


def test_a_sloping_polder_fills_from_its_lowest_point():
    """The area grows by 1 km² a metre, so depth d holds d²/2, and that equals 1 × (4 − d) at d = 2."""
    terrain = [{"level": -4.4, "area_m2": 0}, {"level": -0.4, "area_m2": 4e6}]
    result = calculate({"outside_level": -0.4, "terrain": terrain, "boezem": {"area_m2": 1e6}, "people": 1000})
    [flood] = result["scenarios"]
    assert (flood["max_depth"], flood["median_depth"], flood["flooded_area_m2"]) == pytest.approx((2, 1, 2e6))
    # 250 people live on each metre of height, under water that is too shallow for its rise rate to count.
    summed, _ = quad(lambda depth: 250 * norm.cdf(math.log(depth), 7.6, 2.75), 0.01, 2)
    assert result["expected_fatalities"] == pytest.approx(summed, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"area_m2": 50}, "a hectare is 10,000"),
        ({"outside_level": -1}, "no water runs in"),
        ({"outside_level": 340}, "give metres"),
        ({"lowest_crest": -1}, "lowest_crest"),
        ({"boezem": {"area_m2": 1e6, "bottom_level": 5}}, "boezem.bottom_level"),
        ({"ground_level": None}, "area_m2 and ground_level"),
        ({"mortality": 0.1}, "exactly one"),
        ({"outside_level": None, "mortality": 0.1}, "only be used with outside_level"),
    ],
)
def test_bad_input_is_refused_by_name(changes, words):
    assert words in calculating.refusal("bathtub", RING, **changes)
