import pytest


def total_of(api, *sources, variant):
    return api.assess("total", {"terms": [{"$from": source} for source in sources]}, variant=variant)


def test_references_reach_records_and_results(api, area, section):
    margin = api.waterboard.assess("freeboard", section=section["id"])
    sources = [f"sections/{section['id']}:length_m", f"assessments/{margin['assessment']}:freeboard"]
    sources += [f"sections/{section['id']}:results.freeboard.freeboard", f"areas/{area['id']}:flood_probability"]
    assert total_of(api.waterboard, *sources, variant="")["input"]["terms"] == [600, 0.75, 0.75, 0.001]


def test_a_live_reference_follows_and_a_pinned_one_stays(api):
    source = api.province.assess("total", {"terms": [1]})
    live = total_of(api.province, f"assessments/{source['assessment']}:total", variant="live")
    pinned = total_of(api.province, f"results/{source['id']}:total", variant="pinned")
    api.province.finish(api.province.change(f"assessments/{source['assessment']}", parameters={"terms": [5]})["job"])
    assert [api.province.get(f"results/{one['id']}")["stale"] for one in (live, pinned)] == [True, False]
    assert [api.province.rerun(one)["output"]["total"] for one in (live, pinned)] == [5, 1]


def test_a_cycle_is_refused(api):
    first = api.province.assess("total", {"terms": [1]})
    second = total_of(api.province, f"assessments/{first['assessment']}:total", variant="second")
    loop = {"revision": 1, "parameters": {"terms": [{"$from": f"assessments/{second['assessment']}:total"}]}}
    assert "cycle" in api.province.patch(f"assessments/{first['assessment']}", loop, 400)["detail"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("nowhere", "is not a reference"),
        ("results/999999:total", "has no value"),
        ("area:flood_probabilty", "did you mean"),
    ],
)
def test_a_bad_reference_names_its_place_and_cause(api, area, source, cause):
    body = {"plugin": "total", "area": area["id"], "parameters": {"terms": [1, {"$from": source}]}}
    [error] = api.province.post("assessments", body, 400)["errors"]
    assert error["field"] == "terms[1]"
    assert cause in error["message"]


def test_a_reference_cannot_read_another_organisations_draft(api):
    draft = api.province.assess("total", {"terms": [1]})
    for source in (f"results/{draft['id']}:total", f"assessments/{draft['assessment']}:total"):
        body = {"plugin": "total", "parameters": {"terms": [{"$from": source}]}}
        assert "may not read" in api.other_province.post("assessments", body, 400)["detail"]
