import pytest

from plugins.readers.levees.prfl import read_profile
from tests.support.files import no_warning, public, refusal, text_file

PROFILE = """VERSIE 4.0
ID P1
RICHTING 90
DAM 3
DAMHOOGTE 0.5
VOORLAND 0
DAMWAND 0
KRUINHOOGTE 2.5
DIJK 2
0.0 -1.0 0.8
10.5 2.5 1.0
MEMO
Invented. DIJK 9
"""


@pytest.mark.parametrize("mark", ".,")
def test_version_4(tmp_path, mark):
    profile = read_profile(text_file(tmp_path, PROFILE.replace(".", mark)), no_warning)
    assert profile.slope == ((0, -1, 0.8), (10.5, 2.5, 1))
    assert profile.code == "P1"
    assert profile.breakwater == "rubble_mound"
    assert profile.breakwater_level == 0.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DIJK 2", "DIJK 3", "line 9: DIJK announces 3 points, and 2 follow"),
        ("VERSIE 4.0", "VERSIE 5.0", "version 5 is not supported"),
        ("10.5 2.5", "-3 2.5", "line 11: x = -3 does not lie beyond 0"),
        ("RICHTING 90\n", "", "RICHTING is missing"),
        ("ID P1", "BERM 1", "not a .prfl keyword"),
        ("0.8", "8", "influence factor"),
    ],
)
def test_faults(tmp_path, old, new, message):
    assert message in refusal(read_profile, text_file(tmp_path, PROFILE.replace(old, new)), no_warning)


def test_real_profiles(shared):
    old = read_profile(public(shared, "Hoogte_HR03a.prfl"), no_warning)
    assert old.direction == 164
    assert old.foreshore == ()
    assert old.slope == ((-14.5, 0, 1), (-8, 3.7, 1))
    warnings = []
    new = read_profile(public(shared, "RW096.prfl"), warnings.append)
    assert new.crest_level == 9.32
    assert len(new.foreshore) == 3
    assert new.slope[0] == (-13.5, 4.94, 1)
    assert "ends at 9.176" in warnings[0]


VERSION_3 = "VERSIE 3.0\nDAM 0\nDAMHOOGTE 0\nRICHTING 200\nKRUINHOOGTE 2.0\nVOORLAND {}\nDAMWAND 0\n{}MEMO\n"
ZEROS = "0.000 0.000 0.000\n"
FORESHORE = "-40.0 -1.2 1.0\n"
TOE = "-9.0 -0.5 0.9\n"
CREST = "-1.5 2.0 1.0\n"


@pytest.mark.parametrize(
    ("count", "rows", "foreshore_points"),
    [
        (2, ZEROS + FORESHORE + TOE + CREST, 2),
        (3, ZEROS + "-90 -3 1\n" + FORESHORE + TOE + CREST, 3),
        (2, ZEROS + FORESHORE + TOE + TOE + CREST, 2),
        (2, FORESHORE + TOE + CREST, 2),
        (1, ZEROS + TOE + CREST, 0),
        (1, "0 0 1\n" + TOE + CREST, 0),
        (0, ZEROS + TOE + CREST, 0),
        (0, TOE + CREST, 0),
    ],
)
def test_in_version_3_the_slope_starts_at_the_last_point_of_the_foreshore(tmp_path, count, rows, foreshore_points):
    profile = read_profile(text_file(tmp_path, VERSION_3.format(count, rows)), no_warning)
    assert profile.slope == ((-9, -0.5, 0.9), (-1.5, 2, 1))
    assert len(profile.foreshore) == foreshore_points


@pytest.mark.parametrize("opening", ["", ZEROS])
def test_in_version_3_a_toe_at_the_origin_is_a_point(tmp_path, opening):
    profile = read_profile(text_file(tmp_path, VERSION_3.format(1, opening + "0 0 1\n6 2 1\n")), no_warning)
    assert profile.slope == ((0, 0, 1), (6, 2, 1))


def test_a_unit_in_the_memo_is_named(tmp_path):
    warnings = []
    read_profile(text_file(tmp_path, PROFILE + "Levels in feet\n"), warnings.append)
    assert "mentions the unit ft" in warnings[0]
