"""A class or a norm in a table of areas is read rightly, refused, or said to be unread."""

from pathlib import Path
from typing import Any

import pytest

from plugins.readers.core.cells import Cell
from plugins.readers.core.ipo_class import ipo_class_in
from plugins.readers.vector.areas import read_areas
from plugins.sdk import BadInput
from tests.support.files import no_warning, refusal, text_file


@pytest.mark.parametrize(
    ("written", "name"),
    [
        *[(one, "III") for one in ("III", " iii ", 3, 3.0, "3,0", "klasse III", "IPO-klasse 3", "IPO III.", "1 : 100")],
        *[(one, "IV") for one in ("1/300", 1 / 300, "0,0033", "IV klasse")],
        *[(one, "V") for one in ("1/1000", "1/1.000", "1/1,000", "1:1 000")],
        ("1/10.0", "I"),
        ("1/100.0", "III"),
    ],
)
def test_a_class_as_people_write_it(written: Any, name: str) -> None:
    assert ipo_class_in(Cell(written, "here")) == name


@pytest.mark.parametrize("written", ["I-II", "I-V", "I V", "II/III", "-3", "1/150", "6", 100, 0, True, "klasse"])
def test_a_range_or_another_norm_is_no_class(written: Any) -> None:
    with pytest.raises(BadInput, match="is not an IPO class"):
        ipo_class_in(Cell(written, "here"))


def test_an_area_takes_its_class_from_the_columns_that_a_section_does(tmp_path: Path) -> None:
    [area] = read_areas(text_file(tmp_path, "code;Kadeklasse\na;V\n"), lambda _: None)
    assert area.facts == {"ipo_class": "V"}


def test_a_column_that_resembles_a_known_one_is_said_to_be_unread(tmp_path: Path) -> None:
    warnings: list[str] = []
    [area] = read_areas(text_file(tmp_path, "code;ipo_class;IPO-klasse 2030\na;II;V\n"), warnings.append)
    assert area.facts == {"ipo_class": "II"}
    assert "no calculation reads them: IPO-klasse 2030" in warnings[0]


def test_a_correlation_is_not_taken_for_the_name_of_a_group(tmp_path: Path) -> None:
    assert "0,9 is a correlation" in refusal(read_areas, text_file(tmp_path, "code;correlatie\na;0,9\n"), no_warning)


@pytest.mark.parametrize("column", ["norm", "Klasse", "IPO-norm", "NORMFREQ", "overschrijdingsfrequentie"])
def test_a_norm_under_another_name_is_said_to_be_unread(tmp_path: Path, column: str) -> None:
    warnings: list[str] = []
    read_areas(text_file(tmp_path, f"code;kadeklasse;{column};normaal peil\na;II;1/1000;-1\n"), warnings.append)
    assert warnings[0].endswith(f"no calculation reads them: {column}.")


@pytest.mark.parametrize("written", ["1:1250", "1 : 1.250"])
def test_a_norm_may_be_written_as_a_ratio(tmp_path: Path, written: str) -> None:
    [area] = read_areas(text_file(tmp_path, f"code;normfrequentie\na;{written}\n"), lambda _: None)
    assert area.facts == {"norm_frequency": 1 / 1250}


def test_a_flood_probability_of_zero_is_named(tmp_path: Path) -> None:
    warnings: list[str] = []
    read_areas(text_file(tmp_path, "code;overstromingskans\na;0\nb;1/300\nc;\n"), warnings.append)
    assert "the flood probability of a is 0" in warnings[0]
