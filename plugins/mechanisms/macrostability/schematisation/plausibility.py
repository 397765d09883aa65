"""Warnings for a model that can be computed, but was probably not meant: such mistakes mostly make it look safer."""

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import levee_holding, levees_of, with_only_weakest_levee
from plugins.mechanisms.macrostability.model.lines import Line
from plugins.reliability import quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, text
from plugins.standards.ipo import RETURN_PERIOD, IpoClass

_HIGHER = 0.2  # m, by which one level clearly lies above another
_LOWER = 0.05  # m, by which the water of the check may lie under the design level

_HEAD_SWAPPED = Message(
    "At the inner toe a head lies below its own reference_line, so it gives no water pressure there. Check that the "
    "two are not swapped.",
    "Bij de binnenteen ligt een stijghoogte (head) onder haar eigen reference_line, en geeft daar dus geen "
    "waterspanning. Controleer of de twee niet zijn verwisseld.",
)
_LOAD_BESIDE_SURFACE = text(
    "The load from x = {start:g} to {end:g} m lies beside the surface line. Check x.",
    "De belasting van x = {start:g} tot {end:g} m ligt buiten de maaiveldlijn. Controleer x.",
)
_WATER_UNDER_BOTTOM = Message(
    "The phreatic line lies below the bottom of the model, so all soil is dry. Check its levels.",
    "De freatische lijn ligt onder de onderkant van het model, dus alle grond is droog. Controleer de niveaus.",
)
_SLIDES_TOWARDS_WATER = Message(
    "The slope slides towards the higher water, as an outer slope does. The inner slope needs the water on the left "
    "and the polder on the right.",
    "Het talud schuift af naar het hoogste water, zoals een buitentalud. Voor het binnentalud moet het water links "
    "liggen en de polder rechts.",
)
_HOLDS_NO_WATER = Message(
    "No water stands against the outer slope, so the levee holds none in this calculation. Check that the phreatic "
    "line is that of the design water level.",
    "Er staat geen water tegen het buitentalud, dus de kering keert in deze berekening niets. Controleer of de "
    "freatische lijn bij het toetspeil hoort.",
)
_SLOPE_UNDER_WATER = Message(
    "Water stands against more than half of the slope, and holds it up. If the polder is dry, check the signs and the "
    "x of the phreatic line.",
    "Tegen meer dan de helft van het talud staat water, dat het steunt. Is de polder droog, controleer dan de tekens "
    "en de x van de freatische lijn.",
)
_TOE_UNDER_WATER = text(
    "The phreatic line runs on level past its end, and so puts {depth:.2f} m of water on the inner toe, which holds "
    "the slope up. If the polder is dry, draw the line down to it.",
    "De freatische lijn loopt voorbij haar eind horizontaal door. Daardoor staat er {depth:.2f} m water op de "
    "binnenteen, dat het talud steunt. Is de polder droog, trek de lijn dan door tot in de polder.",
)
_BELOW_DESIGN_LEVEL = text(
    "The safety factor is that of the phreatic line with the water at {level:.2f} m NAP, while water_levels gives "
    "{design_level:.2f} m NAP for class {ipo_class}. Give the line at that level.",
    "De stabiliteitsfactor hoort bij de freatische lijn met het water op {level:.2f} m NAP, terwijl water_levels "
    "{design_level:.2f} m NAP geeft voor klasse {ipo_class}. Geef de lijn bij die waterstand op.",
)


def faces_the_water(stage: Stage) -> bool:
    """Tell whether the water lies on the right: no levee holds any back, and it stands higher beyond each."""
    line = stage.water.phreatic_line
    levees = levees_of(stage)
    if line is None or not levees:
        return False
    for levee in levees:
        outside = line(levee.outer_toe.x)
        inside = line(levee.inner_toe.x)
        highest_beyond = line.z[line.x > levee.inner_toe.x].max(initial=float(inside))
        if outside > inside + _HIGHER or highest_beyond <= outside + _HIGHER:
            return False
    return True


