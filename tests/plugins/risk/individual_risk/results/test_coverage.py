"""Water, and neighbourhoods that were not simulated, in an invented polder. Values follow by hand from 2.3.2."""

import numpy as np
import pytest
from pytest import approx

from plugins.risk.individual_risk.plugin import plugin
from plugins.sdk import run
from tests.plugins.risk.individual_risk.polder import calculate, column
from tests.support.calculating import warns
from tests.support.files import geojson, public, refusal
from tests.support.grids import WEST, cells, neighbourhoods, tif
from tests.support.grids import reference_mortality as m


def area(folder, depths, shapes):
    scenarios = [{"name": "a", "max_depth": tif(folder / "depth.tif", [depths])}]
    return {"flood_probability": 1e-3, "evacuation_fraction": 0, "neighbourhoods": shapes, "scenarios": scenarios}


@pytest.fixture
def with_gap(tmp_path):
    shapes = neighbourhoods(tmp_path, far=(cells(9, 10), 5), wet=(cells(0, 1), 10), dry=(cells(1, 2), 20))
    return area(tmp_path, [1.2, 0], shapes)


def test_outside_every_grid_is_no_value_and_dry_is_zero(with_gap):
    result = calculate(with_gap)
    assert column(result, "lir") == [None, approx(1e-3 * m(1.2)), 0]
    assert column(result, "coverage") == ["not_simulated", "simulated", "simulated"]
    assert result["neighbourhoods_not_simulated"] == 1


def test_a_gap_does_not_meet_the_limit(with_gap):
    result = calculate(with_gap)
    assert result["meets_limit"] is None
    assert result["verdict"] == "incomplete"


def test_a_failure_stands_beside_a_gap(with_gap):
    result = calculate(with_gap, flood_probability=0.01)
    assert result["meets_limit"] is False
    assert result["verdict"] == "fails"


def test_the_map_is_drawn_when_the_first_row_has_no_value(with_gap):
    assert run(plugin, with_gap, figures=True).figures[0]["name"] == "lir"


def test_the_user_may_declare_the_rest_dry(with_gap):
    result = calculate(with_gap, outside_grids="dry")
    assert result["neighbourhoods"][0]["lir"] == 0
    assert result["verdict"] == "meets"
    assert warns(result, "count as dry: far")


@pytest.mark.parametrize(("depth", "is_named"), [(1.2, True), (0, False)])
def test_declaring_the_rest_dry_does_not_hide_a_flood_that_runs_off_the_grid(tmp_path, depth, is_named):
    shapes = neighbourhoods(tmp_path, A=(cells(0, 1), 1), B=(cells(1, 9), 1))
    result = calculate(area(tmp_path, [1.2, depth], shapes), outside_grids="dry")
    assert warns(result, "have the LIR of their simulated part: B.") == is_named


def test_a_corner_on_the_grid_does_not_stand_for_the_whole(tmp_path):
    result = calculate(area(tmp_path, [1.2, 0], neighbourhoods(tmp_path, A=(cells(0, 1), 1), B=(cells(1, 9), 1))))
    assert column(result, "coverage") == ["simulated", "partly_simulated"]
    assert result["verdict"] == "incomplete"


@pytest.mark.parametrize(("dry", "coverage", "verdict"), [(0, "no_data", "incomplete"), (np.nan, "simulated", "meets")])
def test_no_data_is_outside_the_model_only_where_dry_land_is_zero(tmp_path, dry, coverage, verdict):
    shapes = neighbourhoods(tmp_path, A=(cells(0, 3), 1), B=(cells(3, 4), 1))
    result = calculate(area(tmp_path, [1.2, dry, dry, np.nan], shapes))
    assert result["neighbourhoods"][1]["coverage"] == coverage
    assert result["verdict"] == verdict


def test_a_gap_in_another_area_leaves_the_sum_incomplete(with_gap):
    other = {"name": "ring", "neighbourhoods": calculate(with_gap)["neighbourhoods"]}
    result = calculate(with_gap, scenarios=[], mortality=0.001, other_areas=[other])
    assert result["combined"]["meets_limit"] is None
    assert result["verdict"] == "incomplete"
    assert warns(result, "ring did not simulate all of far")


def test_another_area_without_a_flood_probability_is_refused(with_gap):
    other = {"name": "ring", "neighbourhoods": calculate(with_gap, flood_probability=None)["neighbourhoods"]}
    assert "give that area a flood probability" in refusal(calculate, with_gap, other_areas=[other])


def test_the_verdict_covers_the_other_threats(with_gap):
    result = calculate(with_gap, outside_grids="dry", other_areas=[{"name": "canal", "lir": 9e-6}])
    assert result["verdict"] == "fails"
    assert warns(result, "With the other threats the LIR is above the limit")


