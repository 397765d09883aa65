"""Give scenarios their place, from a list of breaches.

A breach belongs to the scenarios that have its code, or that have its name or code as their `breach_name`. Codes and
names repeat across the country, so a breach that lies far from where a scenario is known to be does not count.
"""

from collections import defaultdict
from dataclasses import dataclass

from shapely import MultiPoint, Point

from assessments.imports.plan import Plan
from assessments.register.geometry import to_shapely
from assessments.register.models import Revision
from plugins.readers.core.problems import some
from plugins.readers.grids.breaches import ANOTHER_FLOOD_M, lies_far_from_grid
from plugins.readers.vector.breaches import BreachRow, read_breaches
from plugins.sdk import File, Message, text

# A simulation places its breach to within a cell, and the national ones have cells of up to 100 m.
_SAME_PLACE_M = 100

_PLACE = text("{file}, breach {code}", "{file}, bres {code}")
_SEVERAL_FIT = text(
    "the breaches {breaches} all fit scenario {code}",
    "de bressen {breaches} passen allemaal bij scenario {code}",
)
_FAR_AWAY = text(
    "These scenarios lie far from the breach that has their code or breach name, so it is not used for them: "
    "{scenarios}. If it does belong, give its code as the scenario's breach name.",
    "Deze scenario's liggen ver van de bres die hun code of bresnaam heeft, dus die is er niet voor gebruikt: "
    "{scenarios}. Hoort zij er toch bij, geef dan haar code op als bresnaam van het scenario.",
)
_ONLY_FAR_AWAY = text(
    "only breaches far from the scenarios {scenarios} have their codes or names; give the right names",
    "alleen bressen ver van de scenario's {scenarios} hebben hun codes of namen; geef de juiste namen",
)
_NONE_FITS = Message(
    "no breach has the code or the breach name of a scenario in this area",
    "geen bres heeft de code of de bresnaam van een scenario in dit gebied",
)
_UNUSED = text(
    "No scenario belongs to the breaches {breaches}, so they were left out.",
    "Bij de bressen {breaches} hoort geen scenario, dus die zijn weggelaten.",
)


@dataclass(frozen=True)
class _Match:
    """The breaches that fit a scenario. `passed_over` says that one with its code or name lies too far away."""

    breaches: list[BreachRow]
    passed_over: bool


def plan_breaches(plan: Plan, given: list[File], area: Revision | None, layer: str | None) -> None:
    """Add to the plan each scenario of the area that one breach in the file fits, at the place of that breach."""
    file = given[0]
    breaches = read_breaches(file, plan.warnings.append, layer)
    by_label = _by_code_and_name(breaches)
    used_codes = set()
    far_scenarios = []
    for code, scenario in plan.known(area).items():
        match = _match(scenario, by_label, area)
        if match.passed_over:
            far_scenarios.append(code)
        if len(match.breaches) > 1:
            codes = some(breach.code for breach in match.breaches)
            plan.problems.add(file.name, _SEVERAL_FIT.format(breaches=codes, code=code))
        elif match.breaches:
            breach = match.breaches[0]
            used_codes.add(breach.code)
            fields = {"breach_name": scenario.data["breach_name"] or breach.name}
            plan.add(_PLACE.format(file=file.name, code=breach.code), code, fields, area, Point(breach.x, breach.y))

    if far_scenarios:
        plan.warnings.append(_FAR_AWAY.format(scenarios=some(far_scenarios)))
    if not used_codes and far_scenarios:
        plan.problems.add(file.name, _ONLY_FAR_AWAY.format(scenarios=some(far_scenarios)))
    elif not used_codes:
        plan.problems.add(file.name, _NONE_FITS)
    if unused := [breach.code for breach in breaches if breach.code not in used_codes]:
        plan.warnings.append(_UNUSED.format(breaches=some(unused)))


def _by_code_and_name(breaches: list[BreachRow]) -> dict[str, list[BreachRow]]:
    by_label = defaultdict(list)
    for breach in breaches:
        for label in {breach.code.casefold(), breach.name.casefold()}:
            by_label[label].append(breach)
    return by_label


def _match(scenario: Revision, by_label: dict[str, list[BreachRow]], area: Revision | None) -> _Match:
    """Find the breaches of a scenario. Its code comes before its breach name."""
    with_its_name = by_label.get((scenario.data["breach_name"] or "").casefold(), [])
    with_its_code = by_label.get(scenario.record.code.casefold(), [])
    by_name = [breach for breach in with_its_name if not _is_far_namesake(breach, scenario)]
    by_code = [breach for breach in with_its_code if not _lies_elsewhere(breach, by_name, scenario, area)]
    if by_code:
        return _Match(_at_own_place(by_code, scenario), passed_over=False)
    passed_over = bool(with_its_code or (with_its_name and not by_name))
    return _Match(_at_own_place(by_name, scenario), passed_over)


def _at_own_place(breaches: list[BreachRow], scenario: Revision) -> list[BreachRow]:
    """Return the breach at which the scenario already lies, or else all. The national list has Ter Heijde twice."""
    if not breaches or scenario.geometry is None:
        return breaches
    place = to_shapely(scenario.geometry)
    nearest = min(breaches, key=lambda breach: place.distance(Point(breach.x, breach.y)))
    if place.distance(Point(nearest.x, nearest.y)) > _SAME_PLACE_M:
        return breaches
    return [nearest]


def _is_far_namesake(breach: BreachRow, scenario: Revision) -> bool:
    """Say whether a breach only has the same name, as Katwijk on the Meuse has. One named by its code is meant."""
    if breach.code.casefold() == scenario.data["breach_name"].casefold():
        return False
    return _lies_far_from_grid(breach, scenario)


def _lies_far_from_grid(breach: BreachRow, scenario: Revision) -> bool:
    bounds = scenario.findings.get("simulation", {}).get("bounds")
    return bool(bounds and lies_far_from_grid((breach.x, breach.y), bounds))


def _lies_elsewhere(breach: BreachRow, by_name: list[BreachRow], scenario: Revision, area: Revision | None) -> bool:
    """Say whether a breach shares a scenario's code by chance: the national lists number both, each in its own way.

    The scenario is known to be at the breaches `by_name`, or else at its own place, in its area, or on its grid.
    """
    if by_name:
        known = MultiPoint([(each.x, each.y) for each in by_name])
    elif scenario.geometry is not None:
        known = to_shapely(scenario.geometry)
    elif area is not None and area.geometry is not None:
        known = to_shapely(area.geometry).convex_hull
    else:
        return _lies_far_from_grid(breach, scenario)
    return bool(known.distance(Point(breach.x, breach.y)) > ANOTHER_FLOOD_M)
