import math

import pytest

from plugins.readers.levees.hydra import read_water_levels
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
    assert table[0] == pytest.approx((10, 4.202))
    assert table[-1] == pytest.approx((100_000, 5.303))


@pytest.mark.parametrize(
    "content",
    [
        "Terugkeertijd;Waterstand (cm NAP)\n10;-40\n100;-30\n",
        "Terugkeertijd;peilcm\n10;-40\n100;-30\n",
        "Waterstanden in cm t.o.v. NAP\nTerugkeertijd;Waterstand\n10;-40\n100;-30\n",
        "return_period,level,unit\n10,-4,dm\n100,-3,dm\n",
        f"return_period,level_ft\n10,{-0.4 / 0.3048}\n100,{-0.3 / 0.3048}\n",
    ],
)
def test_a_unit_that_the_table_states_is_converted_aloud(tmp_path, content):
    warnings = []
    levels = read_water_levels(text_file(tmp_path, content), warnings.append)
    assert levels == [pytest.approx((10, -0.4)), pytest.approx((100, -0.3))]
    assert "converted to metres" in warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("locatie;T;peil\nA;10;1\nB;30;2\nA;100;3\nB;300;4\n", "several lines, by locatie (A, B)"),
        ("level,T,probability\n1.2,3,0.01\n1.5,4,0.001\n", "does not go with the return_period 3"),
        ("T,level_m,unit\n10,-40,cm\n100,-30,cm\n", "gives the levels in cm, m"),
    ],
)
def test_a_table_that_contradicts_itself_or_holds_two_lines_is_refused(tmp_path, content, message):
    assert message in refusal(read_water_levels, text_file(tmp_path, content), no_warning)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("T;waterstand;peil\n10;1;2\n100;2;3\n", "the column peil is not used"),
        ("2\n-40.0 0.1\n-30.0 0.01\n", "Check the unit"),
    ],
)
def test_a_doubt_is_named(tmp_path, content, words):
    warnings = []
    read_water_levels(text_file(tmp_path, content), warnings.append)
    assert words in warnings[0]


def test_columns_that_agree_are_read(tmp_path):
    content = "level,return_period,frequency,locatie\n1.2,1,1,A\n1.5,30,0.03,A\n"
    assert read_water_levels(text_file(tmp_path, content), no_warning) == [(1, 1.2), (30, 1.5)]
