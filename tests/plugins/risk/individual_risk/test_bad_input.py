import numpy as np
import pytest

from tests.plugins.risk.individual_risk.polder import calculate, column, with_scenarios
from tests.support.files import refusal, text_file
from tests.support.grids import HEADER, WEST, cells, neighbourhoods, tif

NO_LENGTH = {"length_km": None}


def probabilities(*values):
    return [NO_LENGTH | {"conditional_probability": value} for value in values]


@pytest.mark.parametrize(
    ("changes", "shares", "warning"),
    [
        ([NO_LENGTH, NO_LENGTH, {}], [0.5, 0.5, 0], "equal shares"),
        (probabilities(0.33, 0.66, None), [1 / 3, 2 / 3, 0], "add up to 0.99, and were scaled"),
        ([{}, {}, {"length_km": 9}], [0.75, 0.25, 0], "length or probability is not used: extreme"),
        ([{"conditional_probability": 0.5}] * 2 + [{}], [0.5, 0.5, 0], "lengths are not used"),
    ],
)
def test_shares_that_need_a_word(given, changes, shares, warning):
    result = calculate(with_scenarios(given, *changes))
    assert column(result, "conditional_probability", "scenarios") == pytest.approx(shares)
    assert warning in str(result["warnings"])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (probabilities(0.5, 0.3, None), "add up to 0.8"),
        ([{}, NO_LENGTH, {}], "length_km, but not south"),
        ([{}, *probabilities(0.5), {}], "conditional_probability, but not north"),
        ([{"load": "above_design"}] * 3, "none is at design load"),
        ([{}, {"name": "north"}, {}], "stands twice"),
        ([{"breach": [450_000, 100_000]}, {}, {}], "scenarios[0].breach: it is not in RD New"),
        ([{}, {"simulation": None}, {}], "scenarios[1].max_depth: a depth grid is needed"),
    ],
)
def test_faulty_scenarios_are_refused(given, changes, cause):
    assert cause in refusal(calculate, with_scenarios(given, *changes))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"neighbourhoods": None}, "give the area's neighbourhoods"),
        ({"evacuation": [{"probability": 0.5, "fraction": 1}]}, "event tree add up to 0.5"),
        ({"evacuation_curve": {}}, "scenarios[0].breach: the S-curve needs it"),
        ({"evacuation_curve": {"east_x": 0}}, "larger than west_x"),
        ({"evacuation_curve": {"west_x": 92.5, "east_x": 126.5}}, "RD x in metres"),
        ({"evacuation_curve": {"west_x": 0, "east_x": 4.97}}, "RD x in metres"),
        ({"worst_case_weight": 0, "worst_case_decimation_heights": 1}, "give either"),
        ({"mortality": 0.01}, "without scenarios"),
        ({"lir_limit": 0}, "above 0"),
        ({"flood_probability": 1250}, 'write "1/1250"'),
        ({"flood_probability": None, "scenarios": []}, "give the area a flood probability"),
        ({"other_areas": [{"name": "x"}]}, "give either neighbourhoods"),
        ({"other_areas": [{"name": "x", "neighbourhoods": [{"code": "A", "lir": 0}] * 2}]}, "A stands twice"),
        ({"excluded_water_codes": [16]}, "needs excluded_water"),
    ],
)
def test_contradictions_are_refused(given, changes, cause):
    assert cause in refusal(calculate, given, **changes)


def test_all_faulty_simulations_are_named_at_once(given, tmp_path):
    cut = text_file(tmp_path, HEADER + "1 2\n3", "cut.asc")
    far = tif(tmp_path / "far.tif", [[1]], west=WEST + 9000)
    message = refusal(calculate, with_scenarios(given, {"simulation": cut}, {}, {"simulation": far}))
    assert "scenarios[0]: cut.asc: the header promises" in message
    assert "scenarios[2]: far.tif: the grid" in message


def test_a_dry_area_with_unknown_inhabitants(given, tmp_path):
    result = calculate(
        given,
        scenarios=[{"name": "dry", "max_depth": tif(tmp_path / "dry.tif", np.zeros((2, 5)))}],
        neighbourhoods=neighbourhoods(tmp_path, A=(cells(0, 5), None), far=(cells(20, 25), None)),
    )
    assert result["max_lir"] == 0
    assert result["required_flood_probability"] == 1
    assert result["top_three"] == []
    assert result["expected_fatalities"] is result["inhabitants_above_limit"] is None
    assert "outside every simulation's grid have no value: far" in str(result["warnings"])
