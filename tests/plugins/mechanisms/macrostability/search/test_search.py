import numpy as np
import pytest
from scipy.optimize import differential_evolution

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.search.from_input import model_from_fields
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slope, circles
from plugins.mechanisms.macrostability.stability import check_stability
from plugins.sdk import Context, validate
from tests.plugins.mechanisms.macrostability.slopes import (
    LEVEE,
    ON_CIRCLE,
    calculate,
    drained,
    factor,
    lognormal,
    refusal,
    with_strengths,
)
from tests.support.calculating import outcome, warns

THIN_WEAK_LAYER = [drained(17, 6, 28), drained(12, 1, 6, top=-4.0), drained(19, 5, 32, top=-4.2)]
UPLIFT = LEVEE | {
    "layers": [*LEVEE["layers"][:2], drained(20, 0, 32, top=-5.5)],
    "head_lines": [{"reference_line": -4.5}, {"reference_line": -5.5, "head": -2.2}],
}
# A wide valley of near-circles, and a narrow, deeper one of surfaces just inside the sand.
TWO_VALLEYS = LEVEE | {
    "surface_line": [*LEVEE["surface_line"][:4], [12.67, -2.4], [40, -2.4]],
    "phreatic_line": [[-1.5, -0.4], [1.5, -0.7], [12.67, -2.7]],
    "layers": [drained(16, 4.09, 29), drained(11, 4.92, 22.9, top=-2.31), drained(18.9, 0.77, 30.8, top=-3.32)],
}


def slope_of(given):
    model = model_from_fields(validate(SlopeInput, given), Context())
    return Slope(Mesh(model.stage), model.parameters.design_values(), 50)


@pytest.mark.parametrize("given", [LEVEE, LEVEE | {"layers": THIN_WEAK_LAYER}, UPLIFT | {"uplift_safety": 1}])
def test_no_circle_of_a_fine_grid_is_more_critical(given):
    x, z, tangent = (axis.ravel() for axis in np.mgrid[2:10:0.25, 0.2:12:0.4, -8.9:-1:0.1])
    trials = slope_of(given).trials(circles(x, z, z - tangent))
    lowest = trials.factor[(trials.depth >= 1.5) & (trials.m_alpha >= 0.2)].min()
    assert 0.99 * lowest < factor(given) < 1.0005 * lowest


def test_the_mesh_gives_the_factor_of_the_exact_stresses():
    undrained = {"unit_weight": 13, "strength": {"shear_strength_ratio": 0.3, "strength_exponent": 0.8, "pop": 9}}
    heads = [
        {"reference_line": [[0, -3], [20, -4]]},
        {"reference_line": [[0, -7], [15, -5]], "head": [[0, 0], [9, -2]]},
    ]
    slope = slope_of(LEVEE | {"layers": [undrained], "head_lines": heads, "daily_water": {"phreatic_line": -2.5}})
    surfaces = np.array([[4, 3, 4, 3, -4], [5, 6, 5, 6, -8], [3, 2, 12, 1, -5.0]])
    exact = [slope.slip(surface).factor(slope.values) for surface in surfaces]
    assert slope.trials(surfaces).factor == pytest.approx(exact, rel=0.001)


def test_uplift_van_with_one_centre_is_bishop():
    plane = {"active_x": 6.5, "active_z": 3.5, "passive_x": 6.5, "passive_z": 3.5, "tangent_level": -5.3}
    assert factor(LEVEE, slip_plane=plane) == pytest.approx(factor(ON_CIRCLE))
    assert factor(LEVEE, slip_plane=plane | {"passive_x": 6.501}) == pytest.approx(factor(ON_CIRCLE), rel=0.001)


def test_bishop_warns_where_the_hinterland_nearly_lifts():
    bishop = calculate(UPLIFT, method="bishop")
    assert bishop["design"]["uplift_factor"] == pytest.approx((0.2 * 16 + 2.9 * 10.5) / (3.3 * 9.81), rel=0.001)
    assert warns(bishop, "uplift_van")
    assert not warns(calculate(UPLIFT, method="uplift_van"), "uplift_van")


def test_uplift_van_finds_the_long_surface_along_a_weak_layer():
    given = LEVEE | {"layers": THIN_WEAK_LAYER}
    design = calculate(given, method="uplift_van")["design"]
    assert design["safety_factor"] < 0.97 * factor(given)
    assert design["slip_plane"]["tangent_level"] == pytest.approx(-4.2, abs=0.02)
    assert factor(given, slip_plane=design["slip_plane"]) == pytest.approx(design["safety_factor"])


