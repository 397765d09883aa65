"""Van Dantzig's economic optimum, as in TAW (1985), section 2.5."""

import math
from dataclasses import dataclass


def optimal_probability(cost_per_metre: float, level_scale: float, net_discount_rate: float, loss: float) -> float:
    """Return the optimal flood probability per year: I′·β·(r′ − g) / S, and at most 1.

    I′ is `cost_per_metre` in euro/m, β is `level_scale` in m, r′ − g is `net_discount_rate` per year, and S is `loss`.
    """
    marginal_cost = cost_per_metre * level_scale * net_discount_rate
    if marginal_cost < loss:
        return marginal_cost / loss
    return 1.0


@dataclass(frozen=True)
class Dike:
    """A dike that fails when the water tops it. Heights are in m NAP, and amounts in euro.

    `loss` is the damage of one flood, with the value of the lives lost.
    """

    loss: float
    fixed_cost: float
    cost_per_metre: float
    net_discount_rate: float
    level_location: float
    level_scale: float

    def probability(self, height: float) -> float:
        """Return the annual probability that the water exceeds this height, which falls exponentially."""
        return math.exp(-max(height - self.level_location, 0) / self.level_scale)

    def height_for(self, probability: float) -> float:
        """Return the height that the water exceeds with this annual probability."""
        return self.level_location - self.level_scale * math.log(probability)

    def risk(self, height: float) -> float:
        """Return the present value of all future expected losses."""
        return self.probability(height) * self.loss / self.net_discount_rate

    def investment(self, heightening: float) -> float:
        """Return the cost of raising the dike by so many metres."""
        if heightening > 0:
            return self.fixed_cost + self.cost_per_metre * heightening
        return 0.0
