import re

import pytest

from tests.validation.page import PAGE, differences, page


def test_the_page_holds_what_the_code_computes():
    found = differences(PAGE.read_text(encoding="utf-8"), page())
    shown = "\n".join(f"- {written}\n+ {computed}" for written, computed in found[:10])
    assert not found, f"if this change is meant, run python -m tests.validation.page\n{shown}"


@pytest.mark.parametrize("publication", ["Deltares", "Maaskant", "TAW", "Eijgenraam", "regionale keringen"])
def test_each_publication_has_a_section_with_a_table(publication):
    sections = re.split(r"^## ", PAGE.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]
    assert any(publication in section.splitlines()[0] and "\n|" in section for section in sections)


@pytest.mark.parametrize(
    ("written", "computed"),
    [("5.83", "5.82"), ("9.9e-4", "1.0e-3"), ("1/1,000", "1/999"), ("0.1", "0.101"), ("-0.00", "0.00"), ("4%", "5%")],
)
def test_a_figure_may_round_the_other_way(written, computed):
    assert not differences(f"| a | {written} |", f"| a | {computed} |")


@pytest.mark.parametrize(
    ("written", "computed"),
    [
        ("| a | 5.83 |", "| a | 5.85 |"),
        ("| a | 1.0e-3 |", "| a | 1.0e-4 |"),
        ("| a | 2.05 |", "| a | -2.05 |"),
        ("| a | 5.83 |", "| b | 5.83 |"),
        ("| a | 5.83 |", "| a | 5.83 | 1 |"),
        ("| a | 5.83 |", "| a | 5.83 |\n| b | 1 |"),
        ("See table 4.3.", "See table 4.4."),
        ("| 1.1 | 2.1 | 3.1 | 4.1 |", "| 1.2 | 2.2 | 3.2 | 4.2 |"),
    ],
)
def test_any_other_change_is_found(written, computed):
    assert differences(written, computed)
