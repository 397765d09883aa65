"""Warnings for input to which the safety factor owes much, and on which the slope may not be able to count."""

from dataclasses import replace

from plugins.mechanisms.macrostability.design.conditions import critical_in
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.uplift import with_lifted_cover
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel, is_clearly_lower
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slicing import ACTIVE_X
from plugins.mechanisms.macrostability.solver.slope import Slope
from plugins.sdk import BadInput, Context, text

_MUCH_CREDIT = 0.1  # of the safety factor. A daily line a few decimetres under the design line earns less.
_COVER_MATTERS = 0.01  # of the safety factor

_LOAD_SUPPORTS = text(
    "A load on the polder side holds the slope up: without it the factor is {factor:.3f}. Leave it out unless it is "
    "permanent.",
    "Een belasting aan de polderzijde steunt het talud: zonder die belasting is de stabiliteitsfactor {factor:.3f}. "
    "Laat haar weg, tenzij ze permanent is.",
)
_DAILY_WATER_SUPPORTS = text(
    "The strength owes much to daily_water: without it the factor is {factor:.3f}. Check that its phreatic line is the "
    "daily one inside the levee, which lies above the polder level.",
    "De sterkte leunt sterk op daily_water: zonder die invoer is de stabiliteitsfactor {factor:.3f}. Controleer of de "
    "freatische lijn de dagelijkse lijn in de kering is, die boven het polderpeil ligt.",
)
_LIFTED_COVER_SUPPORTS = text(
    "The slip surface crosses a thin cover that lifts, and that keeps the strength which the file gives it. Without "
    "that strength its factor is {factor:.3f}. Check the lifted zone in the project.",
    "Het glijvlak doorsnijdt een dunne deklaag die opdrijft en de sterkte uit het bestand houdt. Zonder die sterkte "
    "is de stabiliteitsfactor {factor:.3f}. Controleer de opdrijfzone in het project.",
)


def warn_of_supporting_loads(model: SlopeModel, critical: CriticalSurface, given: SlopeInput, context: Context) -> None:
    """Warn if the factor owes something to a load at the foot of the slide, which may be traffic that drives off."""
    factor = factor_without_support(model.stage, model, critical, given)
    if factor is not None:
        context.warn(_LOAD_SUPPORTS, factor=factor)


def factor_without_support(
    stage: Stage, model: SlopeModel, critical: CriticalSurface, given: SlopeInput
) -> float | None:
    """Return the stage's factor without the loads at the foot of its critical slide, if that is clearly lower."""
    centre_x = critical.slip.surface[ACTIVE_X]
    driving = tuple(load for load in stage.loads if load.to_x <= centre_x)
    if len(driving) == len(stage.loads):
        return None
    try:
        factor = critical_in(replace(stage, loads=driving), model, given).factor
    except BadInput:  # As on level ground, where only the load drives a slide.
        return None
    if is_clearly_lower(factor, critical.factor):
        return factor
    return None


def warn_of_daily_water(model: SlopeModel, critical: CriticalSurface, given: SlopeInput, context: Context) -> None:
    """Warn if the factor owes much to the yield stress under daily_water, as when that is just the polder level."""
    stage = model.stage
    if stage.earlier is None or not stage.has_undrained_soil:
        return
    under_own_water = replace(stage.earlier, water=stage.water)
    factor = critical_in(replace(stage, earlier=under_own_water), model, given).factor
    if factor < (1 - _MUCH_CREDIT) * critical.factor:
        context.warn(_DAILY_WATER_SUPPORTS, factor=factor)


def warn_of_strength_in_lifted_cover(
    model: SlopeModel, critical: CriticalSurface, given: SlopeInput, context: Context
) -> None:
    """Warn if a project's factor owes something to a cover that lifts, which its author did not draw as such."""
    factor = factor_with_lifted_cover(model.stage, model, critical, given)
    if factor is not None:
        context.warn(_LIFTED_COVER_SUPPORTS, factor=factor)


def factor_with_lifted_cover(
    stage: Stage, model: SlopeModel, critical: CriticalSurface, given: SlopeInput
) -> float | None:
    """Return the critical surface's factor without the strength of a cover that lifts, if that is clearly lower."""
    lifted = with_lifted_cover(stage, given.uplift_safety)[0]
    if lifted is stage:
        return None
    values = model.parameters.design_values(given.material_factors)
    slip = Slope(Mesh(lifted), values, model.slices).slip(critical.slip.surface)
    if slip.fault:
        return None
    factor = slip.factor(values)
    if factor < (1 - _COVER_MATTERS) * critical.factor:
        return factor
    return None
