"""Over HTTP, with a real broker and worker."""

from tests.support.portal import wait_until


def start(api, variant, **parameters):
    return api.post("assessments", {"plugin": "unruly", "variant": variant, "parameters": parameters})["job"]


def test_an_outside_plugin_runs_through_the_api(portal):
    api = portal.api("waterboard")
    assert api.get("plugins/freeboard")["input_schema"]["properties"]["crest_level"]["x-unit"] == "m NAP"
    result = api.assess("freeboard", {"crest_level": 0.25, "water_level": 0.1875}, variant="outside")
    assert result["output"]["freeboard"] == 0.0625
    assert result["output"]["warnings"] == ["The freeboard is under 0.1 m."]


def test_bad_input_is_told_apart_from_a_crash(portal):
    api = portal.api("province")
    refused = api.finish(start(api, "refusing", act="refuse"), "refused")
    assert refused["problems"] == [{"field": "act", "message": "this cannot be computed; choose another act"}]
    crashed = api.finish(start(api, "crashing", act="crash"), "failed")
    assert "ZeroDivisionError" in crashed["error"]
    assert "secret" not in str(crashed)


def test_a_job_shows_progress_and_can_be_cancelled(portal):
    api = portal.api("province")
    job = start(api, "cancelled", act="work", seconds=300)
    wait_until(lambda: api.get(f"jobs/{job}")["progress"] > 0)
    cancelled = api.post(f"jobs/{job}/cancel", expect=200)
    assert [line["message"] for line in cancelled["log"]] == ["Started.", "Working.", "Cancelled by province."]
    assert api.finish(start(api, "after cancelling", act="work"))["result"]
    assert api.finish(job, "cancelled")["result"] is None
