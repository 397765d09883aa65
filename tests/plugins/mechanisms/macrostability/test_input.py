import pytest

from tests.plugins.mechanisms.macrostability.slopes import (
    CIRCLE,
    LEVEE,
    ON_CIRCLE,
    calculate,
    drained,
    factor,
    lognormal,
    refusal,
    traffic,
)
from tests.support.calculating import warns
from tests.support.files import text_file

CLAY = drained(16, 3, 25)


def of_strength(**strength):
    return {"layers": [{"unit_weight": 16, "strength": strength}]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"surface_line": None}, "surface_line: give the surface"),
        ({"surface_line": [[0, 0], [5, -2], [4, -3]]}, "surface_line: x falls from 5 to 4"),
        ({"surface_line": [[0, -2], [5, 0]]}, "surface_line: the surface does not descend"),
        ({"surface_line": [[0, 10], [900, -240]]}, "surface_line[1][1]"),
        ({"bottom": None}, "bottom: this field is required"),
        ({"bottom": -1}, "bottom: this gives a negative thickness of -1.40 m"),
        ({"layers": []}, "layers: this field is required"),
        ({"layers": [CLAY, CLAY]}, "layers[1].top: every layer but the first"),
        ({"layers": [CLAY | {"top": -1}]}, "layers[0].top: this gives a negative thickness"),
        ({"layers": [CLAY, CLAY | {"top": -5}, CLAY | {"top": -3}]}, "layers[2].top: this gives a negative thickness"),
        ({"layers": [CLAY, CLAY | {"top": -12}]}, "layers[1].top: this gives a negative thickness"),
        ({"layers": [CLAY | {"name": "a"}, CLAY | {"name": "a", "top": -3}]}, "layers[1].name"),
        ({"layers": [drained(1600, 3, 25)]}, "layers[0].unit_weight: 1600 lies outside 3 to 30; give kN/m³"),
        ({"layers": [drained(16, 3000, 25)]}, "layers[0].strength.cohesion"),
        ({"layers": [drained(16, -1, 25)]}, "layers[0].strength.cohesion"),
        ({"layers": [drained(16, 3, lognormal(0.44, 0.04))]}, "friction_angle: 0.44 looks like radians"),
        ({"layers": [{"soil": "clay"}]}, "layers[0].soil: give soil_table"),
        (of_strength(cohesion=3, pop=10), "layers[0].strength: give either"),
        (of_strength(shear_strength_ratio=0.3), "strength.strength_exponent"),
        (of_strength(friction_angle=20, dilatancy=30), "strength.dilatancy"),
        ({"loads": traffic(13_000)}, "loads[0].pressure"),
        ({"loads": traffic(consolidation=50)}, "loads[0].consolidation: 50 lies outside 0 to 1"),
        ({"loads": traffic(to_x=-3)}, "loads[0].to_x"),
        ({"loads": traffic(consolidation_by_layer={"paet": 0})}, "did you mean peat?"),
        ({"phreatic_line": None, "head_lines": [{"reference_line": -5, "head": 0}]}, "phreatic_line"),
        ({"circle": {"x": 5, "z": 9, "radius": 3}}, "circle: it does not cut the ground"),
        ({"circle": {"x": 5, "z": 3, "radius": 14}}, "circle: it reaches below the bottom"),
        ({"circle": {"x": 4, "z": -1, "radius": 4}}, "circle: it meets the ground above its centre"),
        ({"circle": {"x": -5, "z": 3, "radius": 7}}, "circle: nothing drives it to the right"),
        ({"circle": CIRCLE, "search": {"exit_to_x": 9}}, "search: give either this or circle"),
        ({"search": {"exit_from_x": 9, "exit_to_x": 8}}, "search.exit_to_x"),
        ({"traffic_cases": [{"name": "a", "probability": 0.5}]}, "traffic_cases: the probabilities sum to 0.5"),
        ({"traffic_cases": [{"name": "a", "probability": 100}]}, "if it is a return period"),
        ({"fragility_levels": [{"level": 0}, {"level": 0}]}, "fragility_levels: 0.000 stands twice"),
        ({"fragility_levels": [{"level": 0}, {"level": 1}]}, "1 m NAP lies above the crest"),
        ({"stix": __file__}, "bottom: stix holds the whole model"),
    ],
)
def test_bad_input_is_refused_by_field(changes, words):
    assert words in refusal(LEVEE, **changes)


def mirrored(line):
    return [[-x, z] for x, z in reversed(line)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({name: mirrored(LEVEE[name]) for name in ("surface_line", "phreatic_line")}, "towards the higher water"),
        ({"phreatic_line": -0.4}, "holds it up"),
        ({"phreatic_line": [[x + 100, z] for x, z in LEVEE["phreatic_line"]]}, "holds it up"),
        ({"phreatic_line": -40}, "all soil is dry"),
        ({"loads": traffic(from_x=100, to_x=102.5)}, "beside the surface line"),
    ],
)
def test_a_slip_that_makes_the_levee_look_safer_warns(changes, words):
    output = calculate(LEVEE, **changes)
    assert output["design"]["safety_factor"] > factor(LEVEE)
    assert warns(output, words)


def test_layer_tops_may_cross_above_the_surface():
    layers = [drained(18, 9, 30), drained(18, 9, 30, top=2), LEVEE["layers"][0] | {"top": 3}, *LEVEE["layers"][1:]]
    assert factor(ON_CIRCLE, layers=layers) == pytest.approx(factor(ON_CIRCLE))


def test_soils_come_from_a_table(tmp_path):
    table = text_file(tmp_path, "name;yd;ys;phi;cohesie\nklei;16;16;25;3\nveen;10,5;10,5;20;2\n")
    layers = [{"soil": "klei"}, {"soil": "veen", "top": -2.6}, LEVEE["layers"][2]]
    assert factor(ON_CIRCLE, soil_table=table, layers=layers) == pytest.approx(factor(ON_CIRCLE))
    assert "did you mean veen?" in refusal(LEVEE, soil_table=table, layers=[{"soil": "ven"}])


def test_the_surface_comes_from_a_dam_file(tmp_path):
    row = ";".join(f"{x};0;{z}" for x, z in LEVEE["surface_line"])
    file = text_file(tmp_path, f"LOCATIONID;X1;Y1;Z1\nA;0;0;0;5;0;1;9;0;0\nB;{row}\n")
    output = calculate(ON_CIRCLE, surface_line=None, surface_file={"path": file, "location": "B"})
    assert output["design"]["safety_factor"] == pytest.approx(factor(ON_CIRCLE))
    assert "surface_file.location: choose one of A, B" in refusal(LEVEE, surface_file=file)
