"""Who approves, what may not be approved, and what the reviewer and later readers are told."""

import io
import json
import zipfile
from types import SimpleNamespace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessments.audit.bundles import bundle_checks
from assessments.audit.verification import installation
from assessments.common.errors import Conflict
from assessments.ledger import writes
from assessments.runs.models import Result
from assessments.runs.review import reviews
from tests.support.colleagues import add_second_supervisor
from tests.support.levee_chain import approve


def total_of(member, *sources, **fields):
    return member.assess("total", {"terms": [{"$from": source} for source in sources]}, **fields)


@pytest.fixture
def margin(api, section):
    """A freeboard that comes with a warning."""
    return api.waterboard.assess("freeboard", {"water_level": 0.45}, section=section["id"])


@pytest.fixture
def chain(api, area, margin):
    """A submitted chain of three, of which the second is pinned to the first."""
    middle = total_of(api.waterboard, f"results/{margin['id']}:freeboard", area=area["id"])
    top = total_of(api.waterboard, f"assessments/{middle['assessment']}:total", area=area["id"], variant="top")
    api.waterboard.review(top, "submit", with_upstream=True)
    return SimpleNamespace(margin=margin, middle=middle, top=top)


def status_of(api, result):
    return api.auditor.get(f"results/{result['id']}")["status"]


def test_another_supervisor_neither_reviews_nor_reads_work_in_the_area(api, area):
    add_second_supervisor()
    result = total_of(api.waterboard, "area:flood_probability", area=area["id"])
    api.waterboard.review(result, "submit")
    api.other_province.review(result, "approve", 404)
    api.other_province.get(f"areas/{area['id']}", 404)
    assert api.other_province.list("reviews/waiting") == []


def test_work_without_an_area_goes_by_the_area_that_it_reads(api, area):
    add_second_supervisor()
    result = total_of(api.waterboard, f"areas/{area['id']}:flood_probability")
    api.waterboard.review(result, "submit")
    api.other_province.review(result, "approve", 403)
    api.other_province.get(f"areas/{area['id']}", 404)
    assert api.province.review(result, "approve")["status"] == "approved"


def test_any_supervisor_reviews_work_that_touches_no_area(api):
    add_second_supervisor()
    result = api.waterboard.assess("total", {"terms": [1]})
    api.waterboard.review(result, "submit")
    assert api.other_province.review(result, "approve")["status"] == "approved"


def test_with_upstream_stops_at_the_border_of_the_province(api, margin):
    add_second_supervisor()
    theirs = api.other_province.post("areas", {"code": "P2"})
    top = total_of(api.waterboard, f"results/{margin['id']}:freeboard", area=theirs["id"])
    approve(api.waterboard, api.other_province, top)
    assert status_of(api, margin) == "submitted"


def test_work_in_another_province_does_not_approve_a_draft_in_passing(api, section):
    add_second_supervisor()
    path = f"sections/{section['id']}"
    theirs = api.other_province.post("areas", {"code": "P2"})
    result = total_of(api.waterboard, f"{path}:length_m", area=theirs["id"])
    api.waterboard.review(result, "submit")
    assert "another province" in api.other_province.review(result, "approve", 409)["detail"]

    api.waterboard.post(f"{path}/reviews", {"action": "submit", "revision": 1})
    api.province.post(f"{path}/reviews", {"action": "approve", "revision": 1})
    assert api.other_province.review(result, "approve")["status"] == "approved"


def test_a_run_gets_off_a_rejected_revision_although_the_values_are_the_same(api, section, margin):
    path = f"sections/{section['id']}"
    api.waterboard.post(f"{path}/reviews", {"action": "submit", "revision": 1})
    api.waterboard.change(path, length_m=700)
    api.province.post(f"{path}/reviews", {"action": "reject", "revision": 1, "reason": "It is longer."})
    renewed = api.waterboard.rerun(margin)
    approve(api.waterboard, api.province, renewed)
    assert renewed["version"] == 2
    assert api.waterboard.rerun(renewed)["id"] == renewed["id"]


@pytest.mark.parametrize("with_upstream", [False, True])
def test_nothing_is_approved_on_a_rejected_result(api, chain, with_upstream):
    api.province.review(chain.margin, "reject", reason="Too low.")
    refusal = api.province.review(chain.top, "approve", 409, with_upstream=with_upstream)
    assert f"rejected work (result {chain.margin['id']})" in refusal["detail"]
    assert status_of(api, chain.middle) == "submitted"


def test_an_approved_result_in_between_does_not_hide_a_rejection(api, chain):
    api.province.review(chain.middle, "approve")
    api.province.review(chain.margin, "reject", reason="Too low.")
    api.province.review(chain.top, "approve", 409)
    assert api.province.get(f"results/{chain.middle['id']}")["caveats"]["rests_on_rejected"]


def test_only_an_approval_lifts_a_rejection(api, chain):
    api.province.review(chain.margin, "reject", reason="Too low.")
    api.waterboard.review(chain.margin, "submit")
    api.province.review(chain.top, "approve", 409)
    assert api.province.review(chain.top, "approve", with_upstream=True)["status"] == "approved"


def test_nothing_is_approved_on_a_rejected_revision(api, section, chain):
    path = f"sections/{section['id']}/reviews"
    api.waterboard.post(path, {"action": "submit", "revision": 1})
    api.province.post(path, {"action": "reject", "revision": 1, "reason": "The crest level is from 1990."})
    assert "revision 1 of section S1" in api.province.review(chain.top, "approve", 409)["detail"]


