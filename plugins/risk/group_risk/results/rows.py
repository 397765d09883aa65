"""The rows of the output for the whole system, for each subsystem and for each area."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypedDict

import numpy as np

from plugins.risk.group_risk import outputs as out
from plugins.risk.group_risk.fn import curve
from plugins.risk.group_risk.fn.model import Subsystem, Totals
from plugins.risk.group_risk.inputs import GroupRiskInput
from plugins.risk.group_risk.methods.exact import exclusive_totals


class Indicators(TypedDict):
    pll: float
    c_value: float
    taw_beta: float
    governing_n: float | None


@dataclass(frozen=True)
class SubsystemCurve:
    """A subsystem's P(N ≥ n) at the thresholds and at the points of the chart, and a row of each for its areas."""

    subsystem: Subsystem
    totals: Totals
    at_thresholds: np.ndarray
    at_points: np.ndarray
    contributions_at_thresholds: np.ndarray
    contributions_at_points: np.ndarray


class SystemCurve:
    """The FN curve of all subsystems together, at the `thresholds` that are asked for and the `points` of a chart."""

    def __init__(self, system: list[Subsystem], parts: list[Totals], thresholds: np.ndarray) -> None:
        self.parts = parts
        self.thresholds = thresholds
        self.points = curve.curve_points(parts)
        self.subsystems = [self._of_subsystem(subsystem, part) for subsystem, part in zip(system, parts, strict=True)]
        # Not cut off at 1, so that the shares add up.
        self.at_thresholds = np.sum([each.at_thresholds for each in self.subsystems], axis=0)
        self.at_points = np.minimum(np.sum([each.at_points for each in self.subsystems], axis=0), 1)
        self.tangent = curve.tangent(parts, (self.points, self.at_points))

    def shares(self, at_thresholds: np.ndarray) -> list[float | None]:
        """Return values at the thresholds as shares of this curve. Where the curve is 0 there is no share."""
        shares: list[float | None] = []
        for part, whole in zip(at_thresholds.tolist(), self.at_thresholds.tolist(), strict=True):
            if whole > 0:
                shares.append(part / whole)
            else:
                shares.append(None)
        return shares

    def _of_subsystem(self, subsystem: Subsystem, totals: Totals) -> SubsystemCurve:
        # The subsystem's own curve is the first row, so that one pass serves it and its areas.
        mass = totals.mass[None]
        if totals.contributions is not None:
            mass = np.vstack([totals.mass, totals.contributions])
        exceedance = totals.spread.exceedance(totals.values, mass, np.concatenate([self.thresholds, self.points]))
        if not subsystem.relief:
            # Only relief makes a contribution negative; anything else is rounding.
            exceedance = np.maximum(exceedance, 0)
        at_thresholds = exceedance[:, : len(self.thresholds)]
        at_points = exceedance[:, len(self.thresholds) :]
        return SubsystemCurve(subsystem, totals, at_thresholds[0], at_points[0], at_thresholds[1:], at_points[1:])


def indicators(parts: Sequence[Totals], tangent: curve.Tangent) -> Indicators:
    """Return the potential loss of life of these subsystems together, and what follows from their tangent."""
    return Indicators(
        pll=sum(part.area_pll.sum() for part in parts),
        c_value=tangent.c_value,
        taw_beta=curve.taw_beta(tangent.c_value),
        governing_n=tangent.n,
    )


def indicator_errors(whole: SystemCurve) -> tuple[float | None, float | None]:
    """Return the standard errors of the potential loss of life and of the C-value, if anything was sampled."""
    governing_n = whole.tangent.n
    if governing_n is None:
        return None, None
    [error_at_tangent] = _standard_errors(whole.parts, np.array([governing_n]))
    if error_at_tangent is None:
        return None, None
    pll_error = math.sqrt(sum(part.pll_variance for part in whole.parts))
    return pll_error, governing_n**2 * error_at_tangent


def curve_rows(n: np.ndarray, probability: np.ndarray) -> list[out.CurvePoint]:
    return [out.CurvePoint(n=x, probability=y) for x, y in zip(n.tolist(), probability.tolist(), strict=True)]


def exceedance_rows(whole: SystemCurve) -> list[out.Exceedance]:
    """Return P(N ≥ n) of the whole system at each threshold."""
    errors = _standard_errors(whole.parts, whole.thresholds)
    return [
        out.Exceedance(n=n, probability=min(probability, 1.0), standard_error=error)
        for n, probability, error in zip(whole.thresholds.tolist(), whole.at_thresholds.tolist(), errors, strict=True)
    ]


