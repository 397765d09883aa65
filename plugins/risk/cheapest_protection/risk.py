"""The national curve under a plan: as `group_risk` computes it, and a quick estimate with slopes for the search."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from plugins.risk.cheapest_protection.rings import Rings
from plugins.risk.group_risk.fn.model import Groups, Subsystem, TooLarge, Totals
from plugins.risk.group_risk.fn.spread import Spread
from plugins.risk.group_risk.methods.exact import Convolution, exclusive_totals
from plugins.risk.group_risk.methods.solver import Solver
from plugins.risk.group_risk.subsystems.correlation import one_group

COARSENESS = 25.0
HIGHEST_CORRELATION = 0.995  # at 1 the curve has kinks, and no slopes
MOST_AREAS_WITHOUT_SPREAD = 10
PROBE_SAMPLES = 20_000
PROBE_REACH = 0.5  # in ln p: nearer than this to the last probes, they still hold
TINY = 1e-30


def _smooth(subsystem: Subsystem) -> Subsystem:
    """Return the nearest subsystem that the exact method solves quickly."""
    dependence = subsystem.dependence
    count = len(subsystem.probability)
    spread = subsystem.spread
    if dependence is None:
        return subsystem
    if isinstance(dependence, Groups) and dependence.member_of.max() < 8:
        within = min(dependence.within, HIGHEST_CORRELATION)
        dependence = Groups(within, min(dependence.between, within), dependence.member_of)
    else:
        # The mean correlation off the diagonal.
        mean = (dependence.matrix.sum() - count) / (count * (count - 1))
        dependence = one_group(float(np.clip(mean, 0, HIGHEST_CORRELATION)), count)
    if subsystem.outcomes:
        spread = Spread("gamma", 2)
    elif spread.is_step and count > MOST_AREAS_WITHOUT_SPREAD:
        spread = Spread("gamma", 10)
    return replace(subsystem, dependence=dependence, spread=spread, relief=None, outcomes=None)


class Part:
    """One subsystem. Its estimate is the smooth model's curve, times a correction that is fitted at an anchor plan."""

    def __init__(self, subsystem: Subsystem, rings: Rings, solver: Solver) -> None:
        self.subsystem = subsystem
        self.solver = solver
        self.smooth = _smooth(subsystem)
        member = rings.member[subsystem.positions]
        self.rings = np.flatnonzero(member.any(axis=0))
        self.member = member[:, self.rings]
        self.least = rings.least[self.rings]
        self.most = rings.most[self.rings]
        remembered = lru_cache(len(self.rings) + 20)
        self._true = remembered(partial(self._solve, solver))
        self._probe = remembered(partial(self._solve, replace(solver, samples=PROBE_SAMPLES)))
        self._rough = remembered(self._solve_smooth)
        self.probed = self.least
        self.is_sampled = bool(self.true(rings.least).samples)
        self.n = self.offset = self.anchor = self.effects = np.zeros(0)

    def true(self, plan: np.ndarray) -> Totals:
        return self._true(tuple(plan[self.rings]))

    def _solve(self, solver: Solver, steps: tuple[float, ...]) -> Totals:
        return solver.totals(self.subsystem.reduced(np.exp(self.member @ steps)))

    def _solve_smooth(self, steps: tuple[float, ...], slopes: bool) -> Totals:
        reduced = self.smooth.reduced(np.exp(self.member @ steps))
        if not isinstance(reduced.dependence, Groups) or not (reduced.probability * reduced.fatalities).any():
            # The curve is then linear in each probability, so a contribution is also the slope to ln p.
            return exclusive_totals(reduced, slopes)
        try:
            return Convolution(reduced, reduced.dependence, self.solver.tick, COARSENESS).totals(slopes, slopes)
        except TooLarge:
            groups = one_group(reduced.dependence.within, len(reduced.probability))
            return Convolution(reduced, groups, self.solver.tick, COARSENESS).totals(slopes, slopes)

    def _log_ratio(self, totals: Totals, steps: np.ndarray) -> np.ndarray:
        """Return ln(full curve / smooth curve) at the watched numbers of fatalities."""
        rough = self._rough(tuple(steps), False)
        return np.log((totals.exceedance(self.n) + TINY) / (rough.exceedance(self.n) + TINY))

    def _left(self, steps: np.ndarray) -> np.ndarray:
        """Return the share of each flood probability that is left. It is at most 1, which bounds the correction."""
        return np.exp(self.least - steps)

    def anchor_at(self, plan: np.ndarray, n: np.ndarray, probe: bool) -> None:
        """Make the estimate true at `plan`. With `probe`, also learn how each ring changes what it misses."""
        self.n = n
        self.anchor = plan[self.rings]
        self.offset = self._log_ratio(self.true(plan), self.anchor)
        self.effects = np.zeros((len(self.rings), len(n)))
        if not self.is_sampled:
            return
        if probe and abs(self.anchor - self.probed).max() > PROBE_REACH:
            self.probed = self.anchor
        for k in np.flatnonzero(self.most > self.least).tolist():
            self.effects[k] = self._effect(k)

    def _effect(self, k: int) -> np.ndarray:
        """Return how ring k changes the correction.

        Probes draw the same random numbers, so their differences are far more precise than they are.
        """
        steps = self.probed.copy()
        # The probe must differ clearly: a raised ring goes back, and another is raised by a factor of e².
        if steps[k] > self.least[k] + 0.7:
            steps[k] = self.least[k]
        else:
            steps[k] += 2
        before = self._probe(tuple(self.probed))
        after = self._probe(tuple(steps))
        change = self._log_ratio(after, steps) - self._log_ratio(before, self.probed)
        drawn = (before.exceedance(self.n) > 0) & (after.exceedance(self.n) > 0)
        return np.clip(drawn * change / (self._left(steps) - self._left(self.probed))[k], -3, 3)

    def _correction(self, steps: np.ndarray) -> np.ndarray:
        return np.exp(self.offset + (self._left(steps) - self._left(self.anchor)) @ self.effects)

    def estimate(self, plan: np.ndarray) -> np.ndarray:
        steps = plan[self.rings]
        return (self._rough(tuple(steps), False).exceedance(self.n) + TINY) * self._correction(steps)

    def slopes(self, plan: np.ndarray) -> np.ndarray:
        """Return the derivatives of the estimate, with a row for the step of each of its rings."""
        steps = plan[self.rings]
        rough = self._rough(tuple(steps), True)
        assert rough.contributions is not None
        found = rough.spread.exceedance(
            rough.values, np.vstack([rough.mass, self.member.T @ rough.contributions]), self.n
        )
        return -(found[1:] + found[0] * self._left(steps)[:, None] * self.effects) * self._correction(steps)


