"""The removal of approved work is submitted by its owner, and decided by the province of the area."""

import pytest

from tests.support.colleagues import add_second_supervisor, join
from tests.support.levee_chain import approve


@pytest.fixture
def approved(api, section):
    result = api.waterboard.assess("freeboard", section=section["id"])
    approve(api.waterboard, api.province, result)
    return result


def step(member, result, action, revision=2, expect=201, **fields):
    body = {"action": action, "revision": revision, **fields}
    return member.post(f"assessments/{result['assessment']}/reviews", body, expect)


def withdraw(member, result):
    member.call("DELETE", f"assessments/{result['assessment']}?revision=1", expect=204)


def test_a_submitted_withdrawal_reaches_the_province_of_the_area_alone(api, approved):
    add_second_supervisor()
    withdraw(api.waterboard, approved)
    assert api.province.list("reviews/waiting") == []
    step(api.waterboard, approved, "submit")
    [waiting] = api.province.list("reviews/waiting")
    assert waiting["assessment"] == approved["assessment"]
    assert api.other_province.list("reviews/waiting") == []
    step(api.other_province, approved, "approve", expect=400)


def test_an_approved_withdrawal_shows_to_everyone(api, approved):
    path = f"assessments/{approved['assessment']}"
    withdraw(api.waterboard, approved)
    step(api.waterboard, approved, "submit")
    assert not api.other_province.get(path)["withdrawn"]
    step(api.province, approved, "approve")
    assert api.other_province.get(path)["withdrawn"]
    assert [one["status"] for one in api.other_province.list(f"{path}/reviews")] == ["submitted", "approved"]


def test_only_the_removal_of_an_approved_result_is_reviewed(api, section):
    draft = api.waterboard.assess("freeboard", section=section["id"])
    withdraw(api.waterboard, draft)
    assert "no approved work" in step(api.waterboard, draft, "submit", expect=409)["detail"]


def test_a_removal_that_is_undone_leaves_the_inbox(api, approved):
    path = f"assessments/{approved['assessment']}"
    api.waterboard.change(path, exploratory=True, run=False)
    step(api.waterboard, approved, "submit")
    api.waterboard.change(path, exploratory=False, run=False)
    assert api.province.list("reviews/waiting") == []
    step(api.province, approved, "approve", expect=409)


def test_whoever_removed_it_does_not_approve_that_after_a_renaming(api):
    own = api.province.assess("total", {"terms": [1]})
    approve(api.province, api.reviewer, own)
    path = f"assessments/{own['assessment']}"
    api.reviewer.change(path, exploratory=True, run=False)
    renamer = join("cor", "province")
    renamer.change(path, name="Old sum", run=False)
    step(renamer, own, "submit", 3)
    step(api.reviewer, own, "approve", 3, expect=403)
    assert step(renamer, own, "approve", 3)["status"] == "approved"


def test_whoever_withdrew_a_record_does_not_approve_that(api, area):
    path = f"areas/{area['id']}"
    api.reviewer.call("DELETE", f"{path}?revision=1", expect=204)
    api.reviewer.post(f"{path}/reviews", {"action": "submit", "revision": 2})
    api.reviewer.post(f"{path}/reviews", {"action": "approve", "revision": 2}, 403)
    assert api.province.post(f"{path}/reviews", {"action": "approve", "revision": 2})["status"] == "approved"


def test_a_what_if_that_ends_an_approved_result_is_not_approved_in_passing(api, area, approved):
    path = f"assessments/{approved['assessment']}"
    changed = api.waterboard.change(path, exploratory=True, parameters={"crest_level": 3})
    what_if = api.waterboard.result_of(changed["job"])
    top = api.waterboard.assess("total", {"terms": [{"$from": f"results/{what_if['id']}:freeboard"}]}, area=area["id"])
    approve(api.waterboard, api.province, top)
    assert api.province.get(f"results/{what_if['id']}")["status"] == "submitted"
    assert api.province.get(f"results/{what_if['id']}/approval")["takes_out_of_use"] == approved["id"]
