"""The ground as it is computed in one situation: with what the water lifts, and without credit for its loads."""

import math
from contextlib import suppress
from dataclasses import replace

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.uplift import with_filled_aquifers, with_lifted_cover
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.sdk import BadInput


def critical_in(stage: Stage, model: SlopeModel, given: SlopeInput) -> CriticalSurface:
    """Return the model's critical surface with design values, under the water and loads of `stage`."""
    values = model.parameters.design_values(given.material_factors)
    return model.critical(mesh_in(stage, model, given), values)


def mesh_in(stage: Stage, model: SlopeModel, given: SlopeInput) -> Mesh:
    """Return the mesh of the model's ground under the water and loads of `stage`.

    Under its own heads a D-Stability project is computed as it stands, since its author draws a lifted cover by hand.
    """
    stages = [stage]
    if not stage.water.has_project_heads:
        stages = with_lifted_cover(with_filled_aquifers(stage), given.uplift_safety)
    meshes = [_mesh_of(each, model, given) for each in stages]
    if len(meshes) == 1 or not isinstance(model.surfaces, SearchArea):
        return meshes[0]
    values = model.parameters.design_values(given.material_factors)
    return min(meshes, key=lambda mesh: model.critical(mesh, values).factor)


def lowest_elsewhere(stage: Stage, model: SlopeModel, given: SlopeInput) -> float:
    """Return the lowest design factor beside the model's own surfaces in that stage, or infinity without any."""
    lowest = math.inf
    for surfaces in model.elsewhere:
        other = replace(model, surfaces=surfaces)
        with suppress(BadInput):  # A file's zones may hold no surface, and its own may miss the ground.
            critical = critical_in(stage, other, given)
            factor = critical.factor
            if not critical.slip.is_circle:
                factor /= model.bar_discount
            lowest = min(lowest, factor)
    return lowest


def _mesh_of(stage: Stage, model: SlopeModel, given: SlopeInput) -> Mesh:
    # A project has its own stages for its own loads, and daily_water is a stage without loads already.
    has_own_loads = given.stix is not None and stage.loads == model.stage.loads
    has_daily_water = given.daily_water is not None
    if not (has_own_loads or has_daily_water):
        stage = _with_yield_stress_before_loads(stage)
    return Mesh(stage)


def _with_yield_stress_before_loads(stage: Stage) -> Stage:
    """Return the stage in which the POP counts from the stresses without loads: traffic has not preloaded the soil."""
    if not (stage.loads and stage.has_undrained_soil):
        return stage
    soils = tuple(replace(soil, pop=None) for soil in stage.soils)
    return replace(stage, soils=soils, state_lines=(), earlier=replace(stage, loads=()))
