"""Search on the estimate, and accept a plan only when the full calculation agrees."""

import numpy as np

from plugins.risk.cheapest_protection.rings import Rings
from plugins.risk.cheapest_protection.risk import Risk
from plugins.risk.cheapest_protection.search import SLACK, Search
from plugins.risk.group_risk.fn import curve

MARGIN = 2e-3  # in ln C: a plan this near below the limit is taken as on it
MOST_CHECKS = 10
RELEVANT = 0.3  # where the curve starts below this part of the limit, it is not watched


class Planner:
    """Remembers each plan that was computed in full, so that every target profits from the others."""

    def __init__(self, rings: Rings, risk: Risk) -> None:
        self.rings = rings
        self.risk = risk
        self.checked: dict[tuple[float, ...], curve.Tangent] = {}
        start = risk.true(rings.least)
        self.points = curve.curve_points(start)
        self.heights = self.points**2 * curve.exceedance(start, self.points)
        self.check(rings.least)
        self.check(rings.most)

    def check(self, plan: np.ndarray) -> curve.Tangent:
        """Return the C-value of a plan by the full calculation."""
        if (key := tuple(plan)) not in self.checked:
            self.checked[key] = curve.tangent(self.risk.true(plan))
        return self.checked[key]

    def best_known(self, limit: float) -> np.ndarray | None:
        """Return the cheapest checked plan whose C-value is within the limit, or None."""
        meeting = (np.array(plan) for plan, touch in self.checked.items() if touch.c_value <= limit)
        return min(meeting, key=self.rings.total, default=None)

    def improve(self, limit: float, rounds: int) -> None:
        """Look for a cheaper plan, starting from the nearest that is known."""
        if self.check(self.rings.least).c_value <= limit:
            return
        others = [plan for plan in self.checked if plan != tuple(self.rings.most)]
        plan = np.array(min(others, key=lambda known: abs(np.log(self.checked[known].c_value / limit + 1e-30))))
        choices = set()
        for _ in range(rounds):
            self._anchor(plan, limit, probe=True)
            found = Search(self.rings, self.risk, limit).cheapest(plan)
            if found is None:
                # The estimate may be too gloomy far from its anchor.
                found = self._strong_plan(limit)
            plan = self._settle(found, limit)
            choice = (plan > self.rings.least).tobytes()
            if choice in choices:
                return
            choices.add(choice)

    def _strong_plan(self, limit: float) -> np.ndarray:
        """Return a plan that meets the limit by raising every ring alike, or else the highest plan."""
        plans = (np.minimum(self.rings.least + step, self.rings.most) for step in (2, 4, 8))
        return next((plan for plan in plans if self.check(plan).c_value <= limit), self.rings.most)

    def _anchor(self, plan: np.ndarray, limit: float, probe: bool) -> None:
        """Fit the estimate at this plan, for the numbers of fatalities at which the curve may touch the limit."""
        touching = [touch.n for touch in (self.check(plan), *list(self.checked.values())[-3:]) if touch.n]
        self.risk.anchor_at(plan, np.unique([*self.points[self.heights > RELEVANT * limit], *touching]), probe)

    def _settle(self, plan: np.ndarray, limit: float) -> np.ndarray:
        """Adjust the heights until the full calculation lies just under the limit."""
        margin = MARGIN / 4
        for number in range(MOST_CHECKS):
            ratio = self.check(plan).c_value / limit
            if np.exp(-4 * margin) <= ratio <= 1:
                break
            if ratio > 1 and number >= 2:
                margin *= 2
            self._anchor(plan, limit, probe=False)
            search = Search(self.rings, self.risk, limit * np.exp(-margin - SLACK))
            adjusted = search.heights(plan)
            if adjusted is None:
                adjusted = search.cheapest(plan)
            if adjusted is None:
                break
            plan = adjusted
        self.check(plan)
        return plan
