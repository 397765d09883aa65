"""Expected values come from scipy.stats."""

import numpy as np
import pytest
from scipy import stats

from plugins.reliability import Variables, exceedance, from_standard, mean, quantile, to_standard
from plugins.sdk import BadInput, Gumbel, Lognormal, Normal, TablePoint, Tabulated, Uniform, Weibull

SIGMA = np.sqrt(np.log(1 + (0.8 / 6) ** 2))


def tabulated(*points, **more):
    return Tabulated(points=[TablePoint(value=x, exceedance_probability=p) for x, p in points], **more)


UNBOUNDED_ABOVE = [
    (Normal(mean=2, sd=0.5), stats.norm(2, 0.5)),
    (Lognormal(mean=16, sd=0.8, shift=10), stats.lognorm(SIGMA, 10, 6 * np.exp(-(SIGMA**2) / 2))),
    (Gumbel(location=-0.35, scale=0.05), stats.gumbel_r(-0.35, 0.05)),
    (Weibull(scale=10, shape=2, location=1), stats.weibull_min(2, 1, 10)),
    (tabulated((1, np.exp(-1)), (3, np.exp(-3))), stats.expon()),
]
ALL = [
    *UNBOUNDED_ABOVE,
    (Uniform(lower=1, upper=3), stats.uniform(1, 2)),
    (Normal(mean=2, sd=0.5, lower=1.5, upper=4), stats.truncnorm(-1, 4, 2, 0.5)),
    (Normal(mean=0, sd=1, lower=6), stats.truncnorm(6, np.inf)),
    (Weibull(scale=1, shape=1, upper=2), stats.truncexpon(2)),
    (tabulated((1, 1), (3, 0), interpolation="linear"), stats.uniform(1, 2)),
]


@pytest.mark.parametrize(("ours", "peer"), ALL)
def test_quantiles_mean_and_the_way_back(ours, peer):
    u = np.linspace(-4, 4, 9)
    assert from_standard(ours, u) == pytest.approx(peer.ppf(stats.norm.cdf(u)), rel=1e-8)
    assert to_standard(ours, from_standard(ours, u)) == pytest.approx(u, abs=1e-7)
    assert mean(ours) == pytest.approx(peer.mean(), rel=1e-6)


@pytest.mark.parametrize(("ours", "peer"), UNBOUNDED_ABOVE)
def test_the_tail_keeps_its_digits(ours, peer):
    assert from_standard(ours, stats.norm.isf(1e-20)) == pytest.approx(peer.isf(1e-20), rel=1e-9)
    assert exceedance(ours, peer.isf(1e-20)) == pytest.approx(1e-20, rel=1e-7, abs=0)


def test_a_table_is_exceeded_at_most_every_year():
    assert exceedance(tabulated((1.2, 0.1), (1.5, 0.01)), [0.0, 0.9, 1.8]) == pytest.approx([1, 1, 0.001])


def test_no_spread_is_a_fixed_number():
    assert quantile(Lognormal(mean=3, sd=0), 0.05) == 3
    assert Variables({"a": Normal(mean=1, sd=0), "b": 2.0}).dimension == 0


@pytest.mark.parametrize("correlation", [-0.6, 1.0])
def test_correlated_values_have_that_correlation(correlation):
    variables = Variables({"a": Normal(mean=1, sd=2), "b": Lognormal(mean=3, sd=1)}, [("b", "a", correlation)])
    x = variables.values(np.random.default_rng(0).standard_normal((2, 50_000)))
    assert np.corrcoef(x["a"], np.log(x["b"]))[0, 1] == pytest.approx(correlation, abs=0.01)
    assert x["a"].std() == pytest.approx(2, rel=0.02)


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([("a", "b", 0.9), ("b", "c", 0.9), ("a", "c", -0.9)], "contradict"),
        ([("a", "fixed", 0.5)], "fixed number"),
        ([("a", "bb", 0.5)], "did you mean b"),
        ([("a", "b", 0.5), ("b", "a", 0.2)], "each pair once"),
    ],
)
def test_impossible_correlations_are_refused(pairs, message):
    with pytest.raises(BadInput, match=message):
        Variables(dict.fromkeys("abc", Normal(mean=0, sd=1)) | {"fixed": 1.0}, pairs)


def test_a_refusal_and_its_hint_are_dutch():
    with pytest.raises(BadInput) as refusal:
        Variables(dict.fromkeys("ab", Normal(mean=0, sd=1)), [("a", "bb", 0.5)])
    assert refusal.value.problems[0].message.nl == "er is geen onzekere grootheid bb; bedoelt u b?"


def test_bounds_that_leave_nothing_are_refused_by_name():
    with pytest.raises(BadInput, match="depth: the bounds leave nothing"):
        Variables({"depth": Normal(mean=0, sd=1, lower=50)})