@pytest.mark.parametrize("given", [UPLIFT, LEVEE | {"layers": THIN_WEAK_LAYER}, TWO_VALLEYS])
def test_scipys_differential_evolution_finds_no_weaker_uplift_van_surface(given):
    slope = slope_of(given)

    def factors(columns):
        x, active, bar, passive, tangent = columns
        trials = slope.trials(np.column_stack([x, tangent + active, x + bar, tangent + passive, tangent]))
        return np.where((trials.depth >= 1.5) & (trials.m_alpha >= 0.2), np.minimum(trials.factor, 99), 99)

    bounds = [(-2, 20), (1, 30), (0, 25), (1, 25), (-8.99, -0.5)]
    options = {"popsize": 40, "maxiter": 150, "tol": 1e-5, "polish": False, "updating": "deferred", "seed": 0}
    lowest = differential_evolution(factors, bounds, vectorized=True, **options).fun
    assert factor(given, method="uplift_van") < 1.002 * lowest


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"search": {"exit_to_x": 9.5}}, "exit point at the edge"),
        ({"search": {"entry_from_x": 1}}, "entry point at the edge"),
        ({"search": {"tangent_from_z": -3.5}}, "deepest point at the edge"),
        ({"bottom": -4, "layers": LEVEE["layers"][:2]}, "touches the bottom"),
        ({"layers": [drained(18, 0, 30)], "phreatic_line": -8}, "slip depth of 1.5 m governs"),
    ],
)
def test_the_edge_of_the_range_warns(changes, words):
    assert warns(calculate(LEVEE, **changes), words)


def test_a_free_search_does_not_warn_of_its_edge():
    assert [warning for warning in calculate(LEVEE)["warnings"] if "Unverified" not in warning] == []


def test_a_steep_bank_across_the_water_is_not_the_levee():
    far_bank = [[-30, 1.5], [-16, 1.5], *LEVEE["surface_line"]]
    assert factor(LEVEE, surface_line=far_bank) == pytest.approx(factor(LEVEE), rel=0.001)


def test_a_search_without_any_surface_is_refused():
    assert "min_slip_depth" in refusal(LEVEE, min_slip_depth=20)


def test_the_check_of_each_class():
    layers = with_strengths((5, 27), (3, 23))
    design = check_stability(validate(SlopeInput, LEVEE | {"layers": layers, "ipo_class": "IV"}), Context())
    assert [each.required_safety_factor for each in design.classes] == pytest.approx([0.96, 1.02, 1.08, 1.14, 1.2])
    assert 1.08 < design.safety_factor < 1.14
    assert design.highest_class == "III"
    assert design.meets is False
    own = {"schematisation_factor": 1, "model_factor": 1.1, "damage_factors": {"IV": 0.9}, "ipo_class": "IV"}
    output = calculate(LEVEE, layers=layers, **own)
    assert output["design"]["required_safety_factor"] == pytest.approx(0.99)
    assert output["design"]["meets"] is True


def test_design_values_are_five_percent_values_over_material_factors():
    layers = with_strengths(({"distribution": "normal", "mean": 5, "sd": 1}, 45), (lognormal(3, 0), 20))
    design = calculate(ON_CIRCLE, layers=layers, material_factors={"cohesion": 1.25, "friction": 3**0.5})["design"]
    values = {each["name"]: each["value"] for each in design["values"]}
    assert values["clay.cohesion"] == pytest.approx((5 - 1.644854) / 1.25)
    assert values["clay.friction_angle"] == pytest.approx(30)
    assert values["peat.cohesion"] == pytest.approx(2.4)


def test_the_cross_section_is_drawn_to_scale():
    [chart] = outcome("macrostability", ON_CIRCLE).figures
    series = {each["label"]["en"]: each for each in chart["series"]}
    assert chart["name"] == "cross_section"
    assert chart["to_scale"] is True
    assert list(series) == ["clay", "peat", "deep", "Load 13 kPa", "Phreatic line", "Slip surface", "Landmarks"]
    assert set(series["peat"]["y"]) == {-2.6, -5.5}
    slip = series["Slip surface"]
    assert np.hypot(np.subtract(slip["x"], 6.5), np.subtract(slip["y"], 3.5)) == pytest.approx(8.8, abs=0.002)
