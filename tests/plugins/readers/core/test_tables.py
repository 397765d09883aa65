import datetime

import openpyxl
import pytest

from plugins.readers.core.tables import read_table
from plugins.sdk import File
from tests.support.files import public, refusal, text_file, workbook

COLUMNS = {"code": ("naam",), "length_m": ("lengte_m",)}


def lengths(file):
    return {row["code"].code(): row["length_m"].number() for row in read_table(file, COLUMNS, list(COLUMNS)).rows}


@pytest.mark.parametrize(
    "content",
    [
        "code,length_m\na,1250\nb,0.5",
        "Naam;Lengte (m)\na;1.250\nb;0,5\n",
        'length_m,code\n"1,250",a\n0.5,b\n',
        'code,length_m\na,1250\nb,"0,5"\n',
        "code\tlength_m\na\t1 250\nb\t0,5\n",
        "code|length_m\na|1250\nb|.5\n",
        "code   length_m\na   1250\nb   0.5\n",
        "sep=;\ncode;length_m\na;1250\nb;0,5\n",
        "Vakken, 2024\nConcept, niet delen\n\n;code;length_m;;\n;;;\n;a;1250;;\n\n;b;0,5;;\n",
        ' "code" , "length_m" \n "a" , "1250" \n "b" , 0.5 \n',
        "code,length_m\na,1250\n# second page\ncode,length_m\nb,0.5\n",
    ],
)
def test_a_table_as_people_save_it(tmp_path, content):
    assert lengths(text_file(tmp_path, content)) == {"a": 1250, "b": 0.5}


def test_the_sheet_with_the_table_is_found_whatever_the_file_is_called(tmp_path):
    sheets = {
        "Toelichting": [["Lees dit"]],
        "Vakken": [["Titel"], [], ["Naam", "LENGTE [m]"], [14, 1.25], ["b", "0,5"]],
    }
    assert lengths(workbook(tmp_path, sheets, "upload")) == {"14": 1.25, "b": 0.5}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("code;length_m\n\n14.1;1.250\n", "table.csv, row 3, column B (length_m): '1.250' can be read in two ways"),
        ("code;length_m\na;1.250\nb;0,5\nc;0.5\n", "two ways"),
        ("code,length_m\na,0,5\n", "row 2: this row has 3 cells and the header 2; is a decimal comma"),
        ("code,size\na,1\n", "there is no column for length_m"),
        ("code,length_m,Length (m)\na,1,2\n", "stands twice"),
        ('code,length_m\n"a,1\nb,2\n', "row 2: a quotation mark is not closed"),
        ("code,length_m\n", "no rows"),
        ("code,length_m\na,\n", "this is empty"),
    ],
)
def test_faults_are_placed(tmp_path, content, message):
    assert message in refusal(lengths, text_file(tmp_path, content))


def test_two_sheets_with_the_table_are_not_half_read(tmp_path):
    rows = [["code", "length_m"], ["a", 1]]
    assert "sheet 'South' too" in refusal(lengths, workbook(tmp_path, {"North": rows, "South": rows}))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["a", "#DIV/0!"], "shows the error #DIV/0!"),
        (["a", "=1+1"], "never calculated"),
        ([datetime.date(2024, 1, 14), 1], "turned this into a date"),
        (["a", True], "is not a number"),
    ],
)
def test_what_excel_does_to_cells(tmp_path, row, message):
    book = openpyxl.Workbook()
    book.active.append(["code", "length_m"])
    book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    assert message in refusal(lengths, File.at(tmp_path / "table.xlsx"))


def test_a_stray_cell_far_away_does_not_fill_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["CZ300000"] = "code", 1
    book.save(tmp_path / "table.xlsx")
    assert "stray cells" in refusal(lengths, File.at(tmp_path / "table.xlsx"))


def test_a_stray_cell_in_an_old_workbook_does_not_abort_the_process(tmp_path, shared):
    whole = public(shared, "Groupimport_3Di.xls").path.read_bytes()
    at = whole.rindex(b"\xfd\x00\x0a\x00") + 4  # The row and column of the last text cell (BIFF8's LabelSst).
    stray = text_file(tmp_path, whole[:at] + b"\xff\xff\xff\x00" + whole[at + 4 :], "table.xls")  # IV65536
    assert "stray cells" in refusal(lengths, stray)


def test_a_damaged_workbook(tmp_path):
    assert "damaged or has a password" in refusal(lengths, text_file(tmp_path, b"\xd0\xcf\x11\xe0" + bytes(600)))


def test_unknown_columns_are_kept_even_when_they_share_a_name(tmp_path):
    [row] = read_table(text_file(tmp_path, "code,note,note,empty\na,x,y,\n"), COLUMNS, ["code"]).rows
    assert row.properties() == {"note": "x", "note (C)": "y"}
