"""The annual probability, against plain Monte Carlo and SciPy's quadrature. The sites are invented."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from plugins.mechanisms.overtopping.plugin import plugin
from plugins.sdk import value_at
from tests.plugins.mechanisms.overtopping.annual.monte_carlo import failures
from tests.support.calculating import calculate, outcome, refusal, warns

CRITICAL = "critical_discharge_l_s_m"
WINDY = {name: value for name, value in plugin.example_input().items() if name != "design"}


def gumbel(location, scale):
    return {"distribution": "gumbel", "location": location, "scale": scale}


def lognormal(mean, sd):
    return {"distribution": "lognormal", "mean": mean, "sd": sd}


CALM = {"profile": WINDY["profile"], "water_levels": gumbel(-0.3, 0.08), CRITICAL: lognormal(100, 120)}
STORM = {"direction": 315, "speed": 17}


def assess(site, **changes):
    return calculate("overtopping", site, **changes)


def overflow_by_quadrature(location, scale):
    variance = math.log(1 + 1.2**2)

    def integrand(u):
        critical = 0.1 * math.exp(u * variance**0.5 - variance / 2)
        level = 0.1 + (critical / (0.6 * 9.80665**0.5)) ** (2 / 3)
        return stats.norm.pdf(u) * stats.gumbel_r.sf(level, location, scale)

    return integrate.quad(integrand, -9, 9, epsabs=0)[0]


@pytest.mark.parametrize(("location", "scale"), [(-0.3, 0.08), (0.2, 0.1), (-0.7, 0.02)])
def test_overflow_agrees_with_quadrature_down_to_1e_19(location, scale):
    output = assess(CALM, water_levels=gumbel(location, scale))
    assert output["probability"] == pytest.approx(overflow_by_quadrature(location, scale), rel=0.005, abs=0)
    assert output["governing_load"] == "overflow"
    assert warns(output, "overflow only")


def test_sampled_lines_keep_a_probability_of_1e_19():
    from_the_land = [{"direction": 135, "speed": gumbel(15, 2), "fetch": 500, "depth": 2}]
    output = assess(WINDY, wind=from_the_land, water_levels=gumbel(-0.7, 0.02))
    assert output["probability"] == pytest.approx(overflow_by_quadrature(-0.7, 0.02), rel=0.01, abs=0)


def test_a_fixed_critical_discharge_fails_at_one_level():
    output = assess(CALM | {CRITICAL: 59.4171})  # 0.1 m of overflow
    assert output["probability"] == pytest.approx(stats.gumbel_r.sf(0.2, -0.3, 0.08), rel=1e-4)


@pytest.mark.parametrize(
    "site",
    [
        CALM | {"water_levels": gumbel(-0.1, 0.08)},
        CALM | {"water_levels": gumbel(-0.1, 0.08), "survived_level": 0.2},
        WINDY | {CRITICAL: 1},
        WINDY | {"water_levels": gumbel(-0.2, 0.07)},
        WINDY | {"wind": [sector | {"fetch": 3000, "basin": {"kind": "closed"}} for sector in WINDY["wind"]]},
        WINDY | {"profile": [[0, -2.4], [6, -0.4], [6.8, -0.4], [8, 0.1]], "roughness": [0.9], CRITICAL: 0.5},
        WINDY | {"wind": [STORM | {"fetch": 150, "depth": 2}], CRITICAL: 0.1},
        WINDY | {CRITICAL: lognormal(2, 3), "survived_level": -0.4, "survived_wind": STORM},
    ],
    ids=["overflow", "proven", "fixed strength", "both loads", "set-up", "berm", "fixed wind", "survived storm"],
)
def test_agrees_with_plain_monte_carlo(site):
    output, failed = assess(site), failures(site, 200_000)
    error = math.hypot(failed.sum() ** -0.5, output["sampling_error"] or 0)
    assert error < 0.05
    assert output["probability"] == pytest.approx(failed.mean(), rel=3 * error)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.sampled_from([CALM, WINDY]), st.floats(-0.2, 0.8), st.floats(0.02, 0.3), st.floats(1, 100))
def test_a_higher_crest_or_stronger_grass_never_raises_it(site, crest, rise, mean):
    site = site | {"crest_level": crest, CRITICAL: lognormal(mean, mean)}
    before = assess(site)["probability"]
    assert assess(site, crest_level=crest + rise)["probability"] <= before
    assert assess(site | {CRITICAL: lognormal(1.5 * mean, 1.5 * mean)})["probability"] <= before


def test_the_governing_load_is_named():
    result = outcome("overtopping", plugin.example_input(), load_group="north-west")
    output = result.output
    assert output["load_type"] == "storm"
    assert output["governing_load"] == "NW storm"
    assert output["load_group"] == "north-west"
    assert sum(one["probability"] for one in output["directions"]) == pytest.approx(output["probability"])
    assert value_at(output, "influences[name=wind_speed].alpha") < 0
    assert output["influences"][1]["alpha"] > 0
    assert {"cross_section", "fragility", "influence", "wind_directions"} <= {one["name"] for one in result.figures}
    sheltered = [sector | {"fetch": 10} for sector in WINDY["wind"]]
    assert assess(WINDY, wind=sheltered, water_levels=gumbel(-0.3, 0.08))["load_type"] == "overflow"


def test_surviving_a_calm_day_proves_nothing_about_storms():
    output = assess(WINDY, survived_level=-0.2)
    assert output["probability"] == pytest.approx(output["prior"]["probability"], rel=1e-6)
    assert warns(output, "survived_wind")


def test_a_survived_storm_shows_before_and_after():
    site = WINDY | {CRITICAL: lognormal(2, 3)}
    result = outcome("overtopping", site, survived_level=-0.4, survived_wind=STORM, survived_on="1990-01-25")
    output = result.output
    assert output["probability"] < 0.7 * output["prior"]["probability"]
    assert output["prior"]["probability"] == assess(site)["probability"]
    assert output["proven_strength"]["survived_on"] == "1990-01-25"
    after = value_at(result.figures, "[name=fragility].series[1]")
    assert after["x"][0] < -0.4  # a heavier storm can still fail it at a lower level


@pytest.mark.parametrize("site", [CALM, WINDY])
def test_the_required_crest_gives_the_target(site):
    crest = assess(site, target_probability="1/50000")["required_crest_level"]
    assert assess(site, crest_level=crest)["probability"] == pytest.approx(2e-5, rel=0.02)


def test_grass_stands_for_its_distribution():
    assert assess(CALM | {CRITICAL: None}, grass={"sod": "open"})["probability"] == assess(CALM)["probability"]


def test_without_statistics_there_is_a_curve_and_no_probability():
    output = assess(WINDY, water_levels=None)
    betas = [point["beta"] for point in output["fragility_curve"]]
    assert output["probability"] is None
    assert betas == sorted(betas, reverse=True)
    assert betas[0] > 5
    assert betas[-1] < -3


def test_a_hydra_line_and_a_prfl_file(shared):
    public = shared / "data" / "public"
    site = {"profile": str(public / "Hoogte_HR03a.prfl"), "water_levels": str(public / "hfreq_2023.txt"), CRITICAL: 10}
    wind = [{"direction": 164, "speed": 20, "fetch": 2000, "depth": 4}]
    output = assess(site, wind=wind, crest_level=6)
    assert output["design_point"]["wave_angle"] == 0
    assert output["probability"] > output["probability_without_wind"]


@pytest.mark.parametrize(
    ("place", "changes"),
    [
        ("orientation", {"orientation": None}),
        ("wind:", {"wind": WINDY["wind"][1:]}),
        ("wind[0].fetch", {"wind": [STORM]}),
        ("wind[0].speed", {"wind": [{"direction": 0, "speed": gumbel(20, 30), "fetch": 0}]}),
        ("grass", {"grass": {"sod": "closed"}}),
        (CRITICAL, {CRITICAL: {"distribution": "normal", "mean": 100, "sd": 120}}),
        ("target_probability", {"target_probability": 1000}),
        ("survived_wind", {"survived_wind": STORM}),
        ("survived_level", {"survived_level": 1, CRITICAL: 1}),
    ],
)
def test_refusals_name_the_field(place, changes):
    assert refusal("overtopping", WINDY, **changes).startswith(place)


def test_an_unlikely_survival_is_sampled_until_enough_lines_hold_it():
    """One levee in twenty holds this storm. Plain Monte Carlo has 340 failures among those, so 5% of noise."""
    speed = {"distribution": "weibull", "scale": 14, "shape": 2.2}
    site = {
        "profile": [[0, -3], [7.5, 0]],
        "orientation": 200,
        "water_levels": gumbel(-0.5, 0.065),
        CRITICAL: lognormal(10, 12),
        "wind": [
            {"direction": 220, "probability": 0.3, "fetch": 3000, "depth": 2.3, "speed": speed},
            {"direction": 40, "probability": 0.7, "fetch": 0, "depth": 2.3, "speed": 0},
        ],
        "survived_level": -0.25,
        "survived_wind": {"direction": 220, "speed": 13.5},
    }
    assert assess(site)["probability"] == pytest.approx(failures(site, 300_000).mean(), rel=0.25)
