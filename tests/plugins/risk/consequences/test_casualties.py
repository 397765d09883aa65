"""Expected values come from `reference_mortality`, or from the national model's own bands."""

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose
from pyproj import Transformer

from plugins.readers.grids.base import frame
from plugins.risk.consequences.plugin import plugin
from plugins.sdk import Cancelled, Context, run
from tests.support.files import geojson, public, refusal, text_file
from tests.support.grids import HEADER, NORTH, WEST, cells, neighbourhoods, tif
from tests.support.grids import reference_mortality as m


def calculate(**given):
    output = run(plugin, given).output
    return output | {"by_code": {row["code"]: row for row in output["neighbourhoods"]}, "said": str(output["warnings"])}


@pytest.fixture
def flood(tmp_path):
    bodies = {"max_depth": "1.0 3.0\n-9999 5.5", "rise_rate": "0 2.0\n0 4.5", "population": "100 100\n100 100"}
    return {layer: text_file(tmp_path, HEADER + body, f"{layer}.asc") for layer, body in bodies.items()}


def test_fatalities_with_and_without_evacuation(flood):
    result = calculate(**flood, evacuation_fraction=0.75)
    assert result["fatalities_without_evacuation"] == pytest.approx(85.9165, rel=1e-5)
    assert result["fatalities"] == pytest.approx(25 * (m(1) + m(3, 2) + m(5.5, 4.5)), rel=1e-5)
    assert result["affected"] == 300
    assert result["flooded_area_m2"] == 30_000
    assert result["max_depth"] == 5.5
    assert result["damage"] is result["breach_zone_m2"] is None


def test_nobody_survives_the_breach_zone(flood, tmp_path):
    result = calculate(**flood, max_velocity=tif(tmp_path / "v.tif", [[3, 2.5], [9, 1.9]]))
    assert result["fatalities"] == pytest.approx(100 * (m(1) + 1 + m(5.5, 4.5)), rel=1e-5)
    assert result["breach_zone_m2"] == 10_000


def test_what_is_missing_is_said(flood):
    slow = calculate(**flood | {"rise_rate": None})
    assert slow["fatalities"] == pytest.approx(100 * (m(1) + m(3) + m(5.5)), rel=1e-5)
    assert "no rise rate" in slow["said"]
    empty = calculate(**flood | {"population": None})
    assert empty["fatalities"] is empty["affected"] is None
    assert "give a population grid" in empty["said"]


@pytest.mark.parametrize("people", [([[400]], 200), (np.full((8, 8), 6.25), 25)], ids=["coarser", "finer"])
def test_a_population_grid_on_other_cells_gives_the_same(flood, tmp_path, people):
    result = calculate(**flood | {"population": tif(tmp_path / "p.tif", *people)})
    assert result["fatalities"] == pytest.approx(85.9165, rel=1e-5)
    assert result["affected"] == pytest.approx(300, rel=1e-5)


@pytest.mark.parametrize(("epsg", "size"), [(4326, 0.001), (3035, 100)])
def test_people_in_another_coordinate_system_are_conserved(tmp_path, monkeypatch, epsg, size):
    monkeypatch.setattr(frame, "_BLOCK_CELLS", (1, 500))
    west, north = Transformer.from_crs(28992, epsg, always_xy=True).transform(WEST + 1000, NORTH - 1000)
    people = np.random.default_rng(0).poisson(20, (20, 20))
    population = tif(tmp_path / "p.tif", people, size, west, north, crs=f"EPSG:{epsg}")
    result = calculate(max_depth=tif(tmp_path / "d.tif", np.full((50, 50), 0.5)), population=population)
    assert result["affected"] == pytest.approx(people.sum(), rel=1e-5)


def test_inhabitants_are_spread_over_their_whole_neighbourhood(flood, tmp_path):
    file = neighbourhoods(
        tmp_path,
        half_beyond=(cells(-1, 1, 0, 2), 400),
        tiny=(cells(1.1, 1.3, 0.1, 0.3), 30),
        unknown=(cells(1, 2, 1, 2), -99999999),
        elsewhere=(cells(8, 9), 1000),
    )
    result = calculate(**flood | {"population": None}, neighbourhoods=file)
    rows = result["by_code"]
    assert [row["affected"] for row in rows.values()] == [100, 30, None, 0]
    assert [row["flooded_area_m2"] for row in rows.values()] == pytest.approx([10_000, 400, 10_000, 0])
    assert rows["tiny"]["mean_depth"] == pytest.approx(3)
    assert result["fatalities"] == pytest.approx(100 * m(1) + 30 * m(3, 2), rel=1e-5)
    assert "too small to hold the centre of a cell take the cell under their middle: tiny" in result["said"]


def test_a_population_grid_wins_and_is_summed_per_neighbourhood(flood, tmp_path):
    file = neighbourhoods(tmp_path, west=(cells(0, 1, 0, 2), 2), east=(cells(1, 2, 0, 2), 2))
    assert [row["affected"] for row in calculate(**flood, neighbourhoods=file)["neighbourhoods"]] == [100, 200]
    assert calculate(**flood, neighbourhoods=file, people_from="neighbourhoods")["affected"] == 3
    assert "no band of people" in refusal(calculate, **flood, people_from="simulation")
    far = neighbourhoods(tmp_path, far=(cells(50, 60), 2))
    assert "outside all neighbourhoods" in refusal(calculate, **flood, neighbourhoods=far)


