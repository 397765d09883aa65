"""The landmarks of invented levees, whose corners are known by construction, and of surveyed ones."""

import numpy as np
import pytest

from plugins.levee import find_landmarks, possible_levees
from plugins.readers.levees.dam import read_cross_sections
from plugins.sdk import BadInput
from tests.support.files import public
from tests.support.levees import UNTIDINESS, random_levee

SEEDS = range(60)
CANAL = [[-15, -2.2], [-6, -2.2], [-1.5, 0.1], [1.5, 0.1], [7, -2.6], [25, -2.6]]
FALLING = [[-2.5, -0.4], [1.5, -0.7], [7, -2.7]]
TWO_LEVEES = [[-60, -3], [-45, -3], [-38, 0.6], [-34, 0.6], [-28, -2.2], *CANAL[1:]]


def ignore(_):
    pass


def found(surface, **known):
    return {name: list(point) for name, point in find_landmarks(surface, ignore, **known).points().items()}


def water_of(levee, kind):
    return {kind: getattr(levee, kind)}


def assert_same(points, expected, seed):
    assert list(points) == list(expected), f"seed {seed}"
    assert np.allclose(list(points.values()), list(expected.values()), atol=1e-3), f"seed {seed}"


@pytest.mark.parametrize("kind", ["water_level", "phreatic_line"])
@pytest.mark.parametrize("untidy", UNTIDINESS)
def test_untidiness_moves_no_landmark(untidy, kind):
    for seed in SEEDS:
        levee = random_levee(seed)
        surface = untidy(levee, np.random.default_rng(seed))

        levees = possible_levees(surface, ignore, **water_of(levee, kind))

        assert len(levees) == 1, f"seed {seed}"
        assert_same(levees[0].points(), levee.points, seed)


def test_without_water_the_shape_alone_gives_the_landmarks():
    for seed in SEEDS:
        levee = random_levee(seed)

        assert_same(found(levee.surface_line), levee.points, seed)


def test_a_shift_moves_the_landmarks_along():
    shift = np.array([153_000.37, 12.3])
    for seed in SEEDS:
        levee = random_levee(seed)

        points = found(levee.surface_line + shift, phreatic_line=levee.phreatic_line + shift)

        assert_same(points, {name: point + shift for name, point in levee.points.items()}, seed)


def test_a_rough_survey_keeps_crest_and_toes_within_a_metre_and_a_half():
    for seed in SEEDS:
        levee = random_levee(seed)
        x, z = np.transpose(levee.surface_line)
        dense = np.arange(x[0], x[-1], 0.25)
        rough = np.interp(dense, x, z) + np.random.default_rng(seed).uniform(-0.03, 0.03, dense.size)

        points = found(np.column_stack([dense, rough]), water_level=levee.water_level)

        for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe"):
            assert points[name][0] == pytest.approx(levee.points[name][0], abs=1.5), f"{name}, seed {seed}"


def test_the_groundwater_tells_the_levee_from_the_one_across_the_canal():
    phreatic = [[-45, -3.2], [-34, -0.4], *FALLING]

    assert found(TWO_LEVEES, phreatic_line=phreatic)["inner_toe"] == [7, -2.6]


def test_high_groundwater_in_the_far_bank_does_not_make_it_the_levee():
    surface = [[-60, 7], [-45, 7], [-20, -2.2], *CANAL[1:]]
    phreatic = [[-60, 6], [-26, -0.4], *FALLING]

    levees = possible_levees(surface, ignore, phreatic_line=phreatic)

    assert [levee.inner_toe.x for levee in levees] == [7]


def test_a_level_alone_cannot_tell_two_levees_apart_and_says_so():
    warnings = []

    levees = possible_levees(TWO_LEVEES, warnings.append, water_level=-0.4)

    assert [levee.crest_level for levee in levees] == [0.6, 0.1]
    assert "Give outer_toe and inner_toe" in warnings[0]


def test_of_two_possible_levees_the_lower_is_taken():
    assert find_landmarks(TWO_LEVEES, ignore, water_level=-0.4).crest_level == 0.1


