import numpy as np
import pytest
from shapely import Polygon

from plugins.mechanisms.profile_screening.fitting import Profile, Surface
from plugins.readers.levees.dam import read_cross_sections
from plugins.sdk import File
from tests.support import calculating
from tests.support.calculating import warns
from tests.validation.profile_screening_tables import HUNZE, LEVELS

TOES = {"outer_toe": [-10, 0], "inner_toe": [12, 0]}
COMPLETE = HUNZE | {"characteristic_points": TOES, "seepage_length": 20}


def screen(given, **changes):
    return calculating.calculate("profile_screening", given, **changes)


def by_name(rows, field):
    return {row["name"]: row[field] for row in rows}


def test_the_levels_of_the_hunze_pilot():
    result = screen(HUNZE)
    assert by_name(result["classes"], "crest_level") == pytest.approx({k: v[1] for k, v in LEVELS.items()}, abs=0.01)
    assert result["highest_class"] == "IV"
    assert result["required_class"] == "III"
    assert by_name(result["mechanisms"], "highest_class") == {"height": "IV", "stability": "V", "piping": None}


def test_a_mechanism_that_is_not_screened_is_never_evidently_safe():
    assert screen(HUNZE)["verdict"] == "incomplete"
    assert screen(HUNZE)["upper_bound"] is None
    assert screen(HUNZE, not_relevant=["piping"])["evidently_safe"]
    assert screen(COMPLETE)["verdict"] == "evidently_safe"


def test_margin_and_missing_area_by_hand():
    """Class V lacks 0.1 m over its crest of 1.5 m, and over a wedge of 0.3 m behind it."""
    result = screen(COMPLETE, ipo_class="V")
    height, _, piping = result["mechanisms"]
    assert height["margin"] == pytest.approx(-0.1)
    assert height["missing_area"] == pytest.approx(0.15)
    assert piping["margin"] == pytest.approx(2)
    assert result["classes"][4]["missing_area"] == pytest.approx(0.15 + 0.1 * 0.3 / 2)
    assert result["verdict"] == "closer_look"
    assert result["closer_look"] == ["height"]


def test_a_profile_fits_a_levee_of_exactly_its_size():
    exact = [[0, 0], [0, 1.8], [1.5, 1.8], [6.9, 0], [20, 0]]
    assert screen(HUNZE, surface_line=exact)["highest_class"] == "III"
    assert screen(HUNZE, surface_line=exact, crest_width=1.51)["highest_class"] == "II"


@pytest.mark.parametrize("seed", range(20))
def test_fits_equal_those_by_brute_force(seed):
    random = np.random.default_rng(seed)
    x = np.sort(random.uniform(-15, 15, 12))
    z = np.maximum(3 - np.abs(x) / 3, 0) + random.normal(0, 0.3, 12)
    profile = Profile(random.uniform(1, 3), random.uniform(1, 4), random.uniform(1, 5), random.choice([0, 2]))
    fit = Surface(x, z, x[0], x[-1]).fit(profile)

    def margin(at):
        points = np.append(x, [at, at + profile.crest_width])
        points = points if profile.outer_slope else points[points >= at]
        fall = np.maximum(points - at - profile.crest_width, 0) / profile.inner_slope + np.maximum(at - points, 0) / 2
        return (np.interp(points, x, z) - profile.crest_level + fall).min()

    best = max(map(margin, np.arange(x[0], x[-1] - profile.crest_width, 0.02)))
    assert best - 1e-5 <= fit.margin <= best + 0.05
    assert margin(fit.position) == pytest.approx(fit.margin, abs=1e-3)
    ground = Polygon([(-99, -9), (-99, z[0]), *zip(x, z, strict=True), (99, z[-1]), (99, -9)])
    assert fit.missing_area == pytest.approx(
        Polygon(profile.outline(fit.position, -5)).difference(ground).area, abs=1e-6
    )


def test_a_ditch_in_the_line_of_the_slope_fails_stability_only():
    ditch = [[-10, 0], [-1.5, 2], [1.5, 2], [6, 0], [6.5, -1.5], [8, -1.5], [9, 0], [40, 0]]
    result = screen(HUNZE, surface_line=ditch)
    assert result["closer_look"] == ["stability"]
    assert result["mechanisms"][0]["highest_class"] == "IV"


def test_the_far_bank_does_not_count_once_the_toes_are_known():
    banks = [[-60, 3], [-40, 3], [-30, 0], *HUNZE["surface_line"]]
    assert warns(screen(HUNZE, surface_line=banks), "more than one ridge")
    assert screen(COMPLETE, surface_line=banks)["highest_class"] == "IV"


def test_points_of_another_surface_are_set_aside():
    result = screen(COMPLETE, characteristic_points={"outer_toe": [-10, 0], "inner_toe": [30, -4]})
    assert warns(result, "inner_toe lies off the surface line")
    assert result["available_seepage_length"] == pytest.approx(22 - 0.1 * (4.25 + 5.25))


