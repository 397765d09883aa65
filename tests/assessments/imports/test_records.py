import hashlib

import pytest
from shapely import LineString, Point, box
from shapely.geometry import mapping

from assessments.register.models import Revision
from tests.support import deliveries
from tests.support.polder import IN_RD, add_scenario, rd_features, register_polder

SECTIONS = "code;lengte;ipo_klasse;freeboard.crest_level;beheerder\nA;1200,5;III;0,5;Noord\nB;300;IV;0,75;Zuid\n"


def send(api, kind, *files, expect=200, **fields):
    ids = [(api.upload(*file) if isinstance(file, tuple) else api.upload(file))["id"] for file in files]
    return api.post("imports", {"kind": kind, "files": ids, **fields}, expect)


def test_sections_come_from_a_dutch_sheet_with_their_inputs(api, area):
    assert send(api.waterboard, "sections", ("vakken.csv", SECTIONS.encode()), area=area["id"])["created"] == 2
    first = api.waterboard.list("sections")[0]
    assert first["length_m"] == 1200.5
    assert first["ipo_class"] == "III"
    assert first["metadata"] == {"beheerder": "Noord"}
    assert first["inputs"] == {"freeboard": {"crest_level": 0.5}}
    assert send(api.waterboard, "sections", ("vakken.csv", SECTIONS.encode()), area=area["id"])["unchanged"] == 2


def test_a_dry_run_stores_nothing(api, area):
    assert send(api.waterboard, "sections", ("v.csv", SECTIONS.encode()), area=area["id"], dry_run=True)["created"] == 2
    assert api.auditor.list("sections") == []


def test_one_bad_row_stores_no_row(api, area):
    faulty = SECTIONS.replace("0,75", "hoog").encode()
    [error] = send(api.waterboard, "sections", ("vakken.csv", faulty), area=area["id"], expect=400)["errors"]
    assert "row 3" in error["field"]
    assert "inputs.freeboard.crest_level" in error["message"]
    assert api.auditor.list("sections") == []


def test_an_import_keeps_what_the_file_does_not_tell(api, area, section):
    line = rd_features(({"code": "S1"}, LineString([(150000, 450000), (150600, 450000)])))
    assert send(api.waterboard, "sections", ("lines.geojson", line), area=area["id"])["revised"] == 1
    after = api.waterboard.get(f"sections/{section['id']}")
    assert after["inputs"] == section["inputs"]
    assert after["geometry"]["type"] == "LineString"


def test_areas_come_with_the_columns_that_are_known(api):
    fields = {"code": "14", "naam": "Zuid-Holland", "overstromingskans": "1/10.000", "evacuatiefractie": "0,15", "x": 1}
    send(api.province, "areas", ("areas.geojson", rd_features((fields, box(*deliveries.BOUNDS)))))
    [area] = api.province.list("areas")
    assert area["name"] == "Zuid-Holland"
    assert area["flood_probability"] == 1e-4
    assert area["evacuation_fraction"] == 0.15


def test_breaches_place_their_scenarios(api):
    area = register_polder(api.province, "P", neighbourhoods=False)
    scenario = add_scenario(api.province, area)
    points = rd_features(({"code": "B1"}, Point(150000, 450500)), ({"code": "B2"}, Point(150000, 450900)))
    assert "B2" in send(api.province, "breaches", ("breaches.geojson", points), area=area)["warnings"][0]
    placed = api.province.get(f"scenarios/{scenario['id']}", headers={"Accept-Crs": "EPSG:28992"})
    assert placed["geometry"]["coordinates"] == [150000, 450500]


def place_of(api, scenario):
    geometry = api.province.get(f"scenarios/{scenario['id']}", headers={"Accept-Crs": "EPSG:28992"})["geometry"]
    return geometry and geometry["coordinates"]


def test_a_scenario_is_not_moved_to_the_national_breach_with_its_number(api, shared):
    # Scenario 565 is a breach at Katwijk, by its own tags. Number 565 of the national list of breaches is Dalfsen.
    area = api.province.post("areas", {"code": "14"})["id"]
    grid = api.province.upload(shared / "data/public/ring14_scenario_565.tif")
    scenario = api.province.post(
        "scenarios", {"area": area, "code": "565", "layers": {"simulation": grid["reference"]}}
    )
    send(api.province, "breaches", shared / "data/public/doorbraaklocaties_primair.json", area=area)
    assert place_of(api, scenario) == pytest.approx([87799, 469455], abs=100)


