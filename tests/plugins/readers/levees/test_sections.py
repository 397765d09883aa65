import pyproj
import pytest
import shapely

from plugins.readers.levees.sections import read_sections
from tests.support.files import gdal_layer, geojson, no_warning, public, refusal, text_file, workbook


def line(start, end, aside=0.0):
    return shapely.LineString([(150_000 + start, 450_000 + aside), (150_000 + end, 450_000 + aside)])


ROW = {
    "Vakcode": "5a",
    "Lengte (m)": 1850,
    "IPO-klasse": "klasse 3",
    "Belastinggroep": "NW storm",
    "piping.negligible_length_m": 750,
    "piping.d70.mean": 0.0002,
    "piping.d70.distribution": "lognormal",
    "overtopping.profile": "[[0, 0], [6, 2]]",
    "inputs.crest": 2,
    "Beheerder": "Noord",
}


def test_every_format_gives_the_same_section(tmp_path):
    files = [
        text_file(
            tmp_path, ";".join(ROW) + "\n" + ";".join(str(value).replace("0.0", "0,0") for value in ROW.values())
        ),
        workbook(tmp_path, {"Vakken": [list(ROW), list(ROW.values())]}),
        geojson(tmp_path, [(line(0, 1850), ROW)]),
        gdal_layer(tmp_path / "sections.gpkg", [(line(0, 1850), ROW)]),
    ]
    for file in files:
        [section] = read_sections(file, no_warning)
        assert section.code == "5a"
        assert section.length_m == 1850
        assert section.ipo_class == "III"
        assert section.load_group == "NW storm"
        assert section.negligible_length_m == {"piping": 750}
        assert section.properties == {"Beheerder": "Noord"}
        assert section.inputs == {
            "piping": {"d70": {"mean": 0.0002, "distribution": "lognormal"}},
            "overtopping": {"profile": [[0, 0], [6, 2]]},
            "crest": 2,
        }


def test_overlaps_gaps_and_wrong_lengths(tmp_path):
    lines = {
        "a": line(0, 100),
        "b": line(100, 200),
        "c": line(170, 300, 0.05),
        "d": line(312, 400),
        "far": line(5000, 5100),
    }
    features = [(shape, {"code": code, "length": 0.1 if code == "a" else None}) for code, shape in lines.items()]
    warnings = []
    sections = read_sections(geojson(tmp_path, features), warnings.append)
    assert [section.length_m for section in sections] == [0.1, 100, 130, 88, 100]
    length, overlap, gap = warnings
    assert length.endswith("for a (0.1 m against 100 m).")
    assert overlap.endswith(": b and c (30 m).")
    assert gap.endswith(": c and d (12 m).")


def test_a_closed_ring_with_a_branch_has_no_findings(tmp_path):
    corners = shapely.box(150_000, 450_000, 150_300, 450_300).exterior.coords
    lines = [shapely.LineString(corners[n : n + 2]) for n in range(4)] + [line(300, 350, 150)]
    assert len(read_sections(geojson(tmp_path, [(s, {"code": n}) for n, s in enumerate(lines)]), no_warning)) == 5


def test_a_heap_of_copies_is_not_compared_for_ever(tmp_path):
    warnings = []
    read_sections(geojson(tmp_path, [(line(0, 100), {"code": n}) for n in range(500)]), warnings.append)
    assert "too many to list" in warnings[0]


def test_chainage_shows_overlaps_and_gaps_per_levee(tmp_path):
    rows = "code,length,kade,van (m),tot (m)\na,100,N,0,100\nb,120,N,80,200\nc,50,N,250,300\nd,90,Z,0,90\n"
    warnings = []
    read_sections(text_file(tmp_path, rows), warnings.append)
    assert [warning.rpartition(": ")[2] for warning in warnings] == ["a and b (20 m).", "b and c (50 m)."]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("code,ipo\na,VI", "not an IPO class"),
        ("code,length\na,0", "0 is below 0.1"),
        ("code,length,piping.negligible_length_m\na,10,11", "11 is above 10"),
        ("code,negligible_length_m\na,11", "say for which mechanism"),
        ("code,piping.d70,piping.d70.mean\na,1,2", "the same input"),
        ("code;piping.length\na;1.250", "two ways"),
        ("code,length\na,10\nTotaal,10", "this is a total"),
        ("code,length,ipo\na,10,I\nSource: survey", "only one cell"),
    ],
)
def test_faults(tmp_path, content, message):
    assert message in refusal(read_sections, text_file(tmp_path, content), no_warning)


def test_real_sections_have_their_length_on_the_ellipsoid(shared):
    file = public(shared, "tci_sections.geojson")
    expected = map(pyproj.Geod(ellps="WGS84").geometry_length, shapely.from_geojson(file.path.read_text()).geoms)
    sections = read_sections(file, no_warning)
    assert [section.name for section in sections] == ["48-1_5", "34-2_31", "Vak 6a", "76-1_VAK037"]
    assert [section.length_m for section in sections] == pytest.approx(list(expected), rel=2e-4)  # RD's scale error
