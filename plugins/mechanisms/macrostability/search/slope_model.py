"""A model that is ready to compute, and its critical slip surface."""

from dataclasses import dataclass, replace

import numpy as np

from plugins.mechanisms.macrostability.inputs import MIN_SLIP_DEPTH, SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import levees_of, with_levees
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.model.parameters import Parameters
from plugins.mechanisms.macrostability.model.uplift import can_lift
from plugins.mechanisms.macrostability.option_inputs import Method, SearchLimits
from plugins.mechanisms.macrostability.schematisation.from_fields import stage_from_fields
from plugins.mechanisms.macrostability.search.area import SearchArea, SearchRules, around_slope
from plugins.mechanisms.macrostability.search.strategy import Search, SearchResult
from plugins.mechanisms.macrostability.solver import slicing
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip, Slope, circles
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, NoAnswer

MODEL_FACTORS = {"bishop": 1.0, "uplift_van": 1.05}
_FAULTS = {
    slicing.MISSES_GROUND: "it does not cut the ground; move it, or make it larger",
    slicing.OVERHANGS: "it meets the ground above its centre, where slices cannot be drawn; raise the centre",
    slicing.BELOW_BOTTOM: "it reaches below the bottom of the model; lower the bottom, or make it smaller",
    slicing.NOT_DRIVEN: "nothing drives it to the right; put the polder on the right, and the centre over the slope",
}


@dataclass(frozen=True)
class CriticalSurface:
    """`found` is None for a fixed surface."""

    slip: Slip
    factor: float
    found: SearchResult | None = None
    tried: int = 1


@dataclass(frozen=True)
class SlopeModel:
    """`surfaces` is where to search, or the one surface to take.

    `elsewhere` holds more areas and surfaces. They count for the classes, but not for the reported figures.
    `bar_discount` divides the factor of an Uplift-Van surface among them, where `model_factor` is Bishop's smaller one.
    """

    stage: Stage
    parameters: Parameters
    method: Method
    surfaces: SearchArea | Array
    model_factor: Quantity
    slices: int
    elsewhere: tuple[SearchArea | Array, ...] = ()
    bar_discount: float = 1.0

    def critical(self, mesh: Mesh, values: Array) -> CriticalSurface:
        slope = Slope(mesh, values, self.slices)
        if isinstance(self.surfaces, SearchArea):
            search = Search(slope, self.surfaces.within(mesh.stage))
            found = search.critical()
            slip = slope.slip(found.surface)
            return CriticalSurface(slip, _factor(slip, values), found, search.tried)
        slip = slope.slip(self.surfaces)
        if slip.fault:
            raise BadInput(_FAULTS[slip.fault], "circle" if slip.is_circle else "slip_plane")
        return CriticalSurface(slip, _factor(slip, values))


def _factor(slip: Slip, values: Array) -> float:
    if not np.isfinite(factor := slip.factor(values)):
        raise NoAnswer("the safety factor of the slip surface did not converge; choose another surface")
    return factor


def model_from_fields(given: SlopeInput, context: Context) -> SlopeModel:
    parameters = Parameters()
    stage = stage_from_fields(given, parameters, context)
    method = _method(given, stage, context)
    factor = MODEL_FACTORS[method] if given.model_factor is None else given.model_factor
    model = SlopeModel(stage, parameters, method, own_surfaces(given, stage, method), factor, given.slices)
    if isinstance(model.surfaces, SearchArea) or not levees_of(stage):
        return model
    return replace(model, elsewhere=(own_search(given, stage, method),))


def _method(given: SlopeInput, stage: Stage, context: Context) -> Method:
    if given.method:
        return given.method
    if given.slip_plane:
        return "uplift_van"
    if given.circle or not can_lift(stage, given.uplift_safety):
        return "bishop"
    context.warn(
        f"The uplift safety behind the levee is below {given.uplift_safety:g}, where circles overrate the "
        "stability, so the method is Uplift-Van."
    )
    return "uplift_van"


def own_surfaces(given: SlopeInput, stage: Stage, method: Method) -> SearchArea | Array:
    if circle := given.circle:
        return circles(circle.x, circle.z, circle.radius)
    if plane := given.slip_plane:
        return np.array([plane.active_x, plane.active_z, plane.passive_x, plane.passive_z, plane.tangent_level])
    return own_search(given, stage, method)


def own_search(given: SlopeInput, stage: Stage, method: Method) -> SearchArea:
    """Return the area of the whole slope, within any limits that the input sets."""
    if not stage.levees:
        stage = with_levees(stage, given, lambda _: None)
    rules = SearchRules(MIN_SLIP_DEPTH if given.min_slip_depth is None else given.min_slip_depth, given.min_m_alpha)
    return around_slope(stage, method, rules, given.search or SearchLimits())
