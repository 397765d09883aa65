import shutil

import pytest
from python_calamine import CalamineWorkbook

from plugins.readers.core import limits
from plugins.readers.deliveries.delivery import read_delivery
from plugins.readers.deliveries.delivery_sheet import LAYER_COLUMNS
from plugins.readers.grids.inspection import inspect_simulation
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import File
from tests.support.deliveries import AREA, DEPTH, VELOCITY, X, Y, ascii_grid, build_delivery, depth_of
from tests.support.files import public, refusal, text_file, workbook, zip_file
from tests.support.grids import tif

NATIONAL_FORMS = ["Groupimport_type1.xls", "Groupimport_3Di.xls"]


def delivered(folder, count=2, **options):
    built, warnings = build_delivery(folder, count, **options), []
    delivery = read_delivery(File.at(built.sheet), File.at(built.archive), folder / "out", warnings.append)
    return delivery, "\n".join(warnings)


def test_every_layer_has_a_column():
    assert set(LAYER_COLUMNS) == set(SimulationFiles.model_fields)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_filled_in_sheet(tmp_path, suffix):
    delivery, warnings = delivered(tmp_path, 3, suffix=suffix)
    assert delivery.problems == []
    row = delivery.rows[1]
    assert row.number == 6
    assert row.code == "S2"
    assert row.area == AREA
    assert row.breach == (150_010, 450_500)
    assert row.return_period == 1250
    assert row.load == "design"
    assert row.length_km == 2
    assert row.metadata == {"Projectnaam": "Invented"}
    assert {layer: file.name for layer, file in row.layers.items()} == {
        "max_depth": "delivery.zip/run2/dm1maxd0.asc",
        "max_velocity": "delivery.zip/run2/dm1maxc0.asc",
        "rise_rate": "delivery.zip/run2/grid_dh.asc",
    }
    assert all(file.path.is_relative_to(tmp_path / "out") for file in row.layers.values())
    assert inspect_simulation(SimulationFiles(**row.layers), [].append).max_depth == depth_of(2)
    assert "run2/grid_dh.asc" in warnings


def test_every_fault_is_listed_by_row_and_column(tmp_path):
    changes = {
        1: {X: 450_100, Y: 150_010, "Overschrijdingsfrequentie": "vaak"},
        2: {"Scenario Identificatie": "S1", DEPTH: "elsewhere/dm1maxd0.asc", "Belasting": "hoog"},
        3: {DEPTH: "", VELOCITY: "dm1maxc0.asc", "Conditionele kans": 25, "Gebiedsnaam": 14},
        5: {"Actief": "?"},
    }
    delivery, _ = delivered(tmp_path, 5, changes=changes, files={"run1/dm1maxc0.asc": ""})
    places = [problem.field.partition(" (")[0].removeprefix("delivery.xlsx, row ") for problem in delivery.problems]
    expected = {5: "FIK", 6: "BLM", 7: "HKLN", 9: "A"}
    assert sorted(places) == [f"{row}, column {column}" for row, columns in expected.items() for column in columns]
    assert [row.has_problems for row in delivery.rows] == [True, True, True, False]


def test_nothing_is_left_out_in_silence(tmp_path):
    delivery, warnings = delivered(tmp_path, changes={2: {"Actief": ""}}, files={"notes.txt": "x"})
    assert [row.code for row in delivery.rows] == ["S1"]
    assert all(part in warnings for part in ("row 6 has no x", "run2/dm1maxd0.asc", "notes.txt"))


def test_a_rise_rate_is_not_taken_from_a_shared_folder(tmp_path):
    delivery, warnings = delivered(
        tmp_path, changes={2: {DEPTH: "run1/other.asc"}}, files={"run1/other.asc": ascii_grid(1)}
    )
    assert not any("rise_rate" in row.layers for row in delivery.rows)
    assert "left out: run1/grid_dh.asc" in warnings


def test_zips_inside_the_zip(tmp_path):
    one = zip_file(tmp_path, {"a.asc": ascii_grid(2)}, "one.zip").path.read_bytes()
    run = zip_file(tmp_path, {"dm1maxd0.asc": ascii_grid(2), "grid_dh.asc": ascii_grid(1)}, "run.zip").path.read_bytes()
    changes = {1: {DEPTH: "one.zip", VELOCITY: ""}, 2: {DEPTH: "run.zip", VELOCITY: ""}}
    delivery, _ = delivered(tmp_path, changes=changes, files={"one.zip": one, "run.zip": run})
    found = [inspect_simulation(SimulationFiles(**row.layers), [].append).layers for row in delivery.rows]
    assert found == [["max_depth"], ["max_depth", "rise_rate"]]


@pytest.mark.parametrize("written", [1250, "1/1250", "1:1.250", "1.250", "T=1250", "1250 jaar", 0.0008, "0,0008"])
def test_return_periods(tmp_path, written):
    delivery, _ = delivered(tmp_path, 1, changes={1: {"Overschrijdingsfrequentie": written}})
    assert delivery.rows[0].return_period == 1250


@pytest.mark.parametrize(("written", "unit"), [(2.5, "kilometres"), (2500, "metres")])
def test_the_length_without_a_unit(tmp_path, written, unit):
    delivery, warnings = delivered(tmp_path, 1, changes={1: {"Lengte (km)": "", "Lengte dijkringdeel": written}})
    assert delivery.rows[0].length_km == 2.5
    assert f"read as {unit}" in warnings


