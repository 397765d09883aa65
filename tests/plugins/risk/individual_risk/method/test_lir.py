"""Sections 2.3.4, 2.4 and 3.2 of Deltares (2011), worked out by hand for an invented polder."""

import math

import pytest
from pytest import approx
from scipy.integrate import quad

from plugins.risk.individual_risk.plugin import plugin
from plugins.sdk import run
from tests.plugins.risk.individual_risk import polder as p
from tests.plugins.risk.individual_risk.polder import MORTALITY, calculate, column, with_scenarios
from tests.support.files import geojson, public
from tests.support.grids import NORTH, WEST, cells, neighbourhoods
from tests.support.grids import reference_mortality as m

A, B = MORTALITY.values()
NORTH_A = 100 * (m(1) + m(3, 1) + m(4, 2) + m(5, 6))
NORTH_B = 10 * m(1)
SOUTH_B = 50 * m(2)
EXTREME_A = 500 * m(1)
EXTREME_B = 50 * m(4, 3)


def test_lir_pr_and_the_verdict(given):
    result = calculate(given, lir_limit=7e-5)
    assert column(result, "pr") == approx([1e-3 * A, 1e-3 * B])
    assert column(result, "lir") == approx([0.8e-3 * A, 0.8e-3 * B])
    assert column(result, "governing_scenario") == ["north", "extreme"]
    assert column(result, "code", "top_three") == ["B", "A"]
    assert result["max_lir"] == approx(0.8e-3 * B)
    assert result["max_pr"] == approx(1e-3 * B)
    assert result["meets_limit"] is False
    assert result["inhabitants_above_limit"] == 50
    assert result["required_flood_probability"] == approx(7e-5 / (0.8 * B))
    assert calculate(given, lir_limit=7e-5, flood_probability=result["required_flood_probability"])["meets_limit"]
    parts = [0.45 * p.B_NORTH, 0.15 * p.B_SOUTH, 0.4 * p.B_EXTREME]
    assert column(result, "share_of_max_lir", "scenarios") == approx([part / B for part in parts])
    [warning] = result["warnings"]
    assert "hides a deep part" in warning


def test_expected_fatalities(given):
    design = 0.75 * (NORTH_A + NORTH_B) + 0.25 * SOUTH_B
    result = calculate(given)
    assert result["expected_fatalities"] == approx(0.8 * (0.6 * design + 0.4 * (NORTH_A + NORTH_B)), rel=1e-5)
    assert sum(column(result, "share_of_fatalities", "scenarios")) == approx(1)
    result = calculate(given, worst_case_fatalities="per_neighbourhood", worst_case_weight=0.2)
    expected = 0.8 * design + 0.2 * (NORTH_A + EXTREME_B)
    assert result["expected_fatalities_without_evacuation"] == approx(expected, rel=1e-5)


@pytest.mark.parametrize(("heights", "published"), [(1, 0.39), (2, 0.21)])
def test_the_exact_weight_is_the_integral_of_appendix_c(given, heights, published):
    weight = calculate(given, worst_case_decimation_heights=heights)["worst_case_weight"]
    assert weight == approx(quad(lambda h: min(h / heights, 1) * math.log(10) * 10**-h, 0, 30, points=[heights])[0])
    assert round(weight, 2) == published


@pytest.mark.parametrize(("weight", "is_reported"), [(0, True), (0.2, False), (None, False)])
def test_a_weight_that_leaves_out_the_worst_case_is_reported(given, weight, is_reported):
    warnings = calculate(given, worst_case_weight=weight)["warnings"]
    assert ("above design load do not count" in str(warnings)) == is_reported


def test_the_other_readings_of_the_median(given):
    def north(**options):
        return [row["mortality"] for row in calculate(given, **options)["medians"] if row["scenario"] == "north"]

    assert north(include_dry_cells=True) == approx([0, m(3, 1)])
    assert north(median_of="mortality") == approx([m(1), (m(3, 1) + m(4, 2)) / 2], rel=1e-5)


def test_evacuation_per_scenario_also_decides_the_worst_case(given):
    result = calculate(with_scenarios(given, {"evacuation_fraction": 0.5}, {}, {"evacuation_fraction": 1}))
    expected = 0.6 * (0.75 * 0.5 * p.B_NORTH + 0.25 * 0.8 * p.B_SOUTH) + 0.4 * 0.8 * p.B_SOUTH
    assert column(result, "lir")[1] == approx(1e-3 * expected)
    assert column(result, "pr")[1] == approx(1e-3 * B)


def test_an_event_tree_gives_its_expected_fraction(given):
    result = calculate(given, evacuation=[{"probability": 0.1, "fraction": 0}, {"probability": 0.9, "fraction": 0.8}])
    assert result["max_lir"] == approx(0.28e-3 * B)
    assert "replaces the area's evacuation_fraction" in str(result["warnings"])


def test_the_s_curve_runs_from_rotterdam_to_gorinchem(given):
    placed = with_scenarios(given, *({"breach": [x, 430_000]} for x in (80_000, 109_500, 130_000)))
    result = calculate(placed, evacuation_curve={})
    assert column(result, "evacuation_fraction", "scenarios") == approx([0.15, 0.45, 0.75])
    assert "Unverified default" in str(result["warnings"])


