"""Van Dantzig's economic optimum, as in TAW (1985), section 2.5."""

import math
from dataclasses import dataclass


def optimal_probability(cost_per_metre: float, level_scale: float, net_discount_rate: float, loss: float) -> float:
    """I′·β·(r′ − g) / S, and at most 1."""
    marginal_cost = cost_per_metre * level_scale * net_discount_rate
    return marginal_cost / loss if marginal_cost < loss else 1.0


@dataclass(frozen=True)
class Dike:
    """`loss` is the damage of one flood, with the value of the lives lost."""

    loss: float
    fixed_cost: float
    cost_per_metre: float
    net_discount_rate: float
    level_location: float
    level_scale: float

    def probability(self, height: float) -> float:
        return math.exp(-max(height - self.level_location, 0) / self.level_scale)

    def height_for(self, probability: float) -> float:
        return self.level_location - self.level_scale * math.log(probability)

    def risk(self, height: float) -> float:
        """The present value of all future expected losses."""
        return self.probability(height) * self.loss / self.net_discount_rate

    def investment(self, heightening: float) -> float:
        return self.fixed_cost + self.cost_per_metre * heightening if heightening > 0 else 0.0
