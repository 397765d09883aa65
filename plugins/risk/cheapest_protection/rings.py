"""What can be raised, at what cost, and how far the LIR limit asks.

A plan gives each ring its step x = α·u: the natural logarithm of the factor by which its flood probability falls.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plugins.risk.cheapest_protection.inputs import Cost, ProtectedArea
from plugins.sdk import BadInput, Context, Message, Problem

MOST_RINGS = 100
LARGEST_STEP = math.log(1e8)
ROUNDING = 1e-9
IMPLAUSIBLE_COST = 1e5  # million euro: no ring costs a hundred billion to raise


@dataclass(frozen=True)
class Rings:
    """`member[i, j]` is 1 where area i lies in ring j. A plan lies between `least` and `most`."""

    names: list[str]
    member: np.ndarray
    fixed_cost: np.ndarray
    cost_per_metre: np.ndarray
    cost_growth: np.ndarray
    alpha: np.ndarray
    least: np.ndarray
    most: np.ndarray

    def cost_if_raised(self, plan: np.ndarray) -> np.ndarray:
        """Return each ring's cost in million euro: (c + b·u)·e^(λu), with the heightening u = x / α in m."""
        height = plan / self.alpha
        return (self.fixed_cost + self.cost_per_metre * height) * np.exp(self.cost_growth * height)

    def marginal_cost(self, plan: np.ndarray) -> np.ndarray:
        """Return the derivative of each ring's cost to its step x."""
        per_metre = self.cost_per_metre * np.exp(self.cost_growth * plan / self.alpha)
        return (per_metre + self.cost_growth * self.cost_if_raised(plan)) / self.alpha

    def costs(self, plan: np.ndarray) -> np.ndarray:
        """Return each ring's cost under the plan. A ring that is not raised has no fixed cost either."""
        return np.where(plan > 0, self.cost_if_raised(plan), 0.0)

    def total(self, plan: np.ndarray) -> float:
        return float(self.costs(plan).sum())

    def factors(self, plan: np.ndarray) -> np.ndarray:
        """Return the factor by which the plan divides each area's flood probability."""
        return np.exp(self.member @ plan)


def present_lir(areas: Sequence[ProtectedArea], probability: np.ndarray, context: Context) -> np.ndarray:
    """Return each area's maximum LIR, which is proportional to its flood probability, or NaN where it is unknown."""
    lir = np.full(len(areas), np.nan)
    problems = []
    for i, area in enumerate(areas):
        if area.max_lir is None:
            continue
        behind = area.lir_flood_probability
        if behind is None:
            behind = probability[i]
        if area.max_lir > behind * (1 + ROUNDING):
            message = Message(
                "the LIR of {code} is above its flood probability of {probability:g}; check both",
                "het LIR van {code} ligt boven de overstromingskans van {probability:g}; controleer beide",
                code=area.code,
                probability=behind,
            )
            problems.append(Problem(f"areas[{i}].max_lir", message))
        elif behind > 0:
            lir[i] = area.max_lir * probability[i] / behind
        elif probability[i] == 0:
            lir[i] = 0
    if problems:
        raise BadInput(problems)
    if unknown := [area.code for area, value in zip(areas, lir, strict=True) if np.isnan(value)]:
        context.warn(
            Message(
                "The LIR limit is not checked in these areas, which have no max_lir: {codes}.",
                "De LIR-grenswaarde is niet getoetst in deze gebieden, die geen max_lir hebben: {codes}.",
                codes=", ".join(unknown),
            )
        )
    return lir


def _members(areas: Sequence[ProtectedArea]) -> tuple[dict[str, list[int]], list[Cost]]:
    """Return the positions of the areas in each ring, by its name, and the cost of each ring."""
    named = {area.cost.ring for area in areas if area.cost}
    members: dict[str, list[int]] = {}
    costs: dict[str, Cost] = {}
    for i, area in enumerate(areas):
        if area.cost:
            name = area.cost.ring or area.code
            if not area.cost.ring and area.code in named:
                # Its code is also the name of a ring in which it does not lie.
                name += " (alone)"
            members.setdefault(name, []).append(i)
            if costs.setdefault(name, area.cost) != area.cost:
                other = areas[members[name][0]].code
                remedy = Message(
                    "give both the whole ring's cost, or leave out ring to raise them apart",
                    "geef beide de kosten van de hele dijkring, of laat ring weg om ze apart te verhogen",
                )
                raise BadInput(
                    Message(
                        "{code} and {other} differ on the cost of ring {ring}; {remedy}",
                        "{code} en {other} verschillen in de kosten van dijkring {ring}; {remedy}",
                        code=area.code,
                        other=other,
                        ring=name,
                        remedy=remedy,
                    ),
                    f"areas[{i}].cost",
                )
    if not members:
        raise BadInput(
            Message(
                "no area has a cost, so there is nothing to choose; give at least one its cost",
                "geen gebied heeft een cost, dus er valt niets te kiezen; geef er ten minste één zijn kosten",
            ),
            "areas",
        )
    if len(members) > MOST_RINGS:
        raise BadInput(
            Message(
                "{count} rings have a cost, and at most {most} can; join some by ring",
                "{count} dijkringen hebben kosten, en dat mogen er ten hoogste {most} zijn; voeg er enkele samen met "
                "ring",
                count=len(members),
                most=MOST_RINGS,
            ),
            "areas",
        )
    return members, list(costs.values())


def rings_of(areas: Sequence[ProtectedArea], lir: np.ndarray, limit: float, context: Context) -> Rings:
    """Return the rings that can be raised, each with the least step that the LIR limit asks of it."""
    if limit < 1e-12:
        raise BadInput(
            Message(
                "no dike can meet so low a limit; give one such as 0.00001",
                "geen dijk haalt zo'n lage grens; geef er een zoals 0,00001",
            ),
            "lir_limit",
        )
    members, costs = _members(areas)
    member = np.zeros((len(areas), len(members)))
    for ring, inside in enumerate(members.values()):
        member[inside, ring] = 1
    fixed, per_metre, growth, alpha, highest = np.array(
        [(c.fixed_cost, c.cost_per_metre, c.cost_growth, c.alpha, c.max_heightening) for c in costs]
    ).T
    if alpha.min() < 0.1:
        name = list(members)[int(alpha.argmin())]
        context.warn(
            Message(
                "Ring {ring} has an alpha of {alpha:g}, which looks like one per centimetre, not per metre.",
                "Dijkring {ring} heeft een alpha van {alpha:g}; dat lijkt per centimeter te zijn, en niet per meter.",
                ring=name,
                alpha=alpha.min(),
            )
        )
    if max(fixed.max(), per_metre.max()) > IMPLAUSIBLE_COST:
        context.warn(
            Message(
                "Some costs look like euros; give them all in million euro.",
                "Sommige kosten lijken in euro's te zijn; geef ze alle in miljoen euro.",
            )
        )
    # The step that brings each area's LIR to the limit. A ring takes the largest of its areas.
    needed = np.log(np.fmax(lir / limit, 1))
    needed = needed * (needed > ROUNDING)
    most = np.minimum(alpha * highest, LARGEST_STEP)
    least = np.minimum((member * needed[:, None]).max(axis=0), most)
    return Rings(list(members), member, fixed, per_metre, growth, alpha, least, most)
