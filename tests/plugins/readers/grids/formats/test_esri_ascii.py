import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyproj import CRS

from plugins.readers.grids.base import scanning
from plugins.readers.grids.base.frame import Frame
from tests.support.files import refusal, text_file, zip_file
from tests.support.grids import HEADER, read

BODY = "1.0 3.0\n-9999 5.5\n"
CLEAN = HEADER + BODY
AS_SAVED = {
    "clean": CLEAN,
    "comment line": "/* Max. waterdepth\n" + CLEAN,
    "comments among the values": HEADER + "1.0 3.0\n# south\n-9999 5.5\n/* end */",
    "decimal comma": CLEAN.replace(".", ","),
    "undeclared nodata": HEADER + BODY.replace("-9999", "-999.999"),
    "largest float": HEADER + BODY.replace("-9999", "3.4028235e+38"),
    "lowest float": HEADER + BODY.replace("-9999", "-3.4E38"),
    "nan": CLEAN.replace("-9999", "NaN"),
    "positive nodata": CLEAN.replace("-9999", "99"),
    "centre": CLEAN.replace("xllcorner 100000", "xllcenter 100050").replace("yllcorner 450000", "YLLCENTER 450050"),
    "dx and dy": CLEAN.replace("cellsize 100", "dx 100\ndy 100"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(" ", "\t"),
    "semicolons": CLEAN.replace(" ", ";").replace(".", ","),
    "commas between": HEADER + BODY.replace(" ", ","),
    "wrapped": HEADER + "1.0\n3.0 -9999\n5.5",
    "fortran": HEADER + " .10D+01 0.3E1-9999. +5.5\n",
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "latin-1 comment": ("/* Diepte in Súdwest\n" + CLEAN).encode("cp1252"),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_grid_as_people_save_it_gives_the_clean_values(tmp_path, form):
    values, frame, _ = read(max_depth=text_file(tmp_path, AS_SAVED[form], "depth.asc"))
    assert_allclose(values, [[1, 3], [np.nan, 5.5]])
    assert frame == Frame(100_000, 450_200, 100, 100, 2, 2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEADER + "1.0 3.0\n-9999\n", "cut short"),
        (HEADER + "1.0 *****\n-9999 5.5\n", "line 7, value 2: '*****' marks a value too wide"),
        (CLEAN + "7\n", "there are more"),
        (HEADER + "1 2 3\n4\n", "rows differ in length"),
        (HEADER + "1.0 deep\n2 3\n", "'deep' is not a number"),
        (HEADER + "#N/A 1.0\n2 3\n", "line 7, value 1: '#N/A' is not a number"),
        (HEADER + "1.0 3,0\n2 3\n", "mixes decimal points and commas"),
        (HEADER, "no values"),
        ("", "empty"),
        (CLEAN.replace("cellsize 100\n", ""), "lacks dx or cellsize"),
        (CLEAN.replace("cellsize 100", "cellsize 0"), "cell size above 0"),
        (CLEAN.replace("nrows 2", "nrows 2\nnrows 3"), "twice"),
        (HEADER.replace("ncols 2", "ncols 3") + "1 2\n3 4\n5 6\n", "swapped"),
        (CLEAN.replace("nrows 2", "nrows 2000000000"), "over the limit"),
        (CLEAN.replace("450000", "0"), "does not fit the Netherlands"),
    ],
)
def test_a_faulty_grid_is_refused_with_its_name_and_the_cause(tmp_path, content, cause):
    message = refusal(read, max_depth=text_file(tmp_path, content, "depth.asc"))
    assert message.startswith("depth.asc")
    assert cause in message


def test_numbers_equal_numpys_across_the_edges_of_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(scanning, "_CHUNK_BYTES", 200)
    path = tmp_path / "depth.asc"
    values = np.random.default_rng(0).lognormal(0, 3, (30, 40))
    header = HEADER.replace("ncols 2", "ncols 40").replace("nrows 2", "nrows 30").strip()
    np.savetxt(path, values, "%.7g", header=header, comments="")
    assert_allclose(read(max_depth=path)[0], np.loadtxt(path, skiprows=6), rtol=1e-7)


def test_rd_is_assumed_with_a_warning_unless_a_prj_says_so(tmp_path):
    assert "RD New is assumed" in read(max_depth=text_file(tmp_path, CLEAN, "depth.asc"))[2]
    members = {"depth.asc": CLEAN, "depth.prj": CRS.from_epsg(28992).to_wkt("WKT1_ESRI")}
    assert read(simulation=zip_file(tmp_path, members))[2] == ""
