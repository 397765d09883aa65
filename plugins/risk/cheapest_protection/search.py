"""The cheapest plan whose estimated C-value stays under a limit.

Fixed costs and shared floods make this a choice of which rings to raise. For one choice, the heights follow from
sequential quadratic programming. The choice is improved by changing one or two rings at a time, until none helps.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize

from plugins.risk.cheapest_protection.rings import Rings
from plugins.risk.cheapest_protection.risk import Risk

ALL_CHOICES_UP_TO = 5  # rings
LADDER = np.array([0.5, 1.0, 1.8, 3.0, 5.0])  # steps at which a ring's effect is looked up
MOVES_TRIED = 12
HOPELESS = 0.05  # a move that is expected to add this part of the cost is not tried
WORTHWHILE = 1e-4
SLACK = 3e-4  # in ln C
NO_STEP = 1e-5


class Search:
    def __init__(self, rings: Rings, risk: Risk, limit: float) -> None:
        self.rings = rings
        self.risk = risk
        self.limit = limit

    def excess(self, plan: np.ndarray) -> np.ndarray:
        """Return ln(n²·P(N ≥ n) / limit) at each watched n. A plan meets the limit where none is above 0."""
        return np.log(self.risk.estimate(plan) / self.limit)

    def _cost(self, plan: np.ndarray | None) -> float:
        if plan is None:
            return math.inf
        return self.rings.total(plan)

    def heights(self, start: np.ndarray) -> np.ndarray | None:
        """Return the cheapest plan near `start` that raises no other rings, or None if those cannot meet the limit."""
        rings = self.rings
        free = (start > 0) & (self.rings.most > self.rings.least)
        start = np.clip(start, rings.least, rings.most)
        meets_at_start = self.excess(start).max() <= SLACK
        if not meets_at_start and self.excess(np.where(free, rings.most, start)).max() > SLACK:
            return None
        found = start
        if free.any():
            found = self._descend(start, free)
        if self.excess(found).max() > SLACK and not meets_at_start:
            # From a plan that falls short, the way can stall where one ring's floods hide another's.
            found = self._descend(self._just_enough(start, np.where(free, rings.most, start)), free)
        options = [plan for plan in (found, start) if self.excess(plan).max() <= SLACK]
        return min(options, key=self._cost, default=None)

    def _just_enough(self, short: np.ndarray, enough: np.ndarray) -> np.ndarray:
        """Return the plan between these two that just meets the limit, by bisection."""
        for _ in range(8):
            middle = (short + enough) / 2
            if self.excess(middle).max() > 0:
                short = middle
            else:
                enough = middle
        return enough

    def _descend(self, start: np.ndarray, free: np.ndarray) -> np.ndarray:
        """Return the cheapest steps for the `free` rings that meet the limit, by sequential quadratic programming."""
        rings = self.rings
        risk = self.risk
        # In these units the problem's curvature is about 1, which is what the method assumes at first.
        unit = rings.marginal_cost(start)[free].mean()
        scale = np.clip(np.sqrt(rings.marginal_cost(start)[free] / unit), 0.05, None)

        def plan(scaled: np.ndarray) -> np.ndarray:
            steps = start.copy()
            steps[free] = scaled / scale
            return np.clip(steps, rings.least, rings.most)

        def room_slopes(scaled: np.ndarray) -> np.ndarray:
            return -(risk.slopes(plan(scaled))[free] / risk.estimate(plan(scaled))).T / scale

        found = minimize(
            lambda scaled: rings.cost_if_raised(plan(scaled))[free].sum() / unit,
            start[free] * scale,
            jac=lambda scaled: rings.marginal_cost(plan(scaled))[free] / unit / scale,
            bounds=list(zip(rings.least[free] * scale, rings.most[free] * scale, strict=True)),
            constraints={"type": "ineq", "fun": lambda scaled: -self.excess(plan(scaled)), "jac": room_slopes},
            method="SLSQP",
            options={"ftol": 1e-4, "maxiter": 60},
        )
        steps = plan(np.nan_to_num(found.x))
        return np.where(steps < rings.least + NO_STEP, rings.least, steps)

    def cheapest(self, start: np.ndarray) -> np.ndarray | None:
        """Return the cheapest plan that the moves reach from `start`, or None if none meets the limit."""
        best = min(map(self.heights, self._openings(start)), key=self._cost)
        tried: set[bytes] = set()
        while best is not None:
            goal = (1 - WORTHWHILE) * self._cost(best)
            plans = map(self.heights, itertools.islice(self._untried(self._moves(best), tried), MOVES_TRIED))
            better = next((plan for plan in plans if self._cost(plan) < goal), None)
            if better is None:
                return best
            best = better
        return None

    def _openings(self, start: np.ndarray) -> Iterator[np.ndarray]:
        """Yield the plans from which to start. With few rings, that is every choice of rings."""
        rings = self.rings
        high = self._just_enough(rings.least, np.minimum(rings.least + 8, rings.most))
        yield from (start, high)
        if len(start) <= ALL_CHOICES_UP_TO:
            for chosen in itertools.product([False, True], repeat=len(start)):
                yield np.where(chosen, high + 1, rings.least)

    def _untried(self, moves: Iterator[np.ndarray], tried: set[bytes]) -> Iterator[np.ndarray]:
        for plan in moves:
            if (choice := (plan > self.rings.least).tobytes()) not in tried:
                tried.add(choice)
                yield plan

    def _price(self, plan: np.ndarray) -> float:
        """Return what it costs to lower ln C by one, through the rings that are raised already."""
        rings = self.rings
        heights = self.risk.estimate(plan)
        free = (plan > rings.least) & (plan < rings.most)
        fall = -self.risk.slopes(plan)[free, heights.argmax()].sum() / heights.max()
        if fall > 1e-9:
            return rings.marginal_cost(plan)[free].sum() / fall
        return rings.total(plan)

    def _changes(self, plan: np.ndarray) -> np.ndarray:
        """Return `plan`, and then the plans that differ from it in one ring, which is dropped or added."""
        rings = self.rings
        changed = [plan]
        for ring in np.flatnonzero(rings.most > rings.least):
            least = rings.least[ring]
            if plan[ring] > least:
                steps = np.array([least])
            else:
                steps = np.unique(np.minimum(least + LADDER, rings.most[ring]))
            for step in steps:
                changed.append(np.where(np.arange(len(plan)) == ring, step, plan))
        return np.array(changed)

    def _moves(self, plan: np.ndarray) -> Iterator[np.ndarray]:
        """Yield changes of one or two rings, ranked by their cost once the other rings have made up the difference."""
        changed = self._changes(plan)
        cost = self.rings.total(plan)
        price = self._price(plan)
        heights = np.array([self.risk.estimate(each) for each in changed])
        extra = self.rings.costs(changed).sum(axis=1) - cost
        differs = changed != plan
        # The pairs of changes that touch different rings. A pair with the unchanged plan is a single change.
        first, second = np.nonzero(np.triu(~(differs @ differs.T), 1))
        c_value = np.maximum((heights[first] + heights[second] - heights[0]).max(axis=1), self.limit / 10)
        expected = extra[first] + extra[second] + price * np.log(c_value / self.limit)
        for k in np.argsort(expected, kind="stable"):
            if expected[k] > HOPELESS * cost:
                return
            yield np.where(differs[first[k]], changed[first[k]], changed[second[k]])
