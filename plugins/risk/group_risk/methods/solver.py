"""Choose the method for a subsystem: exact wherever it can be."""

from dataclasses import dataclass, field

import numpy as np

from plugins.risk.group_risk.fn.model import Groups, Subsystem, TooLarge, Totals
from plugins.risk.group_risk.methods.exact import Convolution, exclusive_totals
from plugins.sdk import Context, text

_SAMPLED_INSTEAD = text(
    "{subsystem} has too many totals or groups for the exact method, so it is sampled.",
    "{subsystem} heeft te veel totalen of groepen voor de exacte methode, en is daarom met trekkingen berekend.",
)


@dataclass
class Solver:
    """Finds the totals of subsystems, and reports its progress.

    `thresholds` are the numbers of fatalities at which a sampled curve without spread must be free of rounding.
    """

    context: Context
    samples: int | None = None
    thresholds: np.ndarray = field(default_factory=lambda: np.zeros(0))
    done: float = 0.0
    message: str = ""

    def tick(self) -> None:
        """Report the same progress again, which lets a cancelled job stop."""
        self.context.progress(self.done, self.message)

    def at(self, done: float, message: str) -> None:
        """Report that this part of the work is done, from 0 to 1, and what comes next."""
        self.done = done
        self.message = message
        self.tick()

    def totals(self, subsystem: Subsystem, contributions: bool = False) -> Totals:
        """Return the distribution of a subsystem's total fatalities, if asked with what each area adds to it."""
        dependence = subsystem.dependence
        deadly_areas = np.count_nonzero((subsystem.probability > 0) & (subsystem.fatalities > 0))
        if dependence is None or (deadly_areas <= 1 and not subsystem.relief):
            return exclusive_totals(subsystem, contributions)
        if isinstance(dependence, Groups) and not subsystem.relief and not subsystem.outcomes:
            try:
                return Convolution(subsystem, dependence, self.tick).totals(contributions)
            except TooLarge:
                self.context.warn(_SAMPLED_INSTEAD, subsystem=subsystem.name)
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