def test_doubts_across_rows(tmp_path):
    second = {"Scenarionaam": "b", "Overschrijdingsfrequentie": 12_500, DEPTH: "run1/dm1maxd0.asc"}
    _, warnings = delivered(tmp_path, changes={1: {"Conditionele kans": "40%"}, 2: second | {"Conditionele kans": 0.5}})
    assert all(part in warnings for part in ("same simulation", "1250, 12500 years", "add up to 0.9"))


def test_what_cannot_be_read_at_all_is_refused(tmp_path, monkeypatch):
    said = refusal(read_delivery, text_file(tmp_path, "a,b\n1,2"), text_file(tmp_path, "x", "a.zip"), tmp_path, print)
    assert "no column for max_depth" in said
    assert "not a zip" in said
    monkeypatch.setattr(limits, "MAX_SCENARIOS", 1)
    assert "split the delivery" in refusal(delivered, tmp_path)


@pytest.mark.parametrize("form", NATIONAL_FORMS)
def test_a_blank_national_form_holds_no_scenario(shared, tmp_path, form):
    warnings = []
    delivery = read_delivery(public(shared, form), zip_file(tmp_path, {}), tmp_path, warnings.append)
    assert delivery.rows == []
    assert warnings == []
    assert ["there is no scenario" in problem.message for problem in delivery.problems] == [True]


@pytest.mark.parametrize("form", NATIONAL_FORMS)
def test_a_national_form_filled_in_with_a_real_simulation(shared, tmp_path, form):
    book = CalamineWorkbook.from_path(public(shared, form).path)
    sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    ring_14 = next(row[12] for row in sheets["Domeinlijst Definities"] if row[13].startswith("Dijkring 14 "))
    filled = {
        "Actief": "x",
        "Scenarionaam": "Ter Heijde",
        "Gebiedsnaam": ring_14,
        "Berekeningsmethode": 3,
        DEPTH: "a.tif",
    }
    rows = sheets["import scenarios"]
    rows[4] = [filled.get(name, "") for name in rows[1]]
    archive = zip_file(tmp_path, {"a.tif": public(shared, "ring14_scenario_18377.tif").path.read_bytes()})
    delivery = read_delivery(workbook(tmp_path, sheets), archive, tmp_path, [].append)
    [row] = delivery.rows
    assert delivery.problems == []
    assert row.code == "Ter Heijde"
    assert row.metadata == {"Berekeningsmethode": "2d model"}
    assert ring_14 != 14
    assert row.area == "Dijkring 14 - Zuid-Holland"
    assert list(row.layers) == ["simulation"]  # All seven bands, not the depth alone.


def test_a_zipped_file_of_several_bands_is_a_simulation(tmp_path):
    (tmp_path / "run").mkdir()
    tif(tmp_path / "run" / "run.tif", [[[3]], [[2]]], names=["waterdiepte", "stroomsnelheid"])
    shutil.make_archive(tmp_path / "run", "zip", tmp_path / "run")
    files = {"run.zip": (tmp_path / "run.zip").read_bytes()}
    delivery, _ = delivered(tmp_path, 1, changes={1: {DEPTH: "run.zip", VELOCITY: ""}}, files=files)
    assert list(delivery.rows[0].layers) == ["simulation"]


def test_a_rise_rate_is_not_taken_from_beside_another_depth(tmp_path):
    files = dict.fromkeys(["all/diepte_a.asc", "all/diepte_b.asc", "all/stijg_b.asc"], ascii_grid(1))
    delivery, _ = delivered(tmp_path, 1, changes={1: {DEPTH: "all/diepte_a.asc"}}, files=files)
    assert "rise_rate" not in delivery.rows[0].layers


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("West TP (-1D)", "below_design"),
        ("West toetspeil-1D", "below_design"),
        ("West ondermaatgevend", "below_design"),
        ("West bovenmaatgevend", "above_design"),
        ("West TP+0D", "design"),
        ("West TP -1", None),
        ("West TP - 1", None),
        ("West TP min 1 decimeringshoogte", "below_design"),
        ("West TP + 2 decimeringshoogten", "above_design"),
        ("West_TP-1D2D", None),
        ("West TP minus 1D", "below_design"),
        ("West TP min een halve meter", None),
        ("West toetspeil min 1D", "below_design"),
        ("West TP plus een decimeringshoogte", "above_design"),
        ("West toetspeil plus tweemaal de decimeringhoogte", "above_design"),
        ("WestTP-1D", "below_design"),
        ("West_TP_1D", None),
        ("West_TP_1D2D", "design"),
    ],
)
def test_the_load_in_a_name(tmp_path, name, load):
    delivery, _ = delivered(tmp_path, 1, changes={1: {"Scenarionaam": name}})
    assert delivery.rows[0].load == load


@pytest.mark.parametrize("written", ["< maatgevend", "> ontwerp", "TP -1"])
def test_a_load_beside_the_design_load_is_not_that_load(tmp_path, written):
    delivery, _ = delivered(tmp_path, 1, changes={1: {"Belasting": written}})
    assert "is not a load" in delivery.problems[0].message


def test_a_copied_row_that_keeps_the_velocity_of_another_is_reported(tmp_path):
    _, warnings = delivered(tmp_path, 2, changes={2: {VELOCITY: "run1/dm1maxc0.asc"}})
    assert "run1/dm1maxc0.asc in rows 5, 6. Was a row copied?" in warnings
