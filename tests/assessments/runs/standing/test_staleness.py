import dataclasses

import pytest

from assessments.runs.standing import staleness
from plugins.sdk import registry


@pytest.fixture
def chain(api, section):
    """A section's freeboard, a total that reads it, and a total that does not."""
    margin = api.waterboard.assess("freeboard", section=section["id"])
    reader = api.waterboard.assess("total", {"terms": [{"$from": f"assessments/{margin['assessment']}:freeboard"}]})
    return margin, reader, api.waterboard.assess("total", {"terms": [7]}, variant="apart")


def reasons(api, results):
    return [api.auditor.get(f"results/{result['id']}")["stale_reason"] for result in results]


def test_a_revision_marks_what_rests_on_it_and_nothing_else(api, section, chain):
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    first, second, third = reasons(api, chain)
    assert "water_level (from section:inputs.test_level)" in first
    assert f"result {chain[0]['id']}, which is stale" in second
    assert third is None


def test_a_change_to_something_unread_marks_nothing(api, section, chain):
    api.waterboard.change(f"sections/{section['id']}", name="Renamed")
    assert reasons(api, chain) == [None, None, None]


def test_one_request_recomputes_the_stale_part_in_order(api, section, chain):
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    batch = api.waterboard.finish_batch(
        api.waterboard.post("batches/refresh", {"assessment": chain[1]["assessment"]}, 202)
    )
    assert batch["jobs"]["succeeded"] == 2
    current = api.waterboard.list("results?current=true")
    assert [(one["version"], one["stale"], one["headline"][-1]["value"]) for one in current] == [
        (2, False, 0.5),
        (2, False, 0.5),
        (1, False, 7),
    ]


def test_a_result_whose_input_changed_while_it_ran_is_born_stale(api, section):
    started = api.waterboard.post("assessments", {"plugin": "freeboard", "section": section["id"]})
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    result = api.waterboard.result_of(started["job"])
    assert result["input"]["water_level"] == -0.25
    assert result["stale"] is True


def test_a_new_plugin_version_marks_its_results(api, chain, monkeypatch):
    import outside_plugins

    monkeypatch.setattr(outside_plugins, "freeboard", dataclasses.replace(outside_plugins.freeboard, version="1.1.0"))
    registry.forget()
    staleness.mark_other_plugin_versions()
    first, second, third = reasons(api, chain)
    assert "freeboard 1.0.0, and 1.1.0 is installed" in first
    assert second is not None
    assert third is None


def test_one_failing_section_does_not_stop_a_batch(api, area, section):
    api.waterboard.post("sections", {"area": area["id"], "code": "S0", "inputs": {"freeboard": {"crest_level": 1}}})
    batch = api.waterboard.finish_batch(api.waterboard.post("batches", {"area": area["id"]}, 202))
    assert batch["jobs"]["succeeded"] == 1
    assert batch["jobs"]["refused"] == 1
    assert api.waterboard.list("jobs?state=refused")[0]["problems"][0]["field"] == "water_level"
