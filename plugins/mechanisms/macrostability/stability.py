"""The safety factor and its check alone, without a probability, for other plugins to call."""

from plugins.mechanisms.macrostability.d_stability.calculation import StixSlope
from plugins.mechanisms.macrostability.d_stability.source import StixSource
from plugins.mechanisms.macrostability.design.check import check
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.outputs import Design
from plugins.mechanisms.macrostability.schematisation.surface_file import with_surface_from_file
from plugins.mechanisms.macrostability.search.from_input import model_from_fields
from plugins.sdk import Context


def check_stability(given: SlopeInput, context: Context) -> Design:
    """Return a slope's critical safety factor with design values, and its check for every IPO class."""
    if given.stix:
        model = StixSlope(StixSource.open(given.stix), given).chosen_model(context)
    else:
        given, _ = with_surface_from_file(given, context)
        model = model_from_fields(given, context)
    design, _ = check(model, given, context)
    return design
