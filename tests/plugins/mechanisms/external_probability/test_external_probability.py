import hashlib

import pytest

from plugins.mechanisms.external_probability.plugin import plugin
from plugins.risk.assembly.plugin import plugin as assembly
from plugins.sdk import BadInput, run


def register(**changes):
    return run(plugin, plugin.example_input() | changes).output


def test_the_record_names_who_when_and_which_report():
    output = register(probability="1/500")
    assert output["beta"] == pytest.approx(2.88, abs=0.005)  # Veiligheidsbenadering regionale keringen, class III
    assert output["assessed_by"] == "An invented consultancy"
    assert output["assessed_on"] == "2024-04-09"
    assert output["report_sha256"] == hashlib.sha256(plugin.example["report"].read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("changes", "elements"),
    [
        ({"mechanism": "Stabiliteit"}, 12),
        ({"mechanism": "piping"}, 2),
        ({"mechanism": "height"}, 1),
        ({"mechanism": "burrows", "element_length_m": 100}, 6),
        ({"holds_for": "section"}, 1),
    ],
)
def test_the_assembly_applies_the_length_effect_once(changes, elements):
    output = register(**changes)
    passed_on = {name: output[name] for name in ("mechanism", "probability", "element_length_m", "whole_section")}
    assembled = run(assembly, {"results": [{"section": "1", "length_m": 600, **passed_on}]}).output
    assert assembled["upper_bound"] == pytest.approx(1 - (1 - 1e-5) ** elements)


def test_a_negligible_probability_has_no_reliability_index():
    output = register(probability=0)
    assert output["probability"] == 0
    assert output["beta"] is None


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("report", {"report": None}),
        ("probability", {"probability": 4500}),
        ("assessed_by", {"assessed_by": " "}),
        ("assessed_on", {"assessed_on": 0}),
        ("assessed_on", {"assessed_on": "2924-04-09"}),
        ("element_length_m", {"holds_for": "section", "element_length_m": 50}),
        ("load_group", {"load_group": "storm"}),
    ],
)
def test_refusals_name_the_field(field, changes):
    with pytest.raises(BadInput, match=f"^{field}:"):
        register(**changes)


def test_an_empty_report_is_refused(tmp_path):
    (tmp_path / "report.pdf").touch()
    with pytest.raises(BadInput, match="empty"):
        register(report=str(tmp_path / "report.pdf"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"probability": 0}, "adds nothing"),
        ({"element_length_m": 500}, "exceeds the usual 50 m"),
        ({"mechanism": "burrows"}, "no length effect"),
    ],
)
def test_a_generous_record_is_warned_of(changes, words):
    assert any(words in warning for warning in register(**changes)["warnings"])


def test_an_endless_return_period_is_no_probability_of_zero():
    with pytest.raises(BadInput, match="is not a probability"):
        register(probability="1/inf")
