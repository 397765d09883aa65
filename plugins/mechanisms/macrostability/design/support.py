"""Warnings for input to which the safety factor owes much, and on which the slope may not be able to count."""

from dataclasses import replace

from plugins.mechanisms.macrostability.d_stability.calculation import FACTORS_DIFFER
from plugins.mechanisms.macrostability.design.conditions import mesh_in
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.ground import ZERO, Stage
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.sdk import BadInput, Context

_MUCH_CREDIT = 0.1  # of the safety factor. A daily line a few decimetres under the design line earns less.


def warn_of_supporting_loads(model: SlopeModel, critical: CriticalSurface, given: SlopeInput, context: Context) -> None:
    """Warn if the factor owes something to a load at the foot of the slide, which may be traffic that drives off."""
    factor = factor_without_support(model.stage, model, critical, given)
    if factor is not None:
        context.warn(
            f"A load on the polder side holds the slope up: without it the factor is {factor:.3f}. "
            "Leave it out unless it is permanent."
        )


def factor_without_support(
    stage: Stage, model: SlopeModel, critical: CriticalSurface, given: SlopeInput
) -> float | None:
    """Return the stage's factor without the loads at the foot of its critical slide, if that is clearly lower."""
    centre_x = critical.slip.surface[0]
    driving = tuple(load for load in stage.loads if load.to_x <= centre_x)
    if len(driving) == len(stage.loads):
        return None
    try:
        factor = _factor_in(replace(stage, loads=driving), model, given)
    except BadInput:  # As on level ground, where only the load drives a slide.
        return None
    if factor < (1 - FACTORS_DIFFER) * critical.factor:
        return factor
    return None


def warn_of_daily_water(model: SlopeModel, critical: CriticalSurface, given: SlopeInput, context: Context) -> None:
    """Warn if the factor owes much to the yield stress under daily_water, as when that is just the polder level."""
    stage = model.stage
    is_undrained = any(material.shear_strength_ratio != ZERO for soil in stage.soils for material in soil.materials)
    if stage.earlier is None or not is_undrained:
        return
    under_own_water = replace(stage.earlier, water=stage.water)
    factor = _factor_in(replace(stage, earlier=under_own_water), model, given)
    if factor < (1 - _MUCH_CREDIT) * critical.factor:
        context.warn(
            f"The strength owes much to daily_water: without it the factor is {factor:.3f}. Check that its phreatic "
            "line is the daily one inside the levee, which lies above the polder level."
        )


def _factor_in(stage: Stage, model: SlopeModel, given: SlopeInput) -> float:
    values = model.parameters.design_values(given.material_factors)
    return model.critical(mesh_in(stage, model, given), values).factor
