"""What follows from one part's optimal plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plugins.risk.optimal_safety.model import RingModel
from plugins.risk.optimal_safety.outputs import Heightening, PartResult, Period, Year
from plugins.risk.optimal_safety.planning import NOTHING, Plan


@dataclass(frozen=True)
class Solution:
    name: str
    model: RingModel
    plan: Plan
    start_year: float

    @cached_property
    def periods(self) -> list[Period]:
        model = self.model
        ends = self.plan.times.tolist()
        found = []
        for index, (start, end, height) in enumerate(zip([0.0, *ends], ends, self.plan.heights_before, strict=False)):
            if index == 0:
                middle = model.first_middle_damage(float(self.plan.heights[0]))
            else:
                middle = model.mean_expected_damage(start, end, height)
            found.append(
                Period(
                    part=self.name,
                    start=self.start_year + start,
                    end=self.start_year + end,
                    total_height=height,
                    middle_expected_damage=middle,
                    middle_probability=middle / float(model.damage(start, height)),
                )
            )
        return found

    def heightenings(self) -> list[Heightening]:
        model = self.model
        plan = self.plan
        return [
            Heightening(
                part=self.name,
                year=self.start_year + t,
                height=after - before,
                total_height=after,
                cost=float(model.investment(before, after)),
                discounted_cost=float(model.investment(before, after) * model.discount(t)),
                probability_before=float(model.probability(t, before)),
                probability_after=float(model.probability(t, after)),
            )
            for t, before, after in zip(plan.times, plan.heights_before, plan.heights, strict=True)
        ]

    def at(self, t: float, after_raising: bool = False) -> Year:
        """Return the state `t` years from now. In the year of a heightening, `after_raising` chooses the side."""
        if after_raising:
            done = int(np.searchsorted(self.plan.times, t, "right"))
        else:
            done = int(np.searchsorted(self.plan.times, t, "left"))
        height = 0.0
        if done:
            height = self.plan.heights[done - 1]
        middle = None
        if done < len(self.periods):
            middle = self.periods[done].middle_expected_damage
        return Year(
            year=self.start_year + t,
            flood_probability=float(self.model.probability(t, height)),
            middle_probability=middle and middle / float(self.model.damage(t, height)),
            expected_damage=float(self.model.expected_damage(t, height)),
        )

    def summary(self) -> PartResult:
        model = self.model
        today = self.at(0)
        return PartResult(
            name=self.name,
            **today.model_dump(exclude={"year"}),
            total_cost=self.plan.cost(model),
            investment_cost=self.plan.investment(model),
            damage_cost=self.plan.risk(model),
            cost_without_heightening=NOTHING.cost(model),
            mean_damage=model.mean_damage,
            alpha=model.alpha,
            theta=model.theta,
        )
