"""Optimise each part, and add them up. Independent parts hardly ever fail together, so their probabilities add."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from plugins.risk.optimal_safety.inputs import OptimalSafetyInput
from plugins.risk.optimal_safety.outputs import OptimalSafetyOutput, Totals, Year
from plugins.risk.optimal_safety.planning import MANY_HEIGHTENINGS, optimal_plan
from plugins.risk.optimal_safety.rings import models_of
from plugins.risk.optimal_safety.solution import Solution
from plugins.sdk import Context, Model

_COURSE_STEPS = 30


def compute(given: OptimalSafetyInput, context: Context) -> OptimalSafetyOutput:
    models, solutions = models_of(given, context), list[Solution]()
    for name, model in models.items():
        context.progress(len(solutions) / len(models), name)
        solutions.append(Solution(name, model, optimal_plan(model), given.start_year))
        _remark_on(solutions[-1], f"Part {name}: " if given.parts else "", context)
    parts = [solution.summary() for solution in solutions]
    return OptimalSafetyOutput(
        **_added(parts, Totals.model_fields),
        heightenings=sorted((one for each in solutions for one in each.heightenings()), key=lambda one: one.year),
        periods=[period for solution in solutions for period in solution.periods],
        years=[_at(solutions, year - given.start_year).model_copy(update={"year": year}) for year in given.years],
        parts=parts,
        course=_course(solutions, given.horizon),
    )


def _added(rows: Sequence[Model], names: Iterable[str]) -> dict[str, Any]:
    columns = {name: [getattr(row, name) for row in rows] for name in names}
    return {name: None if None in values else sum(values) for name, values in columns.items()}


def _at(solutions: Sequence[Solution], t: float, after_raising: bool = False) -> Year:
    rows = [solution.at(t, after_raising) for solution in solutions]
    return Year(year=rows[0].year, **_added(rows, Year.model_fields.keys() - {"year"}))


def _course(solutions: Sequence[Solution], horizon: float) -> list[Year]:
    raised = {float(t) for solution in solutions for t in solution.plan.times}
    before = {(t, False) for t in [*raised, *np.linspace(0, horizon, _COURSE_STEPS + 1).tolist()]}
    return [_at(solutions, *moment) for moment in sorted(before | {(t, True) for t in raised})]


def _remark_on(solution: Solution, prefix: str, context: Context) -> None:
    model, plan = solution.model, solution.plan
    if not len(plan.times):
        context.warn(f"{prefix}Raising does not pay within the horizon, so there is no middle probability.")
    elif plan.times[0] > 0 and plan.times[0] >= 0.75 * model.horizon:
        context.warn(f"{prefix}The first heightening comes near the horizon, which then shapes it; try a longer one.")
    if len(plan.times) > MANY_HEIGHTENINGS:
        context.warn(
            f"{prefix}With over {MANY_HEIGHTENINGS} heightenings their number is approximate; check fixed_cost."
        )
    ends, heights = [0, *plan.times, model.horizon], [0, 0, *plan.heights]
    if model.probability(ends, heights).max() > 0.5:
        context.warn(f"{prefix}The flood probability passes 1/2 a year. The model counts floods, not years with one.")
