"""The method, the model factor and the slip surfaces that an input asks for, and the model that its fields describe."""

from dataclasses import replace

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
from plugins.mechanisms.macrostability.search.slope_model import SlopeModel
from plugins.mechanisms.macrostability.solver.slope import circles
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, text

MODEL_FACTORS = {"bishop": 1.0, "uplift_van": 1.05}
"""γd of each method, unless the input gives one. These are not verified against the guideline."""

_UPLIFT_VAN_CHOSEN = text(
    "The uplift safety behind the levee is below {required:g}, where circles overrate the stability, so the method is "
    "Uplift-Van.",
    "De opdrukveiligheid achter de kering is lager dan {required:g}; glijcirkels overschatten dan de stabiliteit. De "
    "methode is daarom Uplift-Van.",
)


def model_from_fields(given: SlopeInput, context: Context) -> SlopeModel:
    """Return the model of an input that has its own surface, layers and water."""
    parameters = Parameters()
    stage = stage_from_fields(given, parameters, context)
    method = own_method(given) or _default_method(stage, given, context)
    surfaces = own_surfaces(given, stage, method)
    model = SlopeModel(stage, parameters, method, surfaces, model_factor_for(given, method), given.slices)
    if isinstance(surfaces, SearchArea) or not levees_of(stage):
        return model
    # A fixed surface gives the figures, but a search of the slope still decides the classes.
    return replace(model, elsewhere=(own_search(given, stage, method),))


def own_method(given: SlopeInput) -> Method | None:
    """Return the method that the input names, or that of its fixed surface, or else None."""
    if given.method:
        return given.method
    if given.slip_plane:
        return "uplift_van"
    if given.circle:
        return "bishop"
    return None


def _default_method(stage: Stage, given: SlopeInput, context: Context) -> Method:
    if not can_lift(stage, given.uplift_safety):
        return "bishop"
    context.warn(_UPLIFT_VAN_CHOSEN, required=given.uplift_safety)
    return "uplift_van"


def model_factor_for(given: SlopeInput, method: Method) -> Quantity:
    """Return the input's model factor γd, or else the usual one of the method."""
    if given.model_factor is None:
        return MODEL_FACTORS[method]
    return given.model_factor


def own_surfaces(given: SlopeInput, stage: Stage, method: Method) -> SearchArea | Array:
    """Return the input's fixed surface, or else the area to search."""
    if circle := given.circle:
        return circles(circle.x, circle.z, circle.radius)
    if plane := given.slip_plane:
        return np.array([plane.active_x, plane.active_z, plane.passive_x, plane.passive_z, plane.tangent_level])
    return own_search(given, stage, method)


def own_search(given: SlopeInput, stage: Stage, method: Method) -> SearchArea:
    """Return the area of the whole slope, within any limits that the input sets."""
    if not stage.levees:
        stage = with_levees(stage, given, lambda _: None)
    min_depth = given.min_slip_depth
    if min_depth is None:
        min_depth = MIN_SLIP_DEPTH
    return around_slope(stage, method, SearchRules(min_depth, given.min_m_alpha), given.search or SearchLimits())
