"""The fragility curve of one sub-mechanism, by FORM at levels that suit it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from plugins.reliability import Array, Curve, Indices, Reliability, Values, Variables, analyse, form
from plugins.reliability.curvature import second_order_beta
from plugins.reliability.form import linearise
from plugins.sdk import Context, text

# The β's aimed at, by rising level: closest where annual probabilities come from.
AIMED_BETAS = np.concatenate([np.arange(11, 6, -0.5), np.arange(6, -1, -0.25), np.arange(-1, -5.5, -0.5)])
FAR_TAIL = 6.0
"""Beyond this β, a level at which FORM does not converge is left out of the curve."""
SMALLEST_SPREAD = 1e-4
"""In m. A critical level that is surer than this gives a step."""
STEP_WIDTH = 1e-7
"""In m per unit of β, to keep a step just short of vertical."""
FARTHEST_LEVEL = 1e6
"""In m from NAP. A critical level beyond this comes from a response factor of next to nothing, and is left out."""
FORM_TOLERANCE = 0.01

_NOT_CONVERGED = text(
    "FORM did not converge for {member} at some levels far in the tail, up to {level:.2f} m NAP. "
    "Its curve is drawn through the other levels there.",
    "FORM convergeerde voor {member} niet bij enkele waterstanden ver in de staart, tot {level:.2f} m NAP. "
    "De curve is daar door de overige waterstanden getrokken.",
)
_CASE = text("for {member} at {level:.2f} m NAP", "voor {member} bij {level:.2f} m NAP")


@dataclass(frozen=True)
class CriticalLevel:
    """The water level in m NAP at which a sub-mechanism fails; with its derivatives, where those are known."""

    name: str
    value: Callable[[Values], Array]
    with_derivatives: Callable[[Values], tuple[Array, Values]] | None = None


@dataclass(frozen=True)
class MemberCurve:
    """The fragility curve of a sub-mechanism, with the influences that its place in a system needs."""

    curve: Curve
    alpha: Array
    """A row for each uncertain quantity, and a column for each level of the curve."""
    aimed_levels: Array
    """In m NAP, one for each of `AIMED_BETAS`."""

    def at(self, levels: Array) -> Reliability:
        """Return β and α at these levels in m NAP, by interpolation."""
        rows = [np.interp(levels, self.curve.levels, row) for row in self.alpha]
        alpha = np.array(rows).reshape(-1, len(levels))
        norm = np.maximum(np.linalg.norm(alpha, axis=0), 1e-300)
        return Reliability.of(self.curve.beta_at(levels), alpha / norm)


def member_curve(variables: Variables, critical: CriticalLevel, context: Context) -> MemberCurve:
    """Return the curve of a sub-mechanism.

    Its levels are picked along the steepest direction at the medians, so that each is within FORM's reach.
    """

    def critical_level(soil: Values, _: Indices) -> Array:
        return critical.value(soil)

    origin = np.zeros((variables.dimension, 1))
    median, gradient = linearise(variables, critical_level, origin, np.arange(1))
    spread = np.linalg.norm(gradient)
    if spread < SMALLEST_SPREAD:
        levels = median - STEP_WIDTH * AIMED_BETAS
        no_influence = np.zeros((variables.dimension, len(levels)))
        return MemberCurve(Curve(levels, AIMED_BETAS), no_influence, levels)

    start = -AIMED_BETAS * gradient / spread
    levels = variables.evaluate(critical_level, start, np.arange(len(AIMED_BETAS)))
    kept = _distinct(levels)
    solved_levels, reliability = _solve(variables, critical, levels[kept], start[:, kept], context)
    # Of two competing design points FORM may find the farther, but a higher level is never safer.
    never_safer = np.minimum.accumulate(reliability.beta)
    return MemberCurve(Curve(solved_levels, never_safer), reliability.alpha, levels)


def stronger_of(first: MemberCurve, second: MemberCurve) -> MemberCurve:
    """Return the curve that has the higher β of the two at each level."""
    levels = np.union1d(first.curve.levels, second.curve.levels)
    one = first.at(levels)
    other = second.at(levels)
    alpha = np.where(one.beta >= other.beta, one.alpha, other.alpha)
    curve = Curve(levels, np.maximum(one.beta, other.beta))
    return MemberCurve(curve, alpha, np.maximum(first.aimed_levels, second.aimed_levels))


def _solve(
    variables: Variables, critical: CriticalLevel, levels: Array, start: Array, context: Context
) -> tuple[Array, Reliability]:
    """Return the levels that FORM solved, and the reliability there, corrected for the limit state's curvature.

    `start` has a point in standard normal space for each level.
    """

    def z(soil: Values, case: Indices) -> Array:
        return critical.value(soil) - levels[case]

    def z_with_derivatives(soil: Values, case: Indices) -> tuple[Array, Values]:
        assert critical.with_derivatives
        value, derivatives = critical.with_derivatives(soil)
        return value - levels[case], derivatives

    method = partial(form, start=start, tolerance=FORM_TOLERANCE)
    if critical.with_derivatives:
        method = partial(method, with_derivatives=z_with_derivatives)
    reliability = method(variables, z, len(levels))

    in_far_tail = np.linalg.norm(start, axis=0) > FAR_TAIL + 0.1
    dropped = ~reliability.converged & in_far_tail
    if dropped.any():
        context.warn(_NOT_CONVERGED, member=critical.name, level=levels[dropped].max())
        return _solve(variables, critical, levels[~dropped], start[:, ~dropped], context)
    if not reliability.converged.all():
        cases = [_CASE.format(member=critical.name, level=level) for level in levels]
        reliability = analyse(variables, z, cases, context, method=method)
    return levels, Reliability.of(second_order_beta(variables, z, reliability), reliability.alpha)


def _distinct(levels: Array) -> NDArray[np.bool_]:
    """Mark the levels from the median outwards, until they stop moving, as they do against a bound."""
    median = int(np.argmin(np.abs(AIMED_BETAS)))
    moves = (np.diff(levels) > SMALLEST_SPREAD / 10) & (np.abs(levels[1:]) < FARTHEST_LEVEL)
    downwards = np.logical_and.accumulate(moves[:median][::-1])
    upwards = np.logical_and.accumulate(moves[median:])
    return np.concatenate([downwards[::-1], [True], upwards])
