"""FORM on Sellmeijer's rule against OpenTURNS, and the cost of whole piping runs.

Both sides solve the same seven-variable problem at many water levels, from the medians, to a tolerance of 0.001, on
one core and with exact derivatives. OpenTURNS is at its fastest with the transformation written into a symbolic
function, and Abdo-Rackwitz as the solver. Its bare solver, which gives only the design point, is timed too.
"""

import math
import resource
import sys
from collections.abc import Callable

import numpy as np
import openturns as ot

from benchmarks.timing import best_of, report
from plugins.mechanisms.piping.limit_states import LimitStates, erosion_level_with_derivatives
from plugins.mechanisms.piping.plugin import plugin
from plugins.reliability import Array, Indices, Values, Variables, form
from plugins.sdk import Lognormal, Normal, run

LOGNORMAL = {
    "erosion_model_factor": (1, 0.12),
    "seepage_length": (30, 3),
    "aquifer_thickness": (8, 0.5),
    "permeability": (2e-4, 1e-4),
    "d70": (2e-4, 2.4e-5),
    "cover_thickness": (2, 0.5),
}
EXIT_MEAN, EXIT_SD = -2.2, 0.1
SELLMEIJER = (
    "{erosion_model_factor} * {seepage_length} * 0.310908"
    " * 2.08e-4 / (1.33e-6 / 9.81 * {permeability} * {seepage_length})^(1/3) * ({d70} / 2.08e-4)^0.4"
    " * 0.91 * ({aquifer_thickness} / {seepage_length})"
    "^(0.28 / (({aquifer_thickness} / {seepage_length})^2.8 - 1) + 0.04)"
    " + {exit_level} + 0.3 * {cover_thickness}"
)
TOLERANCE = 1e-3
BATCH = 10_000


def ours(levels: Array, exact: bool = True) -> Array:
    """Return β at each water level, with exact derivatives or by finite differences."""
    quantities = {name: Lognormal(mean=mean, sd=sd) for name, (mean, sd) in LOGNORMAL.items()}
    variables = Variables({**quantities, "exit_level": Normal(mean=EXIT_MEAN, sd=EXIT_SD)})

    def batch(part: Array) -> Array:
        def z(x: Values, case: Indices) -> Array:
            return LimitStates(x).critical_level("backward_erosion") - part[case]

        def with_derivatives(x: Values, case: Indices) -> tuple[Array, Values]:
            level, derivatives = erosion_level_with_derivatives(x)
            return level - part[case], derivatives

        if exact:
            return form(variables, z, len(part), with_derivatives=with_derivatives, tolerance=TOLERANCE).beta
        return form(variables, z, len(part), tolerance=TOLERANCE).beta

    return np.concatenate([batch(levels[first : first + BATCH]) for first in range(0, len(levels), BATCH)])


def peer_solvers() -> tuple[Callable[[float], float], Callable[[float], float]]:
    """Return two functions for β at one level: the FORM class and the bare solver. Shared set-up is done here."""
    terms = {"exit_level": f"({EXIT_MEAN} + {EXIT_SD} * u6)"}
    for index, (name, (mean, sd)) in enumerate(LOGNORMAL.items()):
        variance = math.log1p((sd / mean) ** 2)
        terms[name] = f"exp({math.log(mean) - variance / 2} + {math.sqrt(variance)} * u{index})"
    critical_level = ot.SymbolicFunction([f"u{i}" for i in range(7)], [SELLMEIJER.format(**terms)])
    vector = ot.CompositeRandomVector(critical_level, ot.RandomVector(ot.Normal(7)))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.0] * 7)
    for kind in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{kind}Error")(TOLERANCE)
    bare = ot.AbdoRackwitz(solver)

    def by_form(level: float) -> float:
        analysis = ot.FORM(solver, ot.ThresholdEvent(vector, ot.Less(), level))
        analysis.run()
        return analysis.getResult().getGeneralisedReliabilityIndex()

    def by_solver(level: float) -> float:
        bare.setProblem(ot.NearestPointProblem(critical_level, level))
        bare.run()
        return bare.getResult().getOptimalPoint().norm()

    return by_form, by_solver


def compare(cases: int, peer_cases: int) -> None:
    ot.Log.Show(ot.Log.NONE)
    levels = np.linspace(-0.8, 0.6, cases)
    every = cases // peer_cases
    seconds, betas = best_of(lambda: ours(levels), 5)
    report("FORM, ours", 1e6 * seconds / cases, "µs a case")
    report("FORM, ours by finite differences", 1e6 * best_of(lambda: ours(levels, False))[0] / cases, "µs a case")
    shared = levels[::every].tolist()

    def against(name: str, solve: Callable[[float], float], target: str = "") -> None:
        peer_seconds, peer_betas = best_of(lambda: [solve(level) for level in shared], 5)
        difference = float(np.abs(betas[::every] - peer_betas).max())
        report(name, 1e6 * peer_seconds / len(shared), "µs a case")
        report("  times as long as ours", peer_seconds / len(shared) / (seconds / cases), "×", target)
        report("  largest difference in β", difference)
        if not difference < 0.005:
            raise SystemExit("the answers differ")

    by_form, by_solver = peer_solvers()
    against("OpenTURNS FORM", by_form, "200")
    against("OpenTURNS' bare solver", by_solver)


def whole_runs(sections: int) -> None:
    """Time the piping plugin as a whole: validation, the curve, the sampling check and the design check."""
    lengths = [{"distribution": "lognormal", "mean": mean, "sd": mean / 10} for mean in np.linspace(20, 60, sections)]
    seconds, _ = best_of(lambda: [run(plugin, plugin.example | {"seepage_length": each}) for each in lengths], 1)
    report(f"Piping, {sections:,} sections", 1e3 * seconds / sections, "ms each")


if __name__ == "__main__":
    scale = 1
    if "--quick" in sys.argv:
        scale = 10
    compare(100_000 // scale, 500 // scale)
    whole_runs(100 // scale)
    whole_runs(1000 // scale)
    report(
        "Peak memory, with OpenTURNS loaded", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", "1000"
    )
