import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins.readers.core.json_text import read_json
from plugins.readers.core.numbers import decimal_mark, parse_number
from plugins.readers.core.text import read_text
from plugins.sdk import File
from tests.support.files import refusal, text_file

TEXT = "naam;diepte\nFryslân;1,5\nBeëindigd café;2\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_every_usual_encoding_gives_the_same_text(tmp_path, encoding, line_end):
    assert read_text(text_file(tmp_path, TEXT.replace("\n", line_end), encoding=encoding)) == TEXT


def test_an_inferred_code_page_is_reported(tmp_path):
    warnings = []
    assert read_text(text_file(tmp_path, "Hunze en Aa’s €", encoding="cp1252"), warnings.append) == "Hunze en Aa’s €"
    assert "Windows-1252" in warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("abc".encode("utf-16")[:-1], "breaks off"),
    ],
)
def test_what_is_no_text_is_refused(tmp_path, content, cause):
    assert cause in refusal(read_text, text_file(tmp_path, content))


def test_a_folder_or_too_large_a_file_is_refused(tmp_path):
    assert "folder" in refusal(read_text, File.at(tmp_path))
    assert "the limit is" in refusal(read_text, text_file(tmp_path, TEXT), limit=10)


@pytest.mark.parametrize(
    "written",
    ["1234.5", "1234,5", "1.234,5", "1,234.5", "1 234,5", "1\u00a0234.5", "1'234.5", "1.2345D+03", "+1,2345e3"],
)
def test_number_styles(written):
    assert parse_number(written) == 1234.5


def test_a_number_that_reads_two_ways_needs_the_decimal_mark():
    with pytest.raises(ValueError, match="two ways"):
        parse_number("1.250")
    assert [parse_number(written, ".") for written in ("1.250", "1,250", "−0.250")] == [1.25, 1250, -0.25]
    assert [parse_number(written, ",") for written in ("1.250", "1,250", "1.250.000")] == [1250, 1.25, 1_250_000]


@pytest.mark.parametrize("written", ["", "nan", "inf", "1e999", "1_000", "1.2.3", "12 34", "1,23,456", "3 m", "١٢"])
def test_what_is_no_number(written):
    with pytest.raises(ValueError, match="number"):
        parse_number(written, ".")


@pytest.mark.parametrize(
    ("values", "mark"),
    [
        (["1.250", "0,5"], ","),
        (["1.250", "0.125"], "."),
        (["1.250", "7"], None),
        (["0.5", "0,5"], None),
        (["1.000.000"], ","),
    ],
)
def test_decimal_mark(values, mark):
    assert decimal_mark(values) == mark


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_is_read_back_in_both_styles(value):
    assert parse_number(repr(value), ".") == parse_number(repr(value).replace(".", ","), ",") == value


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"a": 1, "a": 2}', "'a' stands twice"),
        ("[" * 100_000, "nested more than 64"),
        ('{"a": NaN}', "NaN is not a number"),
        ('{"a":\n[1, 2', "line 2, column 6: this is not valid JSON: it breaks off"),
        ("1" * 5000, "thousands of digits"),
    ],
    ids=lambda value: value[:20],
)
def test_faulty_json(tmp_path, content, cause):
    assert cause in refusal(read_json, text_file(tmp_path, content))


def test_brackets_in_strings_are_no_nesting(tmp_path):
    assert read_json(text_file(tmp_path, '["\\"' + "[" * 100 + '"]', encoding="utf-16")) == ['"' + "[" * 100]
