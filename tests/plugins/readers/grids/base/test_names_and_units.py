"""What a file says of itself decides its layer and its unit. A foot is 0.3048 m; the other values follow by hand."""

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose

from plugins.readers.grids.base.names import layer_named
from tests.support.files import refusal, text_file, zip_file
from tests.support.grids import HEADER, inspected, netcdf, read, tif

DEPTH = np.array([[0.5, 1.25], [2.5, 3.75]])
AXES = {"x": ([100_050, 100_150], "m"), "y": ([450_150, 450_050], "m")}
NAMES = {
    "rise_rate": "max_rising_speed MaxRisingSpeed rate_of_rise rise_velocity stijgsnelheid vertical_velocity dhdt",
    "max_velocity": "max_velocity stroomsnelheid flow_speed depth_averaged_velocity dm1maxc0",
    "water_level": "zsmax max_wl WSE_max s1_max waterstand inundation_level waterpeil diepte_tov_NAP max_stage",
    "duration": "inundatieduur inundation_duration flood_hours depth_duration_30cm",
    "time": "time_of_max_depth inundation_time tmax tijdstip_max_diepte",
    "classes": "diepteklassen depth_class rise_rate_classes FlowFM_clm",
    "other": "wind_speed inundation_extent stijghoogte depth_x_velocity",
    "max_depth": (
        "dm1maxD0 waterdiepte_zeespiegelstijging_2100 depth_sea_level_rise waterdiepte_Wijk_bij_Duurstede "
        "waterdiepte_Waverveen waterdiepte_kleine_kans waterdiepte_herhalingstijd_100 diepte_duur_48_uur "
        "depth_time_series waterstand_boven_maaiveld waterdiepte_kadeklasse_III waterdiepte_bij_3m_NAP"
    ),
}


@pytest.mark.parametrize("layer", NAMES)
def test_customary_names(layer):
    names = NAMES[layer].split()
    assert {name: layer_named(name) for name in names} == dict.fromkeys(names, layer)


@pytest.mark.parametrize("role", ["simulation", "max_depth"])
@pytest.mark.parametrize("name", ["zsmax", "inundatieduur", "aankomsttijd", "diepteklassen", "time_of_max_depth"])
def test_another_quantity_is_no_depth(tmp_path, name, role):
    assert name in refusal(read, **{role: tif(tmp_path / f"{name}.tif", DEPTH)})


def test_choosing_the_band_confirms_a_grid_with_a_misleading_name(tmp_path):
    values, _, warnings = read(max_depth={"path": tif(tmp_path / "waterstand.tif", DEPTH), "band": 1})
    assert_allclose(values, DEPTH)
    assert "its name suggests the water level" in warnings


def test_a_grid_without_a_telling_name_is_said_to_be_taken_as_the_depth(tmp_path):
    assert "it is read as the maximum depth" in read(simulation=tif(tmp_path / "run7.tif", DEPTH))[2]


@pytest.mark.parametrize(
    ("name", "metres", "said"),
    [
        ("waterdiepte_dm.tif", 0.1, {}),
        ("depth_ft.tif", 0.3048, {}),
        ("MaxDepthCm.tif", 0.01, {}),
        ("d.tif", 0.3048, {"unit": "feet"}),
        ("d.tif", 0.1, {"names": ["waterdiepte (dm)"]}),
        ("d.tif", 0.3048, {"tags": {"UNITS": "ft"}}),
        ("d.tif", 0.1, {"tags": {"eenheid": "decimeter"}}),
        ("depth_rain_70mm.tif", 1, {}),
        ("dm1maxd0.tif", 1, {}),
    ],
)
def test_a_depth_in_any_unit_gives_metres(tmp_path, name, metres, said):
    values, _, warnings = read(simulation=tif(tmp_path / name, DEPTH / metres, **said))
    assert_allclose(values, DEPTH, rtol=1e-6)
    assert ("converted" in warnings) == (metres != 1)


@pytest.mark.parametrize("comment", ["/* Waterdepth (dm) at time (h) 12", "# unit: dm", "units dm"])
def test_a_comment_gives_the_unit_of_an_ascii_grid(tmp_path, comment):
    file = text_file(tmp_path, f"{comment}\n{HEADER}5 12.5\n25 37.5", "d.asc")
    assert_allclose(read(max_depth=file)[0], DEPTH)


@pytest.mark.parametrize(
    ("name", "said", "cause"),
    [
        ("d.tif", {"unit": "m NAP"}, "holds water levels"),
        ("d.tif", {"names": ["depth (m+NAP)"]}, "water level"),
        ("d.tif", {"names": ["depth (hours)"]}, "not a known unit of depth"),
        ("depth_cm.tif", {"unit": "m"}, "several units (cm, m)"),
        ("depth_cm.tif", {}, "the values look like metres"),
        ("d.tif", {"tags": {"flag_meanings": "shallow deep"}}, "class map"),
    ],
)
def test_a_depth_that_contradicts_itself_is_refused(tmp_path, name, said, cause):
    assert cause in refusal(inspected, max_depth=tif(tmp_path / name, DEPTH, **said))


