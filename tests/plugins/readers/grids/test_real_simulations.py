"""Every public simulation file is read, flagged or refused for a reason that plain rasterio or h5py confirms."""

import h5py
import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose

from tests.support.files import public, refusal
from tests.support.grids import inspected, read, tif


def stored(file):
    with rasterio.open(file.path) as dataset:
        return dataset.read()


@pytest.mark.parametrize("number", [18367, 18369, 18375, 18377, 565, 620])
def test_ring_14(shared, number):
    file = public(shared, f"ring14_scenario_{number}.tif")
    summary, warnings = inspected(simulation=file)
    depth = stored(file)[0]
    assert summary.layers == ["max_depth", "rise_rate", "max_velocity", "arrival_time", "damage", "population"]
    assert summary.flooded_area_m2 == 10_000 * np.count_nonzero(depth >= 0.01)
    assert summary.max_depth == pytest.approx(np.nanmax(depth), abs=1e-4)
    if number == 620:
        assert summary.load == "above_design"
        assert summary.return_period == 1e6
    else:
        assert summary.load == "design"
        assert summary.return_period == 1e4
    assert "-999.999 without declaring" in warnings
    assert ("one row too far south" in warnings) == (number in (565, 620))
    # In 18367 the lakes are under 2% of the flood.
    assert ("permanent water" in warnings) == (number != 18367)


def test_tags_give_the_breach(shared):
    summary, _ = inspected(simulation=public(shared, "ring14_scenario_18367.tif"))
    assert summary.breach_name == "Ter Heijde"
    assert summary.breach == pytest.approx((70_546, 448_232))


def test_3di_depth_with_the_largest_float_as_nodata(shared):
    file = public(shared, "hhnk_3di_max_depth_piek_GLG_T1000.tif")
    depth = stored(file)[0]
    summary, warnings = inspected(simulation=file)
    assert depth.max() > 3e38
    assert summary.flooded_area_m2 == 4 * np.count_nonzero((depth >= 0.01) & (depth < 1e38))
    assert "no rise rate" in warnings


def test_kampen_holds_classes_and_terrain_is_no_simulation(shared):
    file = public(shared, "kampen_1in1000_inundation_map.tif")
    assert stored(file).dtype == np.int8
    assert stored(file).max() == 15
    assert "classes or decimetres" in refusal(inspected, simulation=file)
    assert "found: the terrain" in refusal(inspected, simulation=public(shared, "hhnk_dem_hoekje.tif"))


def test_raw_3di_results_are_levels_less_terrain(shared, tmp_path):
    results = public(shared, "hhnk_results_3di.nc")
    terrain = public(shared, "hhnk_dem_hoekje.tif")
    depth, frame, _ = read(simulation=results, terrain=terrain)
    ground = stored(terrain)[0]
    (y, x) = frame.centres()
    expected = np.full(depth.shape, np.nan)
    with h5py.File(results.path) as file:
        levels = file["Mesh2D_s1"][:].max(axis=0)
        for level, xs, ys in zip(levels, file["Mesh2DContour_x"][:], file["Mesh2DContour_y"][:], strict=True):
            cell = np.ix_((y > ys.min()) & (y < ys.max()), (x > xs.min()) & (x < xs.max()))
            expected[cell] = np.where(ground[cell] == -9999, np.nan, np.maximum(level - ground[cell], 0))
    assert_allclose(depth, expected, atol=1e-5)
    assert inspected(simulation=results, terrain=terrain)[0].layers[1:] == ["rise_rate", "max_velocity", "arrival_time"]
    assert "give the model's terrain" in refusal(read, simulation=results)

    bare = tmp_path / "results_3di.nc"
    bare.write_bytes(results.path.read_bytes())
    with h5py.File(bare, "r+") as file:
        del file["Mesh2DContour_x"], file["Mesh2DContour_y"]
    assert "give gridadmin.h5" in refusal(read, simulation=bare, terrain=terrain)
    administration = public(shared, "hhnk_gridadmin.h5")
    assert_allclose(read(simulation=bare, terrain=terrain, grid_administration=administration)[0], depth)


@pytest.mark.parametrize(
    ("every_third_row", "raised_m", "expected"),
    [(0, 0, ""), (np.nan, 0, "no data on 33% of the wet cells"), (0, 0.3, "differs by 0.30 m")],
    ids=["own", "holes", "higher"],
)
def test_3di_results_on_another_terrain_are_reported(shared, tmp_path, every_third_row, raised_m, expected):
    with rasterio.open(public(shared, "hhnk_dem_hoekje.tif").path) as dataset:
        ground = dataset.read(1, masked=True).filled(np.nan) + raised_m
        ground[::3] += every_third_row
        terrain = tif(tmp_path / "dem.tif", ground, transform=dataset.transform)
    warnings = read(simulation=public(shared, "hhnk_results_3di.nc"), terrain=terrain)[2]
    assert expected in warnings
    assert bool(warnings) == bool(expected)
