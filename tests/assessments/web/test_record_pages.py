from assessments.register.models import Revision
from tests.assessments.web.visitor import attached
from tests.support import deliveries
from tests.support.polder import register_polder

SECTIONS = b"code;lengte;freeboard.crest_level;inputs.test_level\n10;300;0,75;-0,25\n2;600;0,25;-0,25\n"


def test_a_province_registers_and_revises_an_area(web, api):
    boundary = "150000 450000\n151000 450000\n151000,5 451000"
    typed = {"r.code": "P9", "r.flood_probability": "1/300", "r.evacuation_fraction": "1,5", "r.geometry": boundary}
    page = web.province.press(web.province.open("/areas/new"), "Save", typed)
    assert list(page.errors) == ["r.evacuation_fraction"]
    page = web.province.press(page, "Save", {"r.evacuation_fraction": "0,15"})
    [area] = api.province.list("areas")
    assert area["flood_probability"] == 1 / 300
    assert area["evacuation_fraction"] == 0.15

    edit = web.province.open(f"{page.path}/edit")
    assert edit.values["r.flood_probability"] == "1/300"
    assert "Nothing had changed" in web.province.press(edit, "Save").text
    page = web.province.press(edit, "Save", {"r.name": "Renamed", "r.note": "A better name."})
    assert "A better name." in page.text
    assert "Renamed" not in web.province.open(f"{page.path}?revision=1").text
    assert "has been withdrawn" in web.province.press(page, "Withdraw it").text


def test_editing_a_scenarios_length_keeps_its_files(web, api, flooded):
    before = api.province.get(f"scenarios/{flooded.scenario}")
    web.province.press(web.province.open(f"/scenarios/{flooded.scenario}/edit"), "Save", {"r.length_km": "2,4"})
    after = api.province.get(f"scenarios/{flooded.scenario}")
    assert after["length_km"] == 2.4
    assert after["layers"] == before["layers"]
    assert after["revision"] == 2


def test_a_scenario_is_registered_with_its_grid(web, api):
    area = register_polder(api.province, "P2")
    sent = {"r.code": "B7", "r.layers.max_depth": attached("depth.asc", deliveries.ascii_grid(1.5).encode())}
    web.province.press(web.province.open(f"/areas/{area}/scenarios/new"), "Save", sent)
    assert api.province.list("scenarios")[0]["findings"]["simulation"]["max_depth"] == 1.5


def test_a_sections_stored_inputs_are_proper_fields(web, api, section):
    kept = {"metadata": {"a": [1, None]}, "negligible_length_m": {"piping": 20}, "inputs": {"other": {"x": "y"}}}
    api.waterboard.change(f"sections/{section['id']}", **kept)
    before = Revision.objects.latest("pk").data
    edit = web.waterboard.open(f"/sections/{section['id']}/edit")
    assert list(web.waterboard.press(edit, "Save", {"r.inputs.test_level": "x"}).errors) == ["r.inputs.test_level"]
    web.waterboard.press(edit, "Save", {"r.inputs.freeboard.crest_level": "0,6"})
    before["inputs"]["freeboard"]["crest_level"] = 0.6
    assert Revision.objects.latest("pk").data == before


def test_a_water_board_imports_assesses_and_assembles(web, api, area):
    board = web.waterboard
    upload = board.open(f"/upload?area={area['id']}")
    check = board.press(upload, "Upload and check", {"files": attached("vakken.csv", SECTIONS)})
    assert "New: 2" in check.text
    assert api.waterboard.list("sections") == []

    levees = board.press(check, "Confirm and store")
    assert "2 of 2 jobs have ended" in board.finish(board.press(levees, "Assess all sections")).text
    board.finish(board.press(levees, "Assemble"))
    # Half a metre and a metre of freeboard, in the order in which people count.
    text = board.open(levees.path).text
    assert text.index("2 600 1/100") < text.index("10 300 1/10,000")
    assert "Flood probability" in text


def test_a_faulty_import_lists_its_problems_and_offers_no_confirmation(web, area):
    faulty = attached("vakken.csv", SECTIONS.replace(b"0,25;-", b"hoog;-"))
    check = web.waterboard.press(
        web.waterboard.open(f"/upload?area={area['id']}"), "Upload and check", {"files": faulty}
    )
    assert "row 3" in check.text
    assert not check.offers("Confirm and store")


def test_a_delivery_is_checked_first_and_stored_on_confirmation(web, api, tmp_path):
    area = register_polder(api.province, "P3")
    made = deliveries.build_delivery(tmp_path, 2, area=None)
    files = [attached(path.name, path.read_bytes()) for path in (made.sheet, made.archive)]
    job = web.province.press(web.province.open(f"/upload?area={area}"), "Upload and check", {"files": files})
    checked = web.province.finish(job)
    assert "New: 2" in checked.text
    assert api.province.list("scenarios") == []
    assert "Stored in the register" in web.province.finish(web.province.press(checked, "Confirm and store")).text
    assert "Highest LIR" in web.province.open(f"/areas/{area}").text


def test_a_scenario_is_reviewed_by_a_colleague(web, api, flooded):
    path = f"/scenarios/{flooded.scenario}"
    assert not web.province.press(web.province.open(path), "Submit for review").offers("Approve")
    assert f"{path}?revision=1" in web.reviewer.open("/reviews").links
    assert "Say why it is rejected" in web.reviewer.press(web.reviewer.open(path), "Reject").text
    question = web.reviewer.press(web.reviewer.open(path), "Approve")
    web.reviewer.press(question, "Approve")
    assert api.other_province.get(f"scenarios/{flooded.scenario}")["status"] == "approved"


def test_the_chain_marks_a_stale_link_until_it_is_refreshed(web, api, flooded):
    api.province.change(f"areas/{flooded.area}", flood_probability="1/10")
    page = web.province.open(f"/areas/{flooded.area}")
    assert page.html.count('class="link stale"') == 1
    assert "No verdict until the stale result is refreshed" in page.text
    web.province.finish(web.province.press(page, "Refresh stale results"))
    page = web.province.open(page.path)
    assert "link stale" not in page.html
    assert "Exceeds the limit" in page.text
