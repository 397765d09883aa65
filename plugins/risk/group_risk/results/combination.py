"""The probability that named areas flood while others stay dry, beside Hohenbichler's approximation of it.

`sign` has an entry for each area: 1 if it floods, −1 if it stays dry, and 0 if it may do either. Staying dry is the
event −u > −β, so the signs turn every combination into one in which all named areas exceed their β.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from plugins.risk.group_risk.fn.model import Groups, Subsystem, TooLarge, reliability_index
from plugins.risk.group_risk.inputs import Combination, GroupRiskInput
from plugins.risk.group_risk.methods.quadrature import common_factors
from plugins.risk.group_risk.outputs import CombinationResult
from plugins.risk.group_risk.results import hohenbichler
from plugins.risk.group_risk.subsystems.build import position_of
from plugins.sdk import BadInput, Context, Message, joined, text

SAMPLES = 100_000
LARGE_ERROR = 0.1
_LOG_OF_NOTHING = -800

_PROGRESS = Message("Combinations", "Combinaties")
_NAMED_TWICE = text("{code} is named twice; name it once", "{code} is twee keer genoemd; noem het gebied één keer")
_NOT = text("not {code}", "niet {code}")
_BEFORE_RELIEF = Message(
    "The probabilities of combinations are those before relief.",
    "De kansen van de combinaties zijn die vóór ontlasting.",
)
_IMPRECISE = text(
    "The probability of {name} has a standard error above {error:.0%}.",
    "De kans op {name} heeft een standaardfout van meer dan {error:.0%}.",
)


class _Estimate(NamedTuple):
    """The annual probability of a combination within one subsystem. Only a sampled one has a standard error."""

    probability: float
    hohenbichler: float
    standard_error: float | None = None

    @property
    def relative_error(self) -> float:
        if not self.standard_error or not self.probability:
            return 0.0
        return self.standard_error / self.probability


def combinations(given: GroupRiskInput, system: list[Subsystem], context: Context) -> list[CombinationResult]:
    """Return a row for each combination that the input asks for."""
    positions = {area.code: position for position, area in enumerate(given.areas)}
    results = []
    for index, combination in enumerate(given.combinations):
        context.progress(0, _PROGRESS)
        try:
            sign = _signs(combination, positions)
        except BadInput as error:
            raise error.within(f"combinations[{index}]") from None
        results.append(_result(_name(combination), sign, system, context))
    return results


def _name(combination: Combination) -> str:
    if combination.name:
        return combination.name
    return joined([" + ".join(combination.flooded), *(_NOT.format(code=code) for code in combination.dry)])


def _signs(combination: Combination, positions: dict[str, int]) -> np.ndarray:
    sign = np.zeros(len(positions))
    for place, value, codes in (("flooded", 1, combination.flooded), ("dry", -1, combination.dry)):
        for code in codes:
            position = position_of(code, positions, place)
            if sign[position]:
                raise BadInput(_NAMED_TWICE.format(code=code), place)
            sign[position] = value
    return sign


def _result(name: str, sign: np.ndarray, system: list[Subsystem], context: Context) -> CombinationResult:
    """Return the row of one combination. Subsystems are independent, so their probabilities are multiplied."""
    involved = [subsystem for subsystem in system if sign[subsystem.positions].any()]
    if any(subsystem.relief for subsystem in involved):
        context.warn(_BEFORE_RELIEF)
    estimates = [_estimate(subsystem, sign[subsystem.positions], context.seed) for subsystem in involved]
    probability = min(math.prod(estimate.probability for estimate in estimates), 1.0)

    standard_error = None
    if sampled := [estimate for estimate in estimates if estimate.standard_error is not None]:
        relative_error = math.hypot(*(estimate.relative_error for estimate in sampled))
        standard_error = probability * relative_error
        if relative_error > LARGE_ERROR:
            context.warn(_IMPRECISE, name=name, error=LARGE_ERROR)
    return CombinationResult(
        name=name,
        fatalities=sum(subsystem.fatalities[sign[subsystem.positions] > 0].sum() for subsystem in involved),
        probability=probability,
        standard_error=standard_error,
        hohenbichler=math.prod(estimate.hohenbichler for estimate in estimates),
    )


def _estimate(subsystem: Subsystem, sign: np.ndarray, seed: int) -> _Estimate:
    named = np.flatnonzero(sign)
    dependence = subsystem.dependence
    if dependence is None or len(named) == 1:
        probability = _of_exclusive_floods(subsystem.probability, sign)
        return _Estimate(probability, hohenbichler=probability)

    beta = reliability_index(subsystem.probability)
    signed_beta = (sign * beta)[named]
    signed_matrix = (np.outer(sign, sign) * dependence.matrix)[np.ix_(named, named)]
    approximation = hohenbichler.all_flood(signed_beta, signed_matrix)
    if isinstance(dependence, Groups):
        with suppress(TooLarge):
            return _Estimate(_by_quadrature(beta, dependence, sign), approximation)
    probability, standard_error = _by_sampling(signed_beta, signed_matrix, seed)
    return _Estimate(probability, approximation, standard_error)


def _of_exclusive_floods(probability: np.ndarray, sign: np.ndarray) -> float:
    """Return the probability of a combination where no two areas flood in one year."""
    flooding = probability[sign > 0]
    if len(flooding) == 0:
        return float(max(1 - probability[sign < 0].sum(), 0))
    if len(flooding) == 1:
        return float(flooding[0])
    return 0.0


def _by_quadrature(beta: np.ndarray, groups: Groups, sign: np.ndarray) -> float:
    """Return the product over the areas, which are independent given the common factors, integrated over those."""
    factors = common_factors(beta, groups, np.flatnonzero(sign))
    given_common = []
    for block in factors.blocks:
        given_level = ndtr(sign[block.areas, None] * block.margins(beta)).prod(axis=0)
        given_common.append(block.weights @ given_level)
    return float(factors.weights @ np.prod(given_common, axis=0))


def _by_sampling(beta: np.ndarray, matrix: np.ndarray, seed: int) -> tuple[float, float]:
    """Return P(all u > β) and its standard error.

    Each u is drawn above its β, given those before it. A sample's weight is the product of the probabilities of that.
    """
    rarest_first = np.argsort(-beta, kind="stable")
    cholesky = hohenbichler.cholesky(matrix[np.ix_(rarest_first, rarest_first)])
    random = np.random.default_rng(abs(seed))
    independent = np.zeros((len(beta), SAMPLES))
    log_weights = np.zeros(SAMPLES)
    for row, area in enumerate(rarest_first):
        conditional_mean = cholesky[row, :row] @ independent[:row]
        conditional_sd = cholesky[row, row]
        log_above = np.maximum(log_ndtr((conditional_mean - beta[area]) / conditional_sd), _LOG_OF_NOTHING)
        # The logarithm of a uniform draw is minus an exponential one.
        independent[row] = -ndtri_exp(log_above - random.standard_exponential(SAMPLES))
        log_weights += log_above
    weights = np.exp(log_weights)
    return float(weights.mean()), float(weights.std() / math.sqrt(SAMPLES))
