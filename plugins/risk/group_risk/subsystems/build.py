"""From the input to subsystems, with every fault between fields named.

A position is the index of an area in the input.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from plugins.risk.group_risk.area_inputs import Area
from plugins.risk.group_risk.fn.model import FullMatrix, Groups, Relief, Subsystem
from plugins.risk.group_risk.fn.spread import Spread
from plugins.risk.group_risk.inputs import SystemInput
from plugins.risk.group_risk.subsystems.areas import expected_fatalities, flood_probability, has_scenarios, outcomes
from plugins.risk.group_risk.subsystems.correlation import dependence, one_group
from plugins.risk.group_risk.subsystems.unused import warn_of_unused
from plugins.sdk import BadInput, Context, Message, Problem, text
from plugins.sdk.validation import MOST_PROBLEMS, nearest_name

# For each spread that has a shape: the field that gives it, and a value to suggest.
_SHAPES = {"gamma": ("gamma_shape", 3), "generalised_pareto": ("pareto_shape", -0.2)}

_UNKNOWN_AREA = text("there is no area {code!r}{hint}", "er is geen gebied {code!r}{hint}")
_ADD_IT = Message("; add it to areas", "; voeg het toe aan areas")
_CODE_TWICE = text(
    "{code} is also the code of areas[{position}]; give each area once",
    "{code} is ook de code van areas[{position}]; geef elk gebied één keer",
)
_ALONE = text("{code} (alone)", "{code} (op zichzelf)")
_NO_CORRELATION = text(
    '{areas} areas lie in this subsystem; give its correlation, as {{"correlation": 0.9}}{hint}',
    'in dit deelsysteem liggen {areas} gebieden; geef de correlatie, zoals {{"correlation": 0.9}}{hint}',
)
_STANDS_ALONE = text(
    "Area {code} stands alone, since its subsystem {subsystem} is not in subsystems{ending}",
    "Gebied {code} staat op zichzelf, omdat het deelsysteem {subsystem} niet voorkomt in subsystems{ending}",
)
_RELIEF_ACROSS_SUBSYSTEMS = text(
    "{flooded} and {relieved} must lie in one subsystem for relief between them",
    "{flooded} en {relieved} moeten in één deelsysteem liggen voor ontlasting tussen beide",
)
_RELIEVES_ITSELF = text(
    "{code} cannot relieve itself; name another area", "{code} kan zichzelf niet ontlasten; noem een ander gebied"
)
_RULE_TWICE = text(
    "there is already a rule by which {flooded} relieves {relieved}; keep one",
    "er is al een regel waarmee {flooded} gebied {relieved} ontlast; houd er één over",
)
_NO_SHAPE = text(
    "the {spread} spread needs its shape, such as {example}",
    "de spreiding {spread} heeft een vormparameter nodig, zoals {example}",
)
_SHAPE_UNUSED = text(
    "{name} is not used, since the spread is {spread}.", "{name} is niet gebruikt, omdat spread op {spread} staat."
)


def build(given: SystemInput, context: Context) -> list[Subsystem]:
    """Return the subsystems of the input, or refuse it with all the faults that were found."""
    problems: list[Problem] = []
    positions, probability, fatalities = _read_areas(given, context, problems)
    members = _members(given.areas)
    cascades = _cascades(given, positions, problems)
    reliefs = _reliefs(given, positions, members, problems)
    dependences = {}
    for name, inside in members.items():
        with _noting(problems, f"subsystems.{name}"):
            dependences[name] = _dependence(given, name, [given.areas[position] for position in inside], context)
    if problems:
        raise BadInput(problems)

    given_spread = _spread(given, context)
    with_cascades = fatalities + cascades
    system = []
    for name, inside in members.items():
        spread = given_spread
        scenarios = None
        if any(has_scenarios(given.areas[position]) for position in inside):
            spread = _mortality_spread(given.mortality_factor)
            scenarios = tuple(outcomes(given.areas[position], cascades[position]) for position in inside)
        # Floods that never coincide cannot relieve each other.
        relief = None
        if dependences[name]:
            relief = reliefs.get(name)
        subsystem = Subsystem(
            name=name,
            positions=np.array(inside),
            probability=probability[inside],
            fatalities=with_cascades[inside],
            dependence=dependences[name],
            spread=spread,
            relief=relief,
            outcomes=scenarios,
            shared_evacuation=given.shared_evacuation,
        )
        system.append(subsystem)
    warn_of_unused(given, system, context)
    return system


def position_of(code: str, positions: dict[str, int], place: str) -> int:
    """Return the position of the area with this code. `place` is the field that a refusal names."""
    if code not in positions:
        raise BadInput(_UNKNOWN_AREA.format(code=code, hint=nearest_name(code, positions) or _ADD_IT), place)
    return positions[code]


@contextmanager
def _noting(problems: list[Problem], place: str) -> Iterator[None]:
    """Add a refusal to `problems` and go on, so that the user sees several faults at once."""
    try:
        yield
    except BadInput as error:
        problems.extend(error.within(place).problems)
    if len(problems) >= MOST_PROBLEMS:
        raise BadInput(problems)


def _read_areas(
    given: SystemInput, context: Context, problems: list[Problem]
) -> tuple[dict[str, int], np.ndarray, np.ndarray]:
    """Return the position of each code, and the flood probability and expected fatalities by position."""
    positions: dict[str, int] = {}
    probability = np.zeros(len(given.areas))
    fatalities = np.zeros(len(given.areas))
    for position, area in enumerate(given.areas):
        place = f"areas[{position}]"
        if area.code in positions:
            problems.append(Problem(f"{place}.code", _CODE_TWICE.format(code=area.code, position=positions[area.code])))
        else:
            positions[area.code] = position
        with _noting(problems, place):
            probability[position] = flood_probability(area, given.norm_conversion, context)
        with _noting(problems, place):
            fatalities[position] = expected_fatalities(area)
    return positions, probability, fatalities


def _members(areas: Sequence[Area]) -> dict[str, list[int]]:
    """Return the positions of each subsystem's areas. An area that stands alone is a subsystem named by its code."""
    taken_names = {area.subsystem for area in areas}
    members: dict[str, list[int]] = {}
    for position, area in enumerate(areas):
        if area.subsystem:
            name = area.subsystem
        elif area.code in taken_names:
            name = _ALONE.format(code=area.code)
        else:
            name = area.code
        members.setdefault(name, []).append(position)
    return members