@pytest.mark.parametrize(
    ("changes", "classes"),
    [
        ({"inner_slope": 20, "earlier_safety_factors": {"stability": 1.01, "piping": 1.21}}, ["III", "III"]),
        ({"inner_slope": None, "earlier_safety_factors": {"stability": 1.0, "piping": 1.2}}, [None, None]),
        ({"earlier_safety_factors": {"piping": 1.3}, "safety_factor_limits": {"piping": 1.4}}, ["V", None]),
        ({"earlier_safety_factors": {"stability": 0.9}, "seepage_length": 5}, ["II", "V"]),
    ],
)
def test_earlier_safety_factors_speak_for_the_required_class(changes, classes):
    assert [row["highest_class"] for row in screen(HUNZE, **changes)["mechanisms"][1:]] == classes


def test_dimensions_per_class_and_a_bare_design_level():
    result = screen(COMPLETE, design_level=1.5, ipo_class="IV", classes=[{"name": "V", "seepage_length": 23}])
    assert result["classes"][3]["water_level"] == 1.5
    assert by_name(result["mechanisms"], "highest_class") == {"height": "V", "stability": "V", "piping": "IV"}


def test_the_bounds_of_the_hunze_pilot():
    others = [{"code": "b", "probabilities": {"height": 1e-5, "stability": 1.6e-3, "piping": 0}}, {"code": "a"}]
    result = screen(COMPLETE, section_count=10, other_sections=others, code="a")
    assert result["probabilities"] == pytest.approx({"height": 0.04 / 300, "stability": 1.6e-4, "piping": 4e-5})
    assert result["lower_bound"] == pytest.approx(1.6e-3)
    assert result["upper_bound"] == pytest.approx(1 - (1 - 1.6e-4) ** 10 * 0.9984)
    assert screen(COMPLETE, other_sections=others)["upper_bound"] is None


def test_a_road_can_govern_without_changing_the_verdict():
    uses = [{"name": "road", "crest_width": 6, "inner_slope": 2}, {"name": "path", "crest_width": 1}]
    outcome = calculating.outcome("profile_screening", COMPLETE, other_uses=uses)
    assert [(use["governs"], use["fits"]) for use in outcome.output["other_uses"]] == [
        (["crest_width"], False),
        ([], True),
    ]
    assert outcome.output["evidently_safe"]
    [chart] = outcome.figures
    assert chart["name"] == "cross_section"
    assert chart["to_scale"] is True
    assert max(chart["series"][0]["y"]) == 1.8


def test_the_16_purmer_profiles_are_screened(shared):
    lines, points = (
        File.at(shared / f"data/public/purmer_{part}.csv") for part in ("surfacelines", "characteristicpoints")
    )
    sections = read_cross_sections(lines, pytest.fail, points)
    invented = {"design_level": 0.0, "ipo_class": "III", "decimation_height": 0.1, "freeboard": 0.1, "crest_width": 1.5}
    doubtful = {}
    for section in sections:
        named = section.characteristic_points
        result = screen(
            invented, surface_line=section.surface_line, characteristic_points=named, inner_slope=3, seepage_length=25
        )
        x, z = np.array(section.surface_line).T
        assert result["available_seepage_length"] == named["inner_toe"][0] - named["outer_toe"][0]
        for row in result["classes"]:
            at = np.union1d(x[x > row["outline"][1][0]], [corner[0] for corner in row["outline"]])
            at = at[at <= row["outline"][-1][0]]
            cover = np.interp(at, x, z) - np.interp(at, *np.array(row["outline"][1:]).T)
            assert row["fits"] == (cover.min() >= 0)
        if not result["evidently_safe"]:
            doubtful[section.code[:6]] = result["closer_look"]
    assert len(sections) == 16
    # In the files, the top of one is 1 cm above this water, and the toes of another are 23.1 m apart.
    assert doubtful == {"PU0030": ["height", "stability"], "PU0082": ["piping"]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"surface_line": [[0, 0], [5, 2], [4, 0]]}, "surface_line: x falls"),
        ({"surface_line": [[0, 0]]}, "at least two points"),
        ({"design_level": {"return_period": 0.01, "level": 1.5}}, "design_level.return_period"),
        ({"design_level": 1.5}, "ipo_class"),
        ({"decimation_height": 30}, "decimation_height"),
        ({"inner_slope": 0.33}, "3 for 1:3"),
        ({"classes": [{"name": "I", "seepage_length": 5}]}, "all five classes"),
        ({"classes": [{"name": "I", "crest_level": 0.5}]}, "below its water level"),
        ({"not_relevant": ["stability"]}, "not_relevant"),
        ({"characteristic_points": {"outer_toe": [12, 0], "inner_toe": [-10, 0]}}, "water on the left"),
    ],
)
def test_bad_input_is_refused_by_name(changes, words):
    assert words in calculating.refusal("profile_screening", HUNZE, **changes)
