"""Warnings for options that have no effect, and for defaults that keep floods apart."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from plugins.readers.core.problems import some
from plugins.risk.group_risk.area_inputs import Area
from plugins.risk.group_risk.fn.model import Subsystem, Totals
from plugins.risk.group_risk.inputs import SystemInput
from plugins.sdk import Context


def warn_of_unused(given: SystemInput, system: list[Subsystem], context: Context) -> None:
    """Warn of each part of the input that does not reach `system`."""
    _warn_of_cumulation(given, context)
    _warn_of_dependence(given, context)
    _warn_of_spellings(given.areas, context)
    _warn_of_conversion(given, context)
    _warn_of_scenarios(given, system, context)
    if given.cumulation == "none" and given.relief:
        context.warn("Relief has no effect without cumulation.")
    if given.relief_order != "first_to_fail" and not given.relief:
        context.warn("relief_order is not used, since there is no relief.")


def warn_of_unused_samples(given: SystemInput, parts: Sequence[Totals], context: Context) -> None:
    """Warn if a number of samples is given while every subsystem was computed exactly."""
    if given.samples and not any(part.samples for part in parts):
        context.warn("samples is not used, since every subsystem is computed exactly.")


def _warn_of_cumulation(given: SystemInput, context: Context) -> None:
    """Floods only coincide within a subsystem, so areas that share none give the lowest curve."""
    sizes = Counter(area.subsystem for area in given.areas if area.subsystem)
    alone = [area.code for area in given.areas if sizes[area.subsystem or ""] < 2]
    all_alone = len(alone) == len(given.areas)
    if all_alone and given.cumulation != "correlated":
        context.warn(
            f"cumulation: {given.cumulation} has no effect, since no two areas share a subsystem. "
            "Give areas that can flood together the same subsystem."
        )
    elif all_alone and len(alone) > 1:
        context.warn(
            "No two areas share a subsystem, so their floods never coincide. That understates the group risk of "
            "areas that one storm or river threatens."
        )
    elif alone and given.cumulation == "full":
        context.warn(f"Full cumulation leaves out these areas, which share no subsystem with another: {some(alone)}.")


def _warn_of_dependence(given: SystemInput, context: Context) -> None:
    if empty := sorted(set(given.subsystems) - {area.subsystem for area in given.areas}):
        context.warn(f"No area lies in these subsystems: {', '.join(empty)}.")
    if given.cumulation != "correlated" and given.subsystems:
        context.warn(f"The correlations are not used, since cumulation is {given.cumulation}.")
        return
    derived = {name for name, correlations in given.subsystems.items() if correlations.variables}
    if any(area.influence and area.subsystem not in derived for area in given.areas):
        context.warn("Influence coefficients are only used in a subsystem that lists its variables.")
    grouped = {name for name, correlations in given.subsystems.items() if correlations.correlation is not None}
    if idle := [area.code for area in given.areas if area.group and area.subsystem not in grouped]:
        context.warn(f"A group only counts in a subsystem with one correlation, so not for these areas: {some(idle)}.")


def _warn_of_spellings(areas: Sequence[Area], context: Context) -> None:
    """A stray capital or space splits a subsystem or a group in two, which lowers the curve."""
    for names in ([area.subsystem for area in areas], [area.group for area in areas]):
        for spellings in _alike(name for name in names if name):
            context.warn(f"These names of subsystems or groups count as different ones: {some(spellings)}.")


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
        context.warn("norm_conversion is not used, since every area has a flood probability.")
    if idle := [area.code for area in direct if area.water_system or area.ring_size]:
        context.warn(f"water_system and ring_size only convert a norm frequency, and are not used for: {some(idle)}.")


def _warn_of_scenarios(given: SystemInput, system: list[Subsystem], context: Context) -> None:
    detailed = [subsystem.name for subsystem in system if subsystem.outcomes]
    if detailed and given.spread != "none":
        context.warn(
            f"In {', '.join(detailed)} the scenarios take the place of the {given.spread} spread, for every area."
        )
    if not detailed and given.mortality_factor > 1:
        context.warn("mortality_factor is not used, since no area has breach or evacuation scenarios.")
    evacuating = Counter(area.subsystem for area in given.areas if area.evacuation and area.subsystem)
    if not given.shared_evacuation and max(evacuating.values(), default=0) < 2:
        context.warn("shared_evacuation is not used, since no two areas of a subsystem have evacuation scenarios.")
