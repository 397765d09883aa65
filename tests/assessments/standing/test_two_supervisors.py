"""A water board that two provinces supervise submits work in the area of one of them."""

import pytest


@pytest.fixture(autouse=True)
def second_supervisor(users):
    users.waterboard.organisation.supervisors.add(users.other_province.organisation)


@pytest.fixture
def addresses(api, area, section):
    """Of a submitted result and all that it opens."""
    file = api.waterboard.upload("terms.txt", b"1 2")
    result = api.waterboard.assess("total", {"file": file["reference"]}, section=section["id"])
    api.waterboard.review(result, "submit")
    return [
        f"results/{result['id']}",
        f"assessments/{result['assessment']}",
        f"sections/{section['id']}",
        f"files/{file['id']}",
    ]


def test_a_submission_opens_only_to_the_province_that_owns_the_area(api, addresses):
    for address in addresses:
        api.province.get(address)
        api.other_province.get(address, expect=404)


def test_an_approval_opens_it_to_the_other_province(api, addresses):
    api.province.post(f"{addresses[0]}/reviews", {"action": "approve"})
    for address in addresses:
        api.other_province.get(address)


def test_a_province_that_no_longer_supervises_loses_the_submission(api, users, addresses):
    users.waterboard.organisation.supervisors.remove(users.province.organisation)
    for address in addresses:
        api.province.get(address, expect=404)


def test_a_submitted_result_on_the_area_keeps_the_draft_area_closed(api, area):
    api.waterboard.review(api.waterboard.assess("total", {"terms": [1]}, area=area["id"]), "submit")

    api.other_province.get(f"areas/{area['id']}", expect=404)


def test_a_submitted_section_opens_only_to_the_province_that_owns_the_area(api, section):
    address = f"sections/{section['id']}"
    api.waterboard.post(f"{address}/reviews", {"action": "submit", "revision": 1})

    api.province.get(address)
    api.other_province.get(address, expect=404)


def test_work_without_an_area_opens_to_every_supervisor_but_the_area_that_it_read_does_not(api, area):
    factor = {"$from": f"areas/{area['id']}:flood_probability"}
    result = api.waterboard.assess("total", {"terms": [1], "factor": factor})
    api.waterboard.review(result, "submit")

    api.province.get(f"results/{result['id']}")
    api.other_province.get(f"results/{result['id']}")
    api.other_province.get(f"areas/{area['id']}", expect=404)


def test_the_totals_of_a_layer_follow_the_review(api, section):
    def number_matched(member):
        return member.get("/ogc/collections/sections/items")["numberMatched"]

    assert number_matched(api.province) == 0

    api.waterboard.post(f"sections/{section['id']}/reviews", {"action": "submit", "revision": 1})

    assert number_matched(api.province) == 1
    assert number_matched(api.other_province) == 0
