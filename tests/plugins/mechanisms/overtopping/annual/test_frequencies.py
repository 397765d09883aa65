"""Discharge frequencies computed elsewhere. The tables are invented, so that the answer has a closed form."""

import math

import pytest

from tests.support.calculating import calculate, outcome, refusal, warns

ROWS = [{"discharge_l_s_m": q, "frequency": 1e-4 / q} for q in (0.1, 1, 5, 10, 20, 50, 100)]
TABLE = {"discharge_frequencies": ROWS, "critical_discharge_l_s_m": 1}


def adjustment(discharge, frequency):
    changed = [{"discharge_l_s_m": discharge, "frequency": frequency}]
    return {"frequencies": changed, "reason": "Only spray was ever seen.", "adjusted_by": "The manager"}


def test_the_mean_of_a_power_law_over_a_lognormal():
    critical = {"distribution": "lognormal", "mean": 225, "sd": 250}
    output = calculate("overtopping", TABLE, critical_discharge_l_s_m=critical)
    # E[1/q] = (1 + V²)/μ
    assert output["probability"] == pytest.approx(1e-4 * (1 + (250 / 225) ** 2) / 225, rel=1e-4)
    assert warns(output, "extrapolated")


def test_a_frequency_above_one_a_year_is_no_probability():
    rows = [{"discharge_l_s_m": 1, "frequency": 2}, {"discharge_l_s_m": 5, "frequency": "1/10"}]
    assert calculate("overtopping", TABLE, discharge_frequencies=rows)["probability"] == pytest.approx(1 - math.exp(-2))


def test_an_adjustment_is_recorded_with_the_probability_without_it():
    result = outcome("overtopping", TABLE, adjustment=adjustment(1, "1/25000"))
    assert result.output["probability"] == pytest.approx(4e-5, rel=1e-4)
    assert result.output["adjustment"] == {
        "reason": "Only spray was ever seen.",
        "adjusted_by": "The manager",
        "unadjusted_probability": pytest.approx(1e-4, rel=1e-4),
    }
    assert len(result.figures[0]["series"]) == 2


@pytest.mark.parametrize(
    "content",
    [
        "discharge_l_s_m,frequency\n0.1,0.001\n10,1e-5\n",
        "Overslagdebiet (l/s/m);Terugkeertijd (jaar)\n10;100000\n0,1;1000\n",
    ],
)
def test_from_a_file(tmp_path, content):
    (tmp_path / "promotor.csv").write_text(content)
    output = calculate("overtopping", TABLE, discharge_frequencies=str(tmp_path / "promotor.csv"))
    assert output["probability"] == pytest.approx(1e-4, rel=1e-4)


def test_statistics_that_are_not_used_are_named():
    assert warns(calculate("overtopping", TABLE, water_levels=0, survived_level=0), "water_levels, survived_level")


@pytest.mark.parametrize(
    ("place", "changes"),
    [
        ("discharge_frequencies", {"discharge_frequencies": [ROWS[0], ROWS[0]]}),
        ("discharge_frequencies", {"discharge_frequencies": [ROWS[0], ROWS[1] | {"frequency": 100}]}),
        ("adjustment.frequencies", {"adjustment": adjustment(2, 1e-5)}),
        ("adjustment.frequencies", {"adjustment": adjustment(1, 1e-9)}),
        ("adjustment.reason", {"adjustment": adjustment(1, 5e-5) | {"reason": ""}}),
        ("critical_discharge_l_s_m", {"critical_discharge_l_s_m": None}),
    ],
)
def test_refusals_name_the_field(place, changes):
    assert refusal("overtopping", TABLE, **changes).startswith(place)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Debiet in m3/s/m\ndebiet;frequentie\n0,01;0,001\n0,1;0,0001\n", "in m³/s/m"),
        ("q_l_s_m,frequency,return_period\n1,0.001,10\n10,0.0001,100\n", "does not go with the frequency"),
    ],
)
def test_a_file_in_another_unit_or_at_odds_with_itself_is_refused(tmp_path, content, words):
    (tmp_path / "table.csv").write_text(content)
    assert words in refusal("overtopping", TABLE, discharge_frequencies=str(tmp_path / "table.csv"))


def test_a_column_without_a_unit_says_how_it_is_read(tmp_path):
    (tmp_path / "table.csv").write_text("q,frequency\n0.1,0.001\n10,1e-5\n")
    assert warns(calculate("overtopping", TABLE, discharge_frequencies=str(tmp_path / "table.csv")), "has no unit")
