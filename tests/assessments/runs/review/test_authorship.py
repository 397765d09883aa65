"""Nobody reviews work that holds their own content, however it got there."""

from types import SimpleNamespace

import pytest
from shapely import box

from tests.support import deliveries
from tests.support.colleagues import join
from tests.support.polder import add_scenario, rd_features, register_polder


@pytest.fixture
def team(api):
    """Three members of the province."""
    return SimpleNamespace(ann=api.province, bob=api.reviewer, cor=join("cor", "province"))


def authors(team, result):
    """Submit it, and return those whose inbox it does not reach. Their approval must be refused."""
    team.cor.review(result, "submit")
    found = set()
    for name, member in vars(team).items():
        if result["id"] not in [step["result"] for step in member.list("reviews/waiting")]:
            member.review(result, "approve", 403)
            found.add(name)
    return found


def authors_of_area(team, area):
    revision = team.cor.get(f"areas/{area['id']}")["revision"]
    team.cor.post(f"areas/{area['id']}/reviews", {"action": "submit", "revision": revision})
    found = set()
    for name, member in vars(team).items():
        if not member.list("reviews/waiting"):
            member.post(f"areas/{area['id']}/reviews", {"action": "approve", "revision": revision}, 403)
            found.add(name)
    return found


def approve_area(member, area):
    revision = member.get(f"areas/{area['id']}")["revision"]
    for action in ("submit", "approve"):
        member.post(f"areas/{area['id']}/reviews", {"action": action, "revision": revision})


def set_up(member, parameters):
    return member.post("assessments", {"plugin": "total", "parameters": parameters, "run": False})["id"]


def change(member, assessment, **fields):
    return member.change(f"assessments/{assessment}", run=False, **fields)


def run(member, assessment):
    return member.rerun({"assessment": assessment})


def of_area(member, area):
    return member.assess("total", {"terms": [{"$from": "area:flood_probability"}]}, area=area["id"])


def on_top_of(member, result, variant, source="assessments/{assessment}"):
    return member.assess("total", {"terms": [{"$from": source.format(**result) + ":total"}]}, variant=variant)


def test_renaming_an_assessment_relieves_nobody_and_makes_no_author(team):
    assessment = set_up(team.ann, {"terms": [1]})
    renamed = team.bob.change(f"assessments/{assessment}", name="Sum", note="A better name.")
    result = team.bob.result_of(renamed["job"])
    assert authors(team, result) == {"ann"}
    assert team.bob.review(result, "approve")["status"] == "approved"


def test_whoever_asks_for_the_run_is_an_author(team):
    assert authors(team, run(team.bob, set_up(team.ann, {"terms": [1]}))) == {"ann", "bob"}


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"factor": 2}, {"ann", "bob"}),
        ({"terms": [0, 1, 2]}, {"ann", "bob"}),
        ({"terms": [1]}, {"ann", "bob"}),
        ({"terms": [7, 8]}, {"bob"}),
    ],
    ids=["another field", "an item put before", "an item taken out", "all replaced"],
)
def test_an_author_stays_one_while_a_value_of_theirs_stands(team, parameters, expected):
    assessment = set_up(team.ann, {"terms": [1, 2]})
    change(team.bob, assessment, parameters=parameters)
    assert authors(team, run(team.bob, assessment)) == expected


def test_taking_a_parameter_out_is_content(team):
    assessment = set_up(team.ann, {"terms": [1], "factor": 10})
    change(team.bob, assessment, parameters={"factor": None})
    assert authors(team, run(team.ann, assessment)) == {"ann", "bob"}


def test_a_revert_brings_the_first_author_back(team):
    assessment = set_up(team.ann, {"terms": [1]})
    change(team.cor, assessment, parameters={"terms": [2]})
    change(team.bob, assessment, parameters={"terms": [1]})
    assert authors(team, run(team.bob, assessment)) == {"ann", "bob"}


def test_renaming_a_record_relieves_nobody_and_makes_no_author(team, area):
    team.bob.change(f"areas/{area['id']}", name="Another name")
    assert authors_of_area(team, area) == {"ann"}


def test_a_record_that_is_brought_back_has_its_first_author_still(team, area):
    team.cor.call("DELETE", f"areas/{area['id']}?revision=1", expect=204)
    team.bob.put(f"areas/{area['id']}", {"revision": 2, "flood_probability": "1/1000"})
    assert authors_of_area(team, area) == {"ann", "bob"}


