"""The whole assessment of one cross-section."""

from plugins.mechanisms.macrostability.annual import Assessment
from plugins.mechanisms.macrostability.design import check
from plugins.mechanisms.macrostability.drawing import cross_section
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model import model_from_fields
from plugins.mechanisms.macrostability.outputs import MacrostabilityOutput
from plugins.mechanisms.macrostability.plausibility import warn_of_slips
from plugins.mechanisms.macrostability.stix_model import StixSlope, StixSource
from plugins.mechanisms.macrostability.stored import beside_ours, only_stored
from plugins.sdk import Context

NO_CLASS = "The verdict for the section's own class: give ipo_class."


def compute(given: MacrostabilityInput, context: Context) -> MacrostabilityOutput:
    stored, stored_points, mirrored = None, [], False
    if given.stix:
        source = StixSource.open(given.stix)
        if not given.stix.recompute:
            return only_stored(source, given, context)
        slope = StixSlope(source, given)
        model, stored = slope.chosen_model(context), beside_ours(slope, context)
        stored_points, mirrored = source.result.points if source.result else [], slope.direction < 0
    else:
        model = model_from_fields(given, context)
    warn_of_slips(model.stage, context)
    design, critical = check(model, given, context)
    assessment = Assessment(model, critical, given, context)
    result = assessment.assess()
    return result.model_copy(
        update={
            "design": design,
            "stored": stored,
            "cross_section": cross_section(critical.slip, assessment.likeliest, stored_points, mirrored),
            "left_out": result.left_out + ([] if given.ipo_class else [NO_CLASS]),
        }
    )
