"""A delivered depth against its time series. All values are invented, and the shares follow by hand."""

import numpy as np
import pytest

from plugins.readers.grids.base import limits
from plugins.sdk import BadInput
from tests.support.files import zip_file
from tests.support.grids import NORTH, WEST, inspected, netcdf, tif

# The north-west cell is a lake. The others fill to 3 m, and drain to 1.5 m.
START = [[4, 0], [0, 0]]
PEAK = [[4, 3], [3, 3]]
END = [[4, 1.5], [1.5, 1.5]]


def series(folder, size=100):
    axes = {
        "t": ([0, 0.25, 48], "hours since 2000-01-01"),
        "y": ([NORTH - size / 2, NORTH - 1.5 * size], "m"),
        "x": ([WEST + size / 2, WEST + 1.5 * size], "m"),
    }
    return netcdf(folder / "run.nc", axes, {"depth": ("tyx", [START, PEAK, END], {})})


def test_the_last_time_step_in_a_zip_does_not_pass_for_the_maximum(tmp_path):
    last = tif(tmp_path / "waterdepth.tif", END)
    members = {"run.nc": series(tmp_path).read_bytes(), "waterdepth.tif": last.read_bytes()}
    with pytest.raises(BadInput, match=r"waterdepth\.tif.* 50% shallower"):
        inspected(simulation=zip_file(tmp_path, members))


def test_a_map_that_is_somewhat_shallower_is_warned_of(tmp_path):
    depth = tif(tmp_path / "depth.tif", [[4, 2.4], [2.4, 2.4]])
    _, warnings = inspected(simulation=series(tmp_path), max_depth=depth)
    assert "depth.tif holds 20% less water" in warnings


def test_land_that_has_drained_counts_as_missing_water(tmp_path):
    depth = tif(tmp_path / "depth.tif", [[4, np.nan], [3, 3]])
    rise_rate = tif(tmp_path / "rise_rate.tif", np.full((2, 2), 12))
    _, warnings = inspected(simulation=series(tmp_path), max_depth=depth, rise_rate=rise_rate)
    assert "depth.tif holds 33% less water" in warnings


@pytest.mark.parametrize("depths", [PEAK, [[np.nan, 3], [3, 3]], [[4, 2.8], [3.1, 2.9]], [[5, 4], [4, 4]]])
def test_a_true_maximum_passes_also_without_its_lakes(tmp_path, depths):
    _, warnings = inspected(simulation=series(tmp_path), max_depth=tif(tmp_path / "depth.tif", depths))
    assert "less water" not in warnings


def test_the_last_time_step_is_refused_also_if_the_series_gives_no_layer(tmp_path):
    with pytest.raises(BadInput, match="50% shallower"):
        inspected(
            simulation=series(tmp_path),
            max_depth=tif(tmp_path / "depth.tif", END),
            rise_rate=tif(tmp_path / "rise_rate.tif", np.full((2, 2), 12)),
            arrival_time=tif(tmp_path / "arrival.tif", np.full((2, 2), 0.1)),
        )


def test_a_series_that_gives_no_layer_need_not_be_readable(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TIME_STEPS", 2)
    summary, _ = inspected(
        simulation=series(tmp_path),
        max_depth=tif(tmp_path / "depth.tif", PEAK),
        rise_rate=tif(tmp_path / "rise_rate.tif", np.full((2, 2), 12)),
        arrival_time=tif(tmp_path / "arrival.tif", np.full((2, 2), 0.1)),
    )
    assert summary.max_depth == 4


def test_a_series_over_its_limit_is_refused_if_it_gives_a_layer(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TIME_STEPS", 2)
    with pytest.raises(BadInput, match="keep fewer steps"):
        inspected(simulation=series(tmp_path), max_depth=tif(tmp_path / "depth.tif", PEAK))


def test_the_series_itself_tells_the_lakes(tmp_path):
    above_the_lake = tif(tmp_path / "depth.tif", [[0.5, 3], [3, 3]])
    arrival_time = tif(tmp_path / "arrival.tif", [[np.nan, 0.1], [0.1, 0.1]])
    _, warnings = inspected(simulation=series(tmp_path), max_depth=above_the_lake, arrival_time=arrival_time)
    assert "less water" not in warnings


def test_the_maximum_of_a_subgrid_model_on_its_fine_terrain_is_not_refused(tmp_path):
    # Each cell of the model has a ditch, 2 m under the land, from which it counts its depth.
    on_terrain = tif(tmp_path / "depth.tif", np.tile([[3, 1], [1, 1]], (2, 2)), size=50)
    _, warnings = inspected(simulation=series(tmp_path), max_depth=on_terrain)
    assert "depth.tif holds 50% less water" in warnings


def test_a_finer_map_of_the_last_step_is_refused_beside_cells_too_small_for_a_subgrid(tmp_path):
    last = tif(tmp_path / "depth.tif", np.kron(END, np.ones((2, 2))), size=1)
    with pytest.raises(BadInput, match="50% shallower"):
        inspected(simulation=series(tmp_path, size=2), max_depth=last)


def test_an_incremental_file_that_gives_no_layer_is_compared_too(tmp_path):
    header = f"MAIN DIMENSIONS\n2 2\nGRID\n100 {WEST + 50} {NORTH - 150}\nCLASSES\n0.02\n3\nENDCLASSES\n"
    incremental = tmp_path / "fls_h.inc"
    incremental.write_text(header + "1 0 1\n1 1 2\n2 1 2\n2 2 2\n")
    with pytest.raises(BadInput, match="50% shallower"):
        inspected(
            incremental=incremental,
            max_depth=tif(tmp_path / "depth.tif", END),
            rise_rate=tif(tmp_path / "rise_rate.tif", np.full((2, 2), 12)),
            arrival_time=tif(tmp_path / "arrival.tif", np.full((2, 2), 1)),
        )