def test_whoever_wrote_the_area_is_an_author_of_what_read_it(team, area):
    team.cor.change(f"areas/{area['id']}", name="Another name")
    team.bob.change(f"areas/{area['id']}", evacuation_fraction=0.5)
    assert authors(team, of_area(team.bob, area)) == {"ann", "bob"}


def test_approved_content_of_a_record_makes_no_author(team, area):
    approve_area(team.cor, area)
    team.bob.change(f"areas/{area['id']}", evacuation_fraction=0.5)
    assert authors(team, of_area(team.bob, area)) == {"bob"}


def test_an_approval_of_other_values_does_not_cover_a_revert(team, area):
    team.bob.change(f"areas/{area['id']}", flood_probability="1/10")
    approve_area(team.cor, area)
    team.bob.change(f"areas/{area['id']}", flood_probability="1/1000")
    assert authors_of_area(team, area) == {"ann", "bob"}


def test_whoever_uploaded_a_file_is_an_author_also_under_another_name(team):
    team.ann.upload("terms.txt", b"1 2")
    file = team.bob.upload("mine.txt", b"1 2")
    assert authors(team, team.bob.assess("total", {"file": file["reference"]})) == {"ann", "bob"}


def test_a_file_that_a_result_wrote_carries_its_authors(team):
    written = run(team.bob, set_up(team.ann, {"terms": [1]}))["files"][0]
    result = team.bob.assess("total", {"file": written["reference"]}, variant="again")
    assert authors(team, result) == {"ann", "bob"}


def test_whoever_uploaded_what_a_colleague_imported_is_an_author(team):
    file = team.ann.upload("areas.geojson", rd_features(({"code": "new"}, box(*deliveries.BOUNDS))))
    [area] = team.bob.post("imports", {"kind": "areas", "files": [file["id"]]}, 200)["records"]
    assert authors_of_area(team, area) == {"ann", "bob"}


def test_an_automatic_run_after_a_renaming_makes_no_author(team):
    area = register_polder(team.ann, "FLOOD")
    scenario = add_scenario(team.ann, area)
    team.ann.let_jobs_run()
    [first] = team.ann.list("assessments?plugin=consequences")
    change(team.ann, first["id"], seed=1)
    team.bob.change(f"scenarios/{scenario['id']}", name="North")
    team.bob.let_jobs_run()
    [result] = team.bob.list("results?plugin=consequences&current=true")
    assert result["author"] == "reviewer"
    assert authors(team, result) == {"ann"}


@pytest.mark.parametrize("source", ["assessments/{assessment}", "results/{id}"])
def test_the_author_of_an_unapproved_result_deep_upstream_is_an_author(team, source):
    first = team.ann.assess("total", {"terms": [1]})
    top = on_top_of(team.bob, on_top_of(team.bob, first, "second", source), "top")
    assert authors(team, top) == {"ann", "bob"}


def test_an_approved_result_upstream_makes_no_author(team):
    first = team.ann.assess("total", {"terms": [1]})
    team.ann.review(first, "submit")
    team.cor.review(first, "approve")
    assert authors(team, on_top_of(team.bob, first, "top")) == {"bob"}


def test_a_copied_output_makes_no_author(team):
    team.ann.assess("total", {"terms": [1]})
    same = team.bob.assess("total", {"terms": [1]}, variant="same")
    assert same["reused"]
    assert authors(team, same) == {"bob"}


def test_whoever_wrote_the_area_approves_a_water_boards_work_in_it(api, area):
    result = of_area(api.waterboard, area)
    api.waterboard.review(result, "submit")
    assert api.province.review(result, "approve")["status"] == "approved"


def test_the_area_makes_an_author_through_a_water_boards_unapproved_result(api, team, area):
    theirs = of_area(api.waterboard, area)
    api.waterboard.review(theirs, "submit")
    assert authors(team, on_top_of(team.bob, theirs, "top")) == {"ann", "bob"}


def test_someone_who_moves_to_the_province_stays_an_author(api, users, section):
    result = join("dirk", "waterboard").assess("freeboard", section=section["id"])
    api.waterboard.review(result, "submit")
    users.waterboard.organisation = users.province.organisation
    users.waterboard.save()
    assert "own work" in api.waterboard.review(result, "approve", 403)["detail"]
