"""Pages show the approved work that counts, and say that its owner has asked to remove it."""

import pytest


@pytest.fixture
def result(api, section):
    result = api.waterboard.assess("freeboard", section=section["id"])
    api.waterboard.review(result, "submit")
    api.province.review(result, "approve")
    return result


def test_withdrawn_work_stays_on_the_pages_with_a_notice(api, web, area, section, result):
    assembly = api.province.assess("assembly", area=area["id"])
    api.waterboard.call("DELETE", f"assessments/{result['assessment']}?revision=1", expect=204)
    api.waterboard.call("DELETE", f"sections/{section['id']}?revision=1", expect=204)
    link = f"/results/{result['id']}"
    for visitor in (web.waterboard, web.province):
        levees = visitor.open(f"/areas/{area['id']}/levees")
        assert link in levees.links
        assert levees.text.count("Removal requested") == 2
        assert link in visitor.open("/results").links
        assert "Version 1 counts until that is approved" in visitor.open(link).text
        assert "Version 1 counts until that is approved" in visitor.open(f"/assessments/{result['assessment']}").text
        page = visitor.open(f"/sections/{section['id']}")
        assert "Revision 1 counts until that is approved" in page.text
        assert "It has been withdrawn" not in page.text
    assert "its owner has asked to remove" in web.province.open(f"/results/{assembly['id']}").text
    assert "1 of 1 with a result" in web.province.open(f"/areas/{area['id']}").text


def test_a_page_names_the_version_that_counts_in_place_of_a_rejected_one(api, web, section, result):
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": -1})
    second = api.waterboard.rerun(result)
    api.waterboard.review(second, "submit")
    api.province.review(second, "reject", reason="The level is too low.")
    assert "Version 1 counts in its place" in web.province.open(f"/results/{second['id']}").text
    page = web.province.open(f"/sections/{section['id']}")
    assert "Revision 1 counts in its place" in page.text
    assert f"/results/{result['id']}" in page.links