def orientation_line(policy_factor: float, c_value: float) -> out.OrientationLine:
    """Return the line of a policy factor, and whether a curve with this C-value stays below it."""
    limit = curve.c_value_of(policy_factor)
    return out.OrientationLine(policy_factor=policy_factor, c_value=limit, met=bool(c_value <= limit))


def subsystem_row(given: GroupRiskInput, own: SubsystemCurve, whole: SystemCurve) -> out.SubsystemResult:
    """Return one subsystem's curve, its indicators and its share of the whole."""
    totals = own.totals
    at_points = np.minimum(own.at_points, 1)
    # The points of the whole curve serve the search for the C-value, unless this subsystem's totals start before them.
    known = None
    if len(totals.values) and totals.values[0] >= whole.points[0]:
        known = (whole.points, at_points)
    method: out.Method = "exact"
    if totals.samples:
        method = "sampling"
    errors = _standard_errors([totals], whole.thresholds)
    columns = (whole.thresholds.tolist(), own.at_thresholds.tolist(), errors, whole.shares(own.at_thresholds))
    return out.SubsystemResult(
        **indicators([totals], curve.tangent([totals], known)),
        name=own.subsystem.name,
        method=method,
        samples=totals.samples,
        spread=own.subsystem.spread.kind,
        exceedance=[
            out.SubsystemExceedance(n=n, probability=min(probability, 1.0), standard_error=error, share=share)
            for n, probability, error, share in zip(*columns, strict=True)
        ],
        curve=at_points.tolist(),
        correlation_matrix=_derived_matrix(given, own.subsystem),
    )


def area_rows(given: GroupRiskInput, whole: SystemCurve) -> list[out.AreaResult]:
    """Return each area's own figures and its contribution to the curve, in the order of the input."""
    by_position = {}
    for own in whole.subsystems:
        subsystem = own.subsystem
        for area, position in enumerate(subsystem.positions):
            contributions = []
            contribution_curve = []
            if given.contributions:
                contributions = _contribution_rows(own.contributions_at_thresholds[area], whole)
                contribution_curve = own.contributions_at_points[area].tolist()
            by_position[position] = out.AreaResult(
                code=given.areas[position].code,
                name=given.areas[position].name,
                subsystem=subsystem.name,
                flood_probability=subsystem.probability[area],
                probability_after_relief=own.totals.area_probability[area],
                fatalities=subsystem.fatalities[area],
                pll=own.totals.area_pll[area],
                c_value=_own_c_value(subsystem, area),
                contributions=contributions,
                contribution_curve=contribution_curve,
            )
    return [by_position[position] for position in range(len(given.areas))]


def without_cumulation(system: list[Subsystem], thresholds: np.ndarray) -> out.WithoutCumulation:
    """Return the curve and its indicators if no two areas ever flooded together."""
    parts = [exclusive_totals(subsystem) for subsystem in system]
    exceedance = curve_rows(thresholds, curve.exceedance(parts, thresholds))
    return out.WithoutCumulation(**indicators(parts, curve.tangent(parts)), exceedance=exceedance)


def _standard_errors(parts: Sequence[Totals], n: np.ndarray) -> Sequence[float | None]:
    """Return the standard error of P(N ≥ n) at each n, which is None if nothing was sampled."""
    variances = [part.variance(n) for part in parts if part.samples]
    if not variances:
        return [None] * len(n)
    return np.sqrt(np.sum(variances, axis=0)).tolist()


def _derived_matrix(given: GroupRiskInput, subsystem: Subsystem) -> list[list[float]] | None:
    """Return the correlation matrix if it came from influence coefficients, since the input does not show it then."""
    stated = given.subsystems.get(subsystem.name)
    if subsystem.dependence and stated and stated.variables and given.cumulation == "correlated":
        return subsystem.dependence.matrix.tolist()
    return None


def _contribution_rows(at_thresholds: np.ndarray, whole: SystemCurve) -> list[out.Contribution]:
    columns = zip(whole.thresholds.tolist(), at_thresholds.tolist(), whole.shares(at_thresholds), strict=True)
    return [out.Contribution(n=n, contribution=contribution, share=share) for n, contribution, share in columns]


def _own_c_value(subsystem: Subsystem, area: int) -> float:
    """Return the C-value that an area of a subsystem has on its own."""
    if not subsystem.outcomes:
        return curve.single_c_value(subsystem.probability[area], subsystem.fatalities[area], subsystem.spread)
    only = slice(area, area + 1)
    alone = replace(
        subsystem,
        probability=subsystem.probability[only],
        fatalities=subsystem.fatalities[only],
        outcomes=subsystem.outcomes[only],
    )
    return curve.tangent([exclusive_totals(alone)]).c_value
