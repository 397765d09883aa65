"""Approved work counts until a reviewer approves its removal.

The polder has one section with two results: a weak spot of 0.1 a year, and a sound part of 0.0001. The test plugin
gives 10^(−4 × freeboard), and the assembly takes the weakest, so it falls a thousandfold if the weak spot goes.
"""

from types import SimpleNamespace

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assessments.audit.verification import review_checks
from assessments.register.models import Record
from assessments.runs.inputs import references
from assessments.standing import effective
from plugins.sdk import registry
from tests.support.polder import add_scenario, register_polder

WEAK = pytest.approx(0.1)
SOUND = pytest.approx(1e-4)


def approve(api, result):
    api.waterboard.review(result, "submit")
    api.province.review(result, "approve")


def reject(api, result):
    api.waterboard.review(result, "submit")
    api.province.review(result, "reject", reason="No.")


def add_section(api, area, code, **fields):
    body = {"area": area["id"], "code": code, "length_m": 600, "mechanisms": ["freeboard"], **fields}
    return api.waterboard.post("sections", body)


def assess(api, section, freeboard, **fields):
    parameters = {"crest_level": freeboard, "water_level": 0}
    return api.waterboard.assess("freeboard", parameters, section=section["id"], **fields)


def withdraw(member, path):
    member.call("DELETE", f"{path}?revision={member.get(path)['revision']}", expect=204)


def review(api, path, revision, action):
    api.waterboard.post(f"{path}/reviews", {"action": "submit", "revision": revision})
    if action != "submit":
        api.province.post(f"{path}/reviews", {"action": action, "revision": revision, "reason": "Seen."})


def next_version(api, polder, **fields):
    return api.waterboard.result_of(api.waterboard.change(polder.assessment, **fields)["job"])


def assembled(member, polder):
    return member.assess("assembly", area=polder.area["id"])["output"]["flood_probability"]


def counting_ids(member, result, more=""):
    return [one["id"] for one in member.list(f"results?assessment={result['assessment']}&counts=true{more}")]


@pytest.fixture
def submitted(api, area):
    section = add_section(api, area, "S1")
    approve(api, assess(api, section, 1, variant="sound"))
    weak = assess(api, section, 0.25)
    api.waterboard.review(weak, "submit")
    paths = {"assessment": f"assessments/{weak['assessment']}", "section": f"sections/{section['id']}"}
    return SimpleNamespace(area=area, weak=weak, **paths)


@pytest.fixture
def polder(api, submitted):
    api.province.review(submitted.weak, "approve")
    return submitted


REMOVALS = {
    "what-if": lambda api, polder: api.waterboard.change(polder.assessment, exploratory=True, run=False),
    "assessment withdrawn": lambda api, polder: withdraw(api.waterboard, polder.assessment),
    "section withdrawn": lambda api, polder: withdraw(api.waterboard, polder.section),
}


@pytest.mark.parametrize("removal", REMOVALS)
def test_a_removal_takes_effect_only_with_its_approval(api, polder, removal):
    assembly = api.province.assess("assembly", area=polder.area["id"])
    path = polder.section if removal == "section withdrawn" else polder.assessment
    REMOVALS[removal](api, polder)
    assert assembled(api.waterboard, polder) == WEAK

    review(api, path, 2, "reject")
    assert api.province.rerun(assembly)["id"] == assembly["id"], "it is fresh, and its input is the same"
    assert api.province.get(path)["revision"] == 1
    assert api.province.get(path)["removal"]["status"] == "rejected"
    assert api.waterboard.get(path)["revision"] == 2

    review(api, path, 2, "approve")
    assert api.province.get(f"results/{assembly['id']}")["stale"]
    assert api.province.get(f"results/{polder.weak['id']}")["stale"]
    assert api.other_province.get(path)["revision"] == 2
    assert "removal" not in api.province.get(path)
    if removal != "section withdrawn":
        assert assembled(api.province, polder) == SOUND


def test_a_what_if_replaces_the_approved_version_only_when_it_is_approved(api, polder):
    assembly = api.province.assess("assembly", area=polder.area["id"])
    what_if = next_version(api, polder, exploratory=True)
    assert what_if["version"] == 2
    api.waterboard.review(what_if, "submit")
    assert not api.province.get(f"results/{assembly['id']}")["stale"]
    assert not api.province.get(polder.assessment)["exploratory"]
    by_id = api.province.assess("total", {"terms": [{"$from": f"{polder.assessment}:probability"}]})
    assert not by_id["caveats"]["rests_on_exploratory"]
    fresh = api.waterboard.list(f"results?assessment={what_if['assessment']}&stale=false&limit=1")
    assert [one["version"] for one in fresh] == [1, 2]

    api.province.review(what_if, "approve")
    assert assembled(api.province, polder) == SOUND


def test_the_approved_version_counts_again_when_a_later_one_is_rejected(api, polder):
    reject(api, next_version(api, polder, parameters={"crest_level": 2}))
    assert assembled(api.province, polder) == WEAK
    assert counting_ids(api.waterboard, polder.weak) == [polder.weak["id"]]
    by_id = api.province.assess("total", {"terms": [{"$from": f"{polder.assessment}:probability"}]})
    assert by_id["output"]["total"] == WEAK


def test_bringing_an_assessment_back_does_not_undo_an_approved_removal(api, polder):
    withdraw(api.waterboard, polder.assessment)
    review(api, polder.assessment, 2, "approve")
    api.waterboard.change(polder.assessment, run=False)
    assert counting_ids(api.province, polder.weak) == []
    again = api.waterboard.rerun(polder.weak)
    assert again["version"] == 2
    assert counting_ids(api.waterboard, polder.weak) == [again["id"]]


