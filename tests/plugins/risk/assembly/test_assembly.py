"""Published values are from Veiligheidsbenadering regionale keringen (2024); the others are worked out in place."""

from fractions import Fraction
from math import prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plugins.risk.assembly.plugin import plugin
from plugins.sdk import BadInput, run, value_at
from tests.support.calculating import warns

STANDARD = ("overtopping", "macrostability", "piping")


def assemble(*results, **more):
    return run(plugin, {"results": list(results), **more}).output


def row(section, mechanism, probability, **more):
    return {"section": section, "mechanism": mechanism, "probability": probability, **more}


def complete(section, probability):
    return [row(section, mechanism, probability, whole_section=True) for mechanism in STANDARD]


def test_the_worked_polder_rounds_to_the_published_figures():
    outcome = run(plugin, plugin.example_input(), figures=True)
    output = outcome.output
    for name, period in {"overtopping": 460, "macrostability": 265, "piping": 2600}.items():
        assert value_at(output, f"mechanisms[name={name}].probability") == pytest.approx(1 / period, rel=0.015)
    assert output["lower_bound"] == pytest.approx(1 / 265, rel=0.015)
    assert round(1 / output["upper_bound"], -1) == 160
    counted = (920, 1950, 67000, 1900, 21500, 4500, 295, 7700, 15100, 10700, 3400, 104_000_000)
    exact = 1 - prod(1 - Fraction(1, period) for period in counted)
    assert output["flood_probability"] == pytest.approx(float(exact), rel=1e-12)
    assert output["verdict"] == "fails"
    assert output["verdict_on_norm_frequency"] == "meets"
    assert value_at(output, "load_groups[name=NW storm].governing_section") == "5b"
    assert value_at(output, "mechanisms[name=macrostability].governing_section") == "3"
    assert outcome.figures[1]["labels"][0]["en"] == "3"


@pytest.mark.parametrize(
    ("mechanism", "more", "elements"),
    [
        ("macrostability", {"length_m": 1850}, 37),
        ("macrostability", {"length_m": 1850, "negligible_length_m": 750}, 22),
        ("Stability", {"length_m": 20}, 1),
        ("piping", {"length_m": 750}, 2.5),
        ("piping", {"length_m": 750, "negligible_length_m": 750}, 1),
        ("piping", {"length_m": 750, "whole_section": True, "element_length_m": 300}, 1),
        ("hoogte", {"length_m": 5000}, 1),
        ("burrows", {"length_m": 500, "element_length_m": 25}, 20),
    ],
)
def test_length_effect(mechanism, more, elements):
    output = assemble(row("1", mechanism, 1e-5, **more))
    assert output["section_mechanisms"][0]["elements"] == elements
    assert output["upper_bound"] == pytest.approx(1 - (1 - 1e-5) ** elements, rel=1e-9)


def test_the_assemblys_element_length_replaces_the_results():
    result = row("1", "piping", 1e-20, length_m=600, element_length_m=300)
    assert assemble(result, element_length_m={"STPH": 100})["upper_bound"] == pytest.approx(6e-20, rel=1e-12, abs=0)


def test_a_section_lends_its_lengths_to_all_and_its_load_group_to_height_only():
    sections = [
        {"code": code, "length_m": 500, "load_group": "storm", "negligible_length_m": {"stability": 400}}
        for code in "ab"
    ]
    output = assemble(*(row(code, name, 1e-9) for code in "ab" for name in STANDARD), sections=sections)
    found = [mechanism["probability"] / 1e-9 for mechanism in output["mechanisms"]]
    assert found == pytest.approx([1, 2 * 100 / 50, 2 * 500 / 300])


def test_a_load_group_on_another_mechanism_is_not_applied_and_said_so():
    output = assemble(*(row(code, "piping", 0.1, load_group="rain") for code in "ab"))
    assert output["upper_bound"] == pytest.approx(0.19)
    assert warns(output, "height only")


@pytest.mark.parametrize(
    ("probability", "verdict"), [(1e-4, "meets"), (1e-3, "undecided"), (2e-3, "undecided"), (3e-3, "fails")]
)
def test_verdict_against_a_fifth_of_the_class(probability, verdict):
    output = assemble(*complete("a", probability), sections=[{"code": "a"}], ipo_class="III")
    assert output["allowable_probability"] == pytest.approx(2e-3)
    assert output["verdict"] == output["sections"][0]["verdict"] == verdict


def test_the_norm_may_be_a_frequency_or_come_from_the_sections():
    assert assemble(*complete("a", 0), norm_frequency="1/150")["allowable_probability"] == pytest.approx(1 / 750)
    sections = [{"code": "a", "ipo_class": "II"}, {"code": "b", "ipo_class": "V"}]
    output = assemble(*complete("a", 1e-3), *complete("b", 1e-3), sections=sections)
    assert output["ipo_class"] == "V"
    assert [section["verdict"] for section in output["sections"]] == ["meets", "fails"]
    assert warns(assemble(*complete("a", 0), sections=sections, ipo_class="III"), "stricter class")
    assert assemble(*complete("a", 0))["verdict"] == "no_norm"


