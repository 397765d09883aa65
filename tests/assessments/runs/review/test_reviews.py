import pytest

READERS = ("waterboard", "province", "other_province", "other_waterboard", "auditor")


@pytest.fixture
def result(api, section):
    return api.waterboard.assess("freeboard", section=section["id"])


def readers_of(api, path):
    return {name for name in READERS if getattr(api, name).send("GET", f"/api/v1/{path}").status_code == 200}


def test_review_opens_a_result_and_what_it_read_step_by_step(api, section, result):
    paths = (f"results/{result['id']}", f"sections/{section['id']}", f"assessments/{result['assessment']}")
    assert [readers_of(api, path) for path in paths] == 3 * [{"waterboard", "auditor"}]
    api.waterboard.review(result, "submit")
    assert [readers_of(api, path) for path in paths] == 3 * [{"waterboard", "auditor", "province"}]
    api.province.review(result, "approve")
    assert [readers_of(api, path) for path in paths] == 3 * [set(READERS)]


def test_a_later_draft_stays_hidden_behind_approved_work(api, section, result):
    api.waterboard.review(result, "submit")
    api.province.review(result, "approve")
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    api.waterboard.rerun(result)
    assert api.other_province.get(f"sections/{section['id']}")["revision"] == 1
    assert [one["version"] for one in api.other_province.list("results?current=true")] == [1]


def test_nobody_reviews_their_own_work(api):
    own = api.province.assess("total", {"terms": [1]})
    api.province.review(own, "submit")
    assert "own work" in api.province.review(own, "approve", 403)["detail"]
    assert api.reviewer.review(own, "approve")["status"] == "approved"


def test_a_rejection_needs_a_reason(api, result):
    api.waterboard.review(result, "submit")
    api.province.review(result, "reject", 400)
    api.province.review(result, "reject", reason="The crest level is from 1990.")
    events = api.waterboard.list(f"results/{result['id']}/reviews")
    assert [(one["status"], one["author"]) for one in events] == [("submitted", "waterboard"), ("rejected", "province")]


def test_the_second_of_two_reviewers_gets_a_conflict(api, result):
    api.waterboard.review(result, "submit")
    api.province.review(result, "approve")
    assert "approved by province" in api.reviewer.review(result, "reject", 409, reason="No.")["detail"]


def test_an_approved_result_is_superseded_only_by_an_approved_one(api, section, result):
    api.waterboard.review(result, "submit")
    api.province.review(result, "approve")
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    second = api.waterboard.rerun(result)
    api.waterboard.review(second, "submit")
    assert not api.auditor.get(f"results/{result['id']}")["superseded"]
    api.province.review(second, "approve")
    first = api.auditor.get(f"results/{result['id']}")
    assert first["superseded"] is True
    assert first["status"] == "approved"
    assert first["output"] == result["output"]


def test_a_list_by_status_follows_the_last_step_now_and_at_any_moment(api):
    def listed(as_of=""):
        found = {
            status: api.auditor.list(f"results?status={status}{as_of}")
            for status in ("draft", "submitted", "approved", "rejected")
        }
        return {status: [result["id"] for result in results] for status, results in found.items() if results}

    first, second = (api.province.assess("total", variant=name) for name in "ab")
    moment = api.province.review(first, "submit")["created_at"]
    api.reviewer.review(first, "reject", reason="Too low.")
    api.province.review(second, "submit")
    assert listed() == {"rejected": [first["id"]], "submitted": [second["id"]]}
    api.reviewer.review(second, "approve")
    assert listed() == {"rejected": [first["id"]], "approved": [second["id"]]}
    assert listed(f"&as_of={moment}") == {"submitted": [first["id"]], "draft": [second["id"]]}
