"""Warnings about a cross-section whose input is valid, but doubtful, generous or without effect."""

from dataclasses import replace

from plugins.mechanisms.piping.design import design_check, design_values, factor_or_infinity
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.limit_states import LimitStates
from plugins.mechanisms.piping.outputs import Design
from plugins.mechanisms.piping.subsoil import LEVELS, Subsoil
from plugins.reliability import mean, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, text

# In m: a ditch is seldom deeper than this.
DEEPEST_WATER_ON_EXIT = 2.0
# Two lengths that differ by less than this factor are taken to agree.
LENGTH_SLACK = 1.1
_FOR_THE_DESIGN = ("creep_factor", "required_safety_factor", "calibration_norm")
_FOR_THE_PROBABILITY = ("target_probability", "check_samples")

_WATER_BELOW_EXIT = text(
    "A high water of {water:.2f} m NAP does not rise above the exit at {exit:.2f} m NAP. "
    "Check the signs of these levels.",
    "Een hoogwater van {water:.2f} m NAP komt niet boven het uittredepunt op {exit:.2f} m NAP. "
    "Controleer de tekens van deze niveaus.",
)
_LOW_DESIGN_LEVEL = text(
    "design_level lies below the highest level of an ordinary year, {level:.2f} m NAP.",
    "design_level ligt onder de hoogste stand van een gewoon jaar, {level:.2f} m NAP.",
)
_DEEP_WATER_ON_EXIT = text(
    "polder_level puts {depth:.2f} m of water on the exit, which lowers the head. Check both.",
    "Met polder_level staat er {depth:.2f} m water op het uittredepunt, wat het verval verkleint. Controleer beide.",
)
_SHORTER_THAN_BASE = Message(
    "The seepage length is shorter than the levee's base. Check both.",
    "De kwelweglengte is korter dan de dijkbasis. Controleer beide.",
)
_EXIT_BEYOND_PATH = text(
    "The hinterland puts the exit {distance:.0f} m from the outer toe, beyond the seepage length. "
    "That lowers the response factor; check hinterland.exit_distance.",
    "Volgens het achterland ligt het uittredepunt {distance:.0f} m van de buitenteen, verder dan de kwelweglengte. "
    "Dat verlaagt de dempingsfactor; controleer hinterland.exit_distance.",
)
_FORELAND_TWICE = text(
    "seepage_length exceeds the {distance:.0f} m from the outer toe to the exit. "
    "If it includes the foreland, that counts twice.",
    "seepage_length is groter dan de {distance:.0f} m van buitenteen tot uittredepunt. "
    "Als het voorland erin zit, telt dat dubbel.",
)
_LONG_FORELAND = text(
    "The foreland adds {credit:.0f} m to the seepage length, more than the {base:.0f} m under the levee. The pipe "
    "may then reach under the foreland, where this credit does not hold. Show that its cover is intact, or "
    "shorten foreland.length.",
    "Het voorland voegt {credit:.0f} m toe aan de kwelweglengte, meer dan de {base:.0f} m onder de kering. De pipe "
    "kan dan tot onder het voorland reiken, waar deze winst niet geldt. Toon aan dat de deklaag daar intact is, of "
    "verkort foreland.length.",
)
_FORELAND_DECIDES = text(
    "With the foreland's credit limited to {base:.0f} m, the safety factor against backward erosion is only "
    "{factor:.2f}.",
    "Met de winst van het voorland beperkt tot {base:.0f} m is de veiligheidsfactor tegen terugschrijdende erosie "
    "slechts {factor:.2f}.",
)
_FACTOR_BELOW_ONE = Message(
    "required_safety_factor is below 1, so the design check can pass where the load exceeds the resistance.",
    "required_safety_factor is kleiner dan 1, dus de toets kan voldoen terwijl de belasting groter is dan de "
    "weerstand.",
)
_HEAD_BELOW_EXIT = Message(
    "The head in the aquifer stays below the exit, so the design check passes at any seepage length. "
    "Check polder_level and the response factor, and that no ditch or hollow lies lower than the exit.",
    "De stijghoogte in het watervoerend pakket blijft onder het uittredepunt, dus de toets voldoet bij elke "
    "kwelweglengte. Controleer polder_level en de dempingsfactor, en of geen sloot of laagte lager ligt dan het "
    "uittredepunt.",
)
_NEEDS_DESIGN_LEVEL = text(
    "{name} is not used: the design check needs design_level.",
    "{name} is niet gebruikt: voor de toets is design_level nodig.",
)
_NEEDS_WATER_LEVELS = text(
    "{name} is not used: an annual probability needs water_levels.",
    "{name} is niet gebruikt: voor een kans per jaar is water_levels nodig.",
)


