import pytest

from assessments.common.hashing import digest


def test_a_result_holds_its_frozen_input_and_origin(api, section):
    result = api.waterboard.assess("freeboard", section=section["id"])
    assert result["input"] == {"crest_level": 0.5, "water_level": -0.25}
    assert result["output"]["probability"] == pytest.approx(1e-3)
    assert result["input_hash"] == digest(result["input"])
    assert result["output_hash"] == digest(result["output"])
    assert result["version"] == 1
    assert result["author"] == "waterboard"
    assert result["plugin_version"] == "1.0.0"
    assert "numpy" in result["libraries"]


def test_a_parameter_wins_from_what_the_section_holds(api, section):
    assert api.waterboard.assess("freeboard", {"water_level": 0}, section=section["id"])["output"]["freeboard"] == 0.5


def test_the_same_input_gives_no_new_version(api):
    first = api.province.assess("total", {"terms": [1, 2]})
    assert api.province.rerun(first)["id"] == first["id"]


def test_the_same_input_is_not_computed_twice(api):
    first, second = (api.province.assess("total", {"terms": [1, 2]}, variant=name) for name in "ab")
    assert first["reused"] is False
    assert second["reused"] is True
    assert second["output"] == first["output"]
    assert api.province.call("GET", f"files/{second['files'][0]['id']}/content").content == b"3.0"


def test_new_parameters_give_a_new_version_beside_the_old(api):
    first = api.province.assess("total", {"terms": [1, 2]})
    changed = api.province.change(f"assessments/{first['assessment']}", parameters={"factor": 2})
    assert api.province.result_of(changed["job"])["version"] == 2
    versions = api.auditor.list(f"results?assessment={first['assessment']}")
    assert [(one["headline"][0]["value"], one["stale"]) for one in versions] == [(3, True), (6, False)]


def test_input_that_cannot_run_stores_nothing(api, section):
    body = {"plugin": "freeboard", "parameters": {"crest_level": "high"}}
    errors = {one["field"]: one["message"] for one in api.waterboard.post("assessments", body, 400)["errors"]}
    assert errors.keys() == {"crest_level", "water_level"}
    assert "section:inputs.test_level has no value" in errors["water_level"]
    assert api.auditor.list("assessments") == api.auditor.list("jobs") == []


def test_a_plugin_that_fails_to_load_takes_nothing_else_down(api):
    listed = api.province.get("plugins")
    assert "ModuleNotFoundError" in listed["failed"]["broken"]
    assert {"group_risk", "freeboard"} <= {plugin["name"] for plugin in listed["results"]}


def test_what_was_read_can_be_sent_back(api, section):
    result = api.waterboard.assess("freeboard", section=section["id"])
    for path in (f"assessments/{result['assessment']}", f"sections/{section['id']}"):
        read = api.waterboard.get(path)
        assert api.waterboard.put(path, read | {"name": "Renamed"})["name"] == "Renamed"
