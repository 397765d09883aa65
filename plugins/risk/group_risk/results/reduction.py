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
from plugins.sdk import NoAnswer

TOLERANCE = 1e-3  # in ln C, on the safe side
MOST_TRIALS = 60


def _first_safe(excess: Callable[[float], float], at_zero: float) -> float:
    """The x > 0 at which a falling `excess` has just passed zero. Secant steps, kept inside the bracket."""
    low, high = 0.0, math.inf
    previous, x = (0.0, at_zero), at_zero + TOLERANCE / 2
    for _ in range(MOST_TRIALS):
        value = excess(x)
        low, high = (x, high) if value > 0 else (low, x)
        if -TOLERANCE <= value <= 0 or high - low < TOLERANCE:
            return high
        slope = min((value - previous[1]) / (x - previous[0]), -1e-9)
        previous, x = (x, value), min(x - (value + TOLERANCE / 2) / slope, x + 5)
        if not low < x < high:
            x = (low + high) / 2
    raise NoAnswer("the search for the reduction did not settle; try more samples", "target_betas")


def _factors(
    system: list[Subsystem], parts: list[Totals], rank: np.ndarray, excess: float, limit: float, solver: Solver
) -> np.ndarray:
    """A factor for each area, in proportion to its `rank` and at least 1."""
    if excess <= 0:
        return np.ones(len(rank))

    def factors(log_largest: float) -> np.ndarray:
        return np.maximum(1, math.exp(log_largest) * rank / rank.max())

    def log_excess(log_largest: float) -> float:
        solver.tick()
        tried = factors(log_largest)
        reduced = [
            solver.totals(subsystem.reduced(tried[subsystem.positions]))
            if tried[subsystem.positions].max() > 1
            else part
            for subsystem, part in zip(system, parts, strict=True)
        ]
        return math.log(tangent(reduced).c_value / limit)

    return factors(_first_safe(log_excess, excess))


def reduction(
    target: float, system: list[Subsystem], parts: list[Totals], areas: list[AreaResult], solver: Solver
) -> Reduction:
    limit = c_value_of(target)
    curve_factor = max(tangent(parts).c_value / limit, 1)
    of_subsystem = np.zeros(len(areas))
    for subsystem, part in zip(system, parts, strict=True):
        of_subsystem[subsystem.positions] = tangent([part]).c_value
    uniform, by_subsystem, by_area = (
        _factors(system, parts, rank, math.log(curve_factor), limit, solver)
        for rank in (np.ones(len(areas)), of_subsystem, np.array([area.c_value for area in areas]))
    )
    return Reduction(
        target_beta=target,
        curve_factor=curve_factor,
        uniform_factor=uniform[0],
        subsystems=[SubsystemReduction(name=s.name, factor=by_subsystem[s.positions[0]]) for s in system],
        areas=[
            AreaReduction(code=area.code, factor=factor, flood_probability=area.flood_probability / factor)
            for area, factor in zip(areas, by_area, strict=True)
        ],
    )
