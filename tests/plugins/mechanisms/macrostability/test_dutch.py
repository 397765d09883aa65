"""Messages that are put together from parts, which must come out whole in Dutch."""

import pytest

from plugins.sdk import BadInput
from tests.plugins.mechanisms.macrostability.slopes import LEVEE, ON_CIRCLE, calculate, drained
from tests.plugins.mechanisms.macrostability.test_safe_side import LIFTING
from tests.support.calculating import outcome
from tests.support.stix import documents, stix_file


def in_dutch(given, **changes):
    result = outcome("macrostability", given, **changes)
    for message in result.output["warnings"] + result.output["left_out"]:
        assert message in result.dutch
    return result.dutch


def dutch_refusal(given, **changes):
    with pytest.raises(BadInput) as caught:
        calculate(given, **changes)
    return caught.value.problems[0].message.nl


def test_the_unverified_defaults_are_listed_in_dutch():
    listed = "de schadefactoren 0,80 tot 1,00, de modelfactor, de schematiseringsfactor 1,2"

    assert any(listed in warning for warning in in_dutch(ON_CIRCLE).values())


def test_the_part_at_the_edge_of_the_search_is_named_in_dutch():
    warnings = in_dutch(LEVEE, search={"exit_to_x": 8}).values()

    assert any("ligt het uittredepunt op de rand van het zoekgebied" in warning for warning in warnings)


def test_a_situation_has_a_dutch_name():
    dutch = in_dutch(ON_CIRCLE, fragility_levels=[{"level": -0.4}, {"level": 0}])

    assert dutch["as given at -0.400 m NAP"] == "zoals opgegeven bij -0,400 m NAP"


def test_a_lifted_layer_has_a_dutch_name():
    assert in_dutch(LIFTING)["peat (lifted)"] == "peat (opgebarsten)"


def test_a_stored_result_is_compared_in_dutch(tmp_path):
    warnings = in_dutch({"stix": stix_file(tmp_path, documents())}).values()

    assert any(warning.endswith("niet 1,900.") for warning in warnings)


def test_layers_in_the_wrong_order_are_refused_in_dutch():
    layers = [drained(16, 3, 25), drained(11, 2, 20, top=-5), drained(15, 3, 22, top=-3.5)]

    refusal = dutch_refusal(LEVEE, layers=layers)

    assert refusal == "dit geeft een negatieve dikte van -1,50 m bij x = -15; geef de lagen van boven naar beneden"


def test_a_level_that_stands_twice_is_refused_with_a_decimal_comma():
    refusal = dutch_refusal(LEVEE, fragility_levels=[{"level": 0.05}, {"level": 0.05}])

    assert refusal == "0,050 staat er twee keer; geef elk één keer"
