"""Places in an invented polder that the verdict leaves out are named."""

import numpy as np
import pytest

from tests.plugins.risk.individual_risk.polder import calculate, polder
from tests.support.calculating import warns
from tests.support.files import geojson
from tests.support.grids import cells, neighbourhoods, tif

LAND = (cells(0, 30), {"code": "land"})
LAKE = (cells(30, 31), {"code": "lake", "water": "JA"})
TOWN = (cells(30, 31), {"code": "town"})


@pytest.mark.parametrize(("features", "is_left_out"), [([LAND], True), ([LAND, LAKE], True), ([LAND, TOWN], False)])
def test_fatalities_where_no_lir_is_computed_are_reported(tmp_path, features, is_left_out):
    """The one deep cell is 3% of the flooded area, and holds nearly all the people."""
    given = {
        "flood_probability": "1/1000",
        "neighbourhoods": geojson(tmp_path, features),
        "population": tif(tmp_path / "people.tif", [[1] * 30 + [5000]]),
        "scenarios": [{"name": "a", "max_depth": tif(tmp_path / "depth.tif", [[0.5] * 30 + [5]])}],
    }
    assert warns(calculate(given), "100% of the fatalities fall outside the neighbourhoods") == is_left_out


@pytest.mark.parametrize(("code", "is_unmatched"), [("B", False), ("renumbered", True)])
def test_a_code_that_another_area_does_not_list_is_named(tmp_path, code, is_unmatched):
    ring = {"name": "ring", "neighbourhoods": [{"code": "A", "lir": 1e-7}, {"code": code, "lir": 1e-4}]}
    result = calculate(polder(tmp_path), other_areas=[ring])
    assert warns(result, "ring adds nothing to neighbourhoods whose code it does not list: B.") == is_unmatched


@pytest.mark.parametrize(
    ("lake_depth", "inhabitants", "verdict"), [(3, 0, "meets"), (np.nan, 0, "meets"), (np.nan, 40, "incomplete")]
)
def test_an_uninhabited_lake_may_be_cut_out_of_the_model(tmp_path, lake_depth, inhabitants, verdict):
    given = {
        "flood_probability": "1/10000",
        "neighbourhoods": neighbourhoods(tmp_path, town=(cells(0, 2), 100), lake=(cells(2, 3), inhabitants)),
        "excluded_water": geojson(tmp_path, [(cells(2, 3), {})], name="lake.geojson"),
        "scenarios": [{"name": "a", "max_depth": tif(tmp_path / "depth.tif", [[1.2, 0, lake_depth]])}],
    }
    assert calculate(given)["verdict"] == verdict
