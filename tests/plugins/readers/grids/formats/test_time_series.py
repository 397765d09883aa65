"""Incremental files and NetCDF. Rise rates and arrival times are worked out by hand."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import netcdf_file

from tests.support.files import refusal, text_file
from tests.support.grids import inspected, netcdf, read, tif

INCREMENTAL = """MAIN DIMENSIONS  MMAX  NMAX
 3 2
GRID  DX  X0  Y0
 100.0 100050.0 450050.0
START TIME T0: 1990.01.01 00:00:00
CLASSES OF INCREMENTAL FILE  H  C  Z  U  V
 0.02 -999 -999 -999 -999
 0.5 -999 -999 -999 -999
 1.6 -999 -999 -999 -999
 3.0 -999 -999 -999 -999
ENDCLASSES
 .000000 0 1
1.000000 0 1
1 1 1
2 1 1
1.500000 0 1
1 1 3
3 2 2
5.000000 0 1
2 1 4
1 1 2
"""
RISE = [[0, 0, 0], [1.58 / 0.5, 2.98 / 4, 0]]
AXES = {"x": ([100_050, 100_150], "m"), "y": ([450_050, 450_150], "m")}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("100050.0 450050.0", "100000.0 450000.0"),
        ("450050.0", "450150.0"),
        ("100050.0 450050.0", "100.0 100000.0 450200.0"),
        (" 3 2\nGRID", " 3***\nGRID"),
        ("\n", "\r\n"),
    ],
    ids=["south centre", "south corner", "north centre", "north corner with dy", "stars", "windows"],
)
def test_an_incremental_file_is_aligned_on_its_depth_grid(tmp_path, old, new):
    files = {
        "max_depth": tif(tmp_path / "d.tif", [[0, 0, 0.7], [1.9, 3.2, 0]]),
        "incremental": text_file(tmp_path, INCREMENTAL.replace(old, new), "fls_h.inc"),
    }
    rise, frame, _ = read("rise_rate", **files)
    assert_allclose(rise, RISE, rtol=1e-6)
    assert frame == read(**files)[1]
    assert_allclose(read("arrival_time", **files)[0], [[np.nan, np.nan, 1.5], [1, 1, np.nan]])


def test_an_incremental_file_alone_gives_class_depths_with_a_warning(tmp_path):
    depth, _, warnings = read(simulation=text_file(tmp_path, INCREMENTAL, "fls_h.inc"))
    assert_allclose(depth, [[np.nan, np.nan, 0.5], [1.6, 3, np.nan]])
    assert "too low" in warnings


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3 2 2", "4 2 2", "line 18: the cell lies outside"),
        ("2 1 4", "2 1 9", "line 20: this class"),
        ("5.000000", "0.5", "time runs backwards"),
        ("1 1 2\n", "1 1", "cut short"),
        ("ENDCLASSES", "", "header needs"),
        (" 3 2\nGRID", " 3 ***\nGRID", "NMAX is unreadable"),
    ],
)
def test_a_faulty_incremental_file_is_refused(tmp_path, old, new, cause):
    assert cause in refusal(read, simulation=text_file(tmp_path, INCREMENTAL.replace(old, new), "fls_h.inc"))


def test_a_netcdf_series_gives_maximum_rise_rate_and_arrival(tmp_path):
    south_first = [[[0, 0], [0, 2]], [[1, 0.2], [-1, 2]], [[3, 0.1], [-1, 2]]]
    axes = AXES | {"time": ([0, 3600, 7200], "seconds since 2020-01-01")}
    variables = {"waterdepth": (("time", "y", "x"), south_first, {"units": "m", "_FillValue": -1.0})}
    path = netcdf(tmp_path / "run.nc", axes, variables)
    depth, frame, _ = read(simulation=path)
    assert_allclose(depth, [[0, 2], [3, 0.2]])
    assert frame.bounds == (100_000, 450_000, 100_200, 450_200)
    assert_allclose(read("rise_rate", simulation=path)[0], [[0, 0], [1.48 / (1.25 - 0.02), 0]], rtol=1e-6)
    assert_allclose(read("arrival_time", simulation=path)[0], [[np.nan, 0], [0.02, 0.1]], rtol=1e-6)


def test_classic_netcdf_with_packed_values_and_x_first(tmp_path):
    with netcdf_file(tmp_path / "run.nc", "w") as file:
        for name, (values, _) in AXES.items():
            file.createDimension(name, 2)
            file.createVariable(name, "d", (name,))[:] = values
        packed = file.createVariable("max_depth", "h", ("x", "y"))
        packed[:] = [[100, 200], [300, 400]]
        packed.scale_factor = 0.01
    assert_allclose(read(simulation=tmp_path / "run.nc")[0], [[2, 4], [1, 3]], rtol=1e-6)


def test_netcdf_that_is_uneven_cut_short_or_linked_is_refused(tmp_path):
    variables = {"depth": (("y", "x"), np.ones((2, 3)), {})}
    uneven = netcdf(tmp_path / "uneven.nc", AXES | {"x": ([100_050, 100_150, 100_400], "m")}, variables)
    assert "not evenly spaced" in refusal(read, simulation=uneven)
    assert "cut short" in refusal(read, simulation=text_file(tmp_path, uneven.read_bytes()[:900], "cut.nc"))
    with h5py.File(tmp_path / "linked.nc", "w") as file:
        file["depth"] = h5py.ExternalLink(str(uneven), "depth")
    assert "other files" in refusal(read, simulation=tmp_path / "linked.nc")


def test_damage_that_crashes_the_hdf5_library_is_a_refusal(tmp_path):
    whole = netcdf(tmp_path / "run.nc", AXES, {"depth": (("y", "x"), np.ones((2, 2)), {"units": "m"})}).read_bytes()
    damaged = whole.replace(b"units\0\0\0\x19\x01", b"units\0\0\0\x19\x04")
    assert "damaged" in refusal(read, simulation=text_file(tmp_path, damaged, "damaged.nc"))


EVERYWHERE = np.ones((2, 2))
MINUTES = AXES | {"time": ([0, 10, 20], "minutes since 2020-01-01")}
FILLING = {"waterdepth": (("time", "y", "x"), [0 * EVERYWHERE, 3.2 * EVERYWHERE, 3.3 * EVERYWHERE], {})}


@pytest.mark.parametrize(
    ("name", "expected"),
    [("depth0", 3.3), ("initial_depth", 3.3), ("max_infiltration_depth", 3.3), ("max_depth", 3.5), ("hmax", 3.5)],
)
def test_only_a_maximum_wins_from_a_series_of_depths(tmp_path, name, expected):
    path = netcdf(tmp_path / "run.nc", MINUTES, FILLING | {name: (("y", "x"), 3.5 * EVERYWHERE, {})})
    assert_allclose(read(simulation=path)[0], expected)


@pytest.mark.parametrize("dimensions", [("layer", "y", "x"), ("time", "y", "x_edge")])
def test_a_velocity_on_other_axes_is_reported(tmp_path, dimensions):
    axes = MINUTES | {"layer": ([1, 2, 3], ""), "x_edge": AXES["x"]}
    path = netcdf(tmp_path / "run.nc", axes, FILLING | {"velocity": (dimensions, np.full((3, 2, 2), 3.0), {})})
    assert "no breach zone" in read(simulation=path)[2]


@pytest.mark.parametrize(("wet_from", "is_reported"), [(4, True), (2, False)])
def test_a_netcdf_series_that_fills_in_a_late_long_step_is_reported(tmp_path, wet_from, is_reported):
    axes = AXES | {"time": ([0, 0.1, 0.2, 0.3, 6.3], "hours since 2020-01-01")}
    depths = [3.3 * EVERYWHERE * (step >= wet_from) for step in range(5)]
    path = netcdf(tmp_path / "run.nc", axes, {"waterdepth": (("time", "y", "x"), depths, {})})
    assert ("one time step of 6 h" in inspected(simulation=path)[1]) == is_reported


def test_an_incremental_file_that_fills_in_a_late_long_step_is_reported(tmp_path):
    steps = "0 0 1\n0.01 0 1\n6 0 1\n12 0 1\n1 1 4\n2 1 4\n"
    file = text_file(tmp_path, INCREMENTAL.partition(" .000000")[0] + steps, "fls_h.inc")
    assert "one time step of 6 h" in inspected(simulation=file)[1]


@pytest.mark.parametrize("quantity", ["Velocity(m/s)", "Waterlevel(m)"])
def test_an_incremental_file_of_another_quantity_is_refused(tmp_path, quantity):
    file = text_file(tmp_path, INCREMENTAL.replace("H  C  Z  U  V", quantity), "run.inc")
    assert "give the file of water depths" in refusal(read, simulation=file)


def test_a_simulation_given_as_its_depth_names_the_layers_left_out(tmp_path):
    names = ["waterdiepte", "stroomsnelheid", "stijgsnelheid"]
    file = tif(tmp_path / "run.tif", [EVERYWHERE] * 3, names=names)
    assert "also holds max_velocity, but" in read(max_depth=file, rise_rate=file)[2]
