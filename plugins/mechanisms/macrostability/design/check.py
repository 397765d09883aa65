"""The semi-probabilistic check: F ≥ γn·γd·γb, with design strengths."""

from dataclasses import replace

import numpy as np

from plugins.mechanisms.macrostability.d_stability.calculation import FACTORS_DIFFER, StixSlope, StixSource
from plugins.mechanisms.macrostability.design.conditions import lowest_elsewhere, mesh_in
from plugins.mechanisms.macrostability.design.support import warn_of_daily_water, warn_of_supporting_loads
from plugins.mechanisms.macrostability.design.verdict import class_checks, with_verdict
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.model.parameters import CHARACTERISTIC
from plugins.mechanisms.macrostability.model.stresses import stresses_at
from plugins.mechanisms.macrostability.model.uplift import (
    THICKEST_CRACKING,
    lacks_lifting_aquifer,
    with_filled_aquifers,
    with_lifted_cover,
)
from plugins.mechanisms.macrostability.option_inputs import Circle, SlipPlane
from plugins.mechanisms.macrostability.outputs import LIFTED, Design, DesignValue, Slice, SlipSurface
from plugins.mechanisms.macrostability.schematisation.surface_file import with_surface_from_file
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel, model_from_fields
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip, Slope
from plugins.reliability import is_random, quantile
from plugins.sdk import Context

_TOUCHING = 0.02  # m
_COVER_MATTERS = 0.01  # of the safety factor


def check_stability(given: SlopeInput, context: Context) -> Design:
    """From a model to its critical safety factor and its check for every IPO class."""
    if given.stix:
        model = StixSlope(StixSource.open(given.stix), given).chosen_model(context)
    else:
        given, _ = with_surface_from_file(given, context)
        model = model_from_fields(given, context)
    return check(model, given, context)[0]


def check(model: SlopeModel, given: SlopeInput, context: Context) -> tuple[Design, CriticalSurface]:
    values = model.parameters.design_values(given.material_factors)
    critical = model.critical(mesh_in(model.stage, model, given), values)
    model_factor = quantile(model.model_factor, 1 - CHARACTERISTIC)
    design = Design(
        **dict(describe(critical.slip)),
        safety_factor=critical.factor,
        method=model.method,
        ipo_class=given.ipo_class,
        model_factor=model_factor,
        schematisation_factor=given.schematisation_factor,
        uplift_factor=uplift_factor(with_filled_aquifers(model.stage), critical.slip),
        surfaces_tried=critical.tried,
        classes=[],
        values=[DesignValue(name=n, value=v) for n, v in zip(model.parameters.quantities, values[1:], strict=True)],
        slices=_slices(critical, values),
    )
    warn_of_limits(model, critical.slip, given, context)
    _warn_of_defaults(model, given, context)
    if given.stix:
        _warn_of_strength_in_lifted_cover(model, critical, given, context)
    else:
        warn_of_supporting_loads(model, critical, given, context)
        warn_of_daily_water(model, critical, given, context)
    elsewhere = lowest_elsewhere(model.stage, model, given)
    checks = class_checks(min(critical.factor, elsewhere), model_factor, model.stage, given)
    loses_a_class = checks != class_checks(critical.factor, model_factor, model.stage, given)
    if loses_a_class or elsewhere < (1 - FACTORS_DIFFER) * critical.factor:
        _warn_of_weaker_surface(model, elsewhere, given, context)
    elif given.circle or given.slip_plane:
        context.warn("The result is that of the one given slip surface. Leave it out to search the slope.")
    return with_verdict(design, checks), critical


def _warn_of_weaker_surface(model: SlopeModel, factor: float, given: SlopeInput, context: Context) -> None:
    if given.circle or given.slip_plane:
        context.warn(
            f"The result is that of the one given slip surface. A search of the slope finds a factor of {factor:.3f}, "
            "by which the classes are judged. Leave the surface out to see it."
        )
    elif not isinstance(model.surfaces, SearchArea):
        context.warn(
            f"The result is that of the file's one slip surface. A search of the slope finds a factor of "
            f"{factor:.3f}, by which the classes are judged. Give ipo_class or set search_again to see it."
        )
    elif model.surfaces.box:
        context.warn(
            f"Outside the file's search area lies a surface with a factor of {factor:.3f}, by which the classes are "
            "judged. The safety factor and any probability leave it out: give search, which may be empty, to see it."
        )
    else:
        context.warn(
            f"The file's own method and surfaces give a factor of {factor:.3f}, by which the classes are judged. The "
            "safety factor and any probability leave it out: leave out method and search to see it."
        )


def _warn_of_strength_in_lifted_cover(
    model: SlopeModel, critical: CriticalSurface, given: SlopeInput, context: Context
) -> None:
    """Warn if a project's factor owes something to a cover that lifts, which its author did not draw as such."""
    factor = factor_with_lifted_cover(model.stage, model, critical, given)
    if factor is not None:
        context.warn(
            "The slip surface crosses a thin cover that lifts, and that keeps the strength which the file gives it. "
            f"Without that strength its factor is {factor:.3f}. Check the lifted zone in the project."
        )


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


