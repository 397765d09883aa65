import pytest

from assessments.common.hashing import digest
from assessments.runs.examples import example_parameters
from assessments.runs.models import Setup
from plugins.sdk import registry
from tests.assessments.web.visitor import Visitor, attached

SAVE = "Save and compute"


def stored_parameters():
    return Setup.objects.latest("pk").parameters


@pytest.mark.parametrize("name", registry.names())
def test_each_plugins_example_is_one_click_away_and_comes_back_whole(web, users, name):
    filled = web.province.press(web.province.open(f"/assessments/new/{name}"), "Fill in the example")
    assert web.province.press(filled, SAVE).path.startswith("/jobs/")
    assert digest(stored_parameters()) == digest(example_parameters(users.province, registry.get(name)))


def test_an_outside_plugin_gets_a_form_and_a_result_page_in_dutch(api, users):
    visitor = Visitor(users.waterboard, "nl")
    form = visitor.open("/assessments/new/freeboard")
    assert "Kruinhoogte (m NAP) *" in form.text
    job = visitor.press(form, "Opslaan en berekenen", {"p.crest_level": "0,75", "p.water_level": "−0,25"})
    result = visitor.finish(job)
    # One metre of freeboard, and every quarter is ten times safer.
    assert "Faalkans per jaar 1/10.000 per jaar" in result.text
    assert "Kruinhoogte 0,75 m NAP" in result.text


def test_errors_stand_beside_their_fields_and_nothing_typed_is_lost(web):
    typed = {"p.crest_level": "high", "p.water_level": "1,250", "s.name": "Mine", "s.seed": "-1"}
    page = web.waterboard.press(web.waterboard.open("/assessments/new/freeboard"), SAVE, typed)
    assert page.errors["p.crest_level"] == ["“high” is not a number"]
    assert page.errors["p.water_level"] == ["1,250 can be read in two ways; write 1250 or 1.250"]
    assert "greater than or equal to 0" in page.errors["s.seed"][0]
    assert typed.items() <= page.values.items()
    assert not Setup.objects.exists()


def test_a_plugins_objection_reaches_its_row_after_another_was_removed(web):
    page = web.province.press(web.province.open("/assessments/new/group_risk"), "Fill in the example")
    page = web.province.press(page, "Remove", within="p.areas#rows=1 2 3")
    page = web.province.press(page, SAVE, {"p.areas.2.flood_probability": "2000"})
    assert page.errors == {"p.areas.2.flood_probability": ['2000 is above 1; if it is a return period, write "1/2000"']}
    page = web.province.press(page, SAVE, {"p.areas.2.flood_probability": "1/2.000"})
    assert "1/2.000 can be read in two ways; write 1/2000" in page.errors["p.areas.2.flood_probability"][0]
    web.province.press(page, SAVE, {"p.areas.2.flood_probability": "1/2,000"})
    assert [area["code"] for area in stored_parameters()["areas"]] == ["15-1", "16-1", "8-2"]


def test_rows_are_added_and_an_empty_one_is_left_out(web):
    page = web.province.press(web.province.open("/assessments/new/group_risk"), "Fill in the example")
    for _ in range(2):
        page = web.province.press(page, "Add a row", within="p.cascades")
    web.province.press(page, SAVE, {"p.cascades.1.flooded": "15-1", "p.cascades.1.fatalities": "12,5"})
    assert stored_parameters()["cascades"] == [{"flooded": "15-1", "fatalities": 12.5}]


def test_a_field_shows_what_the_register_fills_it_with_until_it_is_overridden(web, section):
    page = web.waterboard.open(f"/assessments/new/freeboard?subject={section['id']}")
    assert "−0.25 m NAP Override From the register: section:inputs.test_level" in page.text
    overridden = web.waterboard.press(page, "Override", within="p.water_level")
    assert overridden.values["p.water_level"] == "-0.25"
    result = web.waterboard.finish(web.waterboard.press(overridden, SAVE, {"p.water_level": "0"}))
    assert stored_parameters() == {"water_level": 0}
    assert "1/100 per year" in result.text

    edit = web.waterboard.open(f"/assessments/{Setup.objects.get().assessment_id}/edit")
    web.waterboard.press(web.waterboard.press(edit, "Use the register"), SAVE)
    assert stored_parameters() == {}


