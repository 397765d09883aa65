"""From the input to subsystems, with every fault between fields named."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from plugins.risk.group_risk.area_inputs import Area
from plugins.risk.group_risk.fn.model import FullMatrix, Groups, Relief, Subsystem
from plugins.risk.group_risk.fn.spread import Spread
from plugins.risk.group_risk.inputs import SystemInput
from plugins.risk.group_risk.subsystems import areas as area_rules
from plugins.risk.group_risk.subsystems.correlation import dependence, one_group
from plugins.risk.group_risk.subsystems.unused import warn_of_unused
from plugins.sdk import BadInput, Context, Problem
from plugins.sdk.validation import MOST_PROBLEMS, nearest_name


@contextmanager
def _noting(problems: list[Problem], place: str) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        problems.extend(error.within(place).problems)
    if len(problems) >= MOST_PROBLEMS:
        raise BadInput(problems)


def position_of(code: str, positions: dict[str, int], place: str) -> int:
    if code not in positions:
        raise BadInput(f"there is no area {code!r}{nearest_name(code, positions) or '; add it to areas'}", place)
    return positions[code]


def build(given: SystemInput, context: Context) -> list[Subsystem]:
    problems: list[Problem] = []
    positions, probability, fatalities = _areas(given, context, problems)
    members = _members(given.areas)
    cascades = _cascades(given, positions, problems)
    relief = _relief(given, positions, members, problems)
    dependences = {}
    for name, inside in members.items():
        with _noting(problems, f"subsystems.{name}"):
            dependences[name] = _dependence(given, name, [given.areas[i] for i in inside], context)
    if problems:
        raise BadInput(problems)
    spread = _spread(given, context)
    system = []
    for name, inside in members.items():
        detailed = any(area_rules.has_scenarios(given.areas[i]) for i in inside)
        system.append(
            Subsystem(
                name=name,
                positions=np.array(inside),
                probability=probability[inside],
                fatalities=(fatalities + cascades)[inside],
                dependence=dependences[name],
                spread=_mortality_spread(given.mortality_factor) if detailed else spread,
                relief=relief.get(name) if dependences[name] else None,
                outcomes=tuple(area_rules.outcomes(given.areas[i], cascades[i]) for i in inside) if detailed else None,
                shared_evacuation=given.shared_evacuation,
            )
        )
    warn_of_unused(given, system, context)
    return system


def _areas(
    given: SystemInput, context: Context, problems: list[Problem]
) -> tuple[dict[str, int], np.ndarray, np.ndarray]:
    positions: dict[str, int] = {}
    probability, fatalities = np.zeros((2, len(given.areas)))
    for i, area in enumerate(given.areas):
        if positions.setdefault(area.code, i) != i:
            message = f"{area.code} is also the code of areas[{positions[area.code]}]; give each area once"
            problems.append(Problem(f"areas[{i}].code", message))
        with _noting(problems, f"areas[{i}]"):
            probability[i] = area_rules.flood_probability(area, given.norm_conversion, context)
        with _noting(problems, f"areas[{i}]"):
            fatalities[i] = area_rules.expected_fatalities(area)
    return positions, probability, fatalities


def _members(areas: Sequence[Area]) -> dict[str, list[int]]:
    """The positions of each subsystem's areas. An area that stands alone is a subsystem named by its code."""
    named = {area.subsystem for area in areas}
    members: dict[str, list[int]] = {}
    for i, area in enumerate(areas):
        alone = f"{area.code} (alone)" if area.code in named else area.code
        members.setdefault(area.subsystem or alone, []).append(i)
    return members


def _dependence(given: SystemInput, name: str, areas: list[Area], context: Context) -> Groups | FullMatrix | None:
    if given.cumulation != "correlated":
        return one_group(1.0, len(areas)) if given.cumulation == "full" else None
    if not areas[0].subsystem:
        return None
    if name in given.subsystems:
        return dependence(name, given.subsystems[name], areas, context)
    hint = nearest_name(name, given.subsystems)
    if len(areas) > 1:
        raise BadInput(
            f'{len(areas)} areas lie in this subsystem; give its correlation, as {{"correlation": 0.9}}{hint}'
        )
    if given.subsystems:
        context.warn(f"Area {areas[0].code} stands alone, since its subsystem {name} is not in subsystems{hint or '.'}")
    return None


def _cascades(given: SystemInput, positions: dict[str, int], problems: list[Problem]) -> np.ndarray:
    added = np.zeros(len(given.areas))
    for number, cascade in enumerate(given.cascades):
        with _noting(problems, f"cascades[{number}]"):
            added[position_of(cascade.flooded, positions, "flooded")] += cascade.fatalities
    return added


def _relief(
    given: SystemInput, positions: dict[str, int], members: dict[str, list[int]], problems: list[Problem]
) -> dict[str, Relief]:
    home = {i: (name, k) for name, inside in members.items() for k, i in enumerate(inside)}
    rules: dict[str, dict[tuple[int, int], float]] = {}
    for number, rule in enumerate(given.relief):
        with _noting(problems, f"relief[{number}]"):
            name, flooded = home[position_of(rule.flooded, positions, "flooded")]
            other, relieved = home[position_of(rule.relieved, positions, "relieved")]
            if name != other:
                raise BadInput(f"{rule.flooded} and {rule.relieved} must lie in one subsystem for relief between them")
            if flooded == relieved:
                raise BadInput(f"{rule.flooded} cannot relieve itself; name another area", "relieved")
            if (flooded, relieved) in rules.setdefault(name, {}):
                raise BadInput(f"there is already a rule by which {rule.flooded} relieves {rule.relieved}; keep one")
            rules[name][flooded, relieved] = rule.probability
    found = {}
    for name, pairs in rules.items():
        if active := {pair: chance for pair, chance in pairs.items() if chance > 0}:
            sources, targets = np.array(list(active)).T.copy()
            found[name] = Relief(
                sources, targets, np.array(list(active.values())), given.relief_order == "first_to_fail"
            )
    return found


def _spread(given: SystemInput, context: Context) -> Spread:
    shape = 0.0
    for kind, name, example in (("gamma", "gamma_shape", 3), ("generalised_pareto", "pareto_shape", -0.2)):
        value = getattr(given, name)
        if given.spread == kind:
            if value is None:
                raise BadInput(f"the {kind} spread needs its shape, such as {example}", name)
            shape = value
        elif value is not None:
            context.warn(f"{name} is not used, since the spread is {given.spread}.")
    return Spread(given.spread, shape)


def _mortality_spread(factor: float) -> Spread:
    # One lognormal factor on all the fatalities of an event is a spread of their total.
    return Spread("lognormal", math.log(factor)) if factor > 1 else Spread("none")
