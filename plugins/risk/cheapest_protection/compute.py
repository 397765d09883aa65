"""Find the plan for the target and for the points of the cost curve, and report."""

import math

import numpy as np

from plugins.risk.cheapest_protection import outputs as out
from plugins.risk.cheapest_protection.inputs import CheapestProtectionInput
from plugins.risk.cheapest_protection.planner import Planner
from plugins.risk.cheapest_protection.rings import ROUNDING, Rings, present_lir, rings_of
from plugins.risk.cheapest_protection.risk import Risk
from plugins.risk.group_risk.fn.curve import Tangent, c_value_of, tangent, taw_beta
from plugins.risk.group_risk.fn.model import Totals
from plugins.risk.group_risk.methods.solver import Solver
from plugins.risk.group_risk.subsystems.build import build
from plugins.risk.group_risk.subsystems.unused import warn_of_unused_samples
from plugins.sdk import Context, NoAnswer

ROUNDS_FOR_TARGET = 4
# The cost has no bound near the lowest beta, so the curve stops a little above it.
ABOVE_LOWEST = 1.03
WIDEST_CURVE = 10.0
ON_TARGET = 0.99


def compute(given: CheapestProtectionInput, context: Context) -> out.CheapestProtectionOutput:
    system = build(given, context)
    probability = np.zeros(len(given.areas))
    for subsystem in system:
        probability[subsystem.positions] = subsystem.probability
    lir = present_lir(given.areas, probability, context)
    rings = rings_of(given.areas, lir, given.lir_limit, context)
    solver = Solver(context, given.samples)
    planner = Planner(rings, Risk(system, rings, solver))
    plan, targets = _search(given, planner, solver)
    touch, parts = planner.check(plan), planner.risk.true(plan)
    areas = _areas(given, rings, plan, probability, lir)
    if (plan > rings.least).any() and taw_beta(touch.c_value) < ON_TARGET * given.target_beta:
        context.warn("The search did not settle on the target: this plan meets it, but a cheaper one may too.")
    warn_of_unused_samples(given, parts, context)
    standard_error = _standard_error(parts, touch)
    if standard_error and taw_beta(touch.c_value) + 2 * standard_error > given.target_beta:
        context.warn(
            f"The plan meets the target only within the sampling error of its TAW beta, which is {standard_error:.2g}."
        )
    return out.CheapestProtectionOutput(
        cost=rings.total(plan),
        taw_beta=taw_beta(touch.c_value),
        taw_beta_standard_error=standard_error,
        meets_lir_limit=_meets_everywhere(areas, context),
        governing_n=touch.n,
        pll=sum(part.area_pll.sum() for part in parts),
        lir_cost=rings.total(rings.least),
        present_beta=_present_beta(planner),
        lowest_beta=_beta(planner, rings.most),
        rings=_rings(given, rings, plan),
        areas=areas,
        cost_curve=[point for target in targets if (point := _cost_point(planner, target))],
    )


def _beta(planner: Planner, plan: np.ndarray) -> float:
    return taw_beta(planner.check(plan).c_value)


def _standard_error(parts: list[Totals], touch: Tangent) -> float | None:
    if not touch.n or not any(part.samples for part in parts):
        return None
    of_c_value = touch.n**2 * math.sqrt(sum(part.variance(np.array([touch.n]))[0] for part in parts))
    return taw_beta(touch.c_value) * of_c_value / (2 * touch.c_value)


def _present_beta(planner: Planner) -> float:
    # Not through the planner, which would remember a plan that breaks the LIR limit.
    return taw_beta(tangent(planner.risk.true(np.zeros(len(planner.rings.names)))).c_value)


