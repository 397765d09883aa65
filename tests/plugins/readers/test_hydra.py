import math

import pytest

from plugins.readers.hydra import read_water_levels
from tests.support.files import no_warning, public, refusal, text_file


@pytest.mark.parametrize(
    "content",
    [
        "Terugkeertijd (jaar);Waterstand (m+NAP)\n1.000;1,8\n10;1,2\n",
        "level,probability\n1.2,0.1\n1.8,1/1000\n",
        f"level,frequency\n1.2,{-math.log(0.9)}\n1.8,{-math.log(0.999)}\n",
        "  2\n 1.200  0.10536052\n 1.800  1.0005003D-03\n",
    ],
)
def test_periods_probabilities_and_frequencies_agree(tmp_path, content):
    levels = read_water_levels(text_file(tmp_path, content), no_warning)
    assert levels == [pytest.approx((10, 1.2)), pytest.approx((1000, 1.8))]


def test_flat_and_zero_frequencies_are_left_out_aloud(tmp_path):
    warnings = []
    levels = read_water_levels(text_file(tmp_path, "4\n1.0 6.0\n1.1 6.0\n1.2 0.1-101\n1.3 0\n"), warnings.append)
    assert [each.level for each in levels] == [1.1, 1.2]
    assert levels[1].return_period == pytest.approx(1e102)
    assert "2 levels were left out" in warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3\n1.0 0.1\n1.1 0.01\n", "announces 3 rows, and it has 2"),
        ("level,frequency\n1.2,10\n1.5,100\n1.6,30\n", "return periods are not named as frequencies"),
        ("level,probability\n1.2,10\n1.5,100\n", "name the column return_period"),
        ("level,return_period\n1.2,0.1\n1.5,0.01\n", "give years"),
        ("level,return_period\n1.2,10\n", "at least two levels"),
    ],
)
def test_faults(tmp_path, content, message):
    assert message in refusal(read_water_levels, text_file(tmp_path, content), no_warning)


def test_real_lines(shared):
    hydra = read_water_levels(public(shared, "hfreq_2023.txt"), no_warning)
    assert len(hydra) == 46
    assert hydra[0] == pytest.approx((1 / (1 - math.exp(-0.3612362)), 2.3))
    table = read_water_levels(public(shared, "ci_exceedance_line.csv"), no_warning)
    assert (table[0], table[-1]) == (pytest.approx((10, 4.202)), pytest.approx((100_000, 5.303)))
