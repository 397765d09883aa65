"""The probability that named areas flood together, exact and by Hohenbichler (Deltares 2011, appendix E)."""

import math

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr, ndtr, ndtri_exp

from plugins.risk.group_risk.fn.model import Groups, Subsystem, TooLarge, reliability_index
from plugins.risk.group_risk.inputs import Combination, GroupRiskInput
from plugins.risk.group_risk.methods.quadrature import factors
from plugins.risk.group_risk.outputs import CombinationResult
from plugins.risk.group_risk.subsystems.build import position_of
from plugins.sdk import BadInput, Context

SAMPLES = 100_000
NEARLY_ONE = 1 - 1e-9


def _log_conditional(beta_1: float, beta_2: float, rho: float) -> float:
    """ln P(Z₂ < 0 | Z₁ < 0), by FORM on the line ρ·u′ + v·√(1 − ρ²) = β₂, where u′ is u given u > β₁."""

    def v_on_line(w: float) -> float:
        conditioned = -ndtri_exp(log_ndtr(-w) + log_ndtr(-beta_1))
        return float((beta_2 - rho * conditioned) / math.sqrt(1 - rho**2))

    reach = min(abs(v_on_line(0)), 37) + 0.01
    nearest = minimize_scalar(lambda w: w**2 + v_on_line(w) ** 2, bounds=(-reach, reach), options={"xatol": 1e-9})
    return float(log_ndtr(-math.copysign(math.sqrt(nearest.fun), v_on_line(0))))


def _joint_index(beta_1: float, beta_2: float, rho: float) -> float:
    rho = min(max(rho, -NEARLY_ONE), NEARLY_ONE)
    return float(np.clip(-ndtri_exp(log_ndtr(-beta_1) + _log_conditional(beta_1, beta_2, rho)), -8.5, 38))


def hohenbichler(beta: np.ndarray, matrix: np.ndarray) -> float:
    """P(all u > β). From the rarest event on, each pair is replaced by one plane that responds to shifts as it does."""
    planes = np.linalg.cholesky(matrix * NEARLY_ONE + (1 - NEARLY_ONE) * np.eye(len(beta)))
    first, *others = np.argsort(-beta, kind="stable")
    index, plane, shift = float(beta[first]), planes[first], 1e-3
    for area in others:
        rho = float(plane @ planes[area])
        joint = _joint_index(index, beta[area], rho)
        gradient = (_joint_index(index + shift, beta[area], rho) - joint) * plane
        gradient += (_joint_index(index, beta[area] + shift, rho) - joint) * planes[area]
        length = np.linalg.norm(gradient)
        index, plane = joint, gradient / length if length > 1e-12 else plane
    return float(ndtr(-index))


def _by_quadrature(beta: np.ndarray, groups: Groups, sign: np.ndarray) -> float:
    found = factors(beta, groups, np.flatnonzero(sign))
    given_common = [b.weights @ ndtr(sign[b.areas, None] * b.margins(beta)).prod(axis=0) for b in found.blocks]
    return float(found.weights @ np.prod(given_common, axis=0))


def _by_sampling(beta: np.ndarray, matrix: np.ndarray, seed: int) -> tuple[float, float]:
    """Draw each u above its β given those before it, and multiply those conditional probabilities."""
    order = np.argsort(-beta, kind="stable")
    lower = np.linalg.cholesky(matrix[np.ix_(order, order)] * NEARLY_ONE + (1 - NEARLY_ONE) * np.eye(len(beta)))
    random = np.random.default_rng(abs(seed))
    z, log_weight = np.zeros((len(beta), SAMPLES)), np.zeros(SAMPLES)
    for k, area in enumerate(order):
        log_above = np.maximum(log_ndtr((lower[k, :k] @ z[:k] - beta[area]) / lower[k, k]), -800)
        z[k] = -ndtri_exp(log_above - random.standard_exponential(SAMPLES))
        log_weight += log_above
    weights = np.exp(log_weight)
    return float(weights.mean()), float(weights.std() / math.sqrt(SAMPLES))


def _within(subsystem: Subsystem, sign: np.ndarray, seed: int) -> tuple[float, float | None, float]:
    """Probability, standard error and Hohenbichler's answer; `sign` is 1 for flooded, −1 for dry and 0 for either."""
    named, dependence, p = np.flatnonzero(sign), subsystem.dependence, subsystem.probability
    if dependence is None or len(named) == 1:
        wet = p[sign > 0]
        chance = max(1 - p[named].sum(), 0) if len(wet) == 0 else wet[0] if len(wet) == 1 else 0
        return float(chance), None, float(chance)
    beta = reliability_index(p)
    signed = (sign * beta)[named], (np.outer(sign, sign) * dependence.matrix)[np.ix_(named, named)]
    if isinstance(dependence, Groups):
        try:
            return _by_quadrature(beta, dependence, sign), None, hohenbichler(*signed)
        except TooLarge:
            pass
    return *_by_sampling(*signed, seed), hohenbichler(*signed)


def _signs(combination: Combination, positions: dict[str, int]) -> np.ndarray:
    sign = np.zeros(len(positions))
    for place, value, codes in (("flooded", 1, combination.flooded), ("dry", -1, combination.dry)):
        for code in codes:
            position = position_of(code, positions, place)
            if sign[position]:
                raise BadInput(f"{code} is named twice; name it once", place)
            sign[position] = value
    return sign


def _result(combination: Combination, sign: np.ndarray, system: list[Subsystem], context: Context) -> CombinationResult:
    name = combination.name or " + ".join(combination.flooded) + "".join(f", not {code}" for code in combination.dry)
    involved = [subsystem for subsystem in system if sign[subsystem.positions].any()]
    if any(subsystem.relief for subsystem in involved):
        context.warn("The probabilities of combinations are those before relief.")
    chances, errors, approximations = zip(*(_within(s, sign[s.positions], context.seed) for s in involved), strict=True)
    probability = min(math.prod(chances), 1.0)
    relative = [
        error / chance if chance else 0 for error, chance in zip(errors, chances, strict=True) if error is not None
    ]
    if math.hypot(*relative) > 0.1:
        context.warn(f"The probability of {name} has a standard error above 10%.")
    return CombinationResult(
        name=name,
        fatalities=sum(s.fatalities[sign[s.positions] > 0].sum() for s in involved),
        probability=probability,
        standard_error=probability * math.hypot(*relative) if relative else None,
        hohenbichler=math.prod(approximations),
    )


def combinations(given: GroupRiskInput, system: list[Subsystem], context: Context) -> list[CombinationResult]:
    positions = {area.code: i for i, area in enumerate(given.areas)}
    results = []
    for number, combination in enumerate(given.combinations):
        context.progress(0, "Combinations")
        try:
            sign = _signs(combination, positions)
        except BadInput as error:
            raise error.within(f"combinations[{number}]") from None
        results.append(_result(combination, sign, system, context))
    return results
