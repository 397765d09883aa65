"""Medians against NumPy and GEOS, and their reuse between runs."""

import numpy as np
import pytest
import shapely

from plugins.readers.grids.base import frame
from plugins.risk.individual_risk.survey import medians
from plugins.sdk import Cancelled, Context
from tests.plugins.risk.individual_risk.polder import Cache, calculate, with_scenarios
from tests.support.files import geojson
from tests.support.grids import NORTH, WEST, cells, neighbourhoods, tif


@pytest.mark.parametrize("held", [10**6, 600, 20], ids=["in memory", "through a file", "by counting"])
@pytest.mark.parametrize("dry_too", [False, True])
def test_medians_equal_numpys(tmp_path, monkeypatch, held, dry_too):
    monkeypatch.setattr(frame, "_BLOCK_CELLS", (1, 300))
    monkeypatch.setattr(medians, "HELD_VALUES", held)
    random = np.random.default_rng(1)
    depth = (random.uniform(0, 5, (70, 60)) * (random.random((70, 60)) < np.linspace(0.2, 1, 60))).astype(np.float32)
    depth[24:32] = np.nan
    depth[60:] = 0
    rise = random.choice([np.nan, -0.0, 0.7, 2.5, 3, 6], depth.shape).astype(np.float32)
    extent = cells(0, 60, 0, 70)
    seeds = shapely.multipoints(random.uniform(extent.bounds[:2], extent.bounds[2:], (12, 2)))
    shapes = shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=extent)), extent)
    given = {
        "neighbourhoods": neighbourhoods(tmp_path, **{str(k): (shape, 1) for k, shape in enumerate(shapes)}),
        "scenarios": [{"name": "a", "simulation": tif(tmp_path / "a.tif", [depth, rise], names=["depth", "rise"])}],
    }
    rows = calculate(given, include_dry_cells=dry_too)["medians"]
    assert len(rows) >= 10
    x = WEST + 50 + 100 * np.arange(60)
    y = NORTH - 50 - 100 * np.arange(70)[:, None]
    wet = depth >= 0.01
    for row in rows:
        chosen = shapely.contains_xy(shapes[int(row["neighbourhood"])], x, y) & (wet | dry_too)
        expected = [np.median(np.where(wet, np.nan_to_num(layer), 0)[chosen]) for layer in (depth, rise)]
        assert [row["depth"], row["rise_rate"]] == pytest.approx(expected, abs=1e-5)


def test_one_changed_scenario_of_twenty_recomputes_only_itself(given, tmp_path):
    paths = [tif(tmp_path / f"{k}.tif", np.full((2, 5), 1 + k / 7)) for k in range(20)]
    given["scenarios"] = [{"name": k, "max_depth": path, "length_km": 1} for k, path in enumerate(paths)]
    cache = Cache()
    first = calculate(given, Context(cache=cache))
    assert calculate(given, Context(cache=cache)) == first, "warnings included"
    assert cache.computed == 20
    tif(paths[7], np.full((2, 5), 6.5))
    assert calculate(given, Context(cache=cache)) == calculate(given) != first
    assert cache.computed == 21


def test_weights_reuse_the_medians_and_surroundings_do_not(given, tmp_path):
    cache = Cache()
    calculate(given, Context(cache=cache))
    reweighed = with_scenarios(given, {"length_km": 9, "name": "renamed"}, {"evacuation_fraction": 0.9}, {})
    assert calculate(reweighed, Context(cache=cache), flood_probability=0.01) == calculate(
        reweighed, flood_probability=0.01
    )
    assert cache.computed == 3
    for change in (
        {"include_dry_cells": True},
        {"median_of": "mortality"},
        {"excluded_water": geojson(tmp_path, [(cells(4, 5), {})])},
        {"population": tif(tmp_path / "people.tif", np.ones((2, 5)))},
        {"neighbourhoods": neighbourhoods(tmp_path, "one.geojson", all=(cells(0, 5, 0, 2), 9))},
    ):
        assert calculate(given, Context(cache=cache), **change) == calculate(given, **change) != calculate(given)


def test_a_run_can_be_cancelled(given):
    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        calculate(given, Context(on_progress=cancel))


def test_a_neighbourhood_smaller_than_a_cell_takes_the_cell_under_it(given, tmp_path):
    hamlet = neighbourhoods(tmp_path, "hamlet.geojson", hamlet=(cells(3.1, 3.3, 0.1, 0.3), 5))
    rows = calculate(given, neighbourhoods=hamlet)["medians"]
    assert {row["scenario"]: (row["depth"], row["rise_rate"]) for row in rows} == {"north": (4, 2), "extreme": (1, 0)}
