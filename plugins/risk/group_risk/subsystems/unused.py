"""Warnings for options that have no effect, and for defaults that keep floods apart."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from plugins.readers.core.problems import some
from plugins.risk.group_risk.area_inputs import Area
from plugins.risk.group_risk.fn.model import Subsystem, Totals
from plugins.risk.group_risk.inputs import SystemInput
from plugins.sdk import Context, Message, joined, text

_RELIEF_WITHOUT_CUMULATION = Message(
    "Relief has no effect without cumulation.", "Ontlasting heeft zonder cumulatie geen effect."
)
_RELIEF_ORDER_UNUSED = Message(
    "relief_order is not used, since there is no relief.", "relief_order is niet gebruikt, omdat er geen ontlasting is."
)
_SAMPLES_UNUSED = Message(
    "samples is not used, since every subsystem is computed exactly.",
    "samples is niet gebruikt, omdat elk deelsysteem exact is berekend.",
)
_CUMULATION_UNUSED = text(
    "cumulation: {cumulation} has no effect, since no two areas share a subsystem. "
    "Give areas that can flood together the same subsystem.",
    "cumulation: {cumulation} heeft geen effect, omdat geen twee gebieden een deelsysteem delen. "
    "Geef gebieden die samen kunnen overstromen hetzelfde subsystem.",
)
_ALL_ALONE = Message(
    "No two areas share a subsystem, so their floods never coincide. That understates the group risk of "
    "areas that one storm or river threatens.",
    "Geen twee gebieden delen een deelsysteem, dus hun overstromingen vallen nooit samen. Dat onderschat het "
    "groepsrisico van gebieden die door dezelfde storm of rivier worden bedreigd.",
)
_OUTSIDE_FULL_CUMULATION = text(
    "Full cumulation leaves out these areas, which share no subsystem with another: {codes}.",
    "Volledige cumulatie geldt niet voor deze gebieden, die met geen ander een deelsysteem delen: {codes}.",
)
_EMPTY_SUBSYSTEMS = text(
    "No area lies in these subsystems: {names}.", "In deze deelsystemen ligt geen gebied: {names}."
)
_CORRELATIONS_UNUSED = text(
    "The correlations are not used, since cumulation is {cumulation}.",
    "De correlaties zijn niet gebruikt, omdat cumulation op {cumulation} staat.",
)
_INFLUENCE_UNUSED = Message(
    "Influence coefficients are only used in a subsystem that lists its variables.",
    "Invloedscoëfficiënten worden alleen gebruikt in een deelsysteem waarvan de stochasten (variables) zijn opgegeven.",
)
_GROUP_UNUSED = text(
    "A group only counts in a subsystem with one correlation, so not for these areas: {codes}.",
    "Een groep telt alleen in een deelsysteem met één correlatie, en dus niet voor deze gebieden: {codes}.",
)
_ALIKE_NAMES = text(
    "These names of subsystems or groups count as different ones: {names}.",
    "Deze namen van deelsystemen of groepen gelden als verschillend: {names}.",
)
_CONVERSION_UNUSED = Message(
    "norm_conversion is not used, since every area has a flood probability.",
    "norm_conversion is niet gebruikt, omdat elk gebied een overstromingskans heeft.",
)
_WATER_SYSTEM_UNUSED = text(
    "water_system and ring_size only convert a norm frequency, and are not used for: {codes}.",
    "water_system en ring_size rekenen alleen een normfrequentie om, en zijn niet gebruikt voor: {codes}.",
)
_SPREAD_REPLACED = text(
    "In {subsystems} the scenarios take the place of the {spread} spread, for every area.",
    "In {subsystems} komen de scenario's voor elk gebied in de plaats van de spreiding {spread}.",
)
_MORTALITY_FACTOR_UNUSED = Message(
    "mortality_factor is not used, since no area has breach or evacuation scenarios.",
    "mortality_factor is niet gebruikt, omdat geen enkel gebied doorbraak- of evacuatiescenario's heeft.",
)
_SHARED_EVACUATION_UNUSED = Message(
    "shared_evacuation is not used, since no two areas of a subsystem have evacuation scenarios.",
    "shared_evacuation is niet gebruikt, omdat geen twee gebieden van een deelsysteem evacuatiescenario's hebben.",
)


def warn_of_unused(given: SystemInput, system: list[Subsystem], context: Context) -> None:
    """Warn of each part of the input that does not reach `system`."""
    _warn_of_cumulation(given, context)
    _warn_of_dependence(given, context)
    _warn_of_spellings(given.areas, context)
    _warn_of_conversion(given, context)
    _warn_of_scenarios(given, system, context)
    if given.cumulation == "none" and given.relief:
        context.warn(_RELIEF_WITHOUT_CUMULATION)
    if given.relief_order != "first_to_fail" and not given.relief:
        context.warn(_RELIEF_ORDER_UNUSED)


def warn_of_unused_samples(given: SystemInput, parts: Sequence[Totals], context: Context) -> None:
    """Warn if a number of samples is given while every subsystem was computed exactly."""
    if given.samples and not any(part.samples for part in parts):
        context.warn(_SAMPLES_UNUSED)


def _warn_of_cumulation(given: SystemInput, context: Context) -> None:
    """Warn of areas that share no subsystem. Floods only coincide within one, so those give the lowest curve."""
    sizes = Counter(area.subsystem for area in given.areas if area.subsystem)
    alone = [area.code for area in given.areas if sizes[area.subsystem or ""] < 2]
    all_alone = len(alone) == len(given.areas)
    if all_alone and given.cumulation != "correlated":
        context.warn(_CUMULATION_UNUSED, cumulation=given.cumulation)
    elif all_alone and len(alone) > 1:
        context.warn(_ALL_ALONE)
    elif alone and given.cumulation == "full":
        context.warn(_OUTSIDE_FULL_CUMULATION, codes=some(alone))


def _warn_of_dependence(given: SystemInput, context: Context) -> None:
    if empty := sorted(set(given.subsystems) - {area.subsystem for area in given.areas}):
        context.warn(_EMPTY_SUBSYSTEMS, names=joined(empty))
    if given.cumulation != "correlated" and given.subsystems:
        context.warn(_CORRELATIONS_UNUSED, cumulation=given.cumulation)
        return
    derived = {name for name, correlations in given.subsystems.items() if correlations.variables}
    if any(area.influence and area.subsystem not in derived for area in given.areas):
        context.warn(_INFLUENCE_UNUSED)
    grouped = {name for name, correlations in given.subsystems.items() if correlations.correlation is not None}
    if idle := [area.code for area in given.areas if area.group and area.subsystem not in grouped]:
        context.warn(_GROUP_UNUSED, codes=some(idle))


def _warn_of_spellings(areas: Sequence[Area], context: Context) -> None:
    """Warn of a stray capital or space, which splits a subsystem or a group in two and so lowers the curve."""
    for names in ([area.subsystem for area in areas], [area.group for area in areas]):
        for spellings in _alike(name for name in names if name):
            context.warn(_ALIKE_NAMES, names=some(spellings))


def _alike(names: Iterable[str]) -> list[list[str]]:
    """Return the sets of names that differ only in capitals, spaces and joining signs."""
    spellings: dict[str, set[str]] = defaultdict(set)
    for name in names:
        words = name.casefold().replace("-", " ").replace("_", " ").split()
        spellings["".join(words)].add(repr(name))
    return [sorted(found) for found in spellings.values() if len(found) > 1]


def _warn_of_conversion(given: SystemInput, context: Context) -> None:
    direct = [area for area in given.areas if area.flood_probability is not None]
    if given.norm_conversion != "mean" and len(direct) == len(given.areas):
        context.warn(_CONVERSION_UNUSED)
    if idle := [area.code for area in direct if area.water_system or area.ring_size]:
        context.warn(_WATER_SYSTEM_UNUSED, codes=some(idle))


def _warn_of_scenarios(given: SystemInput, system: list[Subsystem], context: Context) -> None:
    with_scenarios = [subsystem.name for subsystem in system if subsystem.outcomes]
    if with_scenarios and given.spread != "none":
        context.warn(_SPREAD_REPLACED, subsystems=joined(with_scenarios), spread=given.spread)
    if not with_scenarios and given.mortality_factor > 1:
        context.warn(_MORTALITY_FACTOR_UNUSED)
    evacuating = Counter(area.subsystem for area in given.areas if area.evacuation and area.subsystem)
    if not given.shared_evacuation and max(evacuating.values(), default=0) < 2:
        context.warn(_SHARED_EVACUATION_UNUSED)
