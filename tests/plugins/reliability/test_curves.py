"""With a normal level and a straight curve the strength is normal too, and β has a closed form."""

import numpy as np
import pytest
from scipy import stats

from plugins.reliability import Curve, Mixture, Proven, annual, level_quadrature, probability_of
from plugins.sdk import Gumbel, Normal


def normal_strength(mean, sd):
    return Curve([mean - sd, mean + sd], [1, -1])


@pytest.mark.parametrize("beta", [-7, 0, 3, 9.5])
@pytest.mark.parametrize(("level_sd", "strength_sd"), [(0.02, 1), (0.3, 0.3), (2, 0.001)])
def test_integration_is_exact_for_narrow_levels_and_steep_curves(beta, level_sd, strength_sd):
    spread = np.hypot(level_sd, strength_sd)
    result = annual(normal_strength(beta * spread, strength_sd), Normal(mean=0, sd=level_sd))
    assert result.beta == pytest.approx(beta, abs=1e-5)
    assert result.level_alpha == pytest.approx(-level_sd / spread, abs=1e-3)
    assert result.design_level == pytest.approx(beta * level_sd**2 / spread, abs=0.06 * level_sd)


def test_a_fixed_level_gives_the_curve_itself():
    assert annual(normal_strength(3, 1), 0.5).beta == pytest.approx(2.5)


def test_an_end_that_gets_safer_is_not_extrapolated():
    assert Curve([0, 1, 2], [4, 2, 3]).beta_at([-1, 0.5, 9]).tolist() == [6, 3, 3]


def test_scenarios_add_by_weight():
    mixed = Mixture([normal_strength(1, 1), normal_strength(5, 1)], [0.2, 0.8])
    assert probability_of(mixed.beta_at(0.0)) == pytest.approx(0.2 * stats.norm.sf(1) + 0.8 * stats.norm.sf(5))


def test_proven_strength_agrees_with_discarding_the_samples_that_would_have_failed():
    rng = np.random.default_rng(0)
    strength, level = rng.normal(0.1, 0.3, 1_000_000), rng.gumbel(-0.2, 0.1, 1_000_000)
    sampled = (strength < level)[strength >= -0.1].mean()
    result = annual(Proven(normal_strength(0.1, 0.3), -0.1), Gumbel(location=-0.2, scale=0.1))
    assert result.probability == pytest.approx(sampled, rel=0.02)


def test_proven_strength_keeps_its_digits_in_the_tail():
    after = probability_of(Proven(normal_strength(10, 1), 0.5).beta_at([0.4, 0.6]))
    assert after == pytest.approx([0, stats.norm.sf(9.4) - stats.norm.sf(9.5)], rel=1e-9, abs=1e-80)


def test_the_quadrature_integrates_a_step_at_its_break():
    levels, weights = level_quadrature(Gumbel(location=0, scale=0.1), [0.77])
    assert weights @ (levels > 0.77) == pytest.approx(stats.gumbel_r(0, 0.1).sf(0.77), rel=1e-7)