def warn_if_implausible(stage: Stage, context: Context) -> None:
    """Warn of the water, heads and loads of the model itself that were probably not meant."""
    _warn_of_water(stage, context)
    _warn_of_heads(stage, context)
    _warn_of_loads(stage, context)


def warn_of_situation(stage: Stage, context: Context) -> None:
    """Warn of the lines and loads of a case or a level. Its outside water may well be low."""
    _warn_of_heads(stage, context)
    _warn_of_loads(stage, context)
    line = stage.water.phreatic_line
    for levee in levees_of(with_only_weakest_levee(stage)):
        if line and _is_held_up(stage, line, levee):
            _warn_of_flooded_polder(line, levee, context)


def _warn_of_heads(stage: Stage, context: Context) -> None:
    """Warn of a typed head that gives no pressure under the inner toe, as when it is swapped with its line."""
    typed = [past.water for past in stage.history() if not past.water.has_project_heads]
    references = [reference for water in typed for reference in water.reference_lines]
    for levee in levees_of(stage):
        x = levee.inner_toe.x
        if any(reference.below and reference.below(x) < reference.line(x) for reference in references):
            context.warn(_HEAD_SWAPPED)


def _warn_of_loads(stage: Stage, context: Context) -> None:
    start, end = stage.surface.x[[0, -1]]
    for load in stage.loads:
        if load.to_x <= start or load.from_x >= end:
            context.warn(_LOAD_BESIDE_SURFACE, start=load.from_x, end=load.to_x)


def _warn_of_water(stage: Stage, context: Context) -> None:
    line = stage.water.phreatic_line
    if line is None:
        return
    if line.z.max() < stage.bottom.z.min():
        context.warn(_WATER_UNDER_BOTTOM)
    for levee in levees_of(stage):
        outside = line(levee.outer_toe.x)
        inside = line(levee.inner_toe.x)
        if inside > outside + _HIGHER or faces_the_water(stage):
            context.warn(_SLIDES_TOWARDS_WATER)
        elif _is_held_up(stage, line, levee):
            _warn_of_flooded_polder(line, levee, context)
        elif levee.has_outer_slope and outside < levee.outer_toe.z:
            context.warn(_HOLDS_NO_WATER)


def _is_held_up(stage: Stage, line: Line, levee: Landmarks) -> bool:
    """Tell whether water stands high on the inner slope, or on its toe because the line never comes down to it."""
    if _covers_half_the_slope(line, levee):
        return True
    if line(levee.inner_toe.x) <= levee.inner_toe.z + _HIGHER:
        return False
    if len(line.x) == 1:
        return True
    end = line.x[-1]
    return bool(end < levee.inner_toe.x and line.z[-1] <= stage.surface(end) + _HIGHER)


def _covers_half_the_slope(line: Line, levee: Landmarks) -> bool:
    return bool(line(levee.inner_toe.x) > (levee.inner_toe.z + levee.crest_level) / 2)


def _warn_of_flooded_polder(line: Line, levee: Landmarks, context: Context) -> None:
    if _covers_half_the_slope(line, levee):
        context.warn(_SLOPE_UNDER_WATER)
        return
    depth = float(line(levee.inner_toe.x)) - levee.inner_toe.z
    context.warn(_TOE_UNDER_WATER, depth=depth)


def warn_of_low_water(stage: Stage, statistics: Quantity, ipo_class: IpoClass, context: Context) -> None:
    """Warn if the check has the outside water lower than the statistics put it once in the class's return period."""
    line = stage.water.phreatic_line
    if line is None or not levees_of(stage):
        return
    design_level = quantile(statistics, 1 - 1 / RETURN_PERIOD[ipo_class])
    outside = float(line(levee_holding(stage, design_level).outer_toe.x))
    if outside < design_level - _LOWER:
        context.warn(_BELOW_DESIGN_LEVEL, level=outside, design_level=design_level, ipo_class=ipo_class)
