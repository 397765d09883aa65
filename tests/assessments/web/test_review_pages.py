import pytest

from tests.support.levee_chain import approve


@pytest.fixture
def margin(api, section):
    """A freeboard that comes with a warning."""
    return api.waterboard.assess("freeboard", {"water_level": 0.45}, section=section["id"])


@pytest.fixture
def top(api, area, margin):
    terms = [{"$from": f"assessments/{margin['assessment']}:freeboard"}]
    result = api.waterboard.assess("total", {"terms": terms}, area=area["id"])
    api.waterboard.review(result, "submit", with_upstream=True)
    return result


def ask(visitor, path):
    return visitor.press(visitor.open(path), "Approve")


def status_of(api, result):
    return api.auditor.get(f"results/{result['id']}")["status"]


def lower_the_crest(api, section):
    api.waterboard.change(f"sections/{section['id']}", inputs={"freeboard": {"crest_level": 0.4}})


def test_approval_shows_what_it_covers_and_asks_once(api, web, margin, top):
    question = ask(web.province, f"/results/{top['id']}")
    assert status_of(api, top) == "submitted"
    assert f"/results/{margin['id']}" in question.links
    assert "The freeboard is under 0.1 m." in question.text
    assert "Approved." in web.province.press(question, "Approve", {"with_upstream": "on"}).text
    assert [status_of(api, result) for result in (top, margin)] == ["approved", "approved"]


def test_the_reviewer_is_warned_of_a_stale_result_and_the_page_remembers(api, web, section, top):
    lower_the_crest(api, section)
    question = ask(web.province, f"/results/{top['id']}")
    assert "The approval will record that." in question.text
    assert "Approved Stale at the time" in web.province.press(question, "Approve").text


def test_a_result_that_turns_stale_while_the_question_is_open_is_not_approved(api, web, section, top):
    question = ask(web.province, f"/results/{top['id']}")
    lower_the_crest(api, section)
    assert "Look again." in web.province.press(question, "Approve").text
    assert status_of(api, top) == "submitted"


def test_a_result_on_rejected_work_can_only_be_rejected(api, web, margin, top):
    api.province.review(margin, "reject", reason="Too low.")
    page = web.province.open(f"/results/{top['id']}")
    assert not page.offers("Approve")
    assert page.offers("Reject")


def test_a_result_says_that_it_rests_on_submitted_work(web, top):
    assert "rests on work that is not yet approved" in web.province.open(f"/results/{top['id']}").text


def test_the_withdrawal_of_an_assessment_is_submitted_and_approved(api, web, margin):
    approve(api.waterboard, api.province, margin)
    path = f"/assessments/{margin['assessment']}"
    withdrawn = web.waterboard.press(web.waterboard.open(path), "Withdraw it")
    web.waterboard.press(withdrawn, "Submit for review")
    assert path in web.province.open("/reviews").links
    question = ask(web.province, path)
    assert "takes approved version 1 out of use" in question.text
    web.province.press(question, "Approve")
    assert api.other_province.get(path.removeprefix("/"))["withdrawn"]


def test_the_withdrawal_of_a_section_is_submitted_and_approved(api, web, section, margin):
    approve(api.waterboard, api.province, margin)
    path = f"/sections/{section['id']}"
    web.waterboard.press(web.waterboard.open(path), "Withdraw it")
    web.waterboard.press(web.waterboard.open(path), "Submit for review")
    assert f"{path}?revision=2" in web.province.open("/reviews").links
    question = ask(web.province, f"{path}?revision=2")
    assert "takes approved revision 1 out of use" in question.text
    web.province.press(question, "Approve")
    assert api.province.get(path.removeprefix("/"))["withdrawn"]