@pytest.mark.parametrize("placed", [False, True])
def test_a_far_breach_with_a_scenarios_code_is_left_out(api, placed):
    area = register_polder(api.province, "P", neighbourhoods=False)
    scenario = add_scenario(api.province, area, "1")
    add_scenario(api.province, area, "2")
    if placed:
        send(api.province, "breaches", ("near.csv", b"code,x,y\n1,150000,450500\n"), area=area)
        api.province.change(f"scenarios/{scenario['id']}", breach_name="Sluice")
    before = place_of(api, scenario)
    report = send(api.province, "breaches", ("far.csv", b"code,x,y\n1,214793,502318\n2,150000,450900\n"), area=area)
    assert "not used for them: 1." in " ".join(report["warnings"])
    assert place_of(api, scenario) == before


@pytest.mark.parametrize("outline", [None, box(68_000, 431_000, 130_000, 500_000)])
def test_a_scenario_is_not_moved_to_a_far_breach_of_the_same_name(api, shared, outline):
    # The national list calls scenario 565's breach KatwijkaanZee. Its Katwijk lies on the Meuse.
    body = {"code": "14", "geometry": outline and mapping(outline)}
    area = api.province.post("areas", body, headers=IN_RD)["id"]
    layers = {"simulation": api.province.upload(shared / "data/public/ring14_scenario_565.tif")["reference"]}
    scenario = api.province.post("scenarios", {"area": area, "code": "A", "breach_name": "Katwijk", "layers": layers})
    api.province.post("scenarios", {"area": area, "code": "B", "layers": layers})
    report = send(api.province, "breaches", shared / "data/public/doorbraaklocaties_primair.json", area=area)
    assert "not used for them: A." in " ".join(report["warnings"])
    assert place_of(api, scenario) == pytest.approx([87799, 469455], abs=1)


def test_of_two_breaches_with_its_name_a_scenario_keeps_its_own(api, shared):
    # The national list has two breaches Ter Heijde, 18 m apart. The tags of scenario 18367 place it at the first.
    area = api.province.post("areas", {"code": "14"})["id"]
    layers = {"simulation": api.province.upload(shared / "data/public/ring14_scenario_18367.tif")["reference"]}
    scenario = api.province.post("scenarios", {"area": area, "code": "18367", "layers": layers})
    send(api.province, "breaches", shared / "data/public/doorbraaklocaties_primair.json", area=area)
    assert place_of(api, scenario) == pytest.approx([70546, 448232], abs=1)


def test_the_grid_tells_where_a_scenario_is_if_nothing_else_does(api):
    area = api.province.post("areas", {"code": "P"})["id"]
    scenario = add_scenario(api.province, area, "1")
    add_scenario(api.province, area, "2")
    send(api.province, "breaches", ("far.csv", b"code,x,y\n1,214793,502318\n2,150000,450900\n"), area=area)
    assert place_of(api, scenario) is None


def test_a_far_breach_is_used_if_the_scenario_names_it(api):
    area = api.province.post("areas", {"code": "P"})["id"]
    scenario = add_scenario(api.province, area, "1")
    send(api.province, "breaches", ("near.csv", b"code,name,x,y\n1,Sluice,150000,450500\n"), area=area)
    api.province.change(f"scenarios/{scenario['id']}", breach_name="1")
    send(api.province, "breaches", ("far.csv", b"code,x,y\n1,170000,450500\n"), area=area)
    assert place_of(api, scenario) == [170000, 450500]


def test_real_cbs_neighbourhoods_are_imported(api, area, shared):
    send(api.province, "neighbourhoods", shared / "data/public/west_brabant_291_buurten.geojson", area=area["id"])
    rows = api.province.list(f"areas/{area['id']}/neighbourhoods?limit=1000")
    assert len(rows) == 291
    assert sum(row["inhabitants"] or 0 for row in rows) == 471_120


