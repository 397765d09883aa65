"""GDAL and OWSLib against a live server."""

from contextlib import contextmanager

import pyogrio
import pytest
import shapely
from owslib.ogcapi.features import Features
from shapely.geometry import mapping

from tests.support import deliveries
from tests.support.polder import IN_RD, add_scenario, rd_features, register_polder

# The first page holds only a zero and the second only a gap, from which GDAL would guess the wrong type.
PROBABILITIES = {"zero": 0, "gap": None, "small": 1e-4, "tiny": 3.25e-13}


@pytest.fixture(scope="module")
def polder(portal):
    province, waterboard = portal.api("other_province"), portal.api("other_waterboard")
    area = register_polder(province, "gis", neighbourhoods=False)
    west, south, east, north = deliveries.BOUNDS
    content = rd_features(({"code": "0012", "name": "Súd", "inhabitants": 100}, shapely.box(*deliveries.BOUNDS)))
    province.put(f"areas/{area}/neighbourhoods", {"file": province.upload("buurten.geojson", content)["id"]})
    scenario = add_scenario(province, area)
    breach = {"revision": 1, "geometry": mapping(shapely.Point(west, south))}
    province.patch(f"scenarios/{scenario['id']}", breach, headers=IN_RD)
    for number, code in enumerate(PROBABILITIES):
        line = mapping(shapely.LineString([(west, south + number), (east, north)]))
        waterboard.post("sections", {"area": area, "code": code, "geometry": line}, headers=IN_RD)
    results = [{"section": code, "mechanism": "height", "probability": p} for code, p in PROBABILITIES.items()]
    waterboard.assess("assembly", {"results": results, "sections": None, "mechanisms": ["height"]}, area=area)
    return area, province.assess("individual_risk", area=area)


@contextmanager
def gdal_as(portal, username):
    pyogrio.set_gdal_config_options({"GDAL_HTTP_AUTH": "BEARER", "GDAL_HTTP_BEARER": portal.api(username).token})
    try:
        yield f"OAPIF:{portal.url}/ogc"
    finally:
        pyogrio.set_gdal_config_options({"GDAL_HTTP_AUTH": None, "GDAL_HTTP_BEARER": None})


def read(source, layer, area, **options):
    meta, _, shapes, columns = pyogrio.raw.read(source, layer=layer, **options)
    rows = [dict(zip(meta["fields"], values, strict=True)) for values in zip(*columns, strict=True)]
    found = {row["code"]: row | {"shape": shapely.from_wkb(shape)} for row, shape in zip(rows, shapes, strict=True)}
    return meta, {code: row for code, row in found.items() if row.get("area", area) == area}


def test_gdal_reads_every_collection_and_small_probabilities_survive(portal, polder):
    area, lir = polder
    with gdal_as(portal, "other_waterboard") as source:
        assert [name for name, _ in pyogrio.list_layers(source)] == ["areas", "sections", "breaches", "neighbourhoods"]
        meta, sections = read(source, "sections", area, PAGE_SIZE=1, INITIAL_REQUEST_PAGE_SIZE=1)
    found = [sections[code]["probability"] for code in ("zero", "small", "tiny")]
    assert found == pytest.approx([0, 1e-4, 3.25e-13], rel=1e-12, abs=0)
    assert meta["crs"] == "EPSG:28992"
    types = dict(zip(meta["fields"], meta["dtypes"], strict=True))
    assert {types[name] for name in ("probability", "share", "allowable_probability")} == {"float64"}
    with gdal_as(portal, "other_province") as source:
        neighbourhood = read(source, "neighbourhoods", area, bbox=deliveries.BOUNDS)[1]["0012"]
        assert read(source, "areas", area)[1]["gis"]["max_lir"] == lir["output"]["max_lir"]
        assert read(source, "breaches", area)[1]["B1"]["shape"] == shapely.Point(deliveries.BOUNDS[:2])
    assert neighbourhood["name"] == "Súd"
    assert neighbourhood["lir"] == lir["output"]["neighbourhoods"][0]["lir"]
    assert neighbourhood["shape"].bounds == deliveries.BOUNDS


def test_owslib_reads_the_service(portal, polder):
    area, lir = polder
    service = Features(f"{portal.url}/ogc", headers={"Authorization": f"Bearer {portal.api('auditor').token}"})
    assert service.feature_collections() == ["areas", "sections", "breaches", "neighbourhoods"]
    assert "http://www.opengis.net/spec/ogcapi-features-2/1.0/conf/crs" in service.conformance()["conformsTo"]
    assert "/collections/{collection}/items" in service.api()["paths"]
    sections = service.collection_items("sections", area=area)["features"]
    found = {one["properties"]["code"]: one["properties"]["probability"] for one in sections}
    assert found.pop("gap") is None
    assert found == pytest.approx({"zero": 0, "small": 1e-4, "tiny": 3.25e-13}, rel=1e-12, abs=0)
    assert service.collection_item("areas", area)["properties"]["max_lir"] == lir["output"]["max_lir"]
