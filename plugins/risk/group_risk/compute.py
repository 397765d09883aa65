"""Solve each subsystem, add their curves, and answer the questions beside the curve."""

import numpy as np

from plugins.risk.group_risk.fn.model import Subsystem
from plugins.risk.group_risk.inputs import GroupRiskInput
from plugins.risk.group_risk.methods.solver import Solver
from plugins.risk.group_risk.outputs import CombinationResult, GroupRiskOutput
from plugins.risk.group_risk.results import caveats, rows
from plugins.risk.group_risk.results.reduction import reduction
from plugins.risk.group_risk.subsystems.build import build
from plugins.risk.group_risk.subsystems.unused import warn_of_unused_samples
from plugins.sdk import Context, text

_WORK_OF_A_REDUCTION = 5  # times that of the curve, for the progress bar
_REDUCING = text("Reduction to a TAW beta of {target:g}", "Reductie tot een TAW-bèta van {target:g}")


def compute(given: GroupRiskInput, context: Context) -> GroupRiskOutput:
    """Return the FN curve of all areas, with what each subsystem and area adds to it."""
    system = build(given, context)
    combinations = _combinations(given, system, context)
    thresholds = np.array(_each_once(given.thresholds), dtype=float)
    solver = Solver(context, given.samples, thresholds)
    share_of_curve = 1 / (1 + _WORK_OF_A_REDUCTION * len(given.target_betas))

    parts = []
    for done, subsystem in enumerate(system):
        solver.at(share_of_curve * done / len(system), subsystem.name)
        parts.append(solver.totals(subsystem, given.contributions))
    whole = rows.SystemCurve(system, parts, thresholds)
    areas = rows.area_rows(given, whole)

    reductions = []
    for done, target in enumerate(_each_once(given.target_betas)):
        solver.at(share_of_curve * (1 + _WORK_OF_A_REDUCTION * done), _REDUCING.format(target=target))
        reductions.append(reduction(target, system, parts, areas, solver))

    c_value = whole.tangent.c_value
    exceedance = rows.exceedance_rows(whole)
    pll_error, c_value_error = rows.indicator_errors(whole)
    lines = [rows.orientation_line(policy_factor, c_value) for policy_factor in _each_once(given.policy_factors)]
    caveats.warn_if_floods_are_frequent(parts, context)
    caveats.warn_if_imprecise(exceedance, context)
    warn_of_unused_samples(given, parts, context)
    caveats.warn_if_barely_met(lines, c_value, c_value_error, context)
    return GroupRiskOutput(
        **rows.indicators(parts, whole.tangent),
        pll_standard_error=pll_error,
        c_value_standard_error=c_value_error,
        exceedance=exceedance,
        orientation_lines=lines,
        subsystems=[rows.subsystem_row(given, own, whole) for own in whole.subsystems],
        areas=areas,
        without_cumulation=rows.without_cumulation(system, thresholds),
        combinations=combinations,
        reductions=reductions,
        curve=rows.curve_rows(whole.points, whole.at_points),
    )


def _each_once(values: list[float]) -> list[float]:
    return list(dict.fromkeys(values))


def _combinations(given: GroupRiskInput, system: list[Subsystem], context: Context) -> list[CombinationResult]:
    if not given.combinations:
        return []
    # Here, since SciPy's optimisers are slow to load and the curve needs none.
    from plugins.risk.group_risk.results.combination import combinations

    return combinations(given, system, context)
