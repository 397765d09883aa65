"""Warnings about soil scenarios that may not say what the user meant, above all those for a dredged canal."""

from itertools import combinations, permutations, product

from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.subsoil import RESPONSE_FACTOR, Subsoil
from plugins.reliability import is_random, mean
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, text

# A bed with less than this share of the resistance or the length of another counts as open.
LEFT_AFTER_DREDGING = 0.2
_OPTIONAL_SOIL = ("cover_unit_weight", "response_factor", "foreland", "hinterland")

_IMPOSSIBLE = text(
    "The scenario {scenario} has a probability of 0, and counts for nothing.",
    "Het scenario {scenario} heeft een kans van 0 en telt niet mee.",
)
_ALWAYS_REPLACED = text(
    "{name} of the cross-section is not used: every scenario gives its own.",
    "{name} van de doorsnede is niet gebruikt: elk scenario geeft een eigen waarde.",
)
_KEPT_RESPONSE = text(
    "The scenario {scenario} has far less entry resistance than another, but the same response_factor. "
    "That flatters uplift and heave. Give it a higher response_factor, or describe the hinterland.",
    "Het scenario {scenario} heeft veel minder intredeweerstand dan een ander, maar dezelfde response_factor. "
    "Dat is te gunstig voor opbarsten en heave. Geef het een hogere response_factor, of beschrijf het achterland.",
)
_NULL_FORELAND = text(
    "The scenario {scenario} gives foreland as null, so it keeps the entry resistance of the cross-section. "
    "If it has none, give it a foreland with a resistance_days of 0.",
    "Het scenario {scenario} geeft foreland als null en houdt dus de intredeweerstand van de doorsnede. "
    "Heeft het die niet, geef het dan een foreland met een resistance_days van 0.",
)
_EQUAL = text(
    "The scenarios {first} and {second} are the same. What a scenario leaves empty is as in the cross-section; "
    "give 0 for a cover or an entry resistance that is absent.",
    "De scenario's {first} en {second} zijn gelijk. Wat een scenario leeg laat, is zoals in de doorsnede; "
    "geef 0 voor een deklaag of intredeweerstand die ontbreekt.",
)
_LASTING_POLDER_LEVEL = Message(
    "Proven strength takes the uncertain polder_level to be the same in every year. "
    "If it varies, the survived level proves less.",
    "Bewezen sterkte neemt aan dat het onzekere polder_level elk jaar gelijk is. "
    "Als het wisselt, bewijst de overleefde waterstand minder.",
)
_DREDGED_AFTERWARDS = Message(
    "Proven strength also counts for the scenario without entry resistance. "
    "If that stands for dredging after the survived level, leave survived_level out.",
    "Bewezen sterkte telt ook voor het scenario zonder intredeweerstand. "
    "Staat dat voor baggeren na de overleefde waterstand, laat survived_level dan weg.",
)


def warn_of_scenarios(soils: list[Subsoil], given: PipingInput, context: Context) -> None:
    """Warn of scenarios that have no effect, or that keep more of the cross-section than may be meant."""
    _warn_of_unused_soil(given, context)
    _warn_of_kept_response(soils, given, context)
    _warn_of_null_foreland(given, context)
    _warn_of_equal_scenarios(soils, context)


def warn_of_changing_soil(soils: list[Subsoil], given: PipingInput, context: Context) -> None:
    """Warn where proven strength takes for lasting what can change from year to year."""
    if given.survived_level is None:
        return
    if given.polder_level is not None and is_random(given.polder_level):
        context.warn(_LASTING_POLDER_LEVEL)
    if may_be_dredged(soils):
        context.warn(_DREDGED_AFTERWARDS)


def may_be_dredged(soils: list[Subsoil]) -> bool:
    """Say whether some scenarios have an entry resistance and others have next to none, as after dredging."""
    return any(_is_open_beside(soil, other) for soil, other in permutations(soils, 2))


def _is_open_beside(soil: Subsoil, other: Subsoil) -> bool:
    """Say whether `soil` has next to none of the entry resistance of `other`."""
    return any(
        mean(soil.quantities.get(name, 0.0)) < LEFT_AFTER_DREDGING * mean(other.quantities.get(name, 0.0))
        for name in ("foreland.resistance_days", "foreland.length")
    )


def _warn_of_unused_soil(given: PipingInput, context: Context) -> None:
    if not given.scenarios:
        return
    for scenario in given.scenarios:
        if scenario.probability == 0:
            context.warn(_IMPOSSIBLE, scenario=scenario.name)
    for name in _OPTIONAL_SOIL:
        always_replaced = all(getattr(scenario, name) is not None for scenario in given.scenarios)
        if always_replaced and getattr(given, name) is not None:
            context.warn(_ALWAYS_REPLACED, name=name)


def _warn_of_kept_response(soils: list[Subsoil], given: PipingInput, context: Context) -> None:
    """Warn where a scenario loses the entry resistance, but keeps the damping of the head that came with it."""
    # The silted bed may stand in the cross-section alone, with no scenario that repeats it.
    others = [*soils, _bed_of_cross_section(given)]
    for soil, other in product(soils, others):
        response = soil.quantities.get("response_factor")
        # The default belongs to no foreland, and has a warning of its own.
        if response is None or response is RESPONSE_FACTOR or mean(response) >= 1:
            continue
        has_cover = mean(soil.quantities["cover_thickness"]) > 0
        response_counts = has_cover or "polder_level" in soil.quantities
        if response_counts and response == other.quantities.get("response_factor") and _is_open_beside(soil, other):
            context.warn(_KEPT_RESPONSE, scenario=soil.name)


def _bed_of_cross_section(given: PipingInput) -> Subsoil:
    """Return a subsoil with only the cross-section's own foreland and the response factor that goes with it."""
    quantities: dict[str, Quantity] = {}
    if given.foreland is not None and given.response_factor is not None:
        quantities["foreland.length"] = given.foreland.length
        quantities["foreland.resistance_days"] = given.foreland.resistance_days
        quantities["response_factor"] = given.response_factor
    return Subsoil(name=None, weight=0.0, quantities=quantities, sealed_canal=False)


def _warn_of_null_foreland(given: PipingInput, context: Context) -> None:
    """Warn where a scenario gives its foreland as null, which can be meant as "it has none".

    Null must count as left out: programs send it for that, and the portal's form drops it on saving.
    """
    if given.foreland is None or mean(given.foreland.resistance_days) == 0:
        return
    for scenario in given.scenarios:
        if scenario.foreland is None and "foreland" in scenario.model_fields_set:
            context.warn(_NULL_FORELAND, scenario=scenario.name)


def _warn_of_equal_scenarios(soils: list[Subsoil], context: Context) -> None:
    """Warn of scenarios that differ in nothing, as when a foreland is left empty to say that it is gone."""
    for first, second in combinations(soils, 2):
        if first.quantities == second.quantities and first.sealed_canal == second.sealed_canal:
            context.warn(_EQUAL, first=first.name, second=second.name)
            return
