import math

import pytest
from scipy import stats

from plugins.mechanisms.piping import physics
from plugins.mechanisms.piping.limit_states import LimitStates, erosion_level_with_derivatives
from plugins.mechanisms.piping.plugin import plugin
from plugins.sdk import BadInput, run
from tests.plugins.mechanisms.piping.boezem import assess, lognormal
from tests.support.calculating import warns

RIVER = {
    "design_level": 8.5,
    "exit_level": -0.5,
    "cover_thickness": 8.0,
    "cover_unit_weight": 15.0,
    "aquifer_thickness": 50.0,
    "permeability": 0.000479167,
    "d70": 0.00035,
    "response_factor": 0.8381,
    "seepage_length": 141.815,
    "foreland": {"length": 116.424, "resistance_days": 10.0},
}
SECOND_RIVER = {
    "permeability": 0.000405093,
    "seepage_length": 114.94,
    "foreland": {"length": 85.06, "resistance_days": 10.0},
}
HINTERLAND = {"length": 300, "resistance_days": 20, "base_width": 60, "exit_distance": 25}


def design(**changes):
    return run(plugin, RIVER | changes).output["design"]


def factors(result):
    return [member["safety_factor"] for member in result["sub_mechanisms"]]


@pytest.mark.parametrize(("changes", "length", "head"), [({}, 238.089, 10.1276), (SECOND_RIVER, 189.938, 8.75743)])
def test_the_critical_head_is_that_of_geoprob_pipe(changes, length, head):
    result = design(**changes)
    assert result["seepage_length"] == pytest.approx(length, rel=1e-4)
    assert result["critical_head"] == pytest.approx(head, rel=1e-4)


def test_safety_factors_by_hand():
    result, excess = design(calibration_norm="1/1000"), 0.8381 * 9
    assert factors(result) == pytest.approx([8 * 5.19 / 9.81 / excess, 0.3 * 8 / excess, 10.1276 / 6.6], rel=1e-4)
    assert result["governing"] == "backward_erosion"
    assert result["passes"] is True
    expected = (math.log(10.1276 / 6.6 / 1.04) + 0.43 * 3.0902) / 0.37
    assert result["sub_mechanisms"][2]["indicative_beta"] == pytest.approx(expected, abs=1e-3)
    bligh = {"creep_factor": 12, "critical_head": 19.841, "safety_factor": 3.0062, "required_seepage_length": 79.2}
    assert result["bligh"] == pytest.approx(bligh | {"entry_length": 238.089 - 141.815}, rel=1e-4)


def test_a_heavy_cover_passes_on_uplift_alone():
    result = design(design_level=4, seepage_length=5, foreland=None, cover_unit_weight=20)
    assert factors(result)[2] < 1
    assert result["governing"] == "uplift"
    assert result["passes"] is True


def test_the_required_length_gives_the_required_factor():
    length = design(required_safety_factor=1.5)["required_seepage_length"]
    assert factors(design(seepage_length=length, foreland=None))[2] == pytest.approx(1.5)


def test_no_cover_has_no_resistance_and_no_load_has_no_factor():
    assert factors(design(cover_thickness=0, cover_unit_weight=None))[:2] == [0, 0]
    dry = design(design_level=-1)
    assert factors(dry) == [None] * 3
    assert dry["passes"] is True
    assert dry["required_seepage_length"] == 0


def test_distributions_enter_with_their_unfavourable_value():
    values = {each["name"]: each["value"] for each in assess(design_level=0)["design"]["values"]}
    assert values["exit_level"] == pytest.approx(stats.norm(-2.2, 0.1).ppf(0.05))
    assert values["permeability"] == pytest.approx(stats.lognorm(math.log(1.25) ** 0.5, 0, 2e-4 / 1.25**0.5).ppf(0.95))
    assert values["erosion_model_factor"] == 1