@pytest.mark.parametrize(
    ("scenario", "curve", "is_warned"),
    [
        ({"breach": [WEST + 60_000, NORTH]}, {}, True),
        ({"breach": [WEST - 4_000, NORTH]}, {}, False),
        ({"breach": [WEST + 60_000, NORTH]}, None, False),
        ({"breach": [WEST + 60_000, NORTH], "evacuation_fraction": 0.1}, {}, False),
    ],
)
def test_a_breach_far_from_its_grid_is_named_if_the_s_curve_follows_it(given, scenario, curve, is_warned):
    result = calculate(with_scenarios(given, scenario, scenario, scenario), evacuation_curve=curve)
    assert ("far outside their own simulation" in str(result["warnings"])) == is_warned


@pytest.mark.parametrize(
    ("scenario", "is_warned"),
    [
        ({"name": "Katwijk_TP-1D"}, True),
        ({"name": "Katwijk_TP-1D", "load": "below_design"}, False),
        ({"name": "Katwijk_TP"}, False),
    ],
)
def test_a_name_that_tells_another_load_is_reported(given, scenario, is_warned):
    result = calculate(with_scenarios(given, scenario, {}, {}))
    assert ("at another load than their name" in str(result["warnings"])) == is_warned


@pytest.mark.parametrize(("evacuation", "published", "within"), [(1.5, 2.4, 0.1), (3, 4, 0.5), (5, 6, 0.5)])
def test_the_uncertainty_factor_of_section_3_2(evacuation, published, within):
    result = calculate({"flood_probability": 1e-3, "uncertainty": {"evacuation": evacuation}})
    factor = result["uncertainty_factor"]
    assert factor == approx(published, abs=within)
    assert result["max_lir_low"] == approx(1e-5 / factor)
    assert result["max_lir_high"] == approx(1e-5 * factor)


def test_without_simulations_the_rule_of_thumb_holds(given):
    result = calculate(given, scenarios=[], worst_case_weight=0.2)
    assert column(result, "lir") == approx([8e-6, 8e-6])
    assert result["method"] == "rule_of_thumb"
    assert result["expected_fatalities"] == approx(4.4)
    assert "Not used without scenarios: worst_case_weight" in str(result["warnings"])


def test_the_regional_pilot_of_2024():
    result = calculate({"flood_probability": "1/750", "mortality": 0.0046})
    assert result["max_lir"] == approx(6.1e-6, abs=0.05e-6)
    assert 1 / result["required_flood_probability"] == approx(457, rel=0.011)  # 0.0046 has two digits.


def test_without_a_flood_probability_the_rest_is_answered(given):
    result = calculate(given, flood_probability=None)
    assert result["max_lir"] is result["meets_limit"] is None
    assert result["required_flood_probability"] == approx(1e-5 / (0.8 * B))
    assert column(result, "mortality") == approx([A, B])


def test_lir_is_summed_over_the_areas_that_share_a_neighbourhood(given, tmp_path):
    shared = neighbourhoods(tmp_path, "ring.geojson", A=(cells(0, 5), 500), Z=(cells(9, 10), 1))
    ring = calculate({"flood_probability": 0.006, "neighbourhoods": shared})
    others = [{"name": "ring", "neighbourhoods": ring["neighbourhoods"]}, {"name": "canal", "lir": 1e-6}]
    result = calculate(given, other_areas=others, lir_limit=1e-4)
    assert column(result, "total_lir") == approx([0.8e-3 * A + 6.1e-5, 0.8e-3 * B + 1e-6])
    assert result["meets_limit"] is True
    assert result["combined"]["inhabitants_above_limit"] == 500
    assert result["combined"]["required_flood_probability"] == approx(3.9e-5 / (0.8 * A))
    assert calculate(given, other_areas=others)["combined"]["required_flood_probability"] == 0
    itself = [{"name": "same", "neighbourhoods": result["neighbourhoods"]}]
    assert "counts twice" in str(calculate(given, other_areas=itself)["warnings"])


def test_water_that_far_apart_breaches_share_is_flagged_until_excluded(given, tmp_path):
    apart = with_scenarios(given, {"breach": [WEST, NORTH]}, {"breach": [WEST + 9000, NORTH]}, {})
    assert "1 ha is wet in both north and south" in str(calculate(apart)["warnings"])
    result = calculate(apart, excluded_water=geojson(tmp_path, [(cells(4, 5, 1, 2), {})]))
    assert "wet in both" not in str(result["warnings"])
    assert "B / north" not in column(result, "id", "medians")


def test_the_example_has_a_map():
    layer = run(plugin, plugin.example_input(), figures=True).figures[0]
    assert layer["kind"] == "neighbourhoods"
    assert layer["name"] == "lir"
    assert layer["value"] == "lir"


def test_ring_14_on_grids_of_different_extent(shared):
    """Worked out apart from this project, on the same files."""
    scenarios = [
        {"name": number, "simulation": public(shared, f"ring14_scenario_{number}.tif"), **rest}
        for number, rest in {18367: {"length_km": 4}, 565: {"length_km": 6}, 620: {"load": "above_design"}}.items()
    ]
    area = {"flood_probability": 1e-4, "neighbourhoods": shared / "cases/files/ring14_tiles.geojson"}
    result = calculate(area, scenarios=scenarios, worst_case_weight=0.2)
    lir = dict(zip(column(result, "code"), column(result, "lir"), strict=True))
    expected = {"T88-456": 7.7939e-07, "T86-454": 6.73883e-07, "T92-440": 3.02314e-07, "T76-444": 1.23182e-07}
    assert {code: lir[code] for code in expected} == approx(expected, rel=1e-5)