def test_overriding_a_collection_keeps_its_files(web, flooded):
    page = web.province.open(f"/assessments/{flooded.risk['assessment']}/edit")
    web.province.press(web.province.press(page, "Override", within="p.scenarios"), SAVE)
    assert stored_parameters()["scenarios"][0]["max_depth"]["$from"].startswith("files/")


@pytest.mark.parametrize(
    ("plugin", "parameters"),
    [
        ("total", {"terms": [1, {"$from": "area:flood_probability"}], "factor": {"$from": "area:flood_probability"}}),
        ("total", {"terms": [], "file": None, "factor": 1e-22}),
        ("total", {"terms": [0.1 + 0.2, 1.125, 1234.5, 1e22]}),
        ("group_risk", {"areas": {"$from": "register:areas", "select": {"code": "code"}}, "thresholds": []}),
        ("group_risk", {"areas": [{"code": " padded\n", "flood_probability": "1/1.250"}], "contributions": False}),
        ("group_risk", {"areas": [{"code": str(n), "flood_probability": 1e-4} for n in range(200)]}),
    ],
)
@pytest.mark.parametrize(("language", "button"), [("en", SAVE), ("nl", "Opslaan en berekenen")])
def test_saving_an_untouched_form_changes_nothing(api, users, area, plugin, parameters, language, button):
    body = {"plugin": plugin, "parameters": parameters, "area": area["id"], "run": False, "seed": 7, "name": "Kept"}
    made, visitor = api.province.post("assessments", body), Visitor(users.province, language)
    assert visitor.press(visitor.open(f"/assessments/{made['id']}/edit"), button).path.startswith("/jobs/")
    assert Setup.objects.count() == 1


def test_a_number_takes_a_reference_as_in_a_spreadsheet(web, area):
    page = web.province.open(f"/assessments/new/total?subject={area['id']}")
    web.province.press(page, SAVE, {"p.terms": "1; 2", "p.factor": "=area:flood_probability"})
    assert stored_parameters() == {"terms": [1, 2], "factor": {"$from": "area:flood_probability"}}


def test_an_uploaded_file_survives_an_error_elsewhere(web):
    sent = {"p.file": attached("terms.txt", b"4 5"), "p.factor": "two"}
    page = web.province.press(web.province.open("/assessments/new/total"), SAVE, sent)
    assert "terms.txt" in page.text
    assert "Total 18" in web.province.finish(web.province.press(page, SAVE, {"p.factor": "2"})).text


def test_a_colleagues_change_is_not_overwritten(web, api):
    made = api.province.post("assessments", {"plugin": "total", "parameters": {"terms": [1]}})
    page = web.province.open(f"/assessments/{made['id']}/edit")
    api.reviewer.change(f"assessments/{made['id']}", parameters={"terms": [2]})
    for _ in range(2):
        page = web.province.press(page, SAVE, {"p.terms": "3"})
        assert "reviewer has made revision 2" in page.text
    assert page.values["p.terms"] == "3"
    assert stored_parameters() == {"terms": [2]}


def test_a_refused_job_names_its_cause_and_waits_on_the_home_page(web):
    job = web.province.press(web.province.open("/assessments/new/unruly"), SAVE, {"p.act": "refuse"})
    assert "choose another act" in web.province.finish(job).text
    assert job.path in web.province.open("/").links
    edit = web.province.open(f"/assessments/{Setup.objects.get().assessment_id}/edit")
    web.province.finish(web.province.press(edit, SAVE, {"p.act": "work"}))
    assert job.path not in web.province.open("/").links
