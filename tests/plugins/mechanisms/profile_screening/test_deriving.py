"""A derived profile is held against the plugins it is derived with, run on their own."""

import pytest

from tests.support.calculating import calculate, refusal, warns
from tests.validation.profile_screening_tables import HUNZE

BARE = HUNZE | {"inner_slope": None}
FINE = {"aquifer_thickness": 10, "permeability": 3e-4, "d70": 1.6e-4, "cover_thickness": 0.5, "cover_unit_weight": 14}
COARSE = FINE | {"d70": 3e-4}


def column(name, cohesion, friction_angle):
    strength = {"cohesion": cohesion, "friction_angle": friction_angle}
    return {"name": name, "bottom": -6, "layers": [{"unit_weight": 14, "strength": strength}]}


def piping(*soils, **more):
    named = [soil | {"name": str(index)} for index, soil in enumerate(soils)]
    return calculate("profile_screening", BARE, piping={"soils": named, "exit_level": 0, **more})["classes"]


def test_the_slope_is_the_steepest_that_is_stable_on_the_weakest_soil():
    weak = column("weak", 2.5, 20)
    classes = calculate("profile_screening", BARE, stability={"soils": [column("firm", 8, 30), weak]})["classes"]
    slopes = [row["inner_slope"] for row in classes]
    assert slopes == sorted(set(slopes))
    assert classes[2]["stability_soil"] == "weak"

    def check(slope):
        toe = 1.5 + 1.8 * slope
        lines = {"surface_line": [[0, 1.8], [1.5, 1.8], [toe, 0]], "phreatic_line": [[1.5, 1.5], [toe, 0]]}
        loads = [{"from_x": -1, "to_x": 1.5, "pressure": 13, "consolidation": 0}]
        return calculate("macrostability", lines, layers=weak["layers"], bottom=-6, loads=loads, ipo_class="III")[
            "design"
        ]

    assert check(slopes[2])["meets"] is True
    assert check(slopes[2] - 0.25)["meets"] is False
    assert check(slopes[2])["safety_factor"] == pytest.approx(classes[2]["safety_factor"], rel=1e-3)


def test_soil_on_which_no_slope_stands_meets_no_class():
    result = calculate("profile_screening", BARE, stability={"soils": [column("mud", 0.5, 0)]})
    assert result["highest_class"] is None
    assert result["closer_look"] == ["stability"]
    assert warns(result, "No slope up to 1:20")


@pytest.mark.parametrize("more", [{}, {"foreland": {"length": 3, "resistance_days": 1}}])
def test_the_seepage_length_just_gives_the_safety_factor_on_the_worst_soil(more):
    row = piping(COARSE, FINE | more)[4]
    design = calculate("piping", FINE | more, seepage_length=row["seepage_length"], exit_level=0, design_level=1.8)
    assert row["piping_soil"] == "1"
    assert design["design"]["safety_factor"] == pytest.approx(1.2)


def test_blighs_length_by_hand():
    assert piping(FINE, rule="bligh", creep_factor=18)[2]["seepage_length"] == pytest.approx(18 * (1.5 - 0.3 * 0.5))


def test_a_cover_that_does_not_lift_needs_no_length():
    assert piping(FINE | {"cover_thickness": 4, "cover_unit_weight": 18})[4]["seepage_length"] == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"inner_slope": 3, "stability": {"soils": [column("a", 5, 25)]}}, "inner_slope: give either"),
        ({"stability": {"soils": [column("a", 5, 25) | {"bottom": 1}]}}, "stability.soils[0].bottom"),
        ({"stability": {"soils": [column("a", 5, 25)], "ground_level": 2}}, "does not rise above"),
        ({"piping": {"soils": [FINE | {"name": "a", "d70": 200}], "exit_level": 0}}, "piping.soils[0].d70"),
    ],
)
def test_bad_input_is_refused_by_name(changes, words):
    assert words in refusal("profile_screening", BARE, **changes)
