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
from plugins.sdk import Context, Message, NoAnswer

ROUNDS_FOR_TARGET = 4
# The cost has no bound near the lowest beta, so the curve stops a little above it.
ABOVE_LOWEST = 1.03
WIDEST_CURVE = 10.0
ON_TARGET = 0.99


def compute(given: CheapestProtectionInput, context: Context) -> out.CheapestProtectionOutput:
    """Return the cheapest plan that meets the LIR limit and the target, with the cost of other targets."""
    system = build(given, context)
    probability = np.zeros(len(given.areas))
    for subsystem in system:
        probability[subsystem.positions] = subsystem.probability
    lir = present_lir(given.areas, probability, context)
    rings = rings_of(given.areas, lir, given.lir_limit, context)
    solver = Solver(context, given.samples)
    planner = Planner(rings, Risk(system, rings, solver))
    plan, targets = _search(given, planner, solver)
    touch = planner.check(plan)
    parts = planner.risk.true(plan)
    areas = _areas(given, rings, plan, probability, lir)
    if (plan > rings.least).any() and taw_beta(touch.c_value) < ON_TARGET * given.target_beta:
        context.warn(
            Message(
                "The search did not settle on the target: this plan meets it, but a cheaper one may too.",
                "Het zoeken kwam niet op het doel uit: dit plan voldoet eraan, maar een goedkoper plan misschien ook.",
            )
        )
    warn_of_unused_samples(given, parts, context)
    standard_error = _standard_error(parts, touch)
    if standard_error and taw_beta(touch.c_value) + 2 * standard_error > given.target_beta:
        context.warn(
            Message(
                "The plan meets the target only within the sampling error of its TAW beta, which is {error:.2g}.",
                "Het plan haalt het doel alleen binnen de steekproeffout van zijn TAW-bèta, en die is {error:.2g}.",
                error=standard_error,
            )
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
    """Return the sampling error of the TAW beta, or None if every subsystem was solved exactly."""
    if not touch.n or not any(part.samples for part in parts):
        return None
    of_c_value = touch.n**2 * math.sqrt(sum(part.variance(np.array([touch.n]))[0] for part in parts))
    # The TAW beta goes with √C, so its relative error is half that of C.
    return taw_beta(touch.c_value) * of_c_value / (2 * touch.c_value)


def _present_beta(planner: Planner) -> float:
    # Not through the planner, which would remember a plan that breaks the LIR limit.
    return taw_beta(tangent(planner.risk.true(np.zeros(len(planner.rings.names)))).c_value)


def _search(given: CheapestProtectionInput, planner: Planner, solver: Solver) -> tuple[np.ndarray, list[float]]:
    """Return the plan for the target, and the targets of the cost curve from mild to strict."""
    limit = c_value_of(given.target_beta)
    lowest = _beta(planner, planner.rings.most)
    # Relief is the one way in which a weaker ring can lower the curve.
    if lowest > given.target_beta and given.relief:
        planner.improve(limit, ROUNDS_FOR_TARGET)
    if planner.best_known(limit) is None:
        remedy = Message(
            "raise the target, or give more areas a cost or a larger max_heightening",
            "verhoog het doel, of geef meer gebieden een cost of een grotere max_heightening",
        )
        raise NoAnswer(
            Message(
                "with every ring fully raised the TAW beta is still {lowest:.4g}; {remedy}",
                "met alle dijkringen maximaal verhoogd is de TAW-bèta nog {lowest:.4g}; {remedy}",
                lowest=lowest,
                remedy=remedy,
            ),
            "target_beta",
        )
    targets = sorted({given.target_beta, *_curve_targets(given, _beta(planner, planner.rings.least), lowest)})[::-1]
    for number, target in enumerate(targets):
        solver.at(number / len(targets), Message("TAW beta {target:g}", "TAW-bèta {target:g}", target=target))
        rounds = 1
        if target == given.target_beta:
            rounds = ROUNDS_FOR_TARGET
        planner.improve(c_value_of(target), rounds)
    plan = planner.best_known(limit)
    assert plan is not None
    return plan, targets


def _curve_targets(given: CheapestProtectionInput, highest: float, lowest: float) -> list[float]:
    """Return the TAW betas of the cost curve, from what the LIR limit alone gives to nearly the lowest."""
    end = max(lowest * ABOVE_LOWEST, min(highest / WIDEST_CURVE, given.target_beta))
    if highest == 0 or given.curve_points == 0:
        return []
    between = []
    if end < highest:
        between = np.geomspace(highest, end, given.curve_points)[1:].tolist()
    return [highest * (1 + ROUNDING), *(float(f"{target:.3g}") for target in between)]


def _cost_point(planner: Planner, target: float) -> out.CostPoint | None:
    rings = planner.rings
    plan = planner.best_known(c_value_of(target))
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
    """Return the criterion that decided how far an area's ring is raised."""
    if ring is None:
        return "fixed"
    if plan[ring] == 0:
        return "none"
    if plan[ring] > rings.least[ring]:
        return "group_risk"
    if lir_over_limit > 1 - ROUNDING:
        return "lir"
    return "same_ring"


def _areas(
    given: CheapestProtectionInput, rings: Rings, plan: np.ndarray, probability: np.ndarray, lir: np.ndarray
) -> list[out.AreaResult]:
    results = []
    for i, (area, factor) in enumerate(zip(given.areas, rings.factors(plan).tolist(), strict=True)):
        ring = None
        ring_name = None
        if area.cost:
            ring = int(rings.member[i].argmax())
            ring_name = rings.names[ring]
        new_lir = float(lir[i]) / factor
        known_lir = None
        meets = None
        if not math.isnan(new_lir):
            known_lir = new_lir
            meets = new_lir <= given.lir_limit * (1 + 2 * ROUNDING)
        results.append(
            out.AreaResult(
                code=area.code,
                name=area.name,
                ring=ring_name,
                present_probability=probability[i],
                flood_probability=probability[i] / factor,
                factor=factor,
                max_lir=known_lir,
                meets_lir_limit=meets,
                binding=_binding(ring, rings, plan, new_lir / given.lir_limit),
            )
        )
    return results


def _meets_everywhere(areas: list[out.AreaResult], context: Context) -> bool | None:
    """Tell whether every area meets the LIR limit. None means that none fails, but some have no LIR."""
    above = [area for area in areas if area.meets_lir_limit is False]
    if codes := ", ".join(area.code for area in above if area.ring is None):
        context.warn(
            Message(
                "These areas stay above the LIR limit, since they have no cost: {codes}.",
                "Deze gebieden blijven boven de LIR-grenswaarde, omdat ze geen kosten hebben: {codes}.",
                codes=codes,
            )
        )
    if codes := ", ".join(area.code for area in above if area.ring is not None):
        context.warn(
            Message(
                "These areas stay above the LIR limit at their largest heightening: {codes}.",
                "Deze gebieden blijven bij hun grootste verhoging boven de LIR-grenswaarde: {codes}.",
                codes=codes,
            )
        )
    if above:
        return False
    if all(area.meets_lir_limit for area in areas):
        return True
    return None