@pytest.mark.parametrize("order", [1, -1])
def test_the_purmer_profiles_import_and_are_screened(api, area, shared, order):
    files = sorted((shared / "data/public").glob("purmer_*.csv"))[::order]
    assert send(api.waterboard, "profiles", *files, area=area["id"])["created"] == 16
    section = api.waterboard.list("sections")[0]
    crest, toe = (section["inputs"]["characteristic_points"][name] for name in ("outer_crest", "inner_toe"))
    assert crest[0] < toe[0], "the water is on the left"
    assert len(section["inputs"]["surface"]) > 5

    # Invented requirements. In the files, one top is 1 cm above this water, and the toes of another are 23.1 m apart.
    asked = {"design_level": 0, "decimation_height": 0.1, "freeboard": 0.1, "crest_width": 1.5, "inner_slope": 3}
    asked["seepage_length"] = 25
    rows = [["code", "ipo_class", *(f"profile_screening.{name}" for name in asked)]]
    rows += [[each["code"], "III", *asked.values()] for each in api.waterboard.list("sections")]
    sheet = "\n".join(",".join(map(str, row)) for row in rows).encode()
    assert send(api.waterboard, "sections", ("eisen.csv", sheet), area=area["id"])["revised"] == 16
    batch = api.waterboard.finish_batch(api.waterboard.post("batches", {"area": area["id"]}, 202))
    assert batch["jobs"]["succeeded"] == 16
    results = api.waterboard.list("results?plugin=profile_screening")
    verdicts = {result["subject"]["code"][:6]: result["headline"][0]["value"] for result in results}
    doubtful = {code: verdict for code, verdict in verdicts.items() if verdict != "evidently_safe"}
    assert doubtful == {"PU0030": "closer_look", "PU0082": "closer_look"}


def test_a_profile_that_was_mirrored_says_so(api, area):
    lines = "LOCATIONID;X1;Y1;Z1\nA;0;0;0;22;0;0;28;0;3;32;0;3;38;0;0;50;0;0\n"
    columns = [f"{axis}_Teen dijk {side}" for side in ("binnenwaarts", "buitenwaarts") for axis in "XYZ"]
    points = f"LOCATIONID;{';'.join(columns)}\nA;22;0;0;38;0;0\n"
    files = ("lines.csv", lines.encode()), ("points.csv", points.encode())

    report = send(api.waterboard, "profiles", *files, area=area["id"])

    assert any("polder on the left for A" in warning for warning in report["warnings"])


def test_the_note_of_an_import_is_stored_with_its_dutch(api, area):
    send(api.waterboard, "sections", ("vakken.csv", SECTIONS.encode()), area=area["id"])
    note = Revision.objects.get(record__code="A").worded.note
    source = f"vakken.csv (SHA-256 {hashlib.sha256(SECTIONS.encode()).hexdigest()})"
    assert note == f"Imported from {source}."
    assert note.nl == f"Geïmporteerd uit {source}."


def test_the_warnings_of_an_unchanged_record_are_in_dutch_too(api, area):
    line = rd_features(({"code": "A", "lengte": 700.5}, LineString([(150000, 450000), (150600, 450000)])))
    body = {"kind": "sections", "files": [api.waterboard.upload("a.geojson", line)["id"]], "area": area["id"]}
    for change in ("created", "unchanged"):
        [row] = api.waterboard.post("imports", body, 200, headers={"Accept-Language": "nl"})["records"]
        assert row["change"] == change
        assert row["warnings"] == ["length_m is 700,5 m, maar de lijn is 600 m lang. De opgegeven lengte is gebruikt."]


@pytest.mark.parametrize("step", [1, -1])
def test_a_fault_in_the_surface_lines_is_named_in_either_order_of_the_files(api, area, step):
    lines = ("lines.csv", b"LOCATIONID;X1;Y1;Z1\nA;0;0;0;5;0;high\n")
    points = ("points.csv", b"LOCATIONID;X_Kruin buitentalud;Y_Kruin buitentalud;Z_Kruin buitentalud\nA;5;0;2\n")
    [error] = send(api.waterboard, "profiles", *[lines, points][::step], area=area["id"], expect=400)["errors"]
    assert error["field"].startswith("lines.csv, row 2")
