import pytest
from hypothesis import given
from hypothesis import strategies as st

from assessments.audit.comparison.changes import blend, mismatches
from assessments.audit.comparison.declared import Declared


def listed(old, new, schema=None):
    found = [one.described() for one in mismatches(old, new, Declared.by(schema or {}))]
    return [(one.path, one.kind, one.old, one.new) for one in found]


def test_lists_are_matched_by_their_declared_key():
    schema = {"properties": {"rows": {"anyOf": [{"type": "array"}, {"type": "null"}], "x-key": "year"}}}
    old = {"rows": [{"year": 2000, "p": 1}, {"year": 2050, "p": 2}]}
    new = {"rows": [{"year": 1990, "p": 0}, {"year": 2000, "p": 1}, {"year": 2050, "p": 3}]}
    assert listed(old, new, schema) == [
        ("rows[year=2050].p", "changed", 2, 3),
        ("rows[year=1990]", "added", None, {"year": 1990, "p": 0}),
    ]


def test_a_shared_key_is_extended_and_another_order_is_a_change():
    piping, height = ({"section": "A", "mechanism": name, "p": 1} for name in ("piping", "height"))
    assert listed([piping, height], [height, piping | {"p": 2}]) == [
        ("[section=A,mechanism=piping].p", "changed", 1, 2),
        ("", "reordered", ["A piping", "A height"], ["A height", "A piping"]),
    ]


def test_a_file_is_one_value_and_true_is_not_one():
    old, new = ({"$file": sha256, "name": "a.tif"} for sha256 in "ab")
    assert listed({"f": old, "x": 1, "y": 2}, {"f": new, "x": True, "y": 2.0}) == [
        ("f", "changed", old, new),
        ("x", "changed", 1, True),
    ]


_numbers = st.integers(2, 4)
_documents = st.recursive(
    _numbers | st.none(),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from("xy"), inner)
        | st.lists(st.fixed_dictionaries({"code": _numbers, "x": inner}), max_size=3)
    ),
    max_leaves=8,
)


@given(_documents, _documents)
def test_taking_over_every_change_leaves_at_most_another_order(old, new):
    blended = old
    for one in mismatches(old, new, Declared()):
        blended = blend(blended, new, one.steps)
    assert {kind for _, kind, _, _ in listed(blended, new)} <= {"reordered"}


@pytest.fixture
def refreshed(api, chain):
    """The water level rises by 0.25 m, and the chain is recomputed."""
    api.waterboard.change(f"sections/{chain.section['id']}", inputs={"test_level": 0})
    return [api.waterboard.rerun(result) for result in (chain.margin, chain.total, chain.double)]


def test_the_difference_names_the_input_its_source_and_what_moved(api, chain, refreshed):
    found = api.auditor.get(f"results/{refreshed[0]['id']}/difference")
    assert found["old"] == chain.margin["id"]
    assert found["method"] == []
    assert found["upstream"] == []
    [level] = found["inputs"]
    assert level["path"] == "water_level"
    assert level["old"] == -0.25
    assert level["new"] == 0
    assert level["unit"] == "m NAP"
    assert level["source"] == "section:inputs.test_level"
    assert level["title_nl"] == "Waterstand"
    assert [one["path"] for one in found["outputs"]] == ["probability", "freeboard"]
    assert found["outputs"][0]["ratio"] == pytest.approx(10)
    assert found["outputs"][1]["difference"] == -0.25


def test_the_difference_follows_the_chain_to_its_origin(api, chain, refreshed):
    found = api.auditor.get(f"results/{refreshed[2]['id']}/difference?from={chain.double['id']}")
    assert [(one["subject"], one["inputs"][0]["path"]) for one in found["upstream"]] == [
        ("S1", "water_level"),
        (None, "terms[0]"),
    ]
    assert found["complete"]


def test_drafts_up_the_chain_stay_hidden(api, chain, refreshed, approve):
    approve(refreshed[2])
    path = f"results/{refreshed[2]['id']}/difference"
    assert "no earlier version" in api.other_province.get(path, expect=400)["detail"]
    api.other_province.get(f"{path}?from={chain.double['id']}", expect=400)
    approve(chain.double)
    found = api.other_province.get(path)
    assert found["upstream"] == []
    assert found["complete"] is False
    assert found["input_count"] == 1


@pytest.mark.parametrize("query", ["from=x", "from=", "from=-1", "from=" + "9" * 30, "form=1", "from=%00", "as_of=x"])
def test_a_bad_question_is_refused(api, chain, query):
    assert api.auditor.get(f"results/{chain.double['id']}/difference?{query}", expect=400)["errors"]


def test_results_of_two_plugins_are_not_compared(api, chain):
    refusal = api.auditor.get(f"results/{chain.total['id']}/difference?from={chain.margin['id']}", expect=400)
    assert "is of freeboard" in refusal["detail"]
