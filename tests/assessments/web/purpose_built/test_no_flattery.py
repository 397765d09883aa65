"""The pages show what weakens a result: the length effect, gaps, unverified defaults, staleness and what-ifs."""

import io
import re

import pytest
from pypdf import PdfReader

from assessments.web.purpose_built.results import section_probabilities
from tests.assessments.web.visitor import Visitor
from tests.support.levee_chain import approve, assess_levees

HEAVE = "a critical heave gradient that is lognormal"


def blocks_of(page):
    return re.findall(r"<title>([^<]*)</title></rect>", page.html)


@pytest.fixture
def levee(api, area):
    """An invented section of 2 km. Per cross-section its height is the weakest, at 1/10,000 against 1/100,000."""
    api.province.change(f"areas/{area['id']}", ipo_class="III")
    body = {"area": area["id"], "code": "S1", "length_m": 2000, "mechanisms": ["overtopping", "macrostability"]}
    section = api.waterboard.post("sections", body)
    for mechanism, probability in (("overtopping", 1e-4), ("macrostability", 1e-5)):
        parameters = api.waterboard.post("plugins/external_probability/example", expect=200)["parameters"]
        parameters |= {"mechanism": mechanism, "probability": probability, "holds_for": "cross_section"}
        api.waterboard.assess("external_probability", parameters, section=section["id"], variant=mechanism)
    return section


@pytest.mark.parametrize("is_assembled", [True, False])
def test_the_strip_includes_the_length_effect(web, api, area, levee, is_assembled):
    if is_assembled:
        api.waterboard.assess("assembly", area=area["id"])
    page = web.waterboard.open(f"/areas/{area['id']}/levees")
    # By hand: 2000 m holds 40 elements of 50 m, so 40/100,000. That is 4/5 of the total.
    assert blocks_of(page) == ["S1, Height: 1/10,000", "S1, Macrostability: 1/2,500"]
    assert "Macrostability 80%" in page.text


def test_the_map_includes_the_length_effect(users, levee):
    found = section_probabilities(users.waterboard, assessment__subject=levee["id"])
    # By hand, as for the strip.
    assert sorted(value for value, _is_stale in found[levee["id"]]) == pytest.approx([1e-4, 1 - (1 - 1e-5) ** 40])


def test_the_strip_does_not_follow_a_stale_assembly(web, api, area, levee):
    api.waterboard.assess("assembly", area=area["id"])
    api.waterboard.change(f"sections/{levee['id']}", length_m=4000)
    assert "S1, Macrostability: 1/1,250" in blocks_of(web.waterboard.open(f"/areas/{area['id']}/levees"))


def test_the_strip_shows_a_gap(web, api, area, levee):
    api.waterboard.post("sections", {"area": area["id"], "code": "S2", "length_m": 100, "mechanisms": ["piping"]})
    assert "S2, Piping: no probability" in blocks_of(web.waterboard.open(f"/areas/{area['id']}/levees"))


def test_a_stale_result_loses_its_tick(web, api, area, levee):
    api.waterboard.assess("assembly", area=area["id"])
    assert "verdict meets" in web.waterboard.open(f"/areas/{area['id']}").html
    api.province.change(f"areas/{area['id']}", ipo_class="V")
    page = web.waterboard.open(f"/areas/{area['id']}")
    assert "verdict meets" not in page.html
    assert "No verdict until the stale result is refreshed" in page.text


def test_a_result_on_a_what_if_gets_no_tick(web, api, area, levee):
    what_if = api.waterboard.assess("total", {"terms": [1]}, exploratory=True)
    fraction = {"$from": f"assessments/{what_if['assessment']}:total"}
    api.waterboard.assess("assembly", {"allowable_fraction": fraction}, area=area["id"])
    assert "No verdict: it rests on a what-if" in web.waterboard.open(f"/areas/{area['id']}").text


def test_an_unverified_default_is_named_on_all_that_rests_on_it(web, api, users):
    chain = assess_levees(api.province, api.waterboard, "CHAIN")
    for section in chain.sections:
        api.waterboard.post(f"sections/{section['id']}/reviews", {"action": "submit", "revision": 1})
    approve(api.waterboard, api.province, chain.assembly)
    risk = api.province.assess("individual_risk", area=chain.area)
    norm = api.province.assess("regional_norm", area=chain.area)
    for result in (chain.assembly, risk, norm):
        [heave] = [one for one in result["caveats"]["unverified_defaults"] if HEAVE in one["default"]]
        assert heave["plugin"] == "piping"
        assert heave["inherited"]
        assert HEAVE in web.province.open(f"/results/{result['id']}").text
    report = PdfReader(io.BytesIO(web.province.get(f"/results/{norm['id']}/report").content))
    assert HEAVE in " ".join(report.pages[0].extract_text().split())
    assert "Unverified defaults: " in web.province.open(f"/areas/{chain.area}").text
    assert "Niet-geverifieerde standaardwaarde" in Visitor(users.province, "nl").open(f"/results/{norm['id']}").text
