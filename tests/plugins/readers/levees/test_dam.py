import pytest

from plugins.readers.levees.dam import read_cross_sections
from tests.support.files import no_warning, public, refusal, text_file

HEADER = "LOCATIONID;X1;Y1;Z1;.....;Xn;Yn;Zn;(Profiel)\n"
LINE = ((0, -1), (10, 2), (15, 2), (40, -3))


def in_rd(x, z):
    """A section that runs 3 east for every 4 north."""
    return f"{120_000 + 0.6 * x};{490_000 + 0.8 * x};{z}"


def local(x, z):
    return f"{x};0;{z}"


def mirrored(x, z):
    return f"{40 - x};0;{z}"


def points_file(folder, place):
    names = ("Kruin binnentalud", "Teen geul", "Kruin buitentalud", "Maaiveld buitenwaarts")
    header = ";".join(f"{axis}_{name}" for name in names for axis in "XYZ")
    row = f"p;{place(15, 2)};-1;-1;-1;{place(10, 2)};{place(0, -1)}"
    return text_file(folder, f"LOCATIONID;{header}\n{row}\n", "points.csv")


@pytest.mark.parametrize("place", [in_rd, local, mirrored])
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("layout", ["wide", "long"])
def test_the_water_ends_up_on_the_left(tmp_path, place, step, layout):
    points = [place(*point) for point in LINE[::step]]
    long = "CODE;SUBCODE;X;Y;Z;LOCATIONID\n" + "".join(f"99;999;{point};p\n" for point in points)
    file = text_file(tmp_path, HEADER + ";".join(["p", *points]) if layout == "wide" else long)
    [section] = read_cross_sections(file, no_warning, points_file(tmp_path, place))
    assert section.surface_line == LINE
    assert section.turned == (step == -1)
    assert section.characteristic_points == {"outer_surface": (0, -1), "outer_crest": (10, 2), "inner_crest": (15, 2)}
    assert section.location == ((120_006, 490_008) if place is in_rd else None)


def test_without_characteristic_points_the_side_is_given_or_reported(tmp_path):
    file, warnings = text_file(tmp_path, HEADER + "p;0;0;-3;25;0;2;30;0;2;40;0;-1"), []
    assert read_cross_sections(file, no_warning, water_side="last")[0].surface_line == LINE
    assert not read_cross_sections(file, warnings.append)[0].turned
    assert "taken at the first point" in warnings[0]


def test_a_wall_and_a_doubled_point_leave_x_rising(tmp_path):
    file = text_file(tmp_path, HEADER + "p;0;0;-1;5;0;-1;5;0;1,5;9;0;1;9;0;1")
    [section] = read_cross_sections(file, no_warning, water_side="first")
    assert section.surface_line == ((0, -1), (5, -1), (5.001, 1.5), (9, 1))


def test_a_point_off_the_surface_is_reported(tmp_path):
    warnings = []
    read_cross_sections(
        text_file(tmp_path, HEADER + "p;0;0;-1;10;0;2;40;0;-3"), warnings.append, points_file(tmp_path, local)
    )
    assert "p: inner_crest lies off the surface line" in warnings[0]


def test_all_faulty_lines_are_named(tmp_path):
    rows = [
        "a;0;0;0;5;0",
        "b;0;0;0;5;0;nan",
        "c;0;0;0;9;0;1;4;0;1.5;12;0;0",
        "d;0;0;0;5;9;1;10;0;0",
        "e;0;0;0;5;0;-9999",
    ]
    said = refusal(read_cross_sections, text_file(tmp_path, HEADER + "\n".join(rows)), no_warning)
    for part in (
        "row 2: it has 5 numbers",
        "row 3, column G",
        "goes 5 m back",
        "9 m beside the line",
        "-9999 is below",
    ):
        assert part in said


def test_the_purmer_profiles(shared):
    lines, points = (public(shared, f"purmer_{part}.csv") for part in ("surfacelines", "characteristicpoints"))
    sections = read_cross_sections(lines, no_warning, points)
    assert len(sections) == 16
    first = sections[0]
    assert first.surface_line[0] == (8, -3.17)
    assert first.characteristic_points["inner_toe"] == (52.71, -4.45)
    assert "channel_toe" not in first.characteristic_points
    for section in sections:  # The Purmer lies metres below its ring canal.
        named = section.characteristic_points
        assert named["outer_crest"][0] <= named["inner_crest"][0] < named["inner_toe"][0]
        assert named["inner_toe"][1] < named["outer_crest"][1] - 2
