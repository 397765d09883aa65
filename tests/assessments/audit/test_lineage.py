import hashlib

from django.db import connection
from django.test.utils import CaptureQueriesContext


def ids(rows):
    return [row["id"] for row in rows]


def test_lineage_reaches_the_records_the_file_hashes_and_the_reviewers(api, chain, approve):
    approve(chain.double, with_upstream=True)
    found = api.auditor.get(f"results/{chain.double['id']}/lineage")
    assert found["complete"]
    assert ids(found["results"]) == ids([chain.double, chain.total, chain.margin])
    steps = [(step["status"], step["author"]) for step in found["results"][2]["reviews"]]
    assert steps == [("submitted", "waterboard"), ("approved", "province")]
    assert [(one["kind"], one["code"], one["revision"]) for one in found["records"]] == [("section", "S1", 1)]
    assert hashlib.sha256(b"1 2").hexdigest() in [file["sha256"] for file in found["files"]]
    level = next(edge for edge in found["edges"] if edge["field"] == "water_level")
    assert level["target"] == {"kind": "section", "id": chain.section["id"], "revision": 1}


def test_lineage_keeps_the_revision_that_was_read_and_can_go_back_in_time(api, chain):
    api.waterboard.change(f"sections/{chain.section['id']}", inputs={"test_level": 0})
    now = api.auditor.get(f"results/{chain.double['id']}/lineage")
    then = api.auditor.get(f"results/{chain.double['id']}/lineage?as_of={chain.double['created_at']}")
    assert [one["revision"] for one in now["records"]] == [1]
    assert [[one["stale"] for one in found["results"]] for found in (now, then)] == [[True] * 3, [False] * 3]


def test_the_trail_stops_at_a_draft_and_says_so(api, chain, approve):
    approve(chain.double)
    approve(chain.margin)
    found = api.other_province.get(f"results/{chain.double['id']}/lineage")
    assert not found["complete"]
    assert ids(found["results"]) == [chain.double["id"]]
    assert found["records"] == []
    assert [(edge["field"], edge["target"]) for edge in found["edges"] if edge["use"] == "read"] == [("terms[0]", None)]
    assert chain.file["id"] not in ids(found["files"])
    api.other_province.get(f"results/{chain.total['id']}/lineage", expect=404)


def test_dependents_are_all_that_rests_on_a_thing(api, area, chain):
    api.waterboard.assess("total", {"terms": [7]}, variant="apart")
    resting = {
        f"sections/{chain.section['id']}": [chain.margin, chain.total, chain.double],
        f"files/{chain.file['id']}": [chain.total, chain.double],
        f"files/{chain.total['files'][0]['id']}": [],
        f"results/{chain.total['id']}": [chain.double],
        f"areas/{area['id']}": [],
    }
    for path, expected in resting.items():
        assert ids(api.auditor.list(f"{path}/dependents?limit=2")) == ids(expected), path
        assert api.auditor.get(f"{path}/dependents")["complete"]
    api.auditor.get(f"areas/{chain.section['id']}/dependents", expect=404)


def test_dependents_can_be_narrowed(api, chain):
    path = f"sections/{chain.section['id']}"
    api.waterboard.change(path, inputs={"test_level": 0})
    second = api.waterboard.rerun(chain.margin)
    assert ids(api.auditor.list(f"{path}/dependents?revision=2")) == [second["id"]]
    assert ids(api.auditor.list(f"{path}/dependents?current=true&stale=true")) == ids([chain.total, chain.double])
    assert ids(api.auditor.list(f"{path}/dependents?as_of={chain.margin['created_at']}")) == [chain.margin["id"]]
    assert "did you mean plugin" in api.auditor.get(f"{path}/dependents?plugn=x", expect=400)["detail"]
    api.auditor.get(f"{path}/dependents?revision=3", expect=404)


def test_hidden_dependents_are_not_shown_but_their_absence_is(api, chain, approve):
    approve(chain.margin)
    found = api.other_province.get(f"sections/{chain.section['id']}/dependents")
    assert ids(found["results"]) == [chain.margin["id"]]
    assert found["complete"] is False
    api.other_province.get(f"files/{chain.file['id']}/dependents", expect=404)


def test_a_file_names_the_records_that_hold_it(api, chain):
    api.waterboard.change(f"sections/{chain.section['id']}", inputs={"other": {"log": chain.file["reference"]}})
    found = api.waterboard.get(f"files/{chain.file['id']}/dependents")
    assert [(one["code"], one["revision"]) for one in found["records"]] == [("S1", 2)]


def test_a_longer_chain_takes_no_more_queries(api, chain):
    def queries(top):
        paths = [f"results/{top['id']}/{question}" for question in ("lineage", "bundle")]
        paths += [f"files/{chain.file['id']}/dependents", f"results/{top['id']}/difference?from={chain.total['id']}"]
        with CaptureQueriesContext(connection) as captured:
            for path in paths:
                api.waterboard.call("GET", path)
        return len(captured)

    few, top = queries(chain.double), chain.double
    for link in range(5):
        terms = [{"$from": f"assessments/{top['assessment']}:total"}]
        top = api.waterboard.assess("total", {"terms": terms, "factor": link + 2}, variant=str(link))
    assert queries(top) == few
