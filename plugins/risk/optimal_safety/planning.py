"""The cheapest plan: dynamic programming on a grid of years and heights, then again on ever finer local grids.

Both passes work back from the horizon, so that a late heightening is found as sharply as an early one, however little
it weighs after discounting.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plugins.risk.optimal_safety.model import Array, RingModel

YEAR_STEPS = 150
HEIGHT_STEPS = 200
MANY_HEIGHTENINGS = 30
_MOST_ROUNDS = 120
_FINEST = 1e-6  # of a step of the first grid
_YEAR_OFFSETS, _HEIGHT_OFFSETS = (axis.ravel() for axis in np.meshgrid([0, -1, 1, -2, 2], [0, -1, 1, -2, 2]))


@dataclass(frozen=True)
class Plan:
    """The time of each heightening, and the total height after it."""

    times: Array
    heights: Array

    @property
    def heights_before(self) -> Array:
        return np.concatenate([[0.0], self.heights])[:-1]

    def investment(self, model: RingModel) -> float:
        """Return the present value of all heightenings."""
        return float(model.investment(self.heights_before, self.heights) @ model.discount(self.times))

    def risk(self, model: RingModel) -> float:
        """Return the present value of the expected damage that remains under the plan."""
        starts = np.concatenate([[0.0], self.times])
        heights = np.concatenate([[0.0], self.heights])
        until_last = model.risk_between(starts[:-1], self.times, heights[:-1]).sum()
        return float(until_last + model.risk_from(starts[-1], heights[-1]))

    def cost(self, model: RingModel) -> float:
        return self.investment(model) + self.risk(model)


NOTHING = Plan(np.empty(0), np.empty(0))


def highest_useful(model: RingModel) -> float:
    """Return the height in m above which one more metre costs more than it saves, whenever it is built."""
    times = np.linspace(0, model.horizon, YEAR_STEPS + 1)
    saving = model.theta * (model.risk_from(times, 0) / model.discount(times)).max()
    return float(np.log(max(saving / model.cost_per_metre, 1)) / (model.theta + model.cost_growth))


def optimal_plan(model: RingModel) -> Plan:
    """Return the heightenings with the lowest present value of investments and expected damage together."""
    if (top := highest_useful(model)) < 1e-6:
        return NOTHING
    year_step = model.horizon / YEAR_STEPS
    height_step = top / HEIGHT_STEPS
    best = _refined(model, _on_grid(model, top), year_step, height_step)
    # The grid can be out by a heightening, since plans with one more or fewer cost almost the same.
    for change in (-1, 1):
        while 0 <= (count := len(best.times) + change) <= MANY_HEIGHTENINGS:
            other = _refined(model, _respaced(best, count, top), year_step, height_step)
            if not other.cost(model) < best.cost(model) * (1 - 1e-12):
                break
            best = other
    return best


def _on_grid(model: RingModel, top: float) -> Plan:
    """Return the cheapest plan on a grid of years, and of heights up to `top`."""
    times = np.linspace(0, model.horizon, YEAR_STEPS + 1)
    heights = np.linspace(0, top, HEIGHT_STEPS + 1)
    # price[i, j] is the cost of going from height i to height j. A dike is never lowered.
    price = np.where(heights > heights[:, None], model.investment(heights[:, None], heights), np.inf)
    np.fill_diagonal(price, 0)
    to_go = model.risk_from(model.horizon, heights)
    rows = np.arange(len(heights))
    choices = []
    for time, later in zip(times[::-1], [model.horizon, *times[:0:-1]], strict=True):
        options = price * model.discount(time) + (model.risk_between(time, later, heights) + to_go)
        choices.append(options.argmin(axis=1))
        to_go = options[rows, choices[-1]]
    path = _followed(choices)
    raised = np.diff(path) > 0
    return Plan(times[raised], heights[path[1:]][raised])


def _followed(choices: list[NDArray[np.intp]]) -> list[int]:
    """Return the states along the cheapest way from state 0, given each stage's best choices, the last stage first."""
    path = [0]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return path


def _respaced(plan: Plan, count: int, top: float) -> Plan:
    """Return a plan of `count` even heightenings over the same years and height, from which to refine."""
    if not len(plan.times):
        return Plan(np.zeros(count), np.linspace(top, 0, count, endpoint=False)[::-1])
    times = np.linspace(plan.times[0], plan.times[-1], count)
    return Plan(times, np.linspace(plan.heights[-1], 0, count, endpoint=False)[::-1])


def _refined(model: RingModel, plan: Plan, year_step: float, height_step: float) -> Plan:
    """Move each heightening on ever finer local grids, until the plan stops changing."""
    if not len(plan.times):
        return plan
    scale = 2.0
    for _ in range(_MOST_ROUNDS):
        plan, reach = _best_nearby(model, plan, scale * year_step, scale * height_step)
        # A move to the edge of the local grid means that the optimum may lie beyond it.
        if reach == 2:
            scale *= 1.5
        else:
            scale *= 0.4
        if scale < _FINEST:
            break
    kept = plan.heights > plan.heights_before
    return Plan(plan.times[kept], plan.heights[kept])


def _best_nearby(model: RingModel, plan: Plan, year_step: float, height_step: float) -> tuple[Plan, int]:
    """Return the best plan with each heightening moved by at most two steps, and the largest move."""
    times = np.clip(plan.times[:, None] + year_step * _YEAR_OFFSETS, 0, model.horizon)
    heights = np.clip(plan.heights[:, None] + height_step * _HEIGHT_OFFSETS, 0, plan.heights[-1] * 2)
    # The axes of a leg are the heightening, the option before it (t0, h0) and its own option (t1, h1).
    start = np.zeros((1, times.shape[1]))
    t0 = np.vstack([start, times[:-1]])[:, :, None]
    h0 = np.vstack([start, heights[:-1]])[:, :, None]
    t1 = times[:, None, :]
    h1 = heights[:, None, :]
    legs = model.risk_between(t0, t1, h0) + model.investment(h0, h1) * model.discount(t1)
    legs[(t1 < t0) | (h1 < h0)] = np.inf
    to_go = model.risk_from(times[-1], heights[-1])
    choices = []
    for leg in legs[::-1]:
        choices.append((leg + to_go).argmin(axis=1))
        to_go = (leg + to_go).min(axis=1)
    path = _followed(choices)
    rows = np.arange(len(times))
    chosen = path[1:]
    reach = max(np.abs(_YEAR_OFFSETS[chosen]).max(), np.abs(_HEIGHT_OFFSETS[chosen]).max())
    return Plan(times[rows, chosen], heights[rows, chosen]), int(reach)