def test_a_comment_tells_a_level_from_a_depth(tmp_path):
    file = text_file(tmp_path, f"/* Maximum water level (m)\n{HEADER}1 2\n3 4", "result.asc")
    assert "water level" in refusal(read, simulation=file)


def test_the_unit_of_a_whole_file_is_that_of_its_depth(tmp_path):
    path = tif(tmp_path / "run.tif", [DEPTH * 10, DEPTH], names=["depth", "rise rate"], tags={"units": "dm"})
    assert_allclose(read(simulation=path)[0], DEPTH)
    assert_allclose(read("rise_rate", simulation=path)[0], DEPTH)


def test_a_unit_that_may_be_the_scenarios_is_named_and_not_applied(tmp_path):
    values, _, warnings = read(max_depth=tif(tmp_path / "depth_70_mm.tif", DEPTH))
    assert_allclose(values, DEPTH)
    assert "mentions mm, but it is read in m" in warnings


@pytest.mark.parametrize(
    ("name", "per_hour"), [("stijgsnelheid_cm_per_uur", 0.01), ("rise_rate_m_s", 3600), ("speed_m_per_day", 1 / 24)]
)
def test_a_rise_rate_in_any_unit_gives_metres_an_hour(tmp_path, name, per_hour):
    tif(tmp_path / "depth.tif", DEPTH)
    tif(tmp_path / f"{name}.tif", DEPTH / per_hour)
    assert_allclose(read("rise_rate", simulation=tmp_path)[0], DEPTH, rtol=1e-6)


def test_a_bare_speed_is_said_to_be_taken_as_the_current(tmp_path):
    zipped = zip_file(tmp_path, dict.fromkeys(("depth.asc", "speed.asc"), HEADER + "1 1\n1 1"))
    assert "read as that of the current" in inspected(simulation=zipped)[1]


def test_a_palette_marks_a_class_map(tmp_path):
    path = tif(tmp_path / "depth.tif", [[1, 2], [3, 4]], dtype="uint8")
    with rasterio.open(path, "r+") as dataset:
        dataset.write_colormap(1, {1: (0, 0, 255, 255)})
    assert "class map" in refusal(read, simulation=path)


@pytest.mark.parametrize(
    ("attributes", "found"),
    [({"flag_values": [1, 2, 3]}, "class map"), ({"long_name": "maximum water level"}, "water level")],
)
def test_the_attributes_of_a_variable_correct_its_name(tmp_path, attributes, found):
    path = netcdf(tmp_path / "run.nc", AXES, {"hmax": ("yx", [[1, 2], [3, 3]], attributes)})
    assert found in refusal(read, simulation=path)


def series(path, name, last, hours):
    axes = AXES | {"t": ([0, hours], "hours since 2000-01-01")}
    return netcdf(path, axes, {name: ("tyx", [np.zeros((2, 2)), np.full((2, 2), last)], {})})


def test_a_series_in_centimetres_gives_the_rise_rate_in_metres(tmp_path):
    assert_allclose(read("rise_rate", simulation=series(tmp_path / "run.nc", "depth_cm", 300, 2))[0], 1.5, rtol=1e-5)


@pytest.mark.parametrize(("hours", "is_flagged"), [(24, True), (0.25, False)])
def test_time_steps_too_long_to_show_a_fast_rise_are_flagged(tmp_path, hours, is_flagged):
    warnings = inspected(simulation=series(tmp_path / "run.nc", "depth", 3, hours))[1]
    assert ("fill within one time step" in warnings) == is_flagged


@pytest.mark.parametrize(("rate", "doubt"), [(np.nan, "no rise rate for 100%"), (0.001, "not in m/s")])
def test_deep_water_that_hardly_rises_is_flagged(tmp_path, rate, doubt):
    rise = tif(tmp_path / "w.tif", np.full((2, 2), rate))
    assert doubt in inspected(max_depth=tif(tmp_path / "d.tif", DEPTH), rise_rate=rise)[1]


def test_a_terrain_without_raw_results_is_said_to_be_unused(tmp_path):
    warnings = inspected(max_depth=tif(tmp_path / "d.tif", DEPTH), terrain=tif(tmp_path / "dem.tif", DEPTH))[1]
    assert "terrain is not used" in warnings


