"""A slip surface as a result shows it: its shape, its slices, its design values and the uplift safety behind it."""

from dataclasses import replace

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.model.parameters import Parameters
from plugins.mechanisms.macrostability.model.strength import normal_stress
from plugins.mechanisms.macrostability.model.stresses import stresses_at
from plugins.mechanisms.macrostability.option_inputs import Circle, SlipPlane
from plugins.mechanisms.macrostability.outputs import DesignValue, Slice, SlipSurface
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface
from plugins.mechanisms.macrostability.solver.slope import Slip

TOUCHING = 0.02  # m, within which two lines touch
_INTO_AQUIFER = 1e-3  # m under a reference line, where the head below it holds
_UPLIFT_SAMPLES = 400


def describe(slip: Slip) -> SlipSurface:
    """Return the shape of a surface, as a circle or as an Uplift-Van surface."""
    active_x, active_z, passive_x, passive_z, tangent = slip.surface
    plane = SlipPlane(
        active_x=active_x, active_z=active_z, passive_x=passive_x, passive_z=passive_z, tangent_level=tangent
    )
    if slip.is_circle:
        circle = Circle(x=active_x, z=active_z, radius=active_z - tangent)
        return SlipSurface(circle=circle, entry_x=slip.entry, exit_x=slip.exit, depth=slip.depth)
    return SlipSurface(slip_plane=plane, entry_x=slip.entry, exit_x=slip.exit, depth=slip.depth)


def design_value_rows(parameters: Parameters, values: Array) -> list[DesignValue]:
    """Return each parameter's name with its value in this vector."""
    named = zip(parameters.quantities, values[1:], strict=True)
    return [DesignValue(name=name, value=value) for name, value in named]


def slice_rows(critical: CriticalSurface, values: Array) -> list[Slice]:
    """Return the slices, each with its stresses and its shear strength τ = c + σ′ₙ·tan φ."""
    slip = critical.slip
    cohesion, tan_friction, tan_base = slip.strength(values)
    normal = normal_stress(slip.effective, cohesion, tan_friction, tan_base, critical.factor)
    columns = {
        "x": slip.x,
        "z": slip.z,
        "width": slip.width,
        "angle": np.degrees(np.arctan(slip.tan_base)),
        "total_stress": slip.stresses.total,
        "pore_pressure": slip.stresses.pore_pressure,
        "effective_stress": slip.effective,
        "shear_strength": cohesion + normal * tan_friction,
    }
    rows = np.column_stack(list(columns.values())).round(6).tolist()
    return [
        Slice(layer=slip.stage.soils[soil].name, **dict(zip(columns, row, strict=True)))
        for soil, row in zip(slip.stresses.soil, rows, strict=True)
    ]


def uplift_factor(stage: Stage, slip: Slip) -> float | None:
    """Return the least uplift safety σᵥ/u under a head line, without loads, or None if no head gives pressure.

    It is taken from the middle of the slide to one length of the slide past its exit.
    """
    x = np.linspace((slip.entry + slip.exit) / 2, 2 * slip.exit - slip.entry, _UPLIFT_SAMPLES)
    ratios = []
    for reference in stage.water.reference_lines:
        z = reference.line(x) - _INTO_AQUIFER
        stresses = stresses_at(replace(stage, loads=()), x, z)
        counts = (z < stage.surface(x) - TOUCHING) & (stresses.pore_pressure > 0)
        if reference.below and counts.any():
            ratios.append(float((stresses.total[counts] / stresses.pore_pressure[counts]).min()))
    return min(ratios, default=None)
