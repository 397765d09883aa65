import pytest

from plugins.readers.prfl import read_profile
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
    assert (profile.code, profile.breakwater, profile.breakwater_level) == ("P1", "rubble_mound", 0.5)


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
    assert (old.direction, old.foreshore, old.slope) == (164, (), ((-14.5, 0, 1), (-8, 3.7, 1)))
    warnings = []
    new = read_profile(public(shared, "RW096.prfl"), warnings.append)
    assert (new.crest_level, len(new.foreshore), new.slope[0]) == (9.32, 3, (-13.5, 4.94, 1))
    assert "ends at 9.176" in warnings[0]