def describe(slip: Slip) -> SlipSurface:
    xa, za, xp, zp, tangent = slip.surface
    plane = SlipPlane(active_x=xa, active_z=za, passive_x=xp, passive_z=zp, tangent_level=tangent)
    return SlipSurface(
        circle=Circle(x=xa, z=za, radius=za - tangent) if slip.is_circle else None,
        slip_plane=None if slip.is_circle else plane,
        entry_x=slip.entry,
        exit_x=slip.exit,
        depth=slip.depth,
    )


def _slices(critical: CriticalSurface, values: Array) -> list[Slice]:
    slip = critical.slip
    cohesion, tan_friction, tan_base = slip.strength(values)
    normal = (slip.effective * critical.factor - cohesion * tan_base) / (critical.factor + tan_base * tan_friction)
    columns = {
        "x": slip.x,
        "z": slip.z,
        "width": slip.width,
        "angle": np.degrees(np.arctan(slip.tan_base)),
        "total_stress": slip.stresses.total,
        "pore_pressure": slip.stresses.pore_pressure,
        "effective_stress": slip.effective,
        "shear_strength": cohesion + np.maximum(normal, 0) * tan_friction,
    }
    rows = np.column_stack(list(columns.values())).round(6).tolist()
    return [
        Slice(layer=slip.stage.soils[soil].name, **dict(zip(columns, row, strict=True)))
        for soil, row in zip(slip.stresses.soil, rows, strict=True)
    ]


def uplift_factor(stage: Stage, slip: Slip) -> float | None:
    """The least total stress over water pressure under a head line, from the slip's middle to its length past it."""
    x = np.linspace((slip.entry + slip.exit) / 2, 2 * slip.exit - slip.entry, 400)
    ratios = []
    for reference in stage.water.reference_lines:
        z = reference.line(x) - 1e-3
        found = stresses_at(replace(stage, loads=()), x, z)
        counts = (z < stage.surface(x) - _TOUCHING) & (found.pore_pressure > 0)
        if reference.below and counts.any():
            ratios.append(float((found.total[counts] / found.pore_pressure[counts]).min()))
    return min(ratios, default=None)


def warn_of_limits(model: SlopeModel, slip: Slip, given: SlopeInput, context: Context) -> None:
    if isinstance(model.surfaces, SearchArea):
        for what in model.surfaces.edges_met(slip):
            context.warn(f"The critical surface has its {what} at the edge of the search range. Widen the search.")
        if (slip.z - slip.stage.bottom(slip.x)).min() < _TOUCHING:
            context.warn(
                "The critical surface touches the bottom of the model. Lower it, unless firm soil starts there."
            )
        if slip.depth < (least := model.surfaces.rules.min_depth) + _TOUCHING and least:
            context.warn(f"The smallest slip depth of {least:g} m governs: shallower surfaces are less safe.")
        if model.surfaces.within(slip.stage).rules.low_slides:
            context.warn(
                "Over the lifted cover, long slides that take only the lower half of the slope are left out, and may "
                "be less safe. Set search.entry_from_x in that half to see them."
            )
        if slip.m_alpha < given.min_m_alpha + 0.01:
            context.warn("min_m_alpha governs: surfaces that rise more steeply were skipped, and may be less safe.")
    else:
        if given.min_slip_depth is not None and not model.elsewhere:
            context.warn("min_slip_depth is not used, since the slip surface is fixed.")
        if slip.m_alpha < given.min_m_alpha:
            context.warn(
                "The slip surface rises so steeply that mα is below min_m_alpha, and its factor is unreliable."
            )
    has_typed_heads = not slip.stage.water.has_project_heads
    if has_typed_heads and any(slip.stage.soils[soil].name.endswith(LIFTED) for soil in set(slip.stresses.soil)):
        context.warn(
            f"The slip surface crosses a cover that is thinner than {THICKEST_CRACKING:g} m and has an uplift safety "
            f"below {given.uplift_safety:g}. The cover has no strength there."
        )
    if has_typed_heads and lacks_lifting_aquifer(slip.stage, given.uplift_safety):
        context.warn(
            "The model ends above an aquifer that can lift its cover. Sand under that pressure has little strength, "
            "so the factor may be too high. Add the aquifer as a layer, and lower the bottom."
        )
    uplift = uplift_factor(slip.stage, slip)
    if model.method == "bishop" and uplift is not None and uplift < given.uplift_safety:
        context.warn(
            f"The uplift safety behind the levee is below {given.uplift_safety:g}, where circles overrate the "
            "stability. Set method to uplift_van."
        )


def _warn_of_defaults(model: SlopeModel, given: SlopeInput, context: Context) -> None:
    used = {
        "the damage factors 0.80 to 1.00": given.damage_factors is None,
        "the model factor": given.model_factor is None,
        "the schematisation factor 1.2": "schematisation_factor" not in given.model_fields_set,
    }
    if any(used.values()):
        context.warn_unverified(", ".join(name for name, is_used in used.items() if is_used))
    if given.material_factors is None and any(map(is_random, model.parameters.quantities.values())):
        context.warn(
            "The check takes the 5% value of each distribution, with no material factors: give those that apply."
        )
