"""Solve each subsystem, and report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from plugins.risk.group_risk import outputs as out
from plugins.risk.group_risk.fn import curve
from plugins.risk.group_risk.fn.model import Subsystem, Totals
from plugins.risk.group_risk.inputs import GroupRiskInput
from plugins.risk.group_risk.methods.exact import exclusive_totals
from plugins.risk.group_risk.methods.solver import Solver
from plugins.risk.group_risk.results.reduction import reduction
from plugins.risk.group_risk.subsystems.build import build
from plugins.risk.group_risk.subsystems.unused import warn_of_unused_samples
from plugins.sdk import Context

LARGE_ERROR = 0.05
# Above this, the chance of floods in two subsystems in one year is no longer small.
FREQUENT = 0.1


@dataclass(frozen=True)
class _Evaluated:
    """A subsystem at the thresholds and along the curve. Row 0 is its own curve; then come its areas' contributions."""

    subsystem: Subsystem
    totals: Totals
    at_thresholds: np.ndarray
    along: np.ndarray


def compute(given: GroupRiskInput, context: Context) -> out.GroupRiskOutput:
    system = build(given, context)
    combinations = _combinations(given, system, context)
    thresholds = np.array(list(dict.fromkeys(given.thresholds)), dtype=float)
    solver = Solver(context, given.samples, thresholds)
    share = 1 / (1 + 5 * len(given.target_betas))
    parts = []
    for number, subsystem in enumerate(system):
        solver.at(share * number / len(system), subsystem.name)
        parts.append(solver.totals(subsystem, given.contributions))
    points = curve.curve_points(parts)
    evaluated = [_evaluate(*pair, thresholds, points) for pair in zip(system, parts, strict=True)]
    total = np.sum([each.at_thresholds[0] for each in evaluated], axis=0)
    along = np.minimum(np.sum([each.along[0] for each in evaluated], axis=0), 1)
    touch = curve.tangent(parts, (points, along))
    areas = _areas(given, evaluated, thresholds, total)
    reductions = []
    for number, target in enumerate(dict.fromkeys(given.target_betas)):
        solver.at(share * (1 + 5 * number), f"Reduction to a TAW beta of {target:g}")
        reductions.append(reduction(target, system, parts, areas, solver))
    exceedance = [out.Exceedance(**row) for row in _rows(parts, thresholds, total)]
    _warn(parts, exceedance, context)
    warn_of_unused_samples(given, parts, context)
    errors = _errors(parts, touch)
    lines = [_line(factor, touch.c_value) for factor in dict.fromkeys(given.policy_factors)]
    _warn_if_too_close(lines, touch.c_value, errors["c_value_standard_error"], context)
    return out.GroupRiskOutput(
        **_indicators(parts, touch),
        **errors,
        exceedance=exceedance,
        orientation_lines=lines,
        subsystems=[_subsystem(given, each, thresholds, total, points) for each in evaluated],
        areas=areas,
        without_cumulation=_without_cumulation(system, thresholds),
        combinations=combinations,
        reductions=reductions,
        curve=_points(points, along),
    )


def _combinations(given: GroupRiskInput, system: list[Subsystem], context: Context) -> list[out.CombinationResult]:
    if not given.combinations:
        return []
    # Here, since SciPy's optimisers are slow to load and the curve needs none.
    from plugins.risk.group_risk.results.combination import combinations

    return combinations(given, system, context)


def _evaluate(subsystem: Subsystem, totals: Totals, thresholds: np.ndarray, points: np.ndarray) -> _Evaluated:
    mass = totals.mass[None] if totals.contributions is None else np.vstack([totals.mass, totals.contributions])
    found = totals.spread.exceedance(totals.values, mass, np.concatenate([thresholds, points]))
    if not subsystem.relief:
        # Only relief makes a contribution negative; anything else is rounding.
        found = np.maximum(found, 0)
    return _Evaluated(subsystem, totals, found[:, : len(thresholds)], found[:, len(thresholds) :])


def _points(n: np.ndarray, probability: np.ndarray) -> list[out.CurvePoint]:
    return [out.CurvePoint(n=x, probability=y) for x, y in zip(n.tolist(), probability.tolist(), strict=True)]


def _line(policy_factor: float, c_value: float) -> out.OrientationLine:
    limit = curve.c_value_of(policy_factor)
    return out.OrientationLine(policy_factor=policy_factor, c_value=limit, met=bool(c_value <= limit))


def _warn_if_too_close(lines: list[out.OrientationLine], c_value: float, error: float | None, context: Context) -> None:
    """Warn where a sampled curve meets a line by less than two standard errors, so that another seed may not."""
    for line in lines:
        if error and line.met and c_value + 2 * error > line.c_value:
            context.warn(
                f"The curve meets the line of policy factor {line.policy_factor:g} only within its sampling error; "
                "raise samples."
            )


def _indicators(parts: Sequence[Totals], touch: curve.Tangent) -> dict[str, Any]:
    pll = sum(part.area_pll.sum() for part in parts)
    return {"pll": pll, "c_value": touch.c_value, "taw_beta": curve.taw_beta(touch.c_value), "governing_n": touch.n}


