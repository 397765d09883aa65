from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from plugins.mechanisms.macrostability.plugin import plugin
from tests.plugins.mechanisms.macrostability.slopes import (
    LEVEE,
    ON_CIRCLE,
    calculate,
    drained,
    lognormal,
    plain_bishop,
    traffic,
    with_strengths,
)
from tests.support.calculating import outcome, warns

WEAK = ON_CIRCLE | {"layers": with_strengths((lognormal(4, 1.2), 25), (lognormal(3.6, 0.9), lognormal(23, 2.3)))}
STATISTICS = {"distribution": "gumbel", "location": -0.6, "scale": 0.08}
TRAFFIC = [{"name": "none", "probability": 0.8}, {"name": "lorry", "probability": 0.2, "loads": traffic(20)}]


def line_at(level):
    return [[-1.5, level], [1.5, level - 0.3], [9, -2.5]]


def phreatic(levels):
    return lambda x: np.interp(x, [-1.5, 1.5, 9], [0, -0.3, -2.5]) + levels[:, None] * np.interp(x, [1.5, 9], [1, 0])


def draw(rng, count, *moments):
    mean, sd = np.transpose(moments)
    variance = np.log1p((sd / mean) ** 2)
    return mean * np.exp(np.sqrt(variance) * rng.standard_normal((count, len(mean))) - variance / 2)


def weak_soils(rng, count):
    return draw(rng, count, (4, 1.2), (3.6, 0.9), (3, 0)), draw(rng, count, (25, 0), (23, 2.3), (22, 0))


def years(rng, count):
    return phreatic(rng.gumbel(-0.6, 0.08, count)), 20.0 * (rng.random((count, 1)) < 0.2)


CURVE = WEAK | {
    "water_levels": STATISTICS,
    "fragility_levels": [{"level": level, "phreatic_line": line_at(level)} for level in (-0.8, -0.5, -0.2, 0.1)],
    "traffic_cases": TRAFFIC,
}


def test_form_on_one_circle_agrees_with_an_independent_implementation():
    layers = with_strengths((lognormal(5, 1.5), 25), (lognormal(5, 1.2), lognormal(27, 2.5)))
    output = calculate(ON_CIRCLE, layers=layers, model_factor=1)
    assert output["beta"] == pytest.approx(3.95145, abs=0.1)
    assert output["situations"][0]["sampled_beta"] == pytest.approx(output["beta"], abs=0.2)
    assert output["influences"][0]["name"] == "peat.cohesion"
    assert warns(output, "as if it occurred every year")


def test_the_annual_probability_agrees_with_plain_monte_carlo():
    rng, count = np.random.default_rng(1), 40_000
    failed = plain_bishop(*weak_soils(rng, count), *years(rng, count)) < 1
    # FORM takes this sum of lognormals for flat, which overrates its probability a little.
    assert calculate(CURVE)["beta"] == pytest.approx(-ndtri(failed.mean()), abs=0.15)


def test_proven_strength_agrees_with_monte_carlo_over_soils_that_held_without_traffic():
    rng, count = np.random.default_rng(2), 40_000
    soils = weak_soils(rng, count)
    held = plain_bishop(*soils, phreatic(np.array([-0.2])), 0) >= 1
    failed = plain_bishop(*soils, *years(rng, count)) < 1
    result = outcome("macrostability", CURVE, survived_level=-0.2)
    output = result.output
    assert output["beta"] == pytest.approx(-ndtri(failed[held].mean()), abs=0.15)
    assert output["prior"]["probability"] > output["probability"] > 0.5 * output["prior"]["probability"]
    drawn = next(figure for figure in result.figures if figure["name"] == "fragility")["series"][-1]
    assert drawn["y"] == [point["proven_probability"] for point in output["fragility_curve"]]


@pytest.mark.slow
def test_the_searched_probability_agrees_with_monte_carlo_over_many_circles():
    rng = np.random.default_rng(3)
    soils, level = weak_soils(rng, 10_000), phreatic(np.array([-0.4]))
    circles = [
        {"x": x, "z": z, "radius": z - tangent}
        for x in (6, 6.75, 7.5)
        for z in (2, 3, 4)
        for tangent in (-4, -4.8, -5.49)
    ]
    failed = np.min([plain_bishop(*soils, level, 13, circle) for circle in circles], axis=0) < 1
    output = calculate(WEAK, circle=None, phreatic_line=line_at(-0.4))
    assert output["beta"] == pytest.approx(-ndtri(failed.mean()), abs=0.15)


def test_a_lognormal_undrained_strength_has_its_exact_index():
    slope = ON_CIRCLE | {"model_factor": lognormal(1.05, 0.05)}
    at_mean = calculate(slope, layers=[drained(16, 30, 0)])["design"]["safety_factor"]
    strength, model = np.log1p(0.15**2), np.log1p((0.05 / 1.05) ** 2)
    exact = (np.log(at_mean / 1.05) - strength / 2 + model / 2) / np.sqrt(strength + model)
    assert calculate(slope, layers=[drained(16, lognormal(30, 4.5), 0)])["beta"] == pytest.approx(exact, abs=0.002)


