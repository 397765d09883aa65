"""Writes are prepared before the lock, and stay right when another write gets in between."""

import pytest
from django.db import connection

from assessments.ledger import ledger, writes
from assessments.ledger.writes import Prepared
from plugins.sdk import registry

INPUTS = {"freeboard": {"crest_level": 0.5}, "test_level": -0.25}


def queries_under_lock(write):
    seen = []

    def note(execute, sql, *rest):
        if ledger.is_writing() and not ledger.is_rehearsing():
            seen.append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        write()
    return len(seen)


def polder(api, code, count):
    area = api.province.post("areas", {"code": code, "ipo_class": "III"})["id"]
    fields = {"area": area, "length_m": 500, "inputs": INPUTS, "mechanisms": ["freeboard"]}
    sections = [api.waterboard.post("sections", fields | {"code": f"S{number}"})["id"] for number in range(count)]
    api.waterboard.finish_batch(api.waterboard.post("batches", {"area": area}, 202))
    return area, sections, api.waterboard.assess("assembly", area=area)


def renaming(api, area, count, **options):
    sheet = "\n".join(["code,name", *(f"S{number},Renamed" for number in range(count))])
    file = api.waterboard.upload("sections.csv", sheet.encode())
    request = {"kind": "sections", "area": area, "files": [file["id"]], **options}
    return lambda: api.waterboard.post("imports", request, 200)


def queries_of_each_write(api, code, count):
    area, sections, assembly = polder(api, code, count)
    board = api.waterboard
    counts = {"submit": queries_under_lock(lambda: board.review(assembly, "submit", with_upstream=True))}
    api.province.assess("assembly", area=area)
    counts["approve"] = queries_under_lock(lambda: api.province.review(assembly, "approve", with_upstream=True))
    counts["dry run"] = queries_under_lock(renaming(api, area, count, dry_run=True))
    counts["import"] = queries_under_lock(renaming(api, area, count))
    board.post("assessments", {"plugin": "freeboard", "section": sections[0], "variant": "if", "exploratory": True})
    counts["store"] = queries_under_lock(board.let_jobs_run)
    board.change(f"sections/{sections[0]}", inputs={"test_level": 0})
    counts["refresh"] = queries_under_lock(lambda: board.post("batches/refresh", {"area": area}, 202))
    board.let_jobs_run()
    return counts


def test_the_work_under_the_lock_does_not_grow_with_the_sections(api):
    few = queries_of_each_write(api, "few", 2)
    many = queries_of_each_write(api, "many", 8)
    assert many == few
    assert many["dry run"] == 0


def test_the_plugins_are_not_loaded_under_the_lock(api, area, monkeypatch):
    available = registry.available
    under_lock = []

    def noting():
        under_lock.append(ledger.is_writing())
        return available()

    monkeypatch.setattr(registry, "available", noting)
    api.waterboard.post("sections", {"area": area["id"], "code": "S1"})
    assert set(under_lock) == {False}


@pytest.fixture
def meanwhile(monkeypatch):
    """Gives a function that makes other writes between the next write's preparation and its lock."""

    def arrange(other_writes, times=1):
        left = [times]
        is_inside = []

        def get_in_between(actor, rows):
            if left[0] and not is_inside and not ledger.is_writing():
                left[0] -= 1
                is_inside.append(True)
                other_writes()
                is_inside.clear()
            return Prepared([], lambda: None, lambda stored_since: False)

        monkeypatch.setattr(writes, "consequences", [*writes.consequences, get_in_between])

    return arrange


def is_stale(api, result):
    return api.auditor.get(f"results/{result['id']}")["stale"]


@pytest.mark.parametrize("count", [1, 7], ids=["checked under the lock", "prepared again"])
def test_results_that_are_stored_while_a_change_is_prepared_are_marked_by_it(api, section, meanwhile, count):
    stored = []

    def assess():
        stored.extend(api.waterboard.assess("freeboard", section=section["id"], variant=f"v{n}") for n in range(count))

    meanwhile(assess)
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    assert [is_stale(api, result) for result in stored] == [True] * count


def test_a_result_is_born_stale_if_its_input_changes_just_before_the_lock(api, section, meanwhile):
    started = api.waterboard.post("assessments", {"plugin": "freeboard", "section": section["id"]})
    meanwhile(lambda: api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0}))
    assert api.waterboard.result_of(started["job"])["stale"]


def test_a_result_is_born_stale_if_its_source_turns_stale_just_before_the_lock(api, section, meanwhile):
    margin = api.waterboard.assess("freeboard", section=section["id"])
    terms = [{"$from": f"assessments/{margin['assessment']}:freeboard"}]
    started = api.waterboard.post("assessments", {"plugin": "total", "parameters": {"terms": terms}})
    meanwhile(lambda: api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0}))
    assert api.waterboard.result_of(started["job"])["stale"]


def test_two_writes_that_only_together_change_an_input_mark_it(api, area, section, meanwhile):
    """The input is the level of the first section in a group. Either of two sections alone keeps it the same."""
    inputs = {"test_level": -0.25}
    twin = api.waterboard.post("sections", {"area": area["id"], "code": "S2", "inputs": inputs})
    api.waterboard.post("sections", {"area": area["id"], "code": "S3", "inputs": {"test_level": 9}})
    first = {"$from": "area:sections[0].level", "where": {"load_group": None}, "select": {"level": "inputs.test_level"}}
    result = api.waterboard.assess("total", {"factor": first}, area=area["id"])
    meanwhile(lambda: api.waterboard.change(f"sections/{twin['id']}", load_group="apart"))
    api.waterboard.change(f"sections/{section['id']}", load_group="apart")
    assert is_stale(api, result)


def test_two_editors_get_a_conflict_and_no_lost_update(api, section, meanwhile):
    path = f"sections/{section['id']}"
    meanwhile(lambda: api.waterboard.change(path, name="First"))
    api.waterboard.patch(path, {"revision": 1, "name": "Second"}, 409)
    assert api.waterboard.get(path)["name"] == "First"


def test_an_area_that_gets_a_section_meanwhile_is_not_withdrawn(api, area, meanwhile):
    meanwhile(lambda: api.waterboard.post("sections", {"area": area["id"], "code": "late"}))
    api.province.call("DELETE", f"areas/{area['id']}?revision=1", expect=409)


def test_a_write_that_is_always_overtaken_still_ends(api, section, meanwhile):
    started = api.waterboard.post("assessments", {"plugin": "freeboard", "section": section["id"]})
    names = iter(range(100))
    meanwhile(lambda: api.waterboard.change(f"sections/{section['id']}", name=f"Name {next(names)}"), times=100)
    assert not api.waterboard.result_of(started["job"])["stale"]


def test_a_reason_names_the_result_that_the_write_stored(api, area, section):
    """The first result of a section turns a reference that had another value into one that has none."""
    select = {"level": ["results.freeboard.no_such_output", "inputs.test_level"]}
    reader = api.waterboard.assess(
        "total", {"factor": {"$from": "area:sections[0].level", "select": select}}, area=area["id"]
    )
    stored = api.waterboard.assess("freeboard", section=section["id"])
    assert f"(result {stored['id']})" in api.waterboard.get(f"results/{reader['id']}")["stale_reason"]
