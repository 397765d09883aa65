"""The LIR against its limit."""

import numpy as np

from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.formulas import allowed_flood_probability
from plugins.risk.individual_risk.outputs import Verdict, VerdictName
from plugins.risk.individual_risk.results.coverage import Coverage

# So that the required flood probability, when it is filled in, meets the limit.
_ROUNDING = 1 + 1e-12


def is_above_limit(given: IndividualRiskInput, lir: np.ndarray) -> np.ndarray:
    """Mark each LIR, per year, that fails. One that equals the limit meets it."""
    return lir > given.lir_limit * _ROUNDING


def verdict(
    given: IndividualRiskInput,
    surroundings: Surroundings,
    chance_of_dying: np.ndarray,
    other_lir: np.ndarray | float = 0.0,
    *,
    all_known: bool,
) -> Verdict:
    """Judge the neighbourhoods by their chance of dying given a flood, and their LIR per year from other areas.

    One neighbourhood above the limit is enough to fail, but the limit is met only if all are known.
    """
    answers: dict[str, object] = dict.fromkeys(Verdict.model_fields, None)
    if not chance_of_dying.size:
        return Verdict.model_validate(answers)
    answers["required_flood_probability"] = _required_flood_probability(given, chance_of_dying, other_lir)
    if given.flood_probability is None:
        answers["governing_neighbourhood"] = _code_of_highest(surroundings, chance_of_dying)
        return Verdict.model_validate(answers)

    lir = given.flood_probability * chance_of_dying + other_lir
    above = is_above_limit(given, lir)
    answers["max_lir"] = float(lir.max())
    answers["governing_neighbourhood"] = _code_of_highest(surroundings, lir)
    if above.any():
        answers["meets_limit"] = False
    elif all_known:
        answers["meets_limit"] = True
    if surroundings.neighbourhoods:
        answers["neighbourhoods_above_limit"] = int(above.sum())
    if surroundings.knows_inhabitants:
        answers["inhabitants_above_limit"] = float(np.nansum(surroundings.inhabitants[above]))
    return Verdict.model_validate(answers)


def _required_flood_probability(
    given: IndividualRiskInput, chance_of_dying: np.ndarray, other_lir: np.ndarray | float
) -> float:
    """Return the largest flood probability at which every neighbourhood meets the limit, or 0 if there is none."""
    room = np.broadcast_to(given.lir_limit - other_lir, chance_of_dying.shape)
    if room.min() < 0:
        return 0.0
    return float(allowed_flood_probability(room, chance_of_dying).min())


def _code_of_highest(surroundings: Surroundings, risk: np.ndarray) -> str | None:
    if surroundings.neighbourhoods and risk.max() > 0:
        return surroundings.neighbourhoods[int(risk.argmax())].code
    return None


def overall_verdict(own: Verdict, combined: Verdict | None, coverage: Coverage) -> VerdictName | None:
    """Return the verdict on all threats together, or None where there is no LIR to judge."""
    governing = combined or own
    if governing.max_lir is None:
        return None
    if governing.meets_limit is False:
        return "fails"
    if governing.meets_limit and coverage.is_complete:
        return "meets"
    return "incomplete"
