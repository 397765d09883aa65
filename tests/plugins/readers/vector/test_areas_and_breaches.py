import json

import pytest
import shapely

from plugins.readers.vector.areas import read_areas
from plugins.readers.vector.breaches import read_breaches
from tests.support.files import geojson, no_warning, public, refusal, square, text_file


def test_an_area_is_a_polygon_or_what_its_levee_encloses(tmp_path):
    ring = square(2).exterior.coords
    features = [
        (square(), {"code": 14, "naam": "Zuid", "regio": 3}),
        (shapely.MultiLineString([ring[:3], ring[2:]]), {"code": "b"}),
    ]
    first, second = read_areas(geojson(tmp_path, features), no_warning)
    assert first.code == "14"
    assert first.name == "Zuid"
    assert first.properties == {"regio": 3}
    assert second.geometry.equals(square(2))


def test_areas_from_a_table(tmp_path):
    warnings = []
    first, second = read_areas(text_file(tmp_path, f"code;WKT\na;{square().wkt}\nb;\n"), warnings.append)
    assert first.geometry == square()
    assert second.geometry is None
    assert "no outline for b" in warnings[-1]


def test_real_levee_lines_are_flagged_as_open_and_repaired(shared):
    warnings = []
    areas = read_areas(public(shared, "tci_dikesystems.geojson"), warnings.append)
    assert [area.code for area in areas] == ["WRIJ", "Purmer", "Limburg"]
    assert all(area.geometry.is_valid for area in areas)
    assert "feature 3 (too few points" in warnings[0]
    assert "do not close around an area" in warnings[1]


def test_the_national_breaches_land_on_their_own_rd_coordinates(shared):
    file, warnings = public(shared, "doorbraaklocaties_primair.json"), []
    breaches = read_breaches(file, warnings.append)
    stated = [feature["properties"] for feature in json.loads(file.path.read_bytes())["features"]]
    assert len({breach.code for breach in breaches}) == 633
    for breach, own in zip(breaches, stated, strict=True):
        assert (breach.x, breach.y) == pytest.approx((own["x"], own["y"]), abs=0.5)
    assert breaches[0].code == "2205"
    assert breaches[0].name == "NzWal - dp 265"
    assert len(warnings) == 1
    assert "'PRIM'" in warnings[0]


def test_breaches_from_a_table(tmp_path):
    [breach] = read_breaches(text_file(tmp_path, "Naam;Y;X;water\nKatwijk;469.000,5;87.000;zee\n"), no_warning)
    assert breach.code == "Katwijk"
    assert breach.x == 87_000
    assert breach.y == 469_000.5
    assert breach.properties == {"water": "zee"}


def test_misplaced_breaches(tmp_path):
    said = refusal(read_breaches, text_file(tmp_path, "code,x,y\na,469000,87000\nb,4.4,52.2\nc,87000,\n"), no_warning)
    swapped, degrees, empty = said.splitlines()
    assert "row 2" in swapped
    assert "swapped" in swapped
    assert "outside the Netherlands" in degrees
    assert "row 4, column C (y): this is empty" in empty