def test_an_embankment_does_not_stand_in_for_a_sunken_levee():
    surface = [*CANAL, [45, -2.6], [52, 2], [60, 2], [67, -2.6], [80, -2.6]]
    warnings = []

    marks = find_landmarks(surface, warnings.append, water_level=0.3)

    assert marks.crest_level == 0.1
    assert "more than one ridge" in warnings[0]


def test_a_line_that_starts_on_the_crest_keeps_its_slope_beside_an_embankment():
    surface = [*CANAL[2:], [45, -2.6], [52, 2], [60, 2], [67, -2.6], [80, -2.6]]

    assert found(surface, phreatic_line=FALLING)["inner_toe"] == [7, -2.6]
    assert find_landmarks(surface, ignore, water_level=-0.4).crest_level == 0.1


def test_a_drowned_summer_dike_before_a_levee_with_a_polder_is_not_the_levee():
    surface = [[-90, 0], [-80, 0], [-77, 1], [-75, 1], [-72, 0], [-15, 0], [0, 5], [6, 5], [24, -1], [50, -1]]

    levees = possible_levees(surface, ignore, water_level=4.2)

    assert [levee.crest_level for levee in levees] == [5]


def test_a_small_bank_on_a_wide_crest_does_not_hide_the_main_slope():
    surface = [*CANAL[:2], [-1.5, 0.5], [0, 0.5], [1, 0.1], [31, 0.1], [37, -2.6], [60, -2.6]]

    assert find_landmarks(surface, ignore, water_level=-0.4).inner_toe.x == 37
    assert find_landmarks(surface, ignore).inner_foot.x == 37


def test_a_road_between_two_small_banks_is_one_crest():
    surface = [*CANAL[:2], [-1.5, 0.5], [0, 0.5], [1, 0.1], [6, 0.1], [7, 0.5], [8, 0.5], [15, -2.6], [40, -2.6]]

    points = found(surface, water_level=-0.4)

    assert points["outer_crest"] == [-1.5, 0.5]
    assert points["inner_crest"] == [8, 0.5]


def test_a_slope_of_1_in_20_is_found_beside_its_ditch():
    surface = [*CANAL[:4], [51.5, -2.4], [55, -2.4], [56, -3.4], [58, -3.4], [59, -2.4], [80, -2.4]]

    points = found(surface, water_level=-0.4)

    assert points["inner_crest"] == [1.5, 0.1]
    assert points["inner_toe"] == [51.5, -2.4]


def test_a_line_that_ends_on_the_crest_has_no_inner_slope():
    marks = find_landmarks(CANAL[:4], ignore, water_level=-0.4)

    assert marks.outer_toe == (-6, -2.2)
    assert marks.outer_crest == (-1.5, 0.1)
    assert not marks.has_inner_slope


def test_a_vertical_wall_is_a_slope():
    marks = find_landmarks([[0, 2], [5, 2], [5, 0], [20, 0]], ignore)

    assert marks.inner_crest == (5, 2)
    assert marks.inner_toe == pytest.approx((5, 0), abs=1e-4)


@pytest.mark.parametrize(
    "given",
    [
        {"outer_toe": [-6, -2.2], "inner_toe": [7, -2.6]},
        {"outer_toe": [-6, -2.2]},
        {"inner_toe": [7, -2.6]},
        {"outer_crest": [-1.5, 0.1]},
        {"inner_crest": [1.5, 0.1]},
    ],
)
def test_any_given_toe_or_crest_line_settles_which_ridge_it_is(given):
    warnings = []

    (marks,) = possible_levees(TWO_LEVEES, warnings.append, water_level=-0.4, characteristic_points=given)

    assert [list(point) for point in marks.points().values()] == CANAL[1:5]
    assert [row.name for row in marks.rows() if row.origin == "given"] == list(given)
    assert warnings == []


def test_the_landmarks_of_a_result_can_be_given_back():
    for seed in SEEDS:
        levee = random_levee(seed)

        assert_same(found(levee.surface_line, characteristic_points=levee.points), levee.points, seed)


def test_a_toe_given_up_the_slope_does_not_hide_the_rest_of_it():
    marks = find_landmarks(CANAL, ignore, characteristic_points={"inner_toe": [4.25, -1.25]})

    assert marks.inner_toe.x == 4.25
    assert marks.inner_foot.x == 7