@pytest.mark.parametrize("form", ["polygons", "mask", "codes"])
def test_permanent_water_is_left_out_and_its_people_live_on_the_land(flood, tmp_path, form):
    water = {
        "polygons": {"excluded_water": geojson(tmp_path, [(cells(1, 2, 1, 2), {})])},
        "mask": {"excluded_water": tif(tmp_path / "mask.tif", [[0, 0], [0, 1]])},
        "codes": {"excluded_water": tif(tmp_path / "lgn.tif", [[1, 2], [3, 16]]), "excluded_water_codes": [16]},
    }[form]
    file = neighbourhoods(tmp_path, all=(cells(0, 2, 0, 2), 300))
    result = calculate(**flood | {"population": None}, neighbourhoods=file, **water)
    assert result["fatalities"] == pytest.approx(100 * (m(1) + m(3, 2)), rel=1e-5)
    assert result["flooded_area_m2"] == 20_000
    assert result["excluded_water_m2"] == 10_000
    assert result["max_depth"] == 3
    assert "100 people live on cells of excluded_water" in calculate(**flood, **water)["said"]


@pytest.mark.parametrize("form", ["polygons", "mask", "codes"])
def test_nobody_lives_on_permanent_water_beyond_the_grid(tmp_path, form):
    """The neighbourhood's land is the flooded western half, so all 900 inhabitants are in the water."""
    east = np.tile(np.arange(12) >= 6, (6, 1))
    water = {
        "polygons": {"excluded_water": geojson(tmp_path, [(cells(3, 6, 0, 3), {}), (cells(4, 7, 0, 3), {})])},
        "mask": {"excluded_water": tif(tmp_path / "mask.tif", east, 50)},
        "codes": {"excluded_water": tif(tmp_path / "lgn.tif", 1 + 15 * east, 50), "excluded_water_codes": [16]},
    }[form]
    file = neighbourhoods(tmp_path, shore=(cells(0, 6, 0, 3), 900))
    result = calculate(max_depth=tif(tmp_path / "d.tif", np.full((3, 3), 0.5)), neighbourhoods=file, **water)
    assert result["affected"] == pytest.approx(900)
    assert "no effect" not in result["said"]


def test_a_land_use_map_is_no_water_mask(flood, tmp_path):
    land_use = tif(tmp_path / "lgn.tif", [[1, 2], [3, 16]])
    assert "excluded_water_codes" in refusal(calculate, **flood, excluded_water=land_use)


def test_grids_are_cloud_optimised_and_add_up(tmp_path, monkeypatch):
    monkeypatch.setattr(frame, "_BLOCK_CELLS", (1, 30_000))
    depth = np.random.default_rng(0).uniform(0, 4, (600, 300)).astype(np.float32)
    depth[:200] = 0
    given = {
        "max_depth": tif(tmp_path / "in.tif", depth, 1),
        "neighbourhoods": neighbourhoods(tmp_path, all=(cells(0, 3, 0, 6), 5000)),
        "evacuation_fraction": 0.2,
    }
    outcome = run(plugin, given, Context(output_folder=tmp_path), figures=True)
    assert outcome.output == run(plugin, given).output
    grids = {}
    for figure in (figure for figure in outcome.figures if figure["kind"] == "grid"):
        with rasterio.open(tmp_path / figure["file"]) as dataset:
            assert dataset.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
            assert dataset.crs.to_epsg() == 28992
            assert dataset.overviews(1) == [2, 4]
            grids[figure["name"]] = dataset.read(1, masked=True).filled(np.nan)
    assert_allclose(grids["depth"], np.where(depth >= 0.01, depth, np.nan))
    assert_allclose(np.nan_to_num(grids["mortality"][400]), [m(h) for h in depth[400].tolist()], rtol=1e-5)
    assert np.nansum(grids["fatalities"]) == pytest.approx(outcome.output["fatalities"], rel=1e-5)


def test_a_cancelled_run_leaves_no_grid(flood, tmp_path):
    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        run(plugin, flood, Context(output_folder=tmp_path, on_progress=cancel))
    assert not list(tmp_path.glob("*.tif"))


@pytest.mark.parametrize(("number", "fatalities", "affected"), [(18367, 246.2, 126_759), (18369, 18.2, 4224)])
def test_ring_14_equals_the_national_model(shared, number, fatalities, affected):
    result = calculate(simulation=public(shared, f"ring14_scenario_{number}.tif"))
    assert result["fatalities"] == pytest.approx(fatalities, rel=0.002)
    assert result["affected"] == pytest.approx(affected, rel=0.002)
    assert "The file itself has" not in result["said"]


def test_the_shifted_rise_rate_explains_the_gap_with_the_national_model(shared, tmp_path):
    file = public(shared, "ring14_scenario_620.tif")
    assert "The file itself has 1,370 fatalities" in calculate(simulation=file)["said"]
    with rasterio.open(file.path) as dataset:
        mended = tif(tmp_path / "w.tif", np.roll(dataset.read(3), -1, axis=0), transform=dataset.transform)
    assert calculate(simulation=file, rise_rate=mended)["fatalities"] == pytest.approx(1369.9, rel=0.01)


def test_a_delivered_damage_without_values_is_reported(flood, tmp_path):
    result = calculate(**flood, damage=tif(tmp_path / "schade.tif", np.full((2, 2), np.nan)))
    assert "no damage in any cell" in result["said"]


def test_a_neighbourhood_says_whether_it_was_simulated(tmp_path):
    shapes = neighbourhoods(tmp_path, A=(cells(0, 2), 1), B=(cells(2, 3), 1), C=(cells(5, 6), 1))
    result = calculate(max_depth=tif(tmp_path / "depth.tif", [[1, 0, np.nan]]), neighbourhoods=shapes)
    assert [row["coverage"] for row in result["neighbourhoods"]] == ["simulated", "no_data", "not_simulated"]
