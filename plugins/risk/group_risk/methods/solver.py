"""Choose the method for a subsystem: exact wherever it can be."""

from dataclasses import dataclass, field

import numpy as np

from plugins.risk.group_risk.fn.model import Groups, Subsystem, TooLarge, Totals
from plugins.risk.group_risk.methods.exact import Convolution, exclusive_totals
from plugins.sdk import Context


@dataclass
class Solver:
    """`thresholds` are the numbers at which a sampled curve without spread must be free of rounding."""

    context: Context
    samples: int | None = None
    thresholds: np.ndarray = field(default_factory=lambda: np.zeros(0))
    done: float = 0.0
    message: str = ""

    def tick(self) -> None:
        self.context.progress(self.done, self.message)

    def at(self, done: float, message: str) -> None:
        self.done, self.message = done, message
        self.tick()

    def totals(self, subsystem: Subsystem, contributions: bool = False) -> Totals:
        dependence = subsystem.dependence
        deadly = np.count_nonzero((subsystem.probability > 0) & (subsystem.fatalities > 0))
        if dependence is None or (deadly <= 1 and not subsystem.relief):
            return exclusive_totals(subsystem, contributions)
        if isinstance(dependence, Groups) and not subsystem.relief and not subsystem.outcomes:
            try:
                return Convolution(subsystem, dependence, self.tick).totals(contributions)
            except TooLarge:
                self.context.warn(
                    f"{subsystem.name} has too many totals or groups for the exact method, so it is sampled."
                )
        # Here, since the exact method needs none of SciPy's optimisers, which are slow to load.
        from plugins.risk.group_risk.methods.sampling import sampled_totals

        return sampled_totals(
            subsystem,
            dependence,
            samples=self.samples,
            seed=self.context.seed,
            thresholds=self.thresholds,
            contributions=contributions,
            tick=self.tick,
        )
