"""A section's soil changes, and the auditor follows that to the LIR. Over HTTP, with a real worker."""

import pytest

from tests.support.levee_chain import approve, assess_levees


@pytest.fixture
def people(portal):
    return [portal.api(name) for name in ("province", "reviewer", "waterboard", "auditor")]


def change_soil(waterboard, auditor, polder):
    """Gives the moment before the change, and the current results of that moment."""
    for job in auditor.list("jobs?kind=calculation"):
        auditor.get(f"jobs/{job['id']}?wait=60")
    moment, results = auditor.get("ledger/head")["created_at"], current(auditor, polder)
    waterboard.change(f"sections/{polder.sections[0]['id']}", inputs={"piping": {"d70": {"mean": 1.6e-4}}})
    return moment, results


def current(auditor, polder, query=""):
    found = auditor.list(f"results?area={polder.area}&current=true{query}")
    return {(result["plugin"], result["subject"]["code"]): result for result in found}


def stale(auditor, polder):
    return {plugin for plugin, _ in current(auditor, polder, "&stale=true")}, len(
        current(auditor, polder, "&stale=true")
    )


def refresh(client, polder):
    return client.finish_batch(client.post("batches/refresh", {"area": polder.area}, 202))


def check_the_audit(auditor, polder, code, moment, before):
    after = current(auditor, polder)
    moved = {key for key in after if after[key]["id"] != before[key]["id"]}
    assert moved == {("piping", "west"), ("assembly", code), ("individual_risk", code)}
    assert not any(result["stale"] for result in after.values())

    piping = auditor.get(f"results/{after['piping', 'west']['id']}/difference")
    assert [(one["path"], one["old"], one["new"]) for one in piping["inputs"]] == [("d70.mean", 2e-4, 1.6e-4)]
    assert piping["outputs"][0]["path"] == "probability"
    assert piping["outputs"][0]["ratio"] > 1

    lir = after["individual_risk", code]["id"]
    difference = auditor.get(f"results/{lir}/difference")
    [probability], highest = difference["inputs"], difference["outputs"][0]
    assert probability["path"] == "flood_probability"
    assert highest["path"] == "max_lir"
    assert highest["ratio"] == pytest.approx(probability["ratio"]), "the LIR is proportional to the flood probability"
    origin = difference["upstream"][0]
    assert origin["subject"] == "west"
    assert [one["source"] for one in origin["inputs"]] == ["section:inputs.piping.d70"]

    explained = auditor.finish(auditor.post(f"results/{lir}/attribution", {}, 202)["id"])["report"]["outputs"][0]
    assert [(one["inputs"], one["share"]) for one in explained["effects"]] == [(["flood_probability"], 1)]
    assert current(auditor, polder, f"&as_of={moment}") == before


def test_one_organisation_refreshes_the_chain_in_one_request(people):
    province, reviewer, waterboard, auditor = people
    polder = assess_levees(province, waterboard, "soil-own")
    for client, action in ((province, "submit"), (reviewer, "approve")):
        client.post(f"scenarios/{polder.scenario['id']}/reviews", {"action": action, "revision": 1})
    waterboard.assess("individual_risk", area=polder.area)

    moment, before = change_soil(waterboard, auditor, polder)
    assert stale(auditor, polder) == ({"piping", "assembly", "individual_risk"}, 3)
    assert refresh(waterboard, polder)["jobs"]["succeeded"] == 3
    check_the_audit(auditor, polder, "soil-own", moment, before)


def test_a_chain_of_two_organisations_passes_through_review(people):
    province, reviewer, waterboard, auditor = people
    polder = assess_levees(province, waterboard, "soil-shared")
    approve(waterboard, province, polder.assembly)
    first = province.assess("individual_risk", area=polder.area)
    assert first["input"]["flood_probability"] == polder.assembly["output"]["flood_probability"]
    approve(province, reviewer, first)

    moment, before = change_soil(waterboard, auditor, polder)
    assert stale(auditor, polder) == ({"piping", "assembly", "individual_risk"}, 3)
    assert refresh(waterboard, polder)["jobs"]["succeeded"] == 2
    assert stale(auditor, polder) == ({"individual_risk"}, 1), "the province does not see the water board's drafts"
    approve(waterboard, province, current(auditor, polder)["assembly", "soil-shared"])
    assert refresh(province, polder)["jobs"]["succeeded"] == 1
    check_the_audit(auditor, polder, "soil-shared", moment, before)

    assert not auditor.get(f"results/{first['id']}")["superseded"]
    approve(province, reviewer, current(auditor, polder)["individual_risk", "soil-shared"])
    old = auditor.get(f"results/{first['id']}")
    assert old["superseded"] is True
    assert old["status"] == "approved"
    assert old["output"] == first["output"]
