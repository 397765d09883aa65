"""FORM, its correction, sampling and systems, against closed forms and SciPy's quadrature."""

from functools import partial

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from plugins.reliability import LARGEST_BETA, Reliability, Variables, analyse, form, importance_sampling, parallel
from plugins.reliability.curvature import second_order_beta
from plugins.sdk import Context, Gumbel, Lognormal, Message, NoAnswer, Normal

STANDARD = Variables(dict.fromkeys("ab", Normal(mean=0, sd=1)))
BETAS = np.array([-6, -1, 0.3, 3, 9.5])


def plane(x, case):
    return BETAS[case] + 0.6 * x["a"] - 0.8 * x["b"]


def test_form_solves_a_batch_with_influences():
    result = form(STANDARD, plane, len(BETAS))
    assert result.beta == pytest.approx(BETAS, abs=1e-6)
    assert pytest.approx(np.tile([0.6, -0.8], (5, 1)), abs=1e-6) == result.alpha.T
    assert result.probability[-1] == pytest.approx(stats.norm.sf(9.5), rel=1e-4, abs=0)


@pytest.mark.parametrize("exact", [False, True])
def test_correlated_lognormals_have_a_closed_form(exact):
    variables = Variables({"r": Lognormal(mean=10, sd=2), "s": Lognormal(mean=2, sd=1)}, [("r", "s", 0.4)])
    r, s = np.log(1.04), np.log(1.25)
    expected = (np.log(5) - r / 2 + s / 2) / np.sqrt(r + s - 0.8 * np.sqrt(r * s))
    derivatives = (lambda x, _: (x["r"] - x["s"], {"r": 1, "s": -1})) if exact else None
    result = form(variables, lambda x, _: x["r"] - x["s"], with_derivatives=derivatives)
    assert result.beta[0] == pytest.approx(expected, abs=1e-3)


def test_form_settles_where_plain_iteration_oscillates():
    def distance(b):
        return np.hypot(3 + 0.5 * (b - 1) ** 2, b)

    result = form(STANDARD, lambda x, _: 3 + 0.5 * (x["b"] - 1) ** 2 - x["a"])
    assert result.beta[0] == pytest.approx(optimize.minimize_scalar(distance).fun, abs=1e-3)


def test_form_backs_out_of_where_z_is_undefined():
    result = form(STANDARD, lambda x, _: np.sqrt(x["a"] + 3) - 0.5)
    assert result.beta[0] == pytest.approx(2.75, abs=1e-3)


def test_what_cannot_fail_has_the_largest_beta():
    variables = Variables({"h": Gumbel(location=0, scale=0.01)})
    assert form(variables, lambda x, _: 100 - x["h"]).beta[0] == LARGEST_BETA
    assert form(Variables({"h": 1.0}), lambda x, case: 2 * case - x["h"], 2).beta.tolist() == [-20, 20]


def test_the_curvature_correction_nears_the_exact_probability():
    def z(x, _):
        return 3 + 0.05 * x["b"] ** 2 - x["a"]

    exact = stats.norm.isf(integrate.quad(lambda b: stats.norm.pdf(b) * stats.norm.sf(3 + 0.05 * b * b), -9, 9)[0])
    first_order = form(STANDARD, z)
    assert exact - first_order.beta[0] > 0.04
    assert second_order_beta(STANDARD, z, first_order)[0] == pytest.approx(exact, abs=0.003)


@pytest.mark.parametrize("guided", [False, True])
def test_sampling_reaches_far_into_the_tail(guided):
    around = form(STANDARD, plane, 5).point if guided else None
    result = importance_sampling(STANDARD, plane, np.random.default_rng(1), 5, around=around)
    assert result.beta == pytest.approx(BETAS, abs=0.04)
    assert abs(result.probability[-1] / stats.norm.sf(9.5) - 1) < 3 * result.sampling_error[-1]
    assert 3 * result.sampling_error[-1] < 0.15
    assert result.alpha[:, 3] == pytest.approx([0.6, -0.8], abs=0.05)


def stairs(x, _):
    return np.floor(4 * (3.125 - x["a"])) + 0.5


def test_sampling_takes_over_from_form_and_says_so():
    assert not form(STANDARD, stairs).converged[0]
    context = Context()
    assert analyse(STANDARD, stairs, ["at 1 m"], context).beta[0] == pytest.approx(3.125, abs=0.03)
    assert "FORM did not converge at 1 m" in context.warnings[0]


def test_the_warning_of_sampling_names_its_case_in_dutch():
    context = Context()
    analyse(STANDARD, stairs, [Message("at {level:g} m", "bij {level:g} m", level=1.5)] * 3, context)
    assert context.warnings[0].nl.startswith("FORM convergeerde niet bij 1,5 m en in nog 2 gevallen.")


@pytest.mark.parametrize("z", [lambda x, _: 1.0, lambda x, _: np.nan * x["a"]])
def test_no_convergence_gives_no_number(z):
    assert np.isnan(form(STANDARD, z).beta[0])
    with pytest.raises(NoAnswer, match="converged at 1 m"):
        analyse(STANDARD, z, ["at 1 m"], Context())


def test_running_out_of_iterations_is_not_convergence():
    assert not partial(form, max_iterations=1)(STANDARD, plane, 5).converged.any()


@pytest.mark.parametrize("betas", [(2, 2.5, 1), (-1, 0, 3), (-1, -1, -0.5), (7, 7, 8), (9, 2, 3)])
@pytest.mark.parametrize("correlation", [0, 0.5, 0.95])
def test_a_parallel_system_agrees_with_the_one_factor_integral(betas, correlation):
    common, own = np.sqrt(correlation), np.sqrt(1 - correlation)
    members = [
        Reliability.of(np.array([b], float), np.r_[common, own * np.eye(3)[i]][:, None]) for i, b in enumerate(betas)
    ]
    t = np.linspace(-15, 15, 6001)
    all_fail = np.prod([stats.norm.cdf((-b - common * t) / own) for b in betas], axis=0)
    expected = stats.norm.isf(np.trapezoid(stats.norm.pdf(t) * all_fail, t))
    assert parallel(members).beta[0] == pytest.approx(expected, abs=0.01)


def test_a_system_of_equal_members_is_that_member():
    member = form(STANDARD, plane, 5)
    system = parallel([member, member])
    assert system.beta == pytest.approx(BETAS, abs=1e-3)
    assert system.alpha == pytest.approx(member.alpha)


def test_independent_members_share_the_influence():
    members = [Reliability.of(np.array([3.0]), np.eye(2)[:, [i]]) for i in range(2)]
    assert parallel(members).alpha[:, 0] == pytest.approx([0.5**0.5] * 2)
