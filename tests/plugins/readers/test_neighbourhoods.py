import pytest

from plugins.readers.neighbourhoods import read_neighbourhoods
from plugins.sdk import File
from tests.support.files import geojson, no_warning, public, refusal, square


@pytest.mark.parametrize("missing", [-99999999, -99997, -99995, None, "."])
@pytest.mark.parametrize("names", [("buurtcode", "buurtnaam", "aantal_inwoners"), ("BU_CODE", "BU_NAAM", "AANT_INW")])
def test_cbs_columns_and_missing_values(tmp_path, names, missing):
    rows = [("BU01", "Dorp", 1250), ("BU02", "Water", missing)]
    features = [(square(n), {"id": n, **dict(zip(names, row, strict=True))}) for n, row in enumerate(rows)]
    warnings = []
    found = read_neighbourhoods(geojson(tmp_path, features), warnings.append)
    assert [(n.code, n.name, n.inhabitants) for n in found] == [("BU01", "Dorp", 1250), ("BU02", "Water", None)]
    assert len(warnings) == 1 and "BU02" in warnings[0]


def test_all_faults_come_at_once(tmp_path):
    features = [
        (square(0), {"code": "a", "inhabitants": -5}),
        (square(1).centroid, {"code": "a", "inhabitants": 1}),
        (None, {"code": None, "inhabitants": "many"}),
    ]
    said = refusal(read_neighbourhoods, geojson(tmp_path, features), no_warning)
    assert len(said.splitlines()) == 6
    assert "feature 1, field inhabitants: -5 is below 0" in said
    assert "feature 2, field code: 'a' also stands in feature 1" in said


def test_a_district_among_its_neighbourhoods_is_reported(tmp_path):
    shapes = {"a": square(0), "b": square(1), "district": square(0, 200)}
    warnings = []
    read_neighbourhoods(geojson(tmp_path, [(s, {"code": c, "people": 1}) for c, s in shapes.items()]), warnings.append)
    assert "a and district; b and district" in warnings[0]


def test_west_brabant(shared):
    warnings = []
    found = read_neighbourhoods(public(shared, "west_brabant_291_buurten.geojson"), warnings.append)
    assert (len(found), sum(each.inhabitants or 0 for each in found)) == (291, 471_120)
    assert len(warnings) == 1 and "unknown for 2 neighbourhoods" in warnings[0]


def test_ring_14_tiles(shared):
    first = read_neighbourhoods(File.at(shared / "cases/files/ring14_tiles.geojson"), no_warning)[0]
    assert (first.code, first.inhabitants, first.geometry.area) == ("T68-434", 1352, 4e6)