@pytest.mark.parametrize(
    ("name", "layer"),
    [
        ("stijgtijd", "time"),
        ("time_to_rise", "time"),
        ("schadefactor", "other"),
        ("damage_fraction", "other"),
        ("schadeklassen", "classes"),
        ("affected_buildings", "other"),
        ("WSE (Max).Terrain.dem", "water_level"),
        ("waterdiepte_NAP+3m", "max_depth"),
        ("waterdiepte_NAP-0.40", "max_depth"),
        ("waterdiepte_normklasse_3", "max_depth"),
        ("waterdiepte_max_v2", "max_depth"),
        ("inundatie_IPO_V_max", "max_depth"),
        ("run_V_Max_peil_hoog", "max_velocity"),
        ("run_vel_max_AHN4", "max_velocity"),
        ("ucr-max-quad", "max_velocity"),
        ("stroomsnelheid_tbv_schade", "max_velocity"),
    ],
)
def test_a_name_that_holds_the_word_of_another_layer(name, layer):
    assert layer_named(name) == layer


def test_heights_in_nap_give_a_rise_rate_no_unit(tmp_path):
    rise_rate = tif(tmp_path / "stijg.tif", DEPTH, crs="EPSG:7415")
    values, *_ = read("rise_rate", max_depth=tif(tmp_path / "d.tif", DEPTH), rise_rate=rise_rate)
    assert_allclose(values, DEPTH)


def with_velocities(folder, long_names):
    variables = {name: (("y", "x"), DEPTH, {"long_name": said, "units": "m/s"}) for name, said in long_names.items()}
    return netcdf(folder / "run.nc", AXES, {"depth": (("y", "x"), DEPTH, {}), **variables})


@pytest.mark.parametrize("long_names", [{"v_max": "maximum flow velocity"}, {"speed": "magnitude of u and v"}])
def test_a_speed_called_v_is_no_component(tmp_path, long_names):
    values, *_ = read("max_velocity", simulation=with_velocities(tmp_path, long_names))
    assert_allclose(values, DEPTH)


@pytest.mark.parametrize("long_names", [{"u": "velocity", "v": "velocity"}, {"umax": ""}])
def test_a_velocity_that_is_not_read_is_reported(tmp_path, long_names):
    assert "there is no breach zone" in read(simulation=with_velocities(tmp_path, long_names))[2]


def test_a_band_that_may_be_the_velocity_is_reported(tmp_path):
    file = tif(tmp_path / "run.tif", [DEPTH, DEPTH], names=["depth", "v"])
    assert "tell no layer: run.tif (v)" in read(simulation=file)[2]


@pytest.mark.parametrize("comment", ["/* Water level (m NAP): 3.2", "/* Breach depth (cm) = 300"])
def test_a_setting_in_a_comment_is_no_unit_of_the_grid(tmp_path, comment):
    file = text_file(tmp_path, f"{comment}\n{HEADER}0.5 1.25\n2.5 3.75", "d.asc")
    assert_allclose(read(max_depth=file)[0], DEPTH)


@pytest.mark.parametrize(("seconds", "is_flagged"), [(3600, True), (1, False)])
def test_one_fast_cell_does_not_hide_a_rise_rate_in_metres_per_second(tmp_path, seconds, is_flagged):
    rise = tif(tmp_path / "rise_rate.tif", np.array([[45, 5], [5, 5]]) / seconds)
    warnings = inspected(max_depth=tif(tmp_path / "d.tif", DEPTH + 2), rise_rate=rise)[1]
    assert ("not in m/s" in warnings) == is_flagged


@pytest.mark.parametrize(
    ("name", "layer", "per_hour"),
    [
        ("run7_rise-velocity-quad.tif", "rise_rate", 1 / 3600),
        ("rise-velocity-quad_m_per_h.tif", "rise_rate", 1),
        ("depth-first-dtri.tif", "arrival_time", 3600),
    ],
)
def test_the_rasters_of_3di_count_in_seconds_unless_they_say_otherwise(tmp_path, name, layer, per_hour):
    given = {layer: tif(tmp_path / name, DEPTH * per_hour)}
    values, *_ = read(layer, max_depth=tif(tmp_path / "depth-max-dtri.tif", DEPTH), **given)
    assert_allclose(values, DEPTH, rtol=1e-6)


def test_a_cell_that_fills_at_once_does_not_hide_a_rise_rate_in_metres_per_second(tmp_path):
    rates = np.full((12, 12), 5 / 3600)
    rates[0, 0] = 0.8
    depth = tif(tmp_path / "d.tif", np.full((12, 12), 2.5))
    assert "not in m/s" in inspected(max_depth=depth, rise_rate=tif(tmp_path / "rise_rate.tif", rates))[1]


@pytest.mark.parametrize("name", ["Mesh2d_fourier003_min_depth", "polder_min_waterdiepte"])
def test_a_minimum_depth_is_said_to_be_no_maximum(tmp_path, name):
    assert "no maximum" in read(simulation=tif(tmp_path / f"{name}.tif", DEPTH))[2]


@pytest.mark.parametrize("name", ["Mesh2d_fourier002_max_depth", "bui_60min_waterdiepte"])
def test_minutes_and_a_fourier_maximum_are_no_minimum(tmp_path, name):
    assert "no maximum" not in read(simulation=tif(tmp_path / f"{name}.tif", DEPTH))[2]