def test_no_revision_is_approved_with_a_file_of_a_rejected_result(api, section, chain):
    api.province.review(chain.middle, "reject", reason="Too low.")
    path = f"sections/{section['id']}"
    [written] = chain.middle["files"]
    api.waterboard.change(path, inputs={"total": {"file": written["reference"]}})
    api.waterboard.post(f"{path}/reviews", {"action": "submit", "revision": 2})
    refusal = api.province.post(f"{path}/reviews", {"action": "approve", "revision": 2}, 409)
    assert f"rejected work (result {chain.middle['id']})" in refusal["detail"]


def test_a_rejection_that_comes_while_an_approval_is_prepared_stops_it(api, users, chain, monkeypatch):
    prepare = reviews._prepare
    rejections = [lambda: api.reviewer.review(chain.margin, "reject", reason="Too low.")]

    def overtaken(*arguments):
        prepared = prepare(*arguments)
        while rejections:
            rejections.pop()()
        return prepared

    monkeypatch.setattr(reviews, "_prepare", overtaken)
    with pytest.raises(Conflict, match="rejected work"):
        reviews.review(users.province, Result.objects.get(pk=chain.top["id"]), "approve")


def test_the_approval_of_a_stale_result_records_it_everywhere(api, section, margin, tmp_path):
    api.waterboard.review(margin, "submit")
    api.waterboard.change(f"sections/{section['id']}", inputs={"freeboard": {"crest_level": 0.4}})
    assert "crest_level" in api.province.get(f"results/{margin['id']}/approval")["stale_reason"]
    assert api.province.review(margin, "approve")["stale"]
    assert [step["stale"] for step in api.auditor.list(f"results/{margin['id']}/reviews")] == [False, True]
    assert api.auditor.list("ledger?action=review.approved")[0]["details"] == {"stale": True}
    assert installation.verify().faults == []
    content = api.auditor.call("GET", f"results/{margin['id']}/bundle").content
    assert "was stale" in json.dumps(json.loads(zipfile.ZipFile(io.BytesIO(content)).read("ro-crate-metadata.json")))
    (tmp_path / "bundle.zip").write_bytes(content)
    with bundle_checks.opened(tmp_path / "bundle.zip") as bundle:
        assert bundle.check().status == "approved by province, while it was stale"


def test_the_api_shows_what_an_approval_covers(api, chain):
    api.province.review(chain.middle, "approve")
    covered = api.province.get(f"results/{chain.top['id']}/approval")
    [upstream] = covered["upstream"]
    assert upstream["result"]["id"] == chain.margin["id"]
    assert upstream["warnings"] == ["The freeboard is under 0.1 m."]
    assert upstream["included"]
    assert {record["code"] for record in covered["records"]} == {"P1", "S1"}
    assert covered["obstacle"] is None


def test_drafts_under_a_submission_are_counted_but_not_named(api, area, margin):
    top = total_of(api.waterboard, f"results/{margin['id']}:freeboard", area=area["id"])
    api.waterboard.review(top, "submit")
    covered = api.province.get(f"results/{top['id']}/approval")
    assert covered["upstream"] == []
    assert covered["hidden"] == 2


def test_an_approval_is_refused_if_what_was_shown_has_changed(api, section, chain):
    state = api.province.get(f"results/{chain.top['id']}/approval")["state"]
    api.waterboard.change(f"sections/{section['id']}", inputs={"freeboard": {"crest_level": 0.4}})
    assert "has changed" in api.province.review(chain.top, "approve", 409, seen=state)["detail"]


def test_a_result_says_that_it_rests_on_submitted_work_until_that_is_approved(api, margin):
    def says_so(query=""):
        return api.province.get(f"results/{own['id']}{query}")["caveats"]["rests_on_unapproved"]

    api.waterboard.review(margin, "submit")
    own = total_of(api.province, f"assessments/{margin['assessment']}:freeboard")
    assert says_so()
    assert b"not yet approved" in api.province.call("GET", f"results/{own['id']}/tables/summary.csv").content
    api.province.review(margin, "approve")
    assert not says_so()
    assert says_so(f"?as_of={own['created_at']}")


def test_a_result_says_that_a_draft_has_taken_the_place_of_approved_work(api, section, margin):
    source = f"assessments/{margin['assessment']}:freeboard"
    assert not total_of(api.waterboard, source)["caveats"]["rests_on_unapproved"]
    approve(api.waterboard, api.province, margin)
    changed = api.waterboard.change(f"assessments/{margin['assessment']}", parameters={"water_level": 0})
    api.waterboard.finish(changed["job"])
    assert total_of(api.waterboard, source, variant="later")["caveats"]["rests_on_unapproved"]


def test_the_checks_take_as_many_queries_for_a_long_lineage_as_for_a_short_one(api, users, area, monkeypatch):
    def queries_on_top_of(count):
        parts = [api.province.assess("total", {"terms": [n]}, variant=f"{n} of {count}") for n in range(count)]
        sources = [f"assessments/{part['assessment']}:total" for part in parts]
        top = total_of(api.province, *sources, area=area["id"], variant=str(count))
        api.province.review(top, "submit", with_upstream=True)
        result = Result.objects.get(pk=top["id"])
        with monkeypatch.context() as patched, CaptureQueriesContext(connection) as captured:
            patched.setattr(writes, "commit", lambda _user, prepare: prepare())
            reviews.review(users.reviewer, result, "approve", with_upstream=True)
        return len(captured)

    queries_on_top_of(1)
    assert queries_on_top_of(6) == queries_on_top_of(2)