def _standard_errors(parts: Sequence[Totals], n: np.ndarray) -> list[Any]:
    sampled = [part.variance(n) for part in parts if part.samples]
    return np.sqrt(np.sum(sampled, axis=0)).tolist() if sampled else [None] * len(n)


def _errors(parts: Sequence[Totals], touch: curve.Tangent) -> dict[str, Any]:
    if touch.n is None or not any(part.samples for part in parts):
        return {"pll_standard_error": None, "c_value_standard_error": None}
    return {
        "pll_standard_error": math.sqrt(sum(part.pll_variance for part in parts)),
        "c_value_standard_error": touch.n**2 * _standard_errors(parts, np.array([touch.n]))[0],
    }


def _rows(parts: Sequence[Totals], n: np.ndarray, probability: np.ndarray) -> list[dict[str, Any]]:
    columns = zip(n.tolist(), probability.tolist(), _standard_errors(parts, n), strict=True)
    return [{"n": x, "probability": min(y, 1.0), "standard_error": error} for x, y, error in columns]


def _shares(part: np.ndarray, whole: np.ndarray) -> list[float | None]:
    return [a / b if b > 0 else None for a, b in zip(part.tolist(), whole.tolist(), strict=True)]


def _subsystem(
    given: GroupRiskInput, each: _Evaluated, thresholds: np.ndarray, total: np.ndarray, points: np.ndarray
) -> out.SubsystemResult:
    parts, along, dependence = [each.totals], np.minimum(each.along[0], 1), each.subsystem.dependence
    rows = zip(_rows(parts, thresholds, each.at_thresholds[0]), _shares(each.at_thresholds[0], total), strict=True)
    stated = given.subsystems.get(each.subsystem.name)
    derived = dependence and stated and stated.variables and given.cumulation == "correlated"
    covered = len(each.totals.values) and each.totals.values[0] >= points[0]
    return out.SubsystemResult(
        **_indicators(parts, curve.tangent(parts, (points, along) if covered else None)),
        name=each.subsystem.name,
        method="sampling" if each.totals.samples else "exact",
        samples=each.totals.samples,
        spread=each.subsystem.spread.kind,
        exceedance=[out.SubsystemExceedance(**row, share=share) for row, share in rows],
        curve=along.tolist(),
        correlation_matrix=dependence.matrix.tolist() if dependence and derived else None,
    )


def _own_c_value(subsystem: Subsystem, k: int) -> float:
    if not subsystem.outcomes:
        return curve.single_c_value(subsystem.probability[k], subsystem.fatalities[k], subsystem.spread)
    one = slice(k, k + 1)
    alone = replace(
        subsystem,
        probability=subsystem.probability[one],
        fatalities=subsystem.fatalities[one],
        outcomes=subsystem.outcomes[one],
    )
    return curve.tangent([exclusive_totals(alone)]).c_value


def _areas(
    given: GroupRiskInput, evaluated: list[_Evaluated], thresholds: np.ndarray, total: np.ndarray
) -> list[out.AreaResult]:
    results = {}
    for each in evaluated:
        for k, position in enumerate(each.subsystem.positions):
            contributions = []
            if given.contributions:
                own = each.at_thresholds[k + 1]
                columns = zip(thresholds.tolist(), own.tolist(), _shares(own, total), strict=True)
                contributions = [out.Contribution(n=n, contribution=c, share=share) for n, c, share in columns]
            results[position] = out.AreaResult(
                code=given.areas[position].code,
                name=given.areas[position].name,
                subsystem=each.subsystem.name,
                flood_probability=each.subsystem.probability[k],
                probability_after_relief=each.totals.area_probability[k],
                fatalities=each.subsystem.fatalities[k],
                pll=each.totals.area_pll[k],
                c_value=_own_c_value(each.subsystem, k),
                contributions=contributions,
                contribution_curve=each.along[k + 1].tolist() if given.contributions else [],
            )
    return [results[position] for position in range(len(given.areas))]


def _without_cumulation(system: list[Subsystem], thresholds: np.ndarray) -> out.WithoutCumulation:
    parts = [exclusive_totals(subsystem) for subsystem in system]
    exceedance = _points(thresholds, curve.exceedance(parts, thresholds))
    return out.WithoutCumulation(**_indicators(parts, curve.tangent(parts)), exceedance=exceedance)


def _warn(parts: list[Totals], exceedance: list[out.Exceedance], context: Context) -> None:
    frequencies = [float(part.mass.sum()) for part in parts]
    if (sum(frequencies) > FREQUENT and np.count_nonzero(frequencies) > 1) or sum(frequencies) > 1.01:
        context.warn(
            f"Deadly floods come {sum(frequencies):.2g} times a year. Added curves count floods, not years "
            "with a flood, so they overstate P(N ≥ n) at small n; they are cut off at 1."
        )
    for row in exceedance:
        if row.standard_error and row.standard_error > LARGE_ERROR * row.probability:
            context.warn(
                f"P(N ≥ {row.n:g}) has a standard error of {row.standard_error / row.probability:.0%}; raise samples."
            )
        if row.probability == 0 and row.standard_error is not None:
            context.warn(f"No sampled flood reached {row.n:g} fatalities: that is impossible, or too rare to be drawn.")
