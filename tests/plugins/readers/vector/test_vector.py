import sqlite3
from contextlib import closing

import pytest
import shapely

from plugins.readers.core import limits
from plugins.readers.vector.vector_files import read_features
from plugins.sdk import File
from tests.support.files import gdal_layer, geojson, no_warning, refusal, square, text_file, zip_file

FEATURES = [(square(0), {"name": "Fryslân", "people": 10}), (square(1), {"name": "b", "people": 20})]
# The tower in Amersfoort that is RD's origin, as in the Kadaster's approximation formulas.
AMERSFOORT = shapely.Point(5.38720621, 52.15517440)


def shapefile_parts(folder, **options):
    (folder / "shape").mkdir()
    gdal_layer(folder / "shape" / "layer.shp", FEATURES, **options)
    return {f"Export/Buurten{path.suffix.upper()}": path.read_bytes() for path in (folder / "shape").iterdir()}


def assert_as_written(features):
    assert [feature.properties for feature in features] == [properties for _, properties in FEATURES]
    assert all(feature.geometry.equals(shape) for feature, (shape, _) in zip(features, FEATURES, strict=True))


def test_all_formats_give_the_same_features(tmp_path):
    package = gdal_layer(tmp_path / "layer.gpkg", FEATURES)
    files = [
        geojson(tmp_path, FEATURES),
        text_file(tmp_path, package.path.read_bytes(), "no-suffix"),
        zip_file(tmp_path, {"layer.gpkg": package.path.read_bytes()}, "package.zip"),
        zip_file(tmp_path, shapefile_parts(tmp_path)),
        File.at(tmp_path / "shape"),
    ]
    for file in files:
        assert_as_written(read_features(file, no_warning))


def test_an_old_shapefile_without_prj_or_cpg(tmp_path):
    parts = shapefile_parts(tmp_path, encoding="cp1252")
    del parts["Export/Buurten.PRJ"], parts["Export/Buurten.CPG"]
    warnings = []
    assert_as_written(read_features(zip_file(tmp_path, parts), warnings.append))
    assert "RD New (EPSG:28992) is assumed" in warnings[0]


@pytest.mark.parametrize(
    ("suffix", "change", "message"),
    [
        ("DBF", lambda data: data[:-40], "a row for each of the 2 shapes"),
        ("SHP", lambda data: data[:-40], "cut short"),
        ("SHP", lambda data: b"<OGRVRTDataSource/>" + data, "not part of a shapefile"),
        ("PRJ", lambda data: b'PROJCS["x",EXTENSION["PROJ4","+nadgrids=other.gsb"]]', "refers to other files"),
        ("SHX", None, ".shx file is missing"),
    ],
)
def test_a_faulty_shapefile(tmp_path, suffix, change, message):
    parts = shapefile_parts(tmp_path)
    data = parts.pop(f"Export/Buurten.{suffix}")
    parts |= {f"Export/Buurten.{suffix}": change(data)} if change else {}
    assert message in refusal(read_features, zip_file(tmp_path, parts), no_warning)


def test_degrees_become_rd(tmp_path):
    features = [(AMERSFOORT, {"name": "tower"})]
    for file in (geojson(tmp_path, features, crs=None), gdal_layer(tmp_path / "a.gpkg", features, "EPSG:4258")):
        [feature] = read_features(file, no_warning)
        assert feature.geometry.distance(shapely.Point(155_000, 463_000)) < 0.5


@pytest.mark.parametrize(
    ("shape", "crs", "message"),
    [
        (shapely.Point(52.1, 5.3), None, "not swapped"),
        (AMERSFOORT, "EPSG:28992", "are degrees"),
        (square(), "urn:ogc:def:crs:OGC:1.3:CRS84", "look like RD New"),
        (square(), "EPSG:999999", "is unknown"),
        (square(), {"type": "link", "properties": {"href": "other.prj"}}, "never followed"),
        (shapely.Point(1e300, 0), "EPSG:28992", "absurdly large"),
    ],
)
def test_coordinates_that_do_not_fit(tmp_path, shape, crs, message):
    assert message in refusal(read_features, geojson(tmp_path, [(shape, {})], crs), no_warning)


def test_a_bow_tie_is_repaired_and_reported(tmp_path):
    bow_tie = shapely.Polygon([square().exterior.coords[corner] for corner in (0, 2, 1, 3)])
    warnings = []
    [feature] = read_features(geojson(tmp_path, [(bow_tie, {})]), warnings.append)
    assert feature.geometry.area == 5000
    assert "feature 1 (self-intersection" in warnings[0]


def test_a_polygon_without_area_is_refused(tmp_path):
    flat = shapely.Polygon([(150_000, 450_000), (150_001, 450_000), (150_002, 450_000)])
    assert "feature 1: the geometry has no extent" in refusal(read_features, geojson(tmp_path, [(flat, {})]), print)


@pytest.mark.parametrize(
    "feature", ["7", '{"geometry": {"type": "Polygon", "coordinates": [[1, 2]]}}', '{"geometry": 1}']
)
def test_malformed_features(tmp_path, feature):
    file = text_file(tmp_path, f'{{"type": "FeatureCollection", "features": [{feature}]}}')
    assert "feature 1: this is not a well-formed feature" in refusal(read_features, file, no_warning)


@pytest.mark.parametrize("name", ["layer.vrt", "layer.geojson", "layer.gpkg"])
def test_a_file_that_points_at_another_is_not_followed(tmp_path, name):
    source = f"<SrcDataSource>{geojson(tmp_path, FEATURES, name='other.geojson').path}</SrcDataSource>"
    file = text_file(
        tmp_path, f'<OGRVRTDataSource><OGRVRTLayer name="other">{source}</OGRVRTLayer></OGRVRTDataSource>', name
    )
    assert "not GeoJSON, a GeoPackage or a zipped shapefile" in refusal(read_features, file, no_warning)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE VIRTUAL TABLE other USING fts5(a)", "virtual table"),
        ("ALTER TABLE layer RENAME TO kept; CREATE VIEW layer AS SELECT * FROM kept", "is a view"),
        ("DROP TABLE gpkg_geometry_columns", "damaged"),
    ],
)
def test_a_geopackage_holds_only_plain_tables(tmp_path, script, message):
    file = gdal_layer(tmp_path / "layer.gpkg", FEATURES, layer_options={"SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect(file.path)) as database:
        database.executescript(script)
    assert message in refusal(read_features, file, no_warning)


def test_one_of_several_layers_is_never_taken_in_silence(tmp_path):
    gdal_layer(tmp_path / "cbs.gpkg", FEATURES[:1], layer="wijken")
    file, warnings = gdal_layer(tmp_path / "cbs.gpkg", FEATURES, layer="buurten"), []
    assert "several layers" in refusal(read_features, file, no_warning)
    assert len(read_features(file, no_warning, "Wijken")) == 1
    assert_as_written(read_features(file, warnings.append, hints=("buurt",)))
    assert "only buurten was read" in warnings[0]


def test_the_number_of_features_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FEATURES", 1)
    for file in (geojson(tmp_path, FEATURES), gdal_layer(tmp_path / "layer.gpkg", FEATURES)):
        assert refusal(read_features, file, no_warning).startswith(f"{file.name}: it has more than 1 features")