def _search(given: CheapestProtectionInput, planner: Planner, solver: Solver) -> tuple[np.ndarray, list[float]]:
    limit, lowest = c_value_of(given.target_beta), _beta(planner, planner.rings.most)
    # Relief is the one way in which a weaker ring can lower the curve.
    if lowest > given.target_beta and given.relief:
        planner.improve(limit, ROUNDS_FOR_TARGET)
    if planner.best_known(limit) is None:
        remedy = "raise the target, or give more areas a cost or a larger max_heightening"
        raise NoAnswer(f"with every ring fully raised the TAW beta is still {lowest:.4g}; {remedy}", "target_beta")
    targets = sorted({given.target_beta, *_curve_targets(given, _beta(planner, planner.rings.least), lowest)})[::-1]
    for number, target in enumerate(targets):
        solver.at(number / len(targets), f"TAW beta {target:g}")
        planner.improve(c_value_of(target), ROUNDS_FOR_TARGET if target == given.target_beta else 1)
    plan = planner.best_known(limit)
    assert plan is not None
    return plan, targets


def _curve_targets(given: CheapestProtectionInput, highest: float, lowest: float) -> list[float]:
    end = max(lowest * ABOVE_LOWEST, min(highest / WIDEST_CURVE, given.target_beta))
    if highest == 0 or given.curve_points == 0:
        return []
    between = np.geomspace(highest, end, given.curve_points)[1:].tolist() if end < highest else []
    return [highest * (1 + ROUNDING), *(float(f"{target:.3g}") for target in between)]


def _cost_point(planner: Planner, target: float) -> out.CostPoint | None:
    rings, plan = planner.rings, planner.best_known(c_value_of(target))
    if plan is None:
        return None
    raised = [name for name, step in zip(rings.names, plan, strict=True) if step > 0]
    return out.CostPoint(target_beta=target, taw_beta=_beta(planner, plan), cost=rings.total(plan), raised=raised)


def _rings(given: CheapestProtectionInput, rings: Rings, plan: np.ndarray) -> list[out.RingResult]:
    return [
        out.RingResult(
            name=name,
            areas=[given.areas[i].code for i in np.flatnonzero(rings.member[:, k])],
            heightening=plan[k] / rings.alpha[k],
            lir_heightening=rings.least[k] / rings.alpha[k],
            factor=math.exp(plan[k]),
            cost=rings.costs(plan)[k],
        )
        for k, name in enumerate(rings.names)
    ]


def _binding(ring: int | None, rings: Rings, plan: np.ndarray, lir_over_limit: float) -> out.Binding:
    if ring is None:
        return "fixed"
    if plan[ring] == 0:
        return "none"
    if plan[ring] > rings.least[ring]:
        return "group_risk"
    return "lir" if lir_over_limit > 1 - ROUNDING else "same_ring"


def _areas(
    given: CheapestProtectionInput, rings: Rings, plan: np.ndarray, probability: np.ndarray, lir: np.ndarray
) -> list[out.AreaResult]:
    results = []
    for i, (area, factor) in enumerate(zip(given.areas, rings.factors(plan).tolist(), strict=True)):
        ring = int(rings.member[i].argmax()) if area.cost else None
        new_lir = float(lir[i]) / factor
        known = not math.isnan(new_lir)
        results.append(
            out.AreaResult(
                code=area.code,
                name=area.name,
                ring=None if ring is None else rings.names[ring],
                present_probability=probability[i],
                flood_probability=probability[i] / factor,
                factor=factor,
                max_lir=new_lir if known else None,
                meets_lir_limit=new_lir <= given.lir_limit * (1 + 2 * ROUNDING) if known else None,
                binding=_binding(ring, rings, plan, new_lir / given.lir_limit),
            )
        )
    return results


def _meets_everywhere(areas: list[out.AreaResult], context: Context) -> bool | None:
    above = [area for area in areas if area.meets_lir_limit is False]
    if codes := ", ".join(area.code for area in above if area.ring is None):
        context.warn(f"These areas stay above the LIR limit, since they have no cost: {codes}.")
    if codes := ", ".join(area.code for area in above if area.ring is not None):
        context.warn(f"These areas stay above the LIR limit at their largest heightening: {codes}.")
    return False if above else all(area.meets_lir_limit for area in areas) or None