def warn_of_levels(
    soils: list[Subsoil], statistics: Quantity | None, design_level: float | None, context: Context
) -> None:
    """Warn of levels that do not go together. A lost minus sign would otherwise pass as a very safe levee."""
    high_waters = []
    if statistics is not None:
        high_waters.append(quantile(statistics, 0.999))
    if design_level is not None:
        high_waters.append(design_level)
    exit_level = max(mean(soil.quantities[name]) for soil in soils for name in LEVELS if name in soil.quantities)
    for high_water in high_waters:
        if high_water <= exit_level:
            context.warn(_WATER_BELOW_EXIT, water=high_water, exit=exit_level)

    if statistics is not None and design_level is not None:
        ordinary = quantile(statistics, 0.5)
        if design_level < ordinary:
            context.warn(_LOW_DESIGN_LEVEL, level=ordinary)

    for soil in soils:
        ground = mean(soil.quantities["exit_level"])
        depth = mean(soil.quantities.get("polder_level", ground)) - ground
        if depth > DEEPEST_WATER_ON_EXIT:
            context.warn(_DEEP_WATER_ON_EXIT, depth=depth)


def warn_of_lengths(subsoil: Subsoil, context: Context) -> None:
    """Warn where the seepage length does not go with the levee's base and the place of the exit."""
    if "hinterland.base_width" not in subsoil.quantities:
        return
    length = mean(subsoil.quantities["seepage_length"])
    base = mean(subsoil.quantities["hinterland.base_width"])
    from_outer_toe = base + mean(subsoil.quantities["hinterland.exit_distance"])
    if length < base:
        context.warn(_SHORTER_THAN_BASE)
    elif from_outer_toe > LENGTH_SLACK * length:
        context.warn(_EXIT_BEYOND_PATH, distance=from_outer_toe)
    elif "foreland.length" in subsoil.quantities and length > LENGTH_SLACK * from_outer_toe:
        context.warn(_FORELAND_TWICE, distance=from_outer_toe)


def warn_of_long_foreland(subsoil: Subsoil, design: Design | None, given: PipingInput, context: Context) -> None:
    """Warn where the entry resistance counts for more than the levee's base.

    A pipe grows to about half of the seepage length before it fails, and would then have left the levee.
    """
    means = subsoil.means()
    base = min(means[name] for name in ("seepage_length", "hinterland.base_width") if name in means)
    credit = LimitStates(means).entry_length
    if design is not None:
        credit = max(credit, design.entry_length)
    if credit <= base:
        return
    context.warn(_LONG_FORELAND, credit=credit, base=base)
    if design is not None and design.passes and design.governing == "backward_erosion":
        _warn_if_foreland_decides(subsoil, design.water_level, base, given, context)


def _warn_if_foreland_decides(
    subsoil: Subsoil, level: float, base: float, given: PipingInput, context: Context
) -> None:
    """Repeat the design check with an entry resistance of no more than the base, in m, and warn if that fails."""
    with_least_entry = design_values(subsoil, given).worst(lambda states: -states.entry_length)
    least_entry = LimitStates(with_least_entry).entry_length
    quantities = {name: value for name, value in subsoil.quantities.items() if not name.startswith("foreland.")}
    without_foreland = replace(subsoil, quantities=quantities, sealed_canal=False)
    limited = without_foreland.lengthened(min(base, least_entry))
    *_, erosion = design_check(limited, level, given, Context()).sub_mechanisms
    if factor_or_infinity(erosion.safety_factor) < given.required_safety_factor:
        context.warn(_FORELAND_DECIDES, base=base, factor=erosion.safety_factor)


def warn_of_lenient_design(designs: list[Design], given: PipingInput, context: Context) -> None:
    """Warn where the design check passes for another reason than a resistance above the load."""
    if given.required_safety_factor < 1:
        context.warn(_FACTOR_BELOW_ONE)
    if any(design.safety_factor is None and design.reduced_head > 0 for design in designs):
        context.warn(_HEAD_BELOW_EXIT)


def warn_of_unused_input(given: PipingInput, context: Context) -> None:
    """Name each option of a design check or an annual probability that is not computed."""
    if given.design_level is None:
        for name in _stated(given, _FOR_THE_DESIGN):
            context.warn(_NEEDS_DESIGN_LEVEL, name=name)
    if given.water_levels is None:
        for name in _stated(given, _FOR_THE_PROBABILITY):
            context.warn(_NEEDS_WATER_LEVELS, name=name)


def _stated(given: PipingInput, names: tuple[str, ...]) -> list[str]:
    """Return those of the named fields whose value differs from their default."""
    return [name for name in names if getattr(given, name) != PipingInput.model_fields[name].default]
