"""Messages that are put together from parts come out whole in Dutch. The areas are invented."""

import pytest

from plugins.sdk import BadInput
from tests.plugins.risk.group_risk.reference import system
from tests.support.calculating import outcome

TWO_AREAS = system([1e-3, 1e-3], [10, 20])


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"cascades": [{"flooded": "A1", "fatalities": 1}]}, "er is geen gebied 'A1'; bedoelt u a1?"),
        ({"cascades": [{"flooded": "far", "fatalities": 1}]}, "er is geen gebied 'far'; voeg het toe aan areas"),
        ({"subsystems": {}}, 'in dit deelsysteem liggen 2 gebieden; geef de correlatie, zoals {"correlation": 0.9}'),
        (
            {"subsystems": {"s": {"correlation_matrix": [[1, 0.5], [0.25, 1]]}}},
            "a0 met a1 is zowel 0,5 als 0,25; maak ze gelijk",
        ),
    ],
)
def test_a_refusal_is_dutch(changes, expected):
    with pytest.raises(BadInput) as refusal:
        outcome("group_risk", TWO_AREAS, **changes)
    assert refusal.value.problems[0].message.nl == expected


def test_a_shortened_list_in_a_warning_is_dutch():
    areas = [{"code": f"a{k}", "group": "g", "flood_probability": 1e-3, "fatalities": 1} for k in range(10)]
    result = outcome("group_risk", {"areas": areas})
    assert result.dutch[result.output["warnings"][-1]].endswith("a6, a7 en nog 2.")


def test_the_name_of_a_combination_is_dutch():
    result = outcome("group_risk", TWO_AREAS, combinations=[{"flooded": ["a0"], "dry": ["a1"]}])
    assert result.output["combinations"][0]["name"] == "a0, not a1"
    assert result.dutch["a0, not a1"] == "a0, niet a1"