@pytest.fixture
def with_lake(tmp_path):
    land = {"buurtcode": "BU00000000", "water": "NEE", "aantal_inwoners": 10}
    lake = {"buurtcode": "BU00009997", "water": "JA", "aantal_inwoners": -99997}
    return area(tmp_path, [1.2, 6.5], geojson(tmp_path, [(cells(0, 1), land), (cells(1, 2), lake)]))


def test_a_lake_does_not_set_the_highest_lir(with_lake):
    result = calculate(with_lake)
    assert result["max_lir"] == approx(1e-3 * m(1.2))
    assert result["verdict"] == "meets"
    assert column(result, "neighbourhood", "medians") == ["BU00000000"]


@pytest.mark.parametrize("changes", [{}, {"scenarios": []}, {"other_areas": [{"name": "canal", "lir": 1e-4}]}])
def test_a_lake_has_no_value(with_lake, changes):
    lake = calculate(with_lake, **changes)["neighbourhoods"][1]
    assert lake["lir"] is None
    assert lake["total_lir"] is None


def test_flooded_people_of_unknown_number_are_reported(tmp_path):
    shapes = neighbourhoods(tmp_path, A=(cells(0, 1), 10), B=(cells(1, 2), -99997))
    assert warns(calculate(area(tmp_path, [1.2, 3], shapes)), "whose inhabitants are unknown: B")


def test_a_weight_for_one_scenario_is_reported(with_gap):
    assert warns(calculate(with_gap, worst_case_weight=0.2), "has no effect")


def test_the_districts_around_ring_14(shared):
    """Counted with GDAL's rasteriser: of 1,170 districts, 944 hold a cell, and 648 a cell with data."""
    scenarios = [{"name": n, "simulation": public(shared, f"ring14_scenario_{n}.tif")} for n in (18367, 565, 620)]
    districts = public(shared, "cbs_wijken_2022_west.geojson")
    result = calculate({"flood_probability": 1e-4, "neighbourhoods": districts, "scenarios": scenarios})
    assert result["neighbourhoods_not_simulated"] == 1170 - 944
    assert result["neighbourhoods_without_data"] == 944 - 648


@pytest.mark.parametrize(("zeros", "coverage"), [(5, "no_data"), (1, "simulated")])
def test_a_polder_that_mostly_floods_shows_how_it_writes_dry_land(tmp_path, zeros, coverage):
    depths = [np.nan, *[0] * zeros, *[1.2] * 20]
    shapes = neighbourhoods(tmp_path, A=(cells(0, 1), 1), B=(cells(1, len(depths)), 1))
    assert calculate(area(tmp_path, depths, shapes))["neighbourhoods"][0]["coverage"] == coverage


def test_one_cell_with_data_does_not_stand_for_the_whole(tmp_path):
    shapes = neighbourhoods(tmp_path, A=(cells(0, 3), 1), B=(cells(3, 13), 1))
    result = calculate(area(tmp_path, [1.2, 0, 0, 0] + [np.nan] * 9, shapes))
    assert column(result, "coverage") == ["simulated", "partly_simulated"]


@pytest.mark.parametrize(
    ("depths", "lake", "coverage"), [([1.2, 5, 5, 5], (1, 4), "partly_simulated"), ([1.2, 1.2], (2, 6), "simulated")]
)
def test_only_land_counts_in_what_was_simulated(tmp_path, depths, lake, coverage):
    shapes = neighbourhoods(tmp_path, A=(cells(0, 1), 1), B=(cells(1, 6), 1))
    water = geojson(tmp_path, [(cells(*lake), {})])
    assert calculate(area(tmp_path, depths, shapes), excluded_water=water)["neighbourhoods"][1]["coverage"] == coverage


def test_two_grids_cover_a_neighbourhood_together(tmp_path):
    given = area(tmp_path, [1.2, 0], neighbourhoods(tmp_path, A=(cells(0, 5), 1)))
    given["scenarios"].append({"name": "b", "max_depth": tif(tmp_path / "east.tif", [[1.2, 0]], west=WEST + 200)})
    assert column(calculate(given), "coverage") == ["simulated"]


def test_a_canal_through_the_only_cell_is_reported_without_inhabitants(tmp_path):
    shapes = neighbourhoods(tmp_path, A=(cells(0, 1), None), B=(cells(1, 2), None))
    canal = geojson(tmp_path, [(cells(1.45, 1.55), {})])
    assert warns(calculate(area(tmp_path, [1.2, 5], shapes), excluded_water=canal), "and stay dry: B.")


def test_a_small_deep_polder_without_rise_rates_is_named(tmp_path):
    given = area(tmp_path, [3.2] * 103, neighbourhoods(tmp_path, A=(cells(0, 100), 1), B=(cells(100, 103), 1)))
    given["scenarios"][0]["rise_rate"] = tif(tmp_path / "rise_rate.tif", [[0.3] * 100 + [np.nan] * 3])
    assert warns(calculate(given), "unless it is permanent water: B.")
