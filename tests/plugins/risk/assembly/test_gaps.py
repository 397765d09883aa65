"""The cases under "Gaps" in docs/methods/assembly.md."""

import pytest

from tests.support.calculating import calculate

NORTH = {"code": "north", "length_m": 300}


def assemble(results, section=NORTH):
    rows = [{"section": "north", "mechanism": "piping"} | result for result in results]
    return calculate("assembly", {"results": rows, "sections": [section], "mechanisms": ["piping"], "ipo_class": "I"})


@pytest.mark.parametrize(
    ("results", "flood_probability", "upper_bound"),
    [
        ([{"probability": 1e-4}], 1e-4, 1e-4),
        ([{"probability": 0}], 0, 0),
        ([], None, None),
        ([{"probability": None}], None, None),
        ([{"probability": 1e-4, "cross_section": "A"}, {"probability": None}], 1e-4, 1e-4),
        ([{"probability": 1e-4, "cross_section": "A"}, {"probability": None, "cross_section": "A"}], 1e-4, 1e-4),
        ([{"probability": 1e-4, "cross_section": "A"}, {"probability": None, "cross_section": "B"}], None, 1e-4),
    ],
)
def test_what_a_section_has_for_a_mechanism(results, flood_probability, upper_bound):
    output = assemble(results)
    assert output["flood_probability"] == pytest.approx(flood_probability)
    assert output["upper_bound"] == pytest.approx(upper_bound)


def test_a_wholly_negligible_section_needs_no_result():
    assert assemble([], NORTH | {"negligible_length_m": {"piping": 300}})["flood_probability"] == 0


def test_only_the_sections_own_list_leaves_out_a_result_without_a_probability():
    results = [{"probability": 1e-4}, {"mechanism": "macrostability", "probability": None}]
    assert assemble(results)["verdict"] == "incomplete"
    assert assemble(results, NORTH | {"mechanisms": ["piping"]})["verdict"] == "meets"