def _dependence(given: SystemInput, name: str, areas: list[Area], context: Context) -> Groups | FullMatrix | None:
    """Return how the areas of a subsystem depend on each other, or None if their floods never coincide."""
    if given.cumulation == "full":
        return one_group(1.0, len(areas))
    if given.cumulation == "none" or not areas[0].subsystem:
        return None
    if name in given.subsystems:
        return dependence(name, given.subsystems[name], areas, context)
    hint = nearest_name(name, given.subsystems)
    if len(areas) > 1:
        raise BadInput(_NO_CORRELATION.format(areas=len(areas), hint=hint))
    if given.subsystems:
        context.warn(_STANDS_ALONE, code=areas[0].code, subsystem=name, ending=hint or ".")
    return None


def _cascades(given: SystemInput, positions: dict[str, int], problems: list[Problem]) -> np.ndarray:
    """Return the fatalities that each area's flood causes elsewhere."""
    added = np.zeros(len(given.areas))
    for index, cascade in enumerate(given.cascades):
        with _noting(problems, f"cascades[{index}]"):
            added[position_of(cascade.flooded, positions, "flooded")] += cascade.fatalities
    return added


def _reliefs(
    given: SystemInput, positions: dict[str, int], members: dict[str, list[int]], problems: list[Problem]
) -> dict[str, Relief]:
    """Return the relief of each subsystem that has any."""
    # For each position, the area's subsystem and its index in that subsystem.
    home = {position: (name, index) for name, inside in members.items() for index, position in enumerate(inside)}
    probabilities: dict[str, dict[tuple[int, int], float]] = {}
    for index, rule in enumerate(given.relief):
        with _noting(problems, f"relief[{index}]"):
            name, flooded = home[position_of(rule.flooded, positions, "flooded")]
            other_name, relieved = home[position_of(rule.relieved, positions, "relieved")]
            if name != other_name:
                raise BadInput(_RELIEF_ACROSS_SUBSYSTEMS.format(flooded=rule.flooded, relieved=rule.relieved))
            if flooded == relieved:
                raise BadInput(_RELIEVES_ITSELF.format(code=rule.flooded), "relieved")
            by_pair = probabilities.setdefault(name, {})
            if (flooded, relieved) in by_pair:
                raise BadInput(_RULE_TWICE.format(flooded=rule.flooded, relieved=rule.relieved))
            by_pair[flooded, relieved] = rule.probability

    reliefs = {}
    for name, by_pair in probabilities.items():
        if working := {pair: probability for pair, probability in by_pair.items() if probability > 0}:
            reliefs[name] = Relief(
                flooded=np.array([flooded for flooded, _ in working]),
                relieved=np.array([relieved for _, relieved in working]),
                probability=np.array(list(working.values())),
                first_to_fail=given.relief_order == "first_to_fail",
            )
    return reliefs


def _spread(given: SystemInput, context: Context) -> Spread:
    shape = 0.0
    for kind, (name, example) in _SHAPES.items():
        value = getattr(given, name)
        if given.spread == kind:
            if value is None:
                raise BadInput(_NO_SHAPE.format(spread=kind, example=example), name)
            shape = value
        elif value is not None:
            context.warn(_SHAPE_UNUSED, name=name, spread=given.spread)
    return Spread(given.spread, shape)


def _mortality_spread(factor: float) -> Spread:
    """Return the spread of a total whose fatalities all share one lognormal factor on their mortality."""
    if factor > 1:
        return Spread("lognormal", math.log(factor))
    return Spread("none")