def test_points_of_another_surface_are_not_used():
    warnings = []

    marks = find_landmarks(CANAL, warnings.append, characteristic_points={"inner_toe": [20, 0]})

    assert marks.inner_toe.x == 7
    assert warnings == ["The characteristic points are not used, since inner_toe lies off the surface line."]


def test_a_misspelt_point_is_not_ignored_in_silence():
    warnings = []

    find_landmarks(CANAL, warnings.append, characteristic_points={"inner_to": [7, -2.6]})

    assert "'inner_to' is unknown" in warnings[0]


def test_points_with_the_polder_on_the_left_are_refused():
    with pytest.raises(BadInput, match="put the water on the left"):
        find_landmarks(CANAL, ignore, characteristic_points={"outer_toe": [7, -2.6], "inner_toe": [-6, -2.2]})


def test_the_shape_agrees_with_the_surveyors_of_the_purmer(shared):
    """The expected points are those of Hoogheemraadschap Hollands Noorderkwartier's DAM project."""
    lines, points = public(shared, "purmer_surfacelines.csv"), public(shared, "purmer_characteristicpoints.csv")
    for section in read_cross_sections(lines, ignore, points):
        marks = found(section.surface_line, water_level=-0.3)

        surveyed = section.characteristic_points
        assert marks["inner_toe"][0] == pytest.approx(surveyed["inner_toe"][0], abs=3), section.code
        # A rounded crest has no sharp lines, so those are compared by level.
        for name in ("outer_crest", "inner_crest"):
            assert marks[name][1] == pytest.approx(surveyed[name][1], abs=0.35), f"{name} of {section.code}"


POLDER_DIKE = [[40, -2.6], [48, 2], [54, 2], [65, -3.4], [90, -3.4]]
WET_DITCH = [[8, -3.6], [10, -3.6], [11, -2.6]]


def test_a_levee_whose_toe_stands_in_its_ditch_is_no_far_bank():
    foreland = [[-40, -2.2], [-25, -2.2], [-20, -0.3], [-3, -0.3]]
    surface = [*foreland, *CANAL[2:4], [8, -3.6], [35, -3.6], [37, -2.6], *POLDER_DIKE]
    phreatic = [[-20, -0.4], *FALLING[1:], [40, -2.7], [65, -3.6]]

    levees = possible_levees(surface, ignore, phreatic_line=phreatic)

    assert levees[0].crest_level == 0.1


def test_a_rough_far_bank_with_high_groundwater_does_not_hide_the_levee():
    surface = [[-60, 3], [-45, 3], [-39, 0], [-33, 0], [-29, -2.2], *CANAL[1:]]
    phreatic = [[-55, 2.5], [-33, -0.4], [1.5, -0.4], [7, -2.7]]

    levees = possible_levees(surface, ignore, phreatic_line=phreatic)

    assert [levee.inner_toe.x for levee in levees] == [7]


def test_a_larger_fall_in_the_hinterland_does_not_displace_the_levee():
    surface = [*CANAL[:5], *WET_DITCH, [70, -2.6], [100, -9], [120, -9]]
    phreatic = [*FALLING, [70, -2.8], [100, -9.2]]

    assert possible_levees(surface, ignore, phreatic_line=phreatic)[0].inner_toe.x == 7


@pytest.mark.parametrize(
    "inner_side",
    [
        [[1, -0.22], [3, 0], [8, 0], [15, -2.6], [40, -2.6]],
        [[1, -0.1], [8, -0.1], [15, -2.6], [19, -2.6], [30, 3], [40, 3]],
    ],
    ids=["low rise", "hill close behind"],
)
def test_a_small_bank_on_the_crest_never_stands_in_for_the_main_slope(inner_side):
    surface = [*CANAL[:2], [-1.5, 0.5], [0, 0.5], *inner_side]

    assert find_landmarks(surface, ignore, phreatic_line=[[-2.5, -0.4], [15, -2.7]]).inner_foot.x == 15


def test_a_ditch_in_a_berm_does_not_hide_the_slope_under_it():
    berm = [[4, -1], [5, -1.8], [6, -1.8], [7.5, -0.6], [12, -0.6]]
    surface = [*CANAL[:4], *berm, [19, -4], [40, -4]]

    assert find_landmarks(surface, ignore, characteristic_points={"inner_crest": [1.5, 0.1]}).inner_foot.x == 19
