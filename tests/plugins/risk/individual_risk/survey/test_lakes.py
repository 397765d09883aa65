"""An invented polder with a deep lake, which has no rise rate."""

import numpy as np
import pytest

from tests.plugins.risk.individual_risk.polder import calculate
from tests.support.calculating import warns
from tests.support.files import geojson
from tests.support.grids import cells, neighbourhoods, tif


@pytest.mark.parametrize(("excluded", "is_reported"), [(cells(3, 5), False), (cells(0, 1), True)])
def test_excluded_water_needs_no_rise_rate(tmp_path, excluded, is_reported):
    layers = [[[2.5, 2.5, 2.5, 4, 4]], [[1, 1, 1, np.nan, np.nan]]]
    given = {
        "flood_probability": "1/10000",
        "neighbourhoods": neighbourhoods(tmp_path, A=(cells(0, 5), 100)),
        "excluded_water": geojson(tmp_path, [(excluded, {})], name="lake.geojson"),
        "scenarios": [{"name": "a", "simulation": tif(tmp_path / "a.tif", layers, names=["depth", "rise rate"])}],
    }
    assert warns(calculate(given), "has no rise rate for") == is_reported


@pytest.mark.parametrize(
    ("excluded", "expected"),
    [
        pytest.param(cells(1, 4), ["leaves out 75% of the wet cells"], id="most of the flood"),
        pytest.param(cells(2, 4), [], id="half of the flood"),
        pytest.param(cells(4, 5), [], id="dry, but no land to live on"),
        pytest.param(cells(50, 60), ["has no effect"], id="elsewhere"),
    ],
)
def test_implausible_excluded_water_is_reported(tmp_path, excluded, expected):
    given = {
        "flood_probability": "1/1000",
        "neighbourhoods": neighbourhoods(tmp_path, A=(cells(0, 5), 100)),
        "excluded_water": geojson(tmp_path, [(excluded, {})], name="lake.geojson"),
        "scenarios": [{"name": "a", "max_depth": tif(tmp_path / "a.tif", [[0.6, 3.5, 3.5, 3.5, 0]])}],
    }
    result = calculate(given)
    remarks = ["leaves out 75% of the wet cells", "leaves out 50%", "has no effect"]
    assert [remark for remark in remarks if warns(result, remark)] == expected
