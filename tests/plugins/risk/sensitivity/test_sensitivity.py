import json

import pytest

from plugins.sdk import Cancelled, Context, registry, run
from tests.plugins.risk.group_risk.national import netherlands
from tests.support import calculating
from tests.support.calculating import warns
from tests.support.manual import blocks

# The individual criterion governs: policy factor × 1e-4 / mortality.
TOWN = {"plugin": "acceptable_risk", "input": {"people": 100, "mortality": "1/100"}}
BOTH = [{"path": "policy_factor", "values": [2, 4]}, {"path": "mortality", "factors": [2, 10]}]
AREAS = [
    {"code": "a", "subsystem": "x", "flood_probability": "1/100", "fatalities": 100},
    {"code": "b", "subsystem": "x", "flood_probability": "1/1000", "fatalities": 2000},
    {"code": "c", "flood_probability": 0.001, "fatalities": 4000},
]
SYSTEM = {"plugin": "group_risk", "input": {"areas": AREAS, "subsystems": {"x": {"correlation": 0.5}}}}


def vary(base, *variations, **more):
    return calculating.calculate("sensitivity", {"base": base, "variations": list(variations)}, **more)


def first_output(result):
    return [row["values"][0] for row in result["variants"] if row["status"] == "computed"]


@pytest.mark.parametrize(
    ("mode", "expected"),
    [("one_at_a_time", [2, 4, 0.5, 0.1]), ("together", [1, 0.4]), ("grid", [1, 0.2, 2, 0.4])],
)
def test_the_three_ways_to_combine(mode, expected):
    result = vary(TOWN, *BOTH, mode=mode)
    assert [row["ratio"] for row in result["comparison"] if row["output"] == "probability"] == pytest.approx(expected)
    assert result["outputs"][0]["most_influential"] == ("policy_factor" if mode == "one_at_a_time" else None)


def test_the_headline_is_compared_under_the_plugins_own_labels_and_drawn():
    outcome = calculating.outcome("sensitivity", {"base": TOWN, "variations": BOTH, "mode": "grid"})
    main = outcome.output["outputs"][0]
    assert main["title_nl"] == "Aanvaardbare kans"
    assert main["unit"] == "1/year"
    assert main["base"] == pytest.approx(0.01)
    charts = {figure["name"]: figure for figure in outcome.figures}
    assert [series["y"] for series in charts["variation_1"]["series"]] == [
        pytest.approx([0.01, 0.02]),
        pytest.approx([0.002, 0.004]),
    ]
    assert charts["output_1"]["values"] == first_output(outcome.output)


@pytest.mark.parametrize(
    ("variation", "pll"),
    [
        ({"path": "areas[*].fatalities", "factors": [2]}, 14),
        ({"path": "areas[subsystem=x].flood_probability", "factors": [0.1]}, 4.3),
        ({"path": ["areas[code=a].fatalities", "areas[-1].fatalities"], "values": [1000]}, 13),
        ({"path": "areas[1].fatalities", "offsets": [-1000]}, 6),
    ],
)
def test_paths_pick_every_item_that_matches(variation, pll):
    assert first_output(vary(SYSTEM, variation, outputs=["pll"])) == pytest.approx([7, pll])


def test_a_factor_applies_to_a_default():
    assert first_output(vary(TOWN, {"path": "policy_factor", "factors": [3]})) == pytest.approx([0.01, 0.03])


def test_changing_part_of_a_default_keeps_the_rest_of_it():
    given = {"plugin": "piping", "input": registry.get("piping").example_input() | {"water_levels": None}}
    result = vary(given, {"path": "erosion_model_factor.mean", "factors": [1.1]}, outputs=["design.critical_head"])
    assert result["comparison"][0]["ratio"] == pytest.approx(1.1)


def test_outputs_of_all_items_keep_their_names():
    result = vary(SYSTEM, {"path": "areas", "values": [AREAS[::-1]]}, outputs=["areas[*].pll"])
    assert [output["path"] for output in result["outputs"]] == [f"areas[code={code}].pll" for code in "abc"]
    assert result["variants"][1]["values"] == pytest.approx([1, 2, 4])
    assert warns(result, "No variant changes")


def test_a_refused_variant_is_shown_and_the_rest_go_on():
    result = vary(TOWN, {"path": "mortality", "factors": [1000, 2]})
    assert [row["status"] for row in result["variants"]] == ["computed", "refused", "computed"]
    assert "mortality: 10 is above 1" in result["variants"][1]["reason"]
    assert result["computed"] == 1
    assert result["refused"] == 1
    assert warns(result, "1 of the 2 variants were refused") is True


def test_all_variants_draw_with_the_bases_seed():
    sampled = SYSTEM["input"] | {"relief": [{"flooded": "a", "relieved": "b"}], "samples": 1000}
    base = {"plugin": "group_risk", "seed": 7, "input": sampled}
    alone = run(registry.get("group_risk"), sampled, Context(seed=7)).output["pll"]
    assert first_output(vary(base, {"path": "contributions", "values": [True]}, outputs=["pll"])) == [alone, alone]


def test_it_can_be_cancelled_between_variants():
    def cancel(fraction, message):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        run(registry.get("sensitivity"), {"base": TOWN, "variations": BOTH}, Context(on_progress=cancel))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"base": TOWN | {"plugin_version": "0.9"}}, "base.plugin_version"),
        ({"base": {"plugin": "sensitivity", "input": {}}}, "cannot vary another"),
        ({"base": {"plugin": "grouprisk", "input": {}}}, "did you mean group_risk"),
        ({"base": TOWN | {"input": {"people": -1}}}, "base.input.people"),
        ({"variations": [{"path": "aversoin", "values": [0.1]}]}, "did you mean aversion"),
        ({"variations": [{"path": "fatalities", "factors": [2]}]}, "variations[0].path: fatalities has no value"),
        ({"variations": [{"path": "fn_shape", "factors": [2]}]}, "not a number"),
        ({"variations": [{"path": "fn_curve[*].n", "factors": [2]}]}, "picks nothing"),
        ({"variations": [{"path": "a[", "values": [2]}]}, "is not a path"),
        ({"variations": [{"path": "a.$file", "values": ["0" * 64]}]}, "inside a file"),
        ({"variations": [{"path": "people", "values": [1], "factors": [2]}]}, "exactly one"),
        ({"variations": [BOTH[0], {"path": "people", "values": [1]}], "mode": "together"}, "as many steps"),
        ({"variations": [{"path": name, "values": [1] * 30} for name in "ab"], "mode": "grid"}, "900 variants"),
        ({"outputs": ["probabilty"]}, "outputs[0]: probabilty does not exist"),
        ({"outputs": ["societal"]}, "more than one value"),
        ({"curve": {"rows": "curve", "x": "n", "y": "probability"}}, "curve: the output has no list"),
    ],
)
def test_bad_input_is_refused_by_name(changes, words):
    assert words in calculating.refusal("sensitivity", {"base": TOWN, "variations": BOTH}, **changes)


@pytest.mark.parametrize("written", blocks("docs/methods/sensitivity.md", "json")[1:])
def test_the_requests_on_the_method_page_run_on_the_national_system(written):
    national = netherlands(relief=True) | {"contributions": False, "samples": 2000}
    result = calculating.calculate("sensitivity", json.loads(written), base={"plugin": "group_risk", "input": national})
    assert result["refused"] == 0
    assert result["outputs"][0]["highest"] > result["outputs"][0]["lowest"]
    assert len(result["curves"]) in (0, result["computed"] + 1)
