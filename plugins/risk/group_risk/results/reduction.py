"""The reduction of flood probabilities that reaches a target TAW beta (Deltares 2011, 4.2.3).

The report gives indicative factors but no rule. Here the largest risks come down first: each subsystem or area gets
the factor max(1, C / ceiling), with its own C-value and the highest ceiling at which the total meets the target.
"""

import math
from collections.abc import Callable

import numpy as np

from plugins.risk.group_risk.fn.curve import c_value_of, tangent
from plugins.risk.group_risk.fn.model import Subsystem, Totals
from plugins.risk.group_risk.methods.solver import Solver
from plugins.risk.group_risk.outputs import AreaReduction, AreaResult, Reduction, SubsystemReduction
from plugins.sdk import Message, NoAnswer

TOLERANCE = 1e-3  # in ln C, on the safe side
MOST_TRIALS = 60
_LONGEST_STEP = 5  # in the logarithm of the factor

_NOT_SETTLED = Message(
    "the search for the reduction did not settle; try more samples",
    "het zoeken naar de reductie convergeerde niet; probeer meer trekkingen (samples)",
)


def reduction(
    target: float, system: list[Subsystem], parts: list[Totals], areas: list[AreaResult], solver: Solver
) -> Reduction:
    """Return three ways to reach a `target` TAW beta. `parts` holds the totals of each subsystem as it is."""
    limit = c_value_of(target)
    curve_factor = max(tangent(parts).c_value / limit, 1)

    def factors_by(rank: np.ndarray) -> np.ndarray:
        return _factors(system, parts, rank, math.log(curve_factor), limit, solver)

    c_value_of_subsystem = np.zeros(len(areas))
    for subsystem, part in zip(system, parts, strict=True):
        c_value_of_subsystem[subsystem.positions] = tangent([part]).c_value
    uniform = factors_by(np.ones(len(areas)))
    by_subsystem = factors_by(c_value_of_subsystem)
    by_area = factors_by(np.array([area.c_value for area in areas]))
    return Reduction(
        target_beta=target,
        curve_factor=curve_factor,
        uniform_factor=uniform[0],
        subsystems=[
            SubsystemReduction(name=subsystem.name, factor=by_subsystem[subsystem.positions[0]]) for subsystem in system
        ],
        areas=[
            AreaReduction(code=area.code, factor=factor, flood_probability=area.flood_probability / factor)
            for area, factor in zip(areas, by_area, strict=True)
        ],
    )


def _factors(
    system: list[Subsystem], parts: list[Totals], rank: np.ndarray, excess: float, limit: float, solver: Solver
) -> np.ndarray:
    """Return a factor for each area that brings the C-value down to `limit`, by its `rank` and at least 1.

    `excess` is ln(C / limit) before any reduction.
    """
    if excess <= 0:
        return np.ones(len(rank))

    def factors_up_to(log_largest: float) -> np.ndarray:
        return np.maximum(1, math.exp(log_largest) * rank / rank.max())

    def excess_after(log_largest: float) -> float:
        solver.tick()
        factors = factors_up_to(log_largest)
        reduced = []
        for subsystem, part in zip(system, parts, strict=True):
            own_factors = factors[subsystem.positions]
            if own_factors.max() > 1:
                reduced.append(solver.totals(subsystem.reduced(own_factors)))
            else:
                reduced.append(part)
        return math.log(tangent(reduced).c_value / limit)

    return factors_up_to(_first_safe(excess_after, excess))


def _first_safe(excess_at: Callable[[float], float], excess_at_zero: float) -> float:
    """Return the x > 0 at which a falling excess has just passed zero, by secant steps that stay inside a bracket."""
    unsafe = 0.0
    safe = math.inf
    last_x = 0.0
    last_excess = excess_at_zero
    # The C-value falls about in proportion to the factor. Each step aims at the middle of the tolerance.
    x = excess_at_zero + TOLERANCE / 2
    for _ in range(MOST_TRIALS):
        excess = excess_at(x)
        if excess > 0:
            unsafe = x
        else:
            safe = x
        if -TOLERANCE <= excess <= 0 or safe - unsafe < TOLERANCE:
            return safe
        slope = min((excess - last_excess) / (x - last_x), -1e-9)
        last_x = x
        last_excess = excess
        x = min(x - (excess + TOLERANCE / 2) / slope, x + _LONGEST_STEP)
        if not unsafe < x < safe:
            x = (unsafe + safe) / 2
    raise NoAnswer(_NOT_SETTLED, "target_betas")
