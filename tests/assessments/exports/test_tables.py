import csv
import io
import json

import openpyxl
import pyogrio.raw
import pytest
import rasterio
import shapely

from tests.support import deliveries
from tests.support.polder import add_scenario, register_polder

FORMULA = '=HYPERLINK("x","y")'


@pytest.fixture
def lir(api):
    area = register_polder(api.province, "P", name=FORMULA)
    add_scenario(api.province, area)
    return api.province.assess("individual_risk", area=area)


def table(api, result, name):
    return api.province.call("GET", f"results/{result['id']}/tables/{name}").content


def test_every_format_holds_the_same_numbers_and_keeps_text_as_text(api, lir, tmp_path):
    value = lir["output"]["neighbourhoods"][0]["lir"]
    [row] = csv.DictReader(io.StringIO(table(api, lir, "neighbourhoods.csv").decode("utf-8-sig")))
    assert row["code"] == "0012"
    assert row["name"] == f"'{FORMULA}"
    assert float(row["lir"]) == value

    header, cells = openpyxl.load_workbook(io.BytesIO(table(api, lir, "neighbourhoods.xlsx"))).active.rows
    row = {name.value: cell for name, cell in zip(header, cells, strict=True)}
    assert row["code"].value == "0012"
    assert row["name"].value == FORMULA
    assert row["name"].data_type == "s"
    assert row["lir"].value == pytest.approx(value, rel=1e-15)

    [feature] = json.loads(table(api, lir, "neighbourhoods.geojson"))["features"]
    assert feature["properties"]["lir"] == value
    assert feature["properties"]["name"] == FORMULA
    assert shapely.geometry.shape(feature["geometry"]).centroid.coords[0] == pytest.approx((5.32, 52.04), abs=0.01)

    (tmp_path / "t.gpkg").write_bytes(table(api, lir, "neighbourhoods.gpkg"))
    meta, _, geometry, columns = pyogrio.raw.read(tmp_path / "t.gpkg")
    row = {name: column[0] for name, column in zip(meta["fields"], columns, strict=True)}
    assert meta["crs"] == "EPSG:28992"
    assert row["code"] == "0012"
    assert row["lir"] == value
    assert shapely.from_wkb(geometry[0]).bounds == deliveries.BOUNDS


def test_each_listed_table_downloads_in_each_format(api, lir):
    names = [one["name"] for one in api.province.get(f"results/{lir['id']}/tables")["results"]]
    assert {"summary", "neighbourhoods", "scenarios"} <= set(names)
    assert all(
        table(api, lir, f"{name}.{extension}") for name in names for extension in ("csv", "xlsx", "geojson", "gpkg")
    )
    assert lir["hash"] in table(api, lir, "summary.csv").decode()
    assert "neighbourhoods" in api.province.get(f"results/{lir['id']}/tables/streets.csv", 404)["detail"]


def test_result_grids_are_cloud_optimised(api, lir):
    [summary] = api.province.list("results?plugin=consequences")
    files = api.province.get(f"results/{summary['id']}")["files"]
    grid = next(file for file in files if "mortality" in file["name"])
    with (
        rasterio.MemoryFile(api.province.call("GET", f"files/{grid['id']}/content").content) as file,
        file.open() as opened,
    ):
        assert opened.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert opened.crs.to_epsg() == 28992
