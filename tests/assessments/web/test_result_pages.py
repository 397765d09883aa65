import io
import sys
import zipfile

import pytest

from plugins.sdk import registry
from tests.assessments.web.visitor import Visitor
from tests.support.outside import SITE


@pytest.fixture
def versions(api, section):
    """0.75 m and then 0.5 m of freeboard: 1/1000 and 1/100."""
    first = api.waterboard.assess("freeboard", section=section["id"])
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    return first, api.waterboard.rerun(first)


def test_an_old_version_says_why_it_is_stale_and_leads_to_the_latest(web, versions):
    page = web.waterboard.open(f"/results/{versions[0]['id']}")
    assert "This result is stale: its input has changed: water_level" in page.text
    assert "To the latest version" in page.text


def test_two_versions_stand_side_by_side_and_the_change_is_explained(web, versions):
    page = web.auditor.open(f"/results/{versions[1]['id']}/compare")
    assert "Water level (m NAP) section:inputs.test_level −0.25 0 +0.25" in page.text
    assert "Annual failure probability (per year) 1/1,000 1/100 +900%" in page.text
    assert "Water level +0.009 100%" in web.auditor.finish(web.auditor.press(page, "Explain the change")).text


def test_a_version_that_was_not_submitted_cannot_be_compared_with(web, api, versions):
    api.waterboard.review(versions[1], "submit")
    path = f"/results/{versions[1]['id']}"
    assert f"/results/{versions[0]['id']}" not in web.province.open(path).links
    assert "no other result" in web.province.open(f"{path}/compare").text
    web.province.get(f"{path}/compare?with={versions[0]['id']}", 404)


def test_a_replay_gives_its_verdict(web, versions):
    job = web.auditor.press(web.auditor.open(f"/results/{versions[0]['id']}"), "Replay this result")
    assert "Identical" in web.auditor.finish(job).text


def test_a_result_is_shown_after_its_plugin_has_gone(web, versions):
    sys.path.remove(str(SITE))
    registry.forget()
    try:
        assert "Annual failure probability 1/100 per year" in web.auditor.open(f"/results/{versions[1]['id']}").text
        web.auditor.get(f"/results/{versions[1]['id']}/report")
    finally:
        sys.path.append(str(SITE))


def test_a_long_table_is_cut_on_the_result_page_and_whole_on_its_own(web, api):
    result = api.province.assess("total", {"terms": list(range(1001, 1251))})
    assert "12 of 250 rows" in web.province.open(f"/results/{result['id']}").text
    second = web.province.open(f"/results/{result['id']}/input?path=terms&page=2").text
    assert "1,201" in second and "1,250" in second and "1,200" not in second


def test_lineage_and_downloads(web, flooded):
    path = f"/results/{flooded.risk['id']}"
    lineage = web.auditor.open(f"{path}/lineage")
    assert "dm1maxd0.asc" in lineage.text
    assert f"/scenarios/{flooded.scenario}?revision=1" in lineage.links
    assert b"0012" in web.auditor.get(f"{path}/table?table=neighbourhoods&format=csv").content
    assert zipfile.is_zipfile(io.BytesIO(web.auditor.get(f"{path}/bundle").getvalue()))


def test_a_try_out_does_not_pass_for_the_national_curve(web, api):
    api.province.assess("group_risk", registry.get("group_risk").example_input(), variant="try-out")
    assert "No FN curve has been made" in web.province.open("/").text
    api.province.post("areas", {"code": "A", "flood_probability": "1/1000", "fatalities": 100})
    result = api.province.assess("group_risk")
    assert f"/results/{result['id']}" in web.province.open("/").links


@pytest.mark.parametrize(("member", "language"), [("province", "nl"), ("waterboard", "en"), ("auditor", "en")])
def test_every_link_leads_somewhere_and_a_users_text_stays_text(api, users, flooded, member, language):
    markup = "<script>alert(1)</script>"
    api.province.change(f"areas/{flooded.area}", name=markup, description=markup)
    section = api.waterboard.post("sections", {"area": flooded.area, "code": markup, "metadata": {markup: markup}})
    result = api.waterboard.assess(
        "freeboard", {"crest_level": 1, "water_level": 0}, section=section["id"], name=markup
    )
    api.waterboard.review(result, "submit", reason=markup)
    visitor, seen, waiting = Visitor(getattr(users, member), language), set(), {"/"}
    while waiting:
        seen.add(path := waiting.pop())
        page = visitor.open(path)
        assert "<script>" not in page.html, path
        skipped = ("/api/", "/files/", "/report", "/bundle", "/assessments/new/", "#")
        waiting |= {link for link in page.links if link[0] == "/" and not any(part in link for part in skipped)} - seen
    assert f"/results/{result['id']}/lineage" in seen


def test_the_probability_without_proven_strength_is_told_from_the_one_that_counts(web, api):
    result = api.waterboard.assess("fragility", registry.get("fragility").example_input())
    assert "Before proven strength › Annual failure probability" in web.waterboard.open(f"/results/{result['id']}").text


def test_the_ledger_is_paged_without_being_counted(web, flooded, monkeypatch):
    monkeypatch.setattr("assessments.web.views.base.PAGE_SIZE", 2)
    second = web.auditor.open("/ledger?page=2")
    assert "Page 2 Next" in second.text
    assert {"?page=1", "?page=3"} <= set(second.links)
    assert "Next" not in web.auditor.open("/ledger?page=999").text
