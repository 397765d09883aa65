import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from assessments.reports.numbers import editable
from assessments.web.forms.parsing import parse_lines, parse_number


@pytest.mark.parametrize("language", ["en", "nl"])
@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("0,5", 0.5),
        ("0.125", 0.125),
        ("0,125", 0.125),
        (" −1,25 ", -1.25),
        ("1/300", 1 / 300),
        ("1/10 000", 1e-4),
        ("1/1.000.000", 1e-6),
        ("0,2 / 300", 0.2 / 300),
        ("1/2,5", 0.4),
        ("1,5e-5", 1.5e-5),
        ("1.250.000", 1_250_000),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("12 500", 12_500),
    ],
)
def test_numbers_are_read_as_people_type_them(language, typed, value):
    with translation.override(language):
        assert parse_number(typed) == value


@pytest.mark.parametrize(("language", "decimal", "doubtful"), [("en", "1.250", "1,250"), ("nl", "1,250", "1.250")])
def test_what_may_be_a_thousand_times_larger_is_refused(language, decimal, doubtful):
    with translation.override(language):
        assert parse_number(decimal) == 1.25
        with pytest.raises(ValueError, match="1250"):
            parse_number(doubtful)


@pytest.mark.parametrize(
    ("language", "own", "doubtful"), [("en", "1/10,000", "1/10.000"), ("nl", "1/10.000", "1/10,000")]
)
def test_a_fraction_is_never_read_against_the_language(language, own, doubtful):
    with translation.override(language):
        assert parse_number(own) == 1e-4
        with pytest.raises(ValueError, match=r"write 1/10000 or 1/10$|1/10000 of 1/10$"):
            parse_number(doubtful)


def test_a_numerator_is_read_as_any_number():
    with translation.override("en"), pytest.raises(ValueError, match="write 1250 or"):
        parse_number("1,250/10000")


@pytest.mark.parametrize("line", ["1/10,000; 1,250", "1,000; 1,000,000", "0,5; 1.250", "1.000; 1.000.000", "10 000 5"])
def test_a_list_does_not_settle_what_it_leaves_in_doubt(line):
    with translation.override("en"), pytest.raises(ValueError, match="two ways"):
        parse_lines(line)


def test_a_space_groups_thousands_between_cells():
    assert parse_lines("155 000\t463 250,5") == [[155_000, 463_250.5]]


@pytest.mark.parametrize(
    "typed", ["1/2/3", "1/", "nan", "inf", "1e999", "1_000", "1,2,3", "1/0", "1:3", "2 m", "٣", "-"]
)
def test_other_text_is_no_number(typed):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(typed)


def test_a_pasted_table_shows_its_own_decimal_mark():
    with translation.override("nl"):
        assert parse_lines("0.0\t18.288\n\n42.672, 6.1\n") == [[0, 18.288], [42.672, 6.1]]
        with pytest.raises(ValueError, match="regel 2"):
            parse_lines("1 2\n155.000 463.000")


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["en", "nl"]))
def test_a_number_that_the_form_shows_reads_back_the_same(value, language):
    with translation.override(language):
        assert parse_number(editable(value)) == value
