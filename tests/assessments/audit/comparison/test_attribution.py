"""Expected values are worked by hand from total = factor × (sum of the terms)."""

import pytest

from assessments.audit.comparison import factors
from assessments.audit.comparison.changes import path_of
from assessments.audit.comparison.declared import Declared
from plugins.sdk import BadInput, Message


def revised(api, result, **fields):
    return api.waterboard.result_of(api.waterboard.change(f"assessments/{result['assessment']}", **fields)["job"])


def attribute(client, result, **body):
    return client.finish(client.post(f"results/{result['id']}/attribution", body, 202)["id"])["report"]


def effects(output):
    return {" ".join(one["inputs"]): one["effect"] for one in output["effects"]}


def test_each_input_has_its_effect_and_the_interaction_is_left_over(api):
    old = api.waterboard.assess("total", {"terms": [1, 2], "factor": 2})
    new = revised(api, old, parameters={"terms": [1, 6], "factor": 3}, seed=5)
    [total] = attribute(api.auditor, new)["outputs"]
    assert total["old"] == 6
    assert total["new"] == 21
    assert total["change"] == 15
    assert effects(total) == {"terms[1]": 8, "factor": 3, "(seed)": 0}
    assert total["interaction"] == 4
    assert total["method_effect"] == 0
    assert total["effects"][0]["share"] == pytest.approx(8 / 15)
    assert len(api.auditor.list("results")) == 2


def test_another_file_is_one_input(api):
    files = [api.waterboard.upload("terms.txt", content)["reference"] for content in (b"1", b"5")]
    new = revised(api, api.waterboard.assess("total", {"file": files[0]}), parameters={"file": files[1]})
    assert effects(attribute(api.waterboard, new)["outputs"][0]) == {"file": 4}


def test_a_new_plugin_version_is_told_apart_from_the_inputs(api, reinstall):
    from outside_plugins import TotalOutput

    old = api.waterboard.assess("total", {"terms": [1]})
    reinstall("total", version="2.0.0", compute=lambda given, _: TotalOutput(total=sum(given.terms) + 100))
    new = revised(api, old, parameters={"terms": [3]})
    [total] = attribute(api.auditor, new)["outputs"]
    assert total["method_effect"] == 100
    assert effects(total) == {"terms[0]": 2}
    assert total["interaction"] == 0
    reinstall("total", version="3.0.0")
    refusal = api.auditor.post(f"results/{new['id']}/attribution", {}, 400)
    assert "total 2.0.0 is not installed; 3.0.0 is" in refusal["detail"]


@pytest.mark.parametrize("body", [{"outputs": ["warnings"]}, {"outputs": ["[["]}, {"from": 2**62}, {"old": 1}])
def test_a_bad_request_starts_no_job(api, body):
    new = revised(api, api.waterboard.assess("total", {"terms": [1]}), parameters={"terms": [3]})
    api.auditor.post(f"results/{new['id']}/attribution", body, 400)
    assert api.auditor.list("jobs?kind=attribution") == []


def weighted(given):
    if sum(row["share"] for row in given["rows"]) != 10:
        raise BadInput("the shares must add up to 10")
    return sum(row["share"] * row["value"] for row in given["rows"])


def rows(*pairs):
    return {"rows": [{"code": code, "share": share, "value": value} for code, (share, value) in enumerate(pairs)]}


def test_changes_that_are_valid_only_together_make_one_trial():
    old, new = rows((5, 1), (5, 2)), rows((2, 1), (8, 4))
    found = factors.trials(old, new, factors.changed_places(old, new, Declared(), 10), weighted)
    assert [([path_of(place) for place in trial.places], trial.outcome) for trial in found] == [
        (["rows[code=1].value"], 25),
        (["rows[code=0].share", "rows[code=1].share"], 18),
    ]


def test_too_many_changes_are_taken_in_larger_parts():
    old, new = rows((5, 1), (5, 2)) | {"x": 1}, rows((2, 3), (8, 4)) | {"x": 2}
    paths = [[path_of(place) for place in factors.changed_places(old, new, Declared(), most)] for most in (3, 1)]
    assert paths == [["rows[code=0]", "rows[code=1]", "x"], ["rows", "x"]]


def test_a_change_that_is_refused_alone_keeps_the_dutch_of_its_refusal():
    def refuse(_):
        raise BadInput(Message("it is over {most:g}", "het is meer dan {most:g}", most=1.5), "x")

    [trial] = factors.trials({"x": 1}, {"x": 2}, [("x",)], refuse)
    assert trial.refusal.nl == "x: het is meer dan 1,5"
