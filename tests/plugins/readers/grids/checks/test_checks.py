"""Deliveries in zips and folders, and the checks that prevent wrong answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from plugins.readers.grids.formats.tags import clean, load_in, scenario_facts
from tests.support.files import refusal, zip_file
from tests.support.grids import HEADER, NORTH, WEST, cells, inspected, read, tif

SLOPE = np.linspace(0, 4, 400).reshape(20, 20)
SOBEK = {"dm1maxd0.asc": "1 3\n0 5.5", "dm1maxc0.asc": "0 1\n0 2", "grid_dh.asc": "0 2\n0 4.5", "dm1d0001.asc": "x"}


def test_customary_names_are_known_in_a_zip_and_a_folder(tmp_path):
    (tmp_path / "run").mkdir()
    for name, body in SOBEK.items():
        (tmp_path / "run" / name).write_text(HEADER + body)
    zipped = zip_file(tmp_path, {f"Bres 1/{name.upper()}": HEADER + body for name, body in SOBEK.items()})
    for simulation in (tmp_path / "run", zipped):
        summary, warnings = inspected(simulation=simulation)
        assert summary.layers == ["max_depth", "rise_rate", "max_velocity"]
        assert summary.max_depth == 5.5
        assert summary.flooded_area_m2 == 30_000
        assert "dm1d0001.asc" in warnings.lower()
    own = tif(tmp_path / "own.tif", [[7, 7], [7, 7]])
    assert_allclose(read("rise_rate", simulation=zipped, rise_rate=own)[0], 7)


def test_two_simulations_in_one_zip_or_none_are_refused(tmp_path):
    two = zip_file(tmp_path, {f"{run}/dm1maxd0.asc": HEADER + "1 1\n1 1" for run in "ab"})
    assert "one simulation per zip" in refusal(inspected, simulation=two)
    assert "0 grid files" in refusal(inspected, simulation=zip_file(tmp_path, {"readme.txt": "x"}))
    assert "a depth grid is needed" in refusal(inspected)


@pytest.mark.parametrize(
    ("values", "dtype", "cause"),
    [
        (SLOPE * 100, "float32", "centimetres"),
        (SLOPE * 15, "float32", "centimetres"),
        (SLOPE * 3, "int16", "classes"),
        (SLOPE - 3, "float32", "water levels"),
        (np.where(SLOPE > 3, 9999, SLOPE), "float32", "undeclared nodata"),
    ],
)
def test_what_is_no_depth_in_metres_is_refused(tmp_path, values, dtype, cause):
    assert cause in refusal(inspected, max_depth=tif(tmp_path / "d.tif", values, dtype=dtype))


@pytest.mark.parametrize(
    ("values", "doubt"),
    [
        (SLOPE + 6, "may hold water levels"),
        (SLOPE.round(), "classes"),
        (np.where(SLOPE > 3.95, 30, SLOPE), "pits or channels"),
        (np.where(SLOPE < 1, -1, SLOPE), "read as dry"),
        (SLOPE * 0, "no flooded cell"),
    ],
)
def test_doubtful_depths_are_flagged(tmp_path, values, doubt):
    assert doubt in inspected(max_depth=tif(tmp_path / "d.tif", values))[1]


def test_a_sound_simulation_draws_no_warning(tmp_path):
    path = tif(tmp_path / "run.tif", [SLOPE, SLOPE > 1.5, 5 - SLOPE], names=["depth", "rise rate", "arrival"])
    assert inspected(simulation=path, area=cells(0, 20, 0, 20), breach=(WEST, NORTH - 1000))[1] == ""


def test_layers_on_other_cells_are_flagged_or_refused(tmp_path):
    depth = tif(tmp_path / "d.tif", SLOPE)
    warnings = inspected(max_depth=depth, rise_rate=tif(tmp_path / "w.tif", np.zeros((5, 10)), 200))[1]
    assert "has other cells" in warnings
    assert "does not reach 200 flooded cells" in warnings
    elsewhere = tif(tmp_path / "far.tif", SLOPE, west=WEST + 50_000)
    assert "give grids of the same area" in refusal(inspected, max_depth=depth, rise_rate=elsewhere)


def test_a_grid_or_breach_outside_its_area(tmp_path):
    depth = tif(tmp_path / "d.tif", np.where(SLOPE > 2, SLOPE - 2, 0))
    whole = cells(0, 20, 0, 20)
    assert "lies outside its area" in refusal(inspected, cells(50, 60), max_depth=depth)
    assert "none of its flooded cells" in refusal(inspected, cells(0, 20, 0, 5), max_depth=depth)
    assert "80% of the flooded cells" in inspected(cells(0, 20, 0, 12), max_depth=depth)[1]
    assert "not swapped" in refusal(inspected, whole, (NORTH, WEST), max_depth=depth)
    assert "2.0 km outside" in inspected(whole, (WEST - 2000, NORTH), max_depth=depth)[1]


def test_tags_lose_unknowns_and_excel_serials():
    tags = clean({"Scenariodatum": "41275", "Bresdiepte": "-999", "band1": "x", "Overschrijdingsfrequentie": "1/4.000"})
    assert tags == {"Scenariodatum": "2013-01-01", "Overschrijdingsfrequentie": "1/4.000"}
    assert scenario_facts(tags)["return_period"] == 4000
    loads = [load_in(name) for name in ("Katwijk_TP_Uc01", "Noordwijk_TP+2D", "Lek tp-1d", "Westpolder")]
    assert loads == ["design", "above_design", "below_design", None]


def test_variants_of_a_count_do_not_stop_the_simulation(tmp_path):
    names = ("dm1maxd0.asc", "getroffenen_2020.asc", "getroffenen_2040.asc")
    summary, warnings = inspected(simulation=zip_file(tmp_path, dict.fromkeys(names, HEADER + "1 1\n1 1")))
    assert summary.layers == ["max_depth"]
    assert "Several grids could hold the population" in warnings