@pytest.mark.parametrize(
    ("results", "sections", "gaps"),
    [
        (complete("a", 1e-9), [{"code": "a"}, {"code": "b"}], 3),
        (complete("a", 1e-9), [{"code": "a", "mechanisms": ["burrows"]}], 1),
        (complete("a", 1e-9)[:2], [], 1),
        ([*complete("a", 1e-9), row("a", "burrows", None)], [{"code": "a"}], 1),
        ([*complete("a", 1e-9), row("a", "piping", None, cross_section="205")], [{"code": "a"}], 1),
        ([], [{"code": "a"}], 3),
        ([], [{"code": "a", "mechanisms": []}], 1),
    ],
)
def test_gaps_withhold_the_flood_probability_and_never_meet(results, sections, gaps):
    output = assemble(*results, sections=sections, ipo_class="I")
    assert output["gaps"] == gaps
    assert output["flood_probability"] is None
    assert output["verdict"] == "incomplete"
    assert warns(output, "gaps")


def test_what_fails_with_gaps_fails():
    output = assemble(row("a", "piping", 0.1), sections=[{"code": "a"}], ipo_class="I")
    assert output["verdict"] == "fails"
    assert output["flood_probability"] is None
    assert [cell["gap"] for cell in output["section_mechanisms"]] == [True, True, False]


def test_what_is_not_needed_negligible_or_answered_by_another_result_is_no_gap():
    sections = [
        {"code": "a", "mechanisms": ["height"]},
        {"code": "b", "length_m": 99.8, "negligible_length_m": dict.fromkeys(STANDARD, 100)},
    ]
    results = row("a", "overtopping", None), row("a", "height", 1e-4), row("a", "piping", None)
    output = assemble(*results, sections=sections, ipo_class="III")
    assert output["flood_probability"] == pytest.approx(1e-4)
    assert output["verdict"] == "meets"
    assert warns(output, "passed over")


def test_the_upper_bound_agrees_with_monte_carlo():
    random = np.random.default_rng(1).random
    years = 200_000
    storm = random(years)
    flooded = (storm < 0.05) | (storm < 0.02) | (random(years) < 0.03) | (random((4, years)) < 0.01).any(axis=0)
    output = assemble(
        row("a", "overtopping", 0.05, load_group="storm"),
        row("b", "overtopping", 0.02, load_group="storm"),
        row("c", "overtopping", 0.03),
        row("a", "macrostability", 0.01, length_m=200),
    )
    assert output["upper_bound"] == pytest.approx(flooded.mean(), abs=3 * flooded.std() / years**0.5)


ROWS = st.builds(
    row,
    st.sampled_from("abc"),
    st.sampled_from(STANDARD),
    st.floats(0, 1),
    length_m=st.floats(1, 1e4),
    load_group=st.sampled_from([None, "storm"]),
)


@settings(max_examples=60, deadline=None)
@given(st.lists(ROWS, min_size=1, max_size=8))
def test_bounds_are_ordered_shares_add_up_and_a_further_section_never_helps(results):
    output = assemble(*results)
    assert 0 <= output["lower_bound"] <= output["upper_bound"] <= 1
    for name in ("sections", "mechanisms", "section_mechanisms"):
        assert sum(one["share"] or 0 for one in output[name]) == pytest.approx(1 if output["upper_bound"] else 0)
    assert assemble(*results, results[0] | {"section": "d"})["upper_bound"] >= output["upper_bound"] * (1 - 1e-12)


def test_ten_thousand_sections():
    codes = [str(number) for number in range(10_000)]
    sections = [{"code": code} for code in codes]
    output = assemble(*(row(code, "piping", 1e-7, length_m=600) for code in codes), sections=sections)
    assert output["upper_bound"] == pytest.approx(1 - (1 - 1e-7) ** 20_000)
    assert output["gaps"] == 20_000
    assert max(map(len, output["warnings"])) < 400


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "results: there is nothing"),
        ({"results": [row("a", "piping", 300)]}, r"results\[0\].probability: .*return period"),
        ({"results": [row("a", "piping", 0.1, length_m=9, negligible_length_m=20)]}, r"\[0\].negligible_length_m"),
        ({"results": [row("a", "piping", 0.1, negligible_length_m=20)]}, "no length_m"),
        ({"sections": [{"code": 1}, {"code": "1"}]}, "stands twice"),
        ({"sections": [{"code": 1}], "budget": {"piping": 0.6, "height": 0.6}}, "budget"),
    ],
)
def test_refusals(data, message):
    with pytest.raises(BadInput, match=message):
        run(plugin, data)