def test_work_that_was_never_approved_goes_at_once_and_the_province_is_told(api, submitted):
    assembly = api.province.assess("assembly", area=submitted.area["id"])
    withdraw(api.waterboard, submitted.assessment)
    assert api.province.get(f"results/{assembly['id']}")["stale"]
    assert not api.province.get(f"results/{submitted.weak['id']}")["counts"]
    assert api.province.get(submitted.assessment)["removal"]["in_effect"]


def test_what_an_approved_result_read_is_approved_work(api, submitted):
    assembly = api.province.assess("assembly", area=submitted.area["id"])
    api.province.review(assembly, "submit")
    withdraw(api.waterboard, submitted.assessment)
    lower = api.waterboard.assess("assembly", area=submitted.area["id"])
    api.reviewer.review(assembly, "approve")
    assert api.waterboard.get(f"results/{lower['id']}")["stale"]
    assert assembled(api.province, submitted) == WEAK


@pytest.mark.parametrize("rejected", ["the revision", "a result that read it"])
def test_a_rejected_change_of_a_section_leaves_the_approved_revision(api, polder, rejected):
    section = api.waterboard.change(polder.section, length_m=1)
    if rejected == "the revision":
        review(api, polder.section, 2, "reject")
    else:
        reject(api, assess(api, section, 2, variant="other"))
    assembly = api.province.assess("assembly", area=polder.area["id"])
    assert assembly["input"]["sections"][0]["length_m"] == 600


def test_a_section_that_waits_for_its_removal_does_not_make_up_for_a_hidden_one(api, polder):
    withdraw(api.waterboard, polder.section)
    add_section(api, polder.area, "S2")
    refusal = api.province.post("assessments", {"plugin": "assembly", "area": polder.area["id"]}, 400)
    assert "may not read yet" in str(refusal)


def test_an_area_cannot_go_while_its_approved_section_counts(api, polder):
    withdraw(api.waterboard, polder.section)
    refusal = api.province.call("DELETE", f"areas/{polder.area['id']}?revision=1", expect=409)
    assert "withdrawal approved first" in refusal.json()["detail"]


def test_a_province_cannot_remove_its_own_approved_work_either(api):
    area = register_polder(api.province, "OWN")
    scenario = add_scenario(api.province, area)
    add_scenario(api.province, area, "B2", depth=0.5)
    risk = api.province.assess("individual_risk", area=area)
    api.province.review(risk, "submit")
    api.reviewer.review(risk, "approve")
    [neighbourhoods] = api.province.list("neighbourhood-sets")
    withdraw(api.province, f"scenarios/{scenario['id']}")
    withdraw(api.province, f"neighbourhood-sets/{neighbourhoods['id']}")
    withdraw(api.province, f"assessments/{risk['assessment']}")
    again = api.province.assess("individual_risk", area=area, variant="again")
    assert again["input_hash"] == risk["input_hash"]
    [feature] = api.other_province.get("/ogc/collections/neighbourhoods/items")["features"]
    assert feature["properties"]["individual_risk_result"] == risk["id"]
    assert len(api.other_province.list("scenarios")) == 2


def test_a_withdrawn_area_stays_in_the_register_until_that_is_approved(api, area):
    path = f"areas/{area['id']}"
    api.province.post(f"{path}/reviews", {"action": "submit", "revision": 1})
    api.reviewer.post(f"{path}/reviews", {"action": "approve", "revision": 1})
    withdraw(api.province, path)
    total = api.waterboard.assess("total", {"terms": [{"$from": "area:flood_probability"}]}, area=area["id"])
    assert total["output"]["total"] == 0.001
    assert [one["id"] for one in api.other_province.list("areas")] == [area["id"]]


def test_a_draft_of_another_organisation_does_not_hide_an_approved_result(api, polder):
    approved = api.waterboard.assess("assembly", area=polder.area["id"])
    approve(api, approved)
    api.province.assess("assembly", area=polder.area["id"])
    [feature] = api.auditor.get("/ogc/collections/areas/items")["features"]
    assert feature["properties"]["assembly_result"] == approved["id"]


def test_what_counted_can_be_asked_for_any_moment(api, polder):
    withdraw(api.waterboard, polder.assessment)
    moment = api.auditor.get("ledger/head")["created_at"]
    review(api, polder.assessment, 2, "approve")
    assert counting_ids(api.province, polder.weak, f"&as_of={moment}") == [polder.weak["id"]]
    assert counting_ids(api.province, polder.weak) == []


def test_a_removal_from_before_the_upgrade_stays_in_effect(api, polder):
    withdraw(api.waterboard, polder.assessment)
    withdraw(api.waterboard, polder.section)
    upgrade = MigrationRecorder.Migration.objects.filter(**effective.FIRST_REVIEWED)
    assert upgrade.update(applied=timezone.now()) == 1
    assert counting_ids(api.province, polder.weak) == []
    assert api.province.list("sections") == []
    of_assessment, of_section = review_checks.remarks()
    assert of_assessment.startswith("the assessment freeboard of section S1")
    assert of_section.endswith("without a review")


def test_freezing_takes_no_more_queries_for_more_sections(api, users, area):
    selected = {"$from": "area:sections", "where": {"results.freeboard.freeboard": 1}}
    selected["select"] = {"code": "code", "class": "ipo_class_in_force", "p": "results.freeboard.probability"}

    def queries_with(*codes):
        for code in codes:
            assess(api, add_section(api, area, code), 1)
        subject = Record.objects.get(pk=area["id"])
        with CaptureQueriesContext(connection) as queries:
            frozen = references.freeze(
                users.waterboard.organisation, registry.get("assembly"), subject, {"x": selected}
            )
        assert frozen.problems == []
        return len(queries)

    # The first time also fetches the organisation's supervisors.
    queries_with("a")
    assert queries_with() == queries_with("b", "c")