def test_the_likeliest_surface_need_not_be_the_critical_one():
    layers = [drained(17, 2, lognormal(24, 0.3)), drained(17, lognormal(40, 16), 0, top=-3.5)]
    output = calculate(LEVEE, layers=layers)
    on_design_circle = calculate(LEVEE, layers=layers, circle=output["design"]["circle"])
    assert output["design"]["depth"] < 3 < output["situations"][0]["slip_surface"]["depth"]
    assert output["beta"] < on_design_circle["beta"] - 1


def test_load_combinations_are_weighed_by_their_probabilities():
    lines = {"usual": (0.9, line_at(-0.7)), "rain": (0.1, line_at(-0.1))}
    cases = [{"name": name, "probability": p, "phreatic_line": line} for name, (p, line) in lines.items()]
    output = calculate(WEAK, traffic_cases=TRAFFIC, phreatic_cases=cases)
    parts = {
        f"{case['name']} × {name}": case["probability"]
        * p
        * calculate(WEAK, loads=case.get("loads", []), phreatic_line=line)["probability"]
        for case in TRAFFIC
        for name, (p, line) in lines.items()
    }
    assert output["probability"] == pytest.approx(sum(parts.values()), rel=0.001)
    assert output["governing_combination"] == max(parts, key=parts.get)
    assert sum(each["share"] for each in output["combinations"]) == pytest.approx(1)


def test_a_derived_curve_falls_with_the_level_and_passes_through_the_given_line():
    output = calculate(WEAK, water_levels=STATISTICS, survived_level=-0.4)
    betas = {point["level"]: point["beta"] for point in output["fragility_curve"]}
    assert (np.diff(list(betas.values())) < 0).all()
    assert betas[-0.4] == pytest.approx(calculate(WEAK)["beta"], abs=0.002)
    assert output["probability"] < output["prior"]["probability"]
    assert warns(output, "is derived")


def test_traffic_does_not_count_as_having_stood_on_the_levee_at_the_survived_level():
    """The expected value is p′ = (p − p*) / (1 − p*), with p* from a separate calculation without the load."""
    level = CURVE["fragility_levels"][-1]
    loaded = calculate(WEAK, phreatic_line=level["phreatic_line"])["probability"]
    unloaded = calculate(WEAK, phreatic_line=level["phreatic_line"], loads=[])["probability"]

    output = calculate(CURVE, traffic_cases=[], survived_level=level["level"])

    assert output["fragility_curve"][-1]["proven_probability"] >= 0.999 * (loaded - unloaded) / (1 - unloaded)
    assert output["proven_strength"]["failure_probability"] == pytest.approx(unloaded, rel=0.001)
    assert warns(output, "without its loads")


def test_traffic_cases_say_which_loads_may_have_been_survived():
    assert not warns(calculate(CURVE, survived_level=-0.2), "without its loads")


def test_water_levels_below_the_polder_warn():
    assert warns(calculate(WEAK, water_levels=STATISTICS | {"location": -6}), "Check their signs")


def test_a_head_line_follows_the_level_by_its_response():
    def at_highest(**changes):
        return calculate(ON_CIRCLE, **changes)["situations"][-1]["safety_factor"]

    levels = [{"level": -0.4}, {"level": 0.0}]
    following = at_highest(head_lines=[{"reference_line": -5, "head": -2, "response": 0.5}], fragility_levels=levels)
    raised = at_highest(head_lines=[{"reference_line": -5, "head": -1.8}], fragility_levels=levels)
    assert following == pytest.approx(raised)


def test_correlated_strengths_fail_together_more_often():
    pair = {"first": "peat.cohesion", "second": "peat.friction_angle"}
    negative, positive = (calculate(WEAK, correlations=[pair | {"correlation": r}])["beta"] for r in (-0.5, 0.8))
    assert negative > calculate(WEAK)["beta"] > positive


def test_a_surface_that_cannot_fail_has_a_vanishing_probability_and_says_why():
    layers = [drained(16, 9, 30), drained(16, lognormal(5, 1), 25, top=-8)]
    output = calculate(ON_CIRCLE, layers=layers)
    assert output["probability"] == pytest.approx(ndtr(-12), abs=0)
    assert warns(output, "layer 1 has no distribution")


def test_without_distributions_the_probability_is_left_out():
    output = calculate(ON_CIRCLE, water_levels=STATISTICS)
    assert output["probability"] is None
    assert "distributions" in output["left_out"][0]


def test_the_example_gives_a_curve_and_every_figure():
    result = outcome("macrostability", plugin.example)
    assert [figure["name"] for figure in result.figures] == [
        "cross_section",
        "fragility",
        "level_contributions",
        "influence",
    ]
    assert 0 < result.output["probability"] < result.output["fragility_curve"][-1]["probability"]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.floats(2.5, 5), st.floats(18, 28), st.floats(1.02, 1.3), st.floats(0, 0.2))
def test_stronger_soil_or_lower_water_never_raises_the_probability(cohesion, angle, gain, drop):
    def probability(scale, lower):
        peat = lognormal(scale * cohesion, scale * cohesion / 4), lognormal(scale * angle, scale * angle / 10)
        statistics = STATISTICS | {"location": -0.6 - lower}
        run = partial(calculate, CURVE, traffic_cases=[], water_levels=statistics)
        return run(layers=with_strengths((4, 25), peat))["probability"]

    assert probability(gain, drop) < probability(1, 0)
