"""Invented shapes on which the levee or its main slope is easily missed. Their corners are known by construction."""

import numpy as np
import pytest

from plugins.levee import candidate_levees, find_landmarks, possible_levees
from tests.support.levees import random_levee, with_embankment

OUTER_SIDE = [[-20, -2.2], [-6, -2.2], [-1.5, 0.1], [1.5, 0.1]]
SMALL_BANK = [[-20, -2.2], [-6, -2.2], [-1.5, 0.6], [0, 0.6], [1, 0]]
ON_LEVEL_GROUND = [[-10, 0], [-1.5, 1.4], [1.5, 1.4], [12, 0], [40, 0]]
RAILWAY = [[52, 3], [62, 3], [74, 0], [90, 0]]


def ignore(_):
    pass


def crest_levels(surface, water_level):
    return [levee.crest_level for levee in possible_levees(surface, ignore, water_level=water_level)]


@pytest.mark.parametrize("depth", [0.3, 1.6, 4.0])
def test_no_depth_of_water_lets_an_embankment_stand_in_for_the_levee(depth):
    for seed in range(60):
        levee = random_levee(seed)
        surface = with_embankment(levee, np.random.default_rng(seed))

        assert levee.crest in crest_levels(surface, levee.crest + depth), f"seed {seed}"


def test_a_drowned_levee_and_an_embankment_on_the_same_ground_are_both_named():
    warnings = []

    levees = possible_levees([[-20, 0], *ON_LEVEL_GROUND, *RAILWAY], warnings.append, water_level=3)

    assert [levee.crest_level for levee in levees] == [1.4, 3]
    assert "Give outer_toe and inner_toe" in warnings[0]


def test_a_drowned_levee_that_is_low_on_its_land_side_is_no_bump_on_the_bed():
    surface = [*OUTER_SIDE, [3, -0.3], [40, -0.3], [52, 3], [62, 3], [74, -0.3], [90, -0.3]]

    assert crest_levels(surface, 0.6)[0] == 0.1


@pytest.mark.parametrize(
    "bed",
    [
        [[-60, -2.2], [-40, -2.2], [-39, -1.8], [-37, -1.8], [-36, -2.2]],
        [[-90, -4], [-70, -4], [-65, -2.2], [-12, -2.2], [-11, -3], [-9, -3], [-8, -2.2]],
    ],
    ids=["bump", "foreland with a ditch"],
)
def test_the_bed_is_no_drowned_levee(bed):
    assert crest_levels([*bed, *OUTER_SIDE[1:], [7, -2.6], [40, -2.6]], -0.2) == [0.1]


@pytest.mark.parametrize("far_polder", [-1, 1])
def test_a_levee_on_level_ground_is_kept_beside_a_higher_one_across_the_canal(far_polder):
    surface = [[-90, far_polder], [-70, far_polder], [-55, 2.4], [-50, 2.4], [-35, 0], *ON_LEVEL_GROUND]

    assert crest_levels(surface, 1.5) == [2.4, 1.4]


def test_a_line_that_starts_on_a_wide_crest_keeps_it_beside_an_embankment():
    assert crest_levels([[-12, 1.4], *ON_LEVEL_GROUND[2:], *RAILWAY], 1.5) == [1.4, 3]


def test_high_land_does_not_join_the_levee_to_an_embankment():
    surface = [*OUTER_SIDE, [3, -0.3], [40, -0.3], [46, 2], [54, 2], [68, -3], [90, -3]]

    assert crest_levels(surface, -0.4)[0] == 0.1


@pytest.mark.parametrize("water", [{"water_level": -0.4}, {"phreatic_line": [[-3, -0.4], [60, -3.2]]}])
@pytest.mark.parametrize(
    ("surface", "foot_x"),
    [
        ([*SMALL_BANK, [5, 0], [30, -0.9], [33, -2.2], [40, -2.2], [80, 4], [99, 4]], 33),
        ([*SMALL_BANK, [20, 0], [70, -1.7], [74, -3.2], [99, -3.2]], 74),
        ([*OUTER_SIDE, [4, -1], [22, -1], [24, -2], [42, -2], [44, -3], [70, -3]], 44),
    ],
    ids=["hill behind the main slope", "main slope far behind a small bank", "two wide berms"],
)
def test_the_foot_lies_past_the_last_descent(surface, foot_x, water):
    assert find_landmarks(surface, ignore, **water).inner_foot.x == foot_x


def test_a_ditch_twenty_metres_behind_the_toe_does_not_move_the_foot():
    surface = [*OUTER_SIDE, [7, -2.6], [27, -2.6], [28, -3.6], [30, -3.6], [31, -2.6], [70, -2.6]]

    assert find_landmarks(surface, ignore, water_level=-0.4).lowest_level == -2.6


def test_a_wall_whose_foot_is_given_as_a_toe_is_no_sliver():
    given = {"outer_toe": [0, 0], "inner_toe": [10, 0.5]}

    marks = find_landmarks([[0, 0], [0, 2], [4, 2], [10, 0.5], [30, 0.5]], ignore, characteristic_points=given)

    assert marks.given == set(given)
    assert marks.outer_toe == pytest.approx((0, 0), abs=1e-4)


WITH_DITCH = [[-20, -2.8], [-10, -2.8], [-1.5, 0.6], [1.5, 0.6], [5.5, -0.9], [8, -0.9], [9.5, -1.9], [11, -1.9]]


def test_a_field_between_two_ditches_is_no_levee():
    fields = [[12.5, -0.9], [60, -0.9], [62, -2.2], [64, -2.2], [66, -0.8], [90, -0.8]]
    assert crest_levels(WITH_DITCH + fields, 0.0) == [0.6]


def test_a_road_between_uneven_fields_is_no_levee():
    road = [[12.5, -0.9], [50, -0.9], [52, 0.1], [60, 0.1], [63, -1.2], [90, -1.2]]
    assert crest_levels(WITH_DITCH + road, 0.0) == [0.6]


@pytest.mark.parametrize(("hinterland", "is_doubtful"), [(1.2, True), (-1.0, False)])
def test_a_foreland_is_named_if_no_lower_land_lies_behind_the_levee(hinterland, is_doubtful):
    surface = [
        [-20, 0],
        *ON_LEVEL_GROUND[:3],
        [3, 1.2],
        [40, 1.2],
        [46, 3],
        [62, 3],
        [70, hinterland],
        [90, hinterland],
    ]
    warnings = []
    candidate_levees(surface, warnings.append, 1.5, {})
    assert any("x = -1.5 m is taken for a foreland" in warning for warning in warnings) == is_doubtful


def test_the_dutch_list_of_ridges_keeps_its_decimal_commas_apart():
    warnings = []

    possible_levees([[-20, 0], *ON_LEVEL_GROUND, *RAILWAY], warnings.append, water_level=3)

    assert "those at x = 1.5, 62.0 m" in warnings[0]
    assert "die bij x = 1,5; 62,0 m" in warnings[0].nl
