"""A refresh stores no version that is stale at birth."""

from types import SimpleNamespace

import pytest


def reading(result, path):
    return {"terms": [{"$from": f"assessments/{result['assessment']}:{path}"}]}


@pytest.fixture
def chain(api, area, section):
    """Two results of the province on an approved one of the water board, whose section has changed since."""
    margin = api.waterboard.assess("freeboard", section=section["id"])
    api.waterboard.review(margin, "submit")
    api.province.review(margin, "approve")
    near = api.province.assess("total", reading(margin, "freeboard"), area=area["id"])
    far = api.province.assess("total", reading(near, "total"), area=area["id"], variant="far")
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    return SimpleNamespace(margin=margin, near=near, far=far)


def refresh(client, **scope):
    return client.finish_batch(client.post("batches/refresh", scope, 202))


def own_results(api):
    return api.province.list("results?organisation=province")


def test_what_waits_for_the_water_board_is_skipped_and_says_so(api, area, chain):
    batch = refresh(api.province, area=area["id"])
    reasons = {one["assessment"]: one["reason"] for one in batch["skipped"]}
    assert len(own_results(api)) == 2
    assert "waits for Test waterboard" in reasons[chain.near["assessment"]]
    assert "waits for Test waterboard" in reasons[chain.far["assessment"]]
    assert "only Test waterboard can recompute it" in reasons[chain.margin["assessment"]]


def test_it_waits_until_the_new_version_is_submitted(api, chain):
    renewed = api.waterboard.rerun(chain.margin)
    refresh(api.province)
    assert len(own_results(api)) == 2

    api.waterboard.review(renewed, "submit")
    assert refresh(api.province)["skipped"] == []
    renewed_totals = [(one["stale"], one["headline"][0]["value"]) for one in own_results(api)[2:]]
    assert renewed_totals == [(False, 0.5), (False, 0.5)]


def test_the_owner_is_told_why_it_cannot_refresh_what_it_has_withdrawn(api, chain):
    api.waterboard.assess("total", reading(chain.margin, "freeboard"))
    api.waterboard.call("DELETE", f"assessments/{chain.margin['assessment']}?revision=1", expect=204)
    reasons = {one["assessment"]: one["reason"] for one in refresh(api.waterboard)["skipped"]}
    assert "have its removal approved" in reasons[chain.margin["assessment"]]


def test_what_does_not_wait_is_still_refreshed(api, area, chain):
    api.province.change(f"areas/{area['id']}", inputs={"total": {"terms": [1]}})
    apart = api.province.assess("total", area=area["id"], variant="apart")
    api.province.change(f"areas/{area['id']}", inputs={"total": {"terms": [2]}})
    assert refresh(api.province, area=area["id"])["jobs"]["succeeded"] == 1
    assert own_results(api)[-1]["assessment"] == apart["assessment"]


def test_a_stale_source_that_is_newly_read_joins_the_refresh(api, section):
    margin = api.waterboard.assess("freeboard", section=section["id"])
    reader = api.waterboard.assess("total", {"terms": [1]})
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    api.waterboard.change(f"assessments/{reader['assessment']}", parameters=reading(margin, "freeboard"), run=False)
    refresh(api.waterboard, assessment=reader["assessment"])
    assert [one["stale"] for one in api.waterboard.list("results?current=true")] == [False, False]


def test_a_source_that_turns_stale_after_the_request_stores_nothing(api, section, chain):
    api.waterboard.review(api.waterboard.rerun(chain.margin), "submit")
    started = api.province.post("batches/refresh", {}, 202)
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0.1})
    assert api.province.finish_batch(started)["jobs"]["refused"] == 2
    assert len(own_results(api)) == 2
