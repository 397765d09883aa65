"""Optimise each part, and add them up. Independent parts hardly ever fail together, so their probabilities add."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from plugins.risk.optimal_safety.inputs import OptimalSafetyInput
from plugins.risk.optimal_safety.outputs import OptimalSafetyOutput, Totals, Year
from plugins.risk.optimal_safety.planning import MANY_HEIGHTENINGS, optimal_plan
from plugins.risk.optimal_safety.rings import models_of
from plugins.risk.optimal_safety.solution import Solution
from plugins.sdk import Context, Message, Model

_COURSE_STEPS = 30


def compute(given: OptimalSafetyInput, context: Context) -> OptimalSafetyOutput:
    models = models_of(given, context)
    solutions: list[Solution] = []
    for name, model in models.items():
        context.progress(len(solutions) / len(models), name)
        solutions.append(Solution(name, model, optimal_plan(model), given.start_year))
        prefix = ""
        if given.parts:
            prefix = Message("Part {name}: ", "Dijkringdeel {name}: ", name=name)
        _remark_on(solutions[-1], prefix, context)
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
    """Return the sum of each named field over the rows. It is None if any row lacks it."""
    totals: dict[str, float | None] = {}
    for name in names:
        values = [getattr(row, name) for row in rows]
        if None in values:
            totals[name] = None
        else:
            totals[name] = sum(values)
    return totals


def _at(solutions: Sequence[Solution], t: float, after_raising: bool = False) -> Year:
    rows = [solution.at(t, after_raising) for solution in solutions]
    return Year(year=rows[0].year, **_added(rows, Year.model_fields.keys() - {"year"}))


def _course(solutions: Sequence[Solution], horizon: float) -> list[Year]:
    """Return the ring through the years, with a row before and a row after each heightening."""
    raised = {float(t) for solution in solutions for t in solution.plan.times}
    before = {(t, False) for t in [*raised, *np.linspace(0, horizon, _COURSE_STEPS + 1).tolist()]}
    return [_at(solutions, *moment) for moment in sorted(before | {(t, True) for t in raised})]


def _remark_on(solution: Solution, prefix: str, context: Context) -> None:
    model = solution.model
    plan = solution.plan
    if not len(plan.times):
        context.warn(
            Message(
                "{prefix}Raising does not pay within the horizon, so there is no middle probability.",
                "{prefix}Verhogen loont niet binnen de horizon, dus er is geen middenkans.",
                prefix=prefix,
            )
        )
    elif plan.times[0] > 0 and plan.times[0] >= 0.75 * model.horizon:
        context.warn(
            Message(
                "{prefix}The first heightening comes near the horizon, which then shapes it; try a longer one.",
                "{prefix}De eerste verhoging komt vlak bij de horizon, die haar dan bepaalt; probeer een langere.",
                prefix=prefix,
            )
        )
    if len(plan.times) > MANY_HEIGHTENINGS:
        context.warn(
            Message(
                "{prefix}With over {most} heightenings their number is approximate; check fixed_cost.",
                "{prefix}Bij meer dan {most} verhogingen is hun aantal een benadering; controleer fixed_cost.",
                prefix=prefix,
                most=MANY_HEIGHTENINGS,
            )
        )
    ends = [0, *plan.times, model.horizon]
    heights = [0, 0, *plan.heights]
    if model.probability(ends, heights).max() > 0.5:
        context.warn(
            Message(
                "{prefix}The flood probability passes 1/2 a year. The model counts floods, not years with one.",
                "{prefix}De overstromingskans komt boven 1/2 per jaar. Het model telt overstromingen, niet jaren met "
                "een overstroming.",
                prefix=prefix,
            )
        )
