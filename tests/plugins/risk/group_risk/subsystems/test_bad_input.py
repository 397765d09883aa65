import pytest

from plugins.sdk import BadInput
from tests.plugins.risk.group_risk.reference import calculate, system


def changed(area=None, **more):
    given = system([1e-3, 1e-3, 1e-3], [10, 20, 30]) | more
    given["areas"][1] |= area or {}
    return given


def correlated(**correlations):
    return changed(subsystems={"s": correlations})


@pytest.mark.parametrize(
    ("given", "place", "words"),
    [
        (changed({"flood_probability": 1250}), "areas[1].flood_probability", '"1/1250"'),
        (changed({"flood_probability": None}), "areas[1].flood_probability", "a1 has no flood probability"),
        (changed({"flood_probability": None, "norm_frequency": 1e-3}), "areas[1].water_system", "convert"),
        (changed({"fatalities": None}), "areas[1].fatalities", "a1 has no fatalities"),
        (changed({"fatalities": -1}), "areas[1].fatalities", "greater than or equal to 0"),
        (changed({"fatalities": float("nan")}), "areas[1].fatalities", "finite"),
        (changed({"people": 100}), "areas[1].people", "keep one"),
        (changed({"evacuation_fraction": 0.5}), "areas[1].evacuation_fraction", "include evacuation"),
        (changed({"code": "a0"}), "areas[1].code", "also the code of areas[0]"),
        (
            changed({"fatalities": None, "breaches": [{"probability": 0.5, "fatalities": 1}]}),
            "areas[1].breaches",
            "add up to 0.5",
        ),
        (changed(subsystems={}), "subsystems.s", "give its correlation"),
        (correlated(correlation=0.5, correlation_between_groups=0.9), "subsystems.s.correlation_between", "above"),
        (correlated(correlation_matrix=[[1, 0], [0, 1]]), "subsystems.s.correlation_matrix", "3 areas"),
        (
            correlated(correlation_matrix=[[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]),
            "subsystems.s.correlation_matrix",
            "contradict",
        ),
        (changed(relief=[{"flooded": "a0", "relieved": "A1"}]), "relief[0].relieved", "did you mean a1"),
        (changed(relief=[{"flooded": "a0", "relieved": "a0"}]), "relief[0].relieved", "itself"),
        (changed({"subsystem": None}, relief=[{"flooded": "a0", "relieved": "a1"}]), "relief[0]", "one subsystem"),
        (changed(spread="gamma"), "gamma_shape", "needs its shape"),
        (changed(combinations=[{"flooded": ["a0"], "dry": ["a0"]}]), "combinations[0].dry", "twice"),
        ({"areas": []}, "areas", "at least 1"),
    ],
)
def test_a_fault_is_named_with_its_place(given, place, words):
    with pytest.raises(BadInput) as refusal:
        calculate(given)
    [problem] = refusal.value.problems
    assert problem.field.startswith(place)
    assert words in problem.message


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"gamma_shape": 2}, "gamma_shape is not used"),
        ({"mortality_factor": 2}, "mortality_factor is not used"),
        ({"cumulation": "none"}, "correlations are not used"),
        ({"subsystems": {"s": {"correlation": 0.9}, "t": {"correlation": 0.9}}}, "No area lies in these subsystems: t"),
    ],
)
def test_an_input_without_effect_gets_a_warning(more, words):
    [warning] = calculate(changed(**more))["warnings"]
    assert words in warning
