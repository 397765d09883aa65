import pytest

from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.sdk import BadInput, File
from tests.support.files import geojson, no_warning, public, refusal, square


@pytest.mark.parametrize("missing", [-99999999, -99997, -99995, None, "."])
@pytest.mark.parametrize("names", [("buurtcode", "buurtnaam", "aantal_inwoners"), ("BU_CODE", "BU_NAAM", "AANT_INW")])
def test_cbs_columns_and_missing_values(tmp_path, names, missing):
    rows = [("BU01", "Dorp", 1250), ("BU02", "Water", missing)]
    features = [(square(n), {"id": n, **dict(zip(names, row, strict=True))}) for n, row in enumerate(rows)]
    warnings = []
    found = read_neighbourhoods(geojson(tmp_path, features), warnings.append)
    assert [(n.code, n.name, n.inhabitants) for n in found] == [("BU01", "Dorp", 1250), ("BU02", "Water", None)]
    assert len(warnings) == 1
    assert "BU02" in warnings[0]


def read(tmp_path, *rows):
    warnings = []
    file = geojson(tmp_path, [(square(n), row) for n, row in enumerate(rows)])
    return read_neighbourhoods(file, warnings.append), " ".join(warnings)


@pytest.mark.parametrize("code", [-99999997, -9999997, -999999, -1e8, "-99997", "X", 99997, 99999998])
def test_other_spellings_of_a_missing_value(tmp_path, code):
    [found], _ = read(tmp_path, {"code": "BU03630001", "inhabitants": code})
    assert found.inhabitants is None


def test_another_column_does_not_make_decimals_of_thousands_of_inhabitants(tmp_path):
    file = geojson(tmp_path, [(square(0), {"code": "A", "inwoners": "1.680", "hectares": "12.5"})])
    with pytest.raises(BadInput, match="two ways"):
        read_neighbourhoods(file, no_warning)


def test_another_column_can_prove_thousands_of_inhabitants(tmp_path):
    [found], _ = read(tmp_path, {"code": "A", "inwoners": "1.680", "hectares": "12,5"})
    assert found.inhabitants == 1680


def test_inhabitants_can_prove_their_own_decimals(tmp_path):
    found, _ = read(tmp_path, {"code": "A", "inwoners": "1.680"}, {"code": "B", "inwoners": "20.5"})
    assert [each.inhabitants for each in found] == [1.68, 20.5]


def test_a_town_may_have_as_many_inhabitants_as_a_code(tmp_path):
    [found], _ = read(tmp_path, {"code": "GM0363", "inhabitants": 99995})
    assert found.inhabitants == 99995


@pytest.mark.parametrize(
    "marks",
    [{"water": "JA"}, {"H2O": "JA"}, {"WATER": True}, {"water": 1}, {"code": "BU03639998"}, {"name": "Groot water"}],
)
@pytest.mark.parametrize("inhabitants", [-99997, 0, None])
def test_water_is_known_by_its_column_code_or_name(tmp_path, marks, inhabitants):
    found, said = read(tmp_path, {"code": "land", "people": 5}, {"code": "lake", "people": inhabitants} | marks)
    assert [each.is_water for each in found] == [False, True]
    assert "read as water" in said
    assert "unknown" not in said


def test_people_on_houseboats_keep_their_neighbourhood(tmp_path):
    [found], said = read(tmp_path, {"code": "harbour", "people": 40, "water": "JA"})
    assert not found.is_water
    assert "count as land: harbour" in said


def test_the_column_for_water_wins_from_the_name(tmp_path):
    [found], _ = read(tmp_path, {"code": "a", "name": "Buitenwater", "people": 0, "water": "NEE"})
    assert not found.is_water


def test_an_amount_of_water_is_no_mark(tmp_path):
    found, _ = read(tmp_path, {"code": "a", "water": 1}, {"code": "b", "water": 12.5})
    assert [each.is_water for each in found] == [False, False]


def test_a_code_may_stand_once_for_land_and_once_for_water(tmp_path):
    rows = [{"code": "WK01", "people": -99997, "water": "JA"}, {"code": "WK01", "people": 80, "water": "NEE"}]
    [found], _ = read(tmp_path, *rows)
    assert found.inhabitants == 80


def test_a_file_with_only_water_is_refused(tmp_path):
    assert "marked as water" in refusal(read, tmp_path, {"code": "lake", "water": "JA"})


def test_a_layer_name_for_a_file_without_layers_is_reported(tmp_path):
    warnings = []
    read_neighbourhoods(geojson(tmp_path, [(square(0), {"code": "a", "people": 1})]), warnings.append, "buurten")
    assert "(buurten) is not used" in warnings[0]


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
    assert len(found) == 291
    assert sum(each.inhabitants or 0 for each in found) == 471_120
    assert [each.code for each in found if each.is_water] == ["BU08519997", "BU17099997"]
    assert len(warnings) == 1


def test_ring_14_tiles(shared):
    first = read_neighbourhoods(File.at(shared / "cases/files/ring14_tiles.geojson"), no_warning)[0]
    assert first.code == "T68-434"
    assert first.inhabitants == 1352
    assert first.geometry.area == 4e6
