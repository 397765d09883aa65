"""The whole assessment of one cross-section."""

from dataclasses import replace

from plugins.mechanisms.macrostability.d_stability.calculation import StixSlope, StixSource
from plugins.mechanisms.macrostability.d_stability.stored import beside_ours, only_stored, warn_of_lower_stored
from plugins.mechanisms.macrostability.design.check import check
from plugins.mechanisms.macrostability.design.method import with_method_for_all_situations
from plugins.mechanisms.macrostability.design.verdict import is_dry, with_other_situations
from plugins.mechanisms.macrostability.drawing import cross_section
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.landmarks import (
    levees_of,
    with_levees,
    with_only_weakest_levee,
    with_weakest_levee_at,
)
from plugins.mechanisms.macrostability.outputs import MacrostabilityOutput, Points
from plugins.mechanisms.macrostability.probability.annual import AnnualProbability
from plugins.mechanisms.macrostability.probability.other_levees import assess_other_levees, least_safe
from plugins.mechanisms.macrostability.schematisation.plausibility import (
    faces_the_water,
    warn_if_implausible,
    warn_of_low_water,
)
from plugins.mechanisms.macrostability.schematisation.surface_file import with_surface_from_file
from plugins.mechanisms.macrostability.search.slope_model import model_from_fields
from plugins.sdk import Context

NO_CLASS = "The verdict for the section's own class: give ipo_class."
NO_WATER = "The classes that the levee meets: the slope is dry, so give the phreatic line at the design water level."
OUTER_SLOPE = "The classes that the levee meets: give the cross-section with the water on the left."


def compute(given: MacrostabilityInput, context: Context) -> MacrostabilityOutput:
    stored = None
    stored_points: Points = []
    if given.stix:
        source = StixSource.open(given.stix)
        if not given.stix.recompute:
            return only_stored(source, given, context)
        slope = StixSlope(source, given)
        model = slope.chosen_model(context)
        model = replace(model, stage=with_levees(model.stage, given, context.warn))
        stored = beside_ours(slope, context)
        if source.result:
            stored_points = source.result.points
        mirror_axis = 0.0 if slope.direction < 0 else None
    else:
        given, mirror_axis = with_surface_from_file(given, context)
        model = model_from_fields(given, context)
    model = with_method_for_all_situations(model, given, context)
    design, critical = check(model, given, context)
    if stored:
        warn_of_lower_stored(stored, critical.factor, context)
    model = replace(model, stage=with_weakest_levee_at(model.stage, critical.slip.entry))
    described = with_only_weakest_levee(model.stage)
    warn_if_implausible(described, context)
    assessment = AnnualProbability(model, critical, given, context)
    claimed_class = given.ipo_class or design.highest_class
    if assessment.statistics is not None and claimed_class:
        warn_of_low_water(model.stage, assessment.statistics, claimed_class, context)
    results = {assessment: assessment.assess()}
    results |= assess_other_levees(model, critical, given, context)
    governing = least_safe(results, design)
    result = results[governing]

    def frequency_below(required: float) -> float:
        return max(each.frequency_below(required) for each in results)

    left_out = list(result.left_out)
    if is_dry(model.stage):
        left_out.append(NO_WATER)
    elif faces_the_water(described):
        left_out.append(OUTER_SLOPE)
    if given.ipo_class is None:
        left_out.append(NO_CLASS)
    return result.model_copy(
        update={
            "design": with_other_situations(design, frequency_below, context),
            "stored": stored,
            "landmarks": [row for levee in levees_of(described) for row in levee.rows()],
            "cross_section": cross_section(critical.slip, governing.likeliest, stored_points, mirror_axis),
            "left_out": left_out,
        }
    )