@pytest.mark.parametrize(("sealed", "power"), [(False, 1), (True, -1)])
def test_the_response_factor_by_hand(sealed, power):
    outer, inner = (math.sqrt(41.4 * 50 * days) for days in (10, 20))
    entry, inland = outer * math.tanh(116.424 / outer) ** power, inner * math.tanh(300 / inner)
    expected = inland / (entry + 60 + inland) * math.sinh(275 / inner) / math.sinh(300 / inner)
    result = design(response_factor=None, hinterland=HINTERLAND, foreland=RIVER["foreland"] | {"sealed_canal": sealed})
    assert result["response_factor"] == pytest.approx(expected, rel=1e-5)
    assert result["seepage_length"] == pytest.approx(238.089, rel=1e-4)


@pytest.mark.parametrize("thickness", [30, 30 + 1e-12, 30 - 1e-6])
def test_the_geometry_factor_is_smooth_where_thickness_equals_length(thickness):
    assert physics.geometry_factor(30, thickness) == pytest.approx(0.91 * math.exp(0.1))
    assert physics.geometry_elasticity(30, thickness) == pytest.approx(-0.1, abs=1e-6)


def test_the_derivatives_are_those_of_the_critical_level():
    x = {name: value for name, value in RIVER.items() if name != "foreland"}
    x |= {"foreland.length": 116.0, "foreland.resistance_days": 10.0, "erosion_model_factor": 0.9}
    level, derivatives = erosion_level_with_derivatives(x)
    for name, value in x.items():
        moved = LimitStates(x | {name: value * (1 + 1e-7)}).critical_level("backward_erosion")
        assert derivatives.get(name, 0) == pytest.approx((moved - level) / (value * 1e-7), rel=1e-4), name


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"d70": 200}, "d70: .*give metres"),
        ({"d70": lognormal(0.2, 0.02)}, "d70: .*give metres"),
        ({"d70": lognormal(2e-4, 24)}, "d70: .*unit of the mean"),
        ({"permeability": 17}, "permeability: .*m/day"),
        ({"cover_thickness": -1}, "cover_thickness: "),
        ({"aquifer_thickness": 0}, "aquifer_thickness: "),
        ({"cover_unit_weight": 6}, "cover_unit_weight: .*submerged"),
        ({"cover_unit_weight": None}, "cover_unit_weight: give"),
        ({"exit_level": {"distribution": "normal", "mean": -2, "sd": 10}}, "exit_level: its spread"),
        ({"seepage_length": lognormal(30, 3) | {"lower": 300}}, "seepage_length: the bounds leave nothing"),
        ({"hinterland": HINTERLAND}, "response_factor: .*keep one"),
        ({"hinterland": HINTERLAND | {"exit_distance": 400}}, "hinterland.exit_distance"),
        ({"foreland": {"length": 5, "resistance_days": 5, "sealed_canal": True}}, "hinterland: a sealed canal"),
        ({"scenarios": [{"name": "a", "probability": 0.5}]}, "scenarios: .*sum to 0.5"),
        ({"scenarios": [{"name": "a", "probability": 1, "d70": 200}]}, r"scenarios\[0\].d70"),
        ({"correlations": [{"first": "d50", "second": "d70", "correlation": 0.5}]}, r"correlations\[0\]: .*d50"),
        ({"target_probability": 1000}, "target_probability: .*return period"),
    ],
)
def test_bad_input_is_refused_by_field(changes, message):
    with pytest.raises(BadInput, match=message):
        assess(**changes)


def test_an_input_that_asks_nothing_is_refused():
    with pytest.raises(BadInput, match="design_level for safety factors"):
        design(design_level=None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"d70": 1e-4}, "100 µm lies outside"),
        ({"permeability": 0.01}, "unusual for sand"),
        ({"exit_level": 2.2}, "Check the signs"),
        ({"response_factor": None}, "WBI's default"),
        ({"cover_thickness": {"distribution": "normal", "mean": 0.5, "sd": 0.5}}, "cut off at zero"),
        ({"design_level": 0}, "Unverified default: Bligh"),
    ],
)
def test_doubtful_input_is_warned_of(changes, words):
    assert warns(assess(**changes), words)
