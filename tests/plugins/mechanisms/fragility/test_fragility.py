import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from plugins.mechanisms.fragility.plugin import plugin
from plugins.sdk import BadInput, run
from tests.support.calculating import warns

LEVELS, BETAS = [-0.6, -0.4, -0.2, 0.0, 0.1], [4.0, 3.7, 3.1, 2.2, 1.2]
GUMBEL = {"distribution": "gumbel", "location": -0.35, "scale": 0.05}


def points(levels=LEVELS, values=BETAS, key="beta"):
    return [{"level": level, key: value} for level, value in zip(levels, values, strict=True)]


def periods(*rows):
    return [{"return_period": period, "level": level} for period, level in rows]


def assess(**changes):
    return run(plugin, {"curve": points(), "water_levels": GUMBEL} | changes).output


def test_before_and_after_agree_with_an_independent_integration():
    """By the trapezoid rule on three million levels."""
    assert assess()["beta"] == pytest.approx(3.325500, abs=1e-5)
    output = assess(survived_level=-0.25)
    assert output["prior"]["beta"] == pytest.approx(3.325500, abs=1e-5)
    assert output["beta"] == pytest.approx(3.605844, abs=1e-5)


def test_a_table_of_return_periods_agrees_with_an_independent_integration():
    output = assess(
        curve=points([1.0, 1.4, 1.8], [3.5, 2.2, 0.4]),
        water_levels=periods((1000, 1.8), (10, 1.2), (100, 1.5)),
        survived_level=1.3,
    )
    assert output["prior"]["probability"] == pytest.approx(0.00251391, rel=1e-4)
    assert output["probability"] == pytest.approx(0.00175327, rel=1e-4)
    assert warns(output, "extrapolated")
    assert sum(band["proven_probability"] for band in output["level_contributions"]) == pytest.approx(0.00175, rel=0.01)


def test_the_annual_probability_agrees_with_plain_monte_carlo():
    rng = np.random.default_rng(4)
    level, weakness = rng.gumbel(-0.2, 0.03, 2_000_000), rng.standard_normal(2_000_000)
    fails, survived = weakness > np.interp(level, LEVELS, BETAS), weakness <= np.interp(-0.25, LEVELS, BETAS)
    output = assess(water_levels=GUMBEL | {"location": -0.2, "scale": 0.03}, survived_level=-0.25)
    assert output["prior"]["probability"] == pytest.approx(fails.mean(), rel=3 / np.sqrt(fails.sum()))
    assert output["probability"] == pytest.approx(fails[survived].mean(), rel=3 / np.sqrt(fails[survived].sum()))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(-0.7, 0.1), st.floats(0.001, 0.1))
def test_a_stronger_levee_or_a_higher_survived_level_never_raises_it(survived, gain):
    base = assess(survived_level=survived)
    assert base["probability"] <= base["prior"]["probability"]
    assert assess(survived_level=survived + gain)["probability"] <= base["probability"]
    assert assess(curve=points(values=[beta + gain for beta in BETAS]))["probability"] < base["prior"]["probability"]


def test_a_dstability_export_gives_its_influences(shared):
    """β is that of the GEOLib-Plus tutorial."""
    curve = str(shared / "data/public/dstability_FC1.json")
    output = assess(curve=curve, water_levels={"distribution": "gumbel", "location": 11, "scale": 0.1})
    assert output["beta"] == pytest.approx(3.998, abs=0.01)
    assert len(output["influences"]) > 2
    assert sum(each["share"] for each in output["influences"]) == pytest.approx(1)


def test_files_give_what_their_values_give(tmp_path):
    (tmp_path / "curve.csv").write_text("waterstand;faalkans\n1,0;0\n1,4;0,02\n1,8;1\n")
    (tmp_path / "hfreq.txt").write_text("2\n 1.2 1.0E-01\n 1.5 1.0E-02\n")
    from_files = assess(curve=str(tmp_path / "curve.csv"), water_levels=str(tmp_path / "hfreq.txt"))
    typed = assess(
        curve=points([1.8, 1.0, 1.4], [1, 0, "1/50"], "probability"),
        water_levels=periods((1 / stats.expon.cdf(0.1), 1.2), (1 / stats.expon.cdf(0.01), 1.5)),
    )
    assert from_files["probability"] == pytest.approx(typed["probability"], rel=1e-9)


def test_proven_strength_goes_on_record_with_its_caveats():
    outcome = run(plugin, plugin.example, figures=True)
    record = outcome.output["proven_strength"]
    assert record["survived_on"] == "1998-10-28"
    assert record["evidence"] == plugin.example["survived_evidence"]
    assert record["failure_probability"] == pytest.approx(stats.norm.sf(3.25))
    assert warns(outcome.output, "settlement") and warns(outcome.output, "only load")
    assert not warns(outcome.output, "not fully on record")
    charts = {figure["name"]: figure for figure in outcome.figures}
    assert list(charts) == ["fragility", "level_contributions", "influence"]
    before, after = charts["fragility"]["series"]
    assert min(after["x"]) > -0.25 > min(before["x"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"survived_level": -0.25}, "give survived_on and survived_evidence"),
        ({"survived_level": 0.25}, "its sign and its datum"),
        ({"survived_level": 0.4}, "probably wrong"),
        ({"curve": points([0, 1, 2], [3, 3.5, 1])}, "falls as the water rises"),
        ({"curve": points([0, 1], [0.01, 0.5])}, "If these are probabilities"),
        ({"mechanism": "macrostabilty"}, "fills no gap"),
    ],
)
def test_doubtful_input_is_warned_of(changes, words):
    assert warns(assess(**changes), words)


def test_without_statistics_there_is_a_curve_but_no_probability():
    output = assess(water_levels=None)
    assert output["probability"] is None
    assert "water_levels" in output["left_out"][0]
    assert [point["beta"] for point in output["fragility_curve"]] == BETAS


def test_only_height_has_a_load_group():
    assert [assess(mechanism=name, load_group="NW")["load_group"] for name in ("Hoogte", "piping")] == ["NW", None]
    assert assess(mechanism="STBI")["mechanism"] == "macrostability"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"water_levels": periods((0.1, 1.2), (0.01, 1.5))}, r"water_levels\[0\].return_period.*not its probability"),
        ({"water_levels": periods((10, 1.5), (100, 1.2))}, "water_levels: give each return period once"),
        ({"water_levels": periods((10, 120), (100, 150))}, "water_levels: .*give metres"),
        ({"curve": points([0], [3])}, "curve: .*at least 2"),
        ({"curve": points([0, 0], [3, 2])}, "curve: the level 0 stands more than once"),
        ({"curve": points([0, 1], [-4, -1])}, "curve: .*sign of beta"),
        ({"curve": [{"level": 0}, {"level": 1, "beta": 1}]}, r"curve\[0\]: give either"),
        ({"survived_level": 5}, "survived_level: .*cannot have held"),
        ({"survived_on": "1998-10-28"}, "survived_level: give the level"),
        ({"survived_level": 0, "survived_on": "2998-10-28"}, "survived_on: .*future"),
        ({"survived_level": 0, "survived_on": 0}, "survived_on: .*year-month-day"),
    ],
)
def test_bad_input_is_refused_by_field(changes, message):
    with pytest.raises(BadInput, match=message):
        assess(**changes)
