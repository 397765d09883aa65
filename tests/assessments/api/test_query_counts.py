from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.polder import add_scenario, register_polder

LISTS = ["organisations", "members", "tokens", "files", "areas", "scenarios", "sections", "neighbourhood-sets"]
LISTS += ["assessments", "jobs", "batches", "results", "results?current=true", "ledger"]


def add_one_of_everything(api, code):
    area = register_polder(api.province, code)
    add_scenario(api.province, area)
    api.waterboard.post(
        "sections", {"area": area, "code": code, "inputs": {"freeboard": {"crest_level": 1, "water_level": 0}}}
    )
    api.waterboard.finish_batch(api.waterboard.post("batches", {"area": area}, 202))
    api.administrator.post("organisations", {"code": code, "name": code, "role": "auditor"})
    api.administrator.post("members", {"username": code, "organisation": code})
    api.auditor.post("tokens", {})


def counts(client):
    found = {}
    for path in LISTS:
        with CaptureQueriesContext(connection) as queries:
            client.get(path)
        found[path] = len(queries)
    return found


def test_a_list_makes_as_many_queries_however_long_it_is(api):
    add_one_of_everything(api, "a")
    before = [counts(client) for client in (api.auditor, api.province, api.waterboard)]
    add_one_of_everything(api, "b")
    add_one_of_everything(api, "c")
    assert [counts(client) for client in (api.auditor, api.province, api.waterboard)] == before
    assert max(before[0].values()) < 10
