import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose
from pyproj import Transformer
from rasterio.transform import Affine

from plugins.readers.grids.base import limits
from plugins.sdk import File
from tests.support.files import refusal, text_file
from tests.support.grids import NORTH, WEST, read, tif

DEPTH = [[1, 3], [0.5, 5.5]]
RISE = [[0, 2], [0, 4.5]]


@pytest.mark.parametrize(
    "naming",
    [
        {"names": ["Stijgsnelheid", "Maximale waterdiepte"]},
        {"names": ["rise_rate", "max_depth"]},
        {"tags": {"band1": "stijgsnelheid", "band2": "waterdiepte"}},
    ],
)
def test_bands_are_known_by_description_or_tag(tmp_path, naming):
    path = tif(tmp_path / "run.tif", [RISE, DEPTH], **naming)
    assert_allclose(read(simulation=path)[0], DEPTH)
    assert_allclose(read("rise_rate", simulation=path)[0], RISE)


def test_unnamed_bands_must_be_chosen(tmp_path):
    path = tif(tmp_path / "run.tif", [RISE, DEPTH])
    assert "no layer is named as the maximum depth" in refusal(read, simulation=path)
    assert "unclear which band" in refusal(read, max_depth=path)
    assert "no single band 3" in refusal(read, max_depth={"path": path, "band": 3})
    assert_allclose(read(max_depth={"path": path, "band": 2})[0], DEPTH)


def test_a_stored_file_goes_by_its_name_and_content(tmp_path):
    stored = tif(tmp_path / "0a1b2c", RISE)
    values, _, warnings = read(max_depth=File.at(stored, "grid_dh.asc"))
    assert_allclose(values, RISE)
    assert "its name suggests the rise rate" in warnings


@pytest.mark.parametrize("marker", [-999.999, -9999, 3.4e38, -3.4e38, np.inf])
def test_undeclared_nodata_is_no_data(tmp_path, marker):
    values, _, warnings = read(max_depth=tif(tmp_path / "d.tif", [[1, marker]]))
    assert_allclose(values, [[1, np.nan]])
    assert "without declaring it as nodata" in warnings


def test_scale_unit_and_a_south_up_grid_are_applied(tmp_path):
    path = tif(tmp_path / "scaled.tif", [[150, 255]], dtype="uint8", nodata=255)
    with rasterio.open(path, "r+") as dataset:
        dataset.scales = [0.01]
    assert_allclose(read(max_depth=path)[0], [[1.5, np.nan]])
    assert_allclose(read(max_depth=tif(tmp_path / "cm.tif", [[150]], unit="cm"))[0], [[1.5]])
    assert "not a known unit of depth" in refusal(read, max_depth=tif(tmp_path / "v.tif", [[1]], unit="m/s"))
    south_up = tif(tmp_path / "up.tif", DEPTH[::-1], transform=Affine(100, 0, WEST, 0, 100, NORTH - 200))
    values, frame, _ = read(max_depth=south_up)
    assert_allclose(values, DEPTH)
    assert frame.north == NORTH


@pytest.mark.parametrize(("epsg", "size"), [(4326, 0.001), (32631, 100), (3857, 150)])
def test_another_coordinate_system_lands_where_proj_puts_it(tmp_path, epsg, size):
    west, north = Transformer.from_crs(28992, epsg, always_xy=True).transform(WEST, NORTH)
    source = np.ones((20, 20))
    source[4:7, 11:14] = 4
    values, frame, warnings = read(max_depth=tif(tmp_path / "d.tif", source, size, west, north, crs=f"EPSG:{epsg}"))
    x, y = Transformer.from_crs(epsg, 28992, always_xy=True).transform(west + 12.5 * size, north - 5.5 * size)
    assert values[frame.rows_at(np.array(y)), frame.columns_at(np.array(x))] == 4
    assert f"EPSG:{epsg} and was resampled" in warnings


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"crs": None, "west": 4.5, "north": 52, "size": 0.001}, "names no coordinate system"),
        ({"west": NORTH, "north": WEST}, "claims to be in RD New"),
        ({"crs": "EPSG:4326", "west": 20, "north": 10, "size": 0.001}, "outside the Netherlands"),
        ({"transform": Affine(100, 20, WEST, 20, -100, NORTH)}, "rotated"),
        ({"size": 0.001}, "check the cell size"),
    ],
)
def test_a_grid_in_no_usable_place_is_refused(tmp_path, options, cause):
    assert cause in refusal(read, max_depth=tif(tmp_path / "d.tif", DEPTH, **options))


def test_a_picture_a_cut_file_and_too_many_cells_are_refused(tmp_path, monkeypatch):
    picture = tif(tmp_path / "map.tif", np.ones((3, 2, 2)), dtype="uint8", photometric="RGB")
    assert "picture" in refusal(read, max_depth=picture)
    whole = tif(tmp_path / "d.tif", np.ones((200, 200)))
    for length in (6, 50_000):
        assert "cut short" in refusal(read, max_depth=text_file(tmp_path, whole.read_bytes()[:length], "cut.tif"))
    monkeypatch.setattr(limits, "MOST_CELLS", 1000)
    assert "over the limit" in refusal(read, max_depth=whole)


def test_a_grid_cannot_bring_in_another_file(tmp_path):
    other = tif(tmp_path / "other.tif", DEPTH)
    source = f"<SimpleSource><SourceFilename>{other}</SourceFilename></SimpleSource>"
    vrt = f'<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand>{source}</VRTRasterBand></VRTDataset>'
    assert "this is no GeoTIFF" in refusal(read, max_depth=text_file(tmp_path, vrt, "depth.tif"))
    beside = '<PAMDataset><PAMRasterBand band="1"><NoDataValue>3</NoDataValue></PAMRasterBand></PAMDataset>'
    text_file(tmp_path, beside, "other.tif.aux.xml")
    assert_allclose(read(max_depth=other)[0], DEPTH)


def test_an_overview_file_that_a_geotiff_names_stays_closed(tmp_path, capfd, caplog):
    path = tif(tmp_path / "depth.tif", np.ones((4, 4)))
    other = tif(tmp_path / "other.tif", [[1]])
    with rasterio.open(path, "r+") as dataset:
        dataset.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other))
    caplog.set_level("DEBUG", "rasterio")
    with rasterio.Env(CPL_DEBUG=True):
        read(max_depth=path)
        assert "other.tif" not in capfd.readouterr().err + caplog.text
        with rasterio.open(path) as unguarded:
            unguarded.overviews(1)
        assert "other.tif" in capfd.readouterr().err + caplog.text