class Risk:
    """The national curve under a plan. The estimates are of n²·P(N ≥ n), at the n of the last anchor."""

    def __init__(self, system: list[Subsystem], rings: Rings, solver: Solver) -> None:
        self.parts = [Part(subsystem, rings, solver) for subsystem in system]
        self.adjustable = [part for part in self.parts if len(part.rings)]
        self.tick = solver.tick
        self.n = self.unchanging = np.zeros(0)

    def true(self, plan: np.ndarray) -> list[Totals]:
        self.tick()
        return [part.true(plan) for part in self.parts]

    def anchor_at(self, plan: np.ndarray, n: np.ndarray, probe: bool) -> None:
        fixed = (part.true(plan).exceedance(n) for part in self.parts if not len(part.rings))
        self.n = n
        self.unchanging = sum(fixed, np.zeros(len(n)))
        for part in self.adjustable:
            part.anchor_at(plan, n, probe)

    def estimate(self, plan: np.ndarray) -> np.ndarray:
        self.tick()
        return self.n**2 * sum((part.estimate(plan) for part in self.adjustable), self.unchanging)

    def slopes(self, plan: np.ndarray) -> np.ndarray:
        slopes = np.zeros((len(plan), len(self.n)))
        for part in self.adjustable:
            slopes[part.rings] += part.slopes(plan)
        return self.n**2 * slopes
