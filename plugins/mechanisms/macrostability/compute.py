"""The whole assessment of one cross-section: its model, the check for each class, and the annual probability."""

from dataclasses import dataclass, field, replace

from plugins.mechanisms.macrostability.d_stability.calculation import StixSlope
from plugins.mechanisms.macrostability.d_stability.source import StixSource
from plugins.mechanisms.macrostability.d_stability.stored import beside_ours, only_stored, warn_of_lower_stored
from plugins.mechanisms.macrostability.design.check import check
from plugins.mechanisms.macrostability.design.method import with_method_for_all_situations
from plugins.mechanisms.macrostability.design.verdict import is_dry, with_other_situations
from plugins.mechanisms.macrostability.drawing import cross_section
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import (
    levees_of,
    with_levees,
    with_only_weakest_levee,
    with_weakest_levee_at,
)
from plugins.mechanisms.macrostability.outputs import MacrostabilityOutput, Points, Stored
from plugins.mechanisms.macrostability.probability.annual import AnnualProbability
from plugins.mechanisms.macrostability.probability.other_levees import assess_other_levees, least_safe
from plugins.mechanisms.macrostability.schematisation.plausibility import (
    faces_the_water,
    warn_if_implausible,
    warn_of_low_water,
)
from plugins.mechanisms.macrostability.schematisation.surface_file import with_surface_from_file
from plugins.mechanisms.macrostability.search.from_input import model_from_fields
from plugins.mechanisms.macrostability.search.slope_model import SlopeModel
from plugins.sdk import Context, Message

NO_CLASS = Message(
    "The verdict for the section's own class: give ipo_class.",
    "Het oordeel voor de eigen klasse van het dijkvak: geef ipo_class op.",
)
NO_WATER = Message(
    "The classes that the levee meets: the slope is dry, so give the phreatic line at the design water level.",
    "De klassen waaraan de kering voldoet: het talud is droog, dus geef de freatische lijn bij het toetspeil op.",
)
OUTER_SLOPE = Message(
    "The classes that the levee meets: give the cross-section with the water on the left.",
    "De klassen waaraan de kering voldoet: geef het dwarsprofiel op met het water links.",
)


@dataclass(frozen=True)
class _Origin:
    """What the result tells of the file that a model came from."""

    mirror_axis: float | None
    stored: Stored | None = None
    stored_points: Points = field(default_factory=list)


def compute(given: MacrostabilityInput, context: Context) -> MacrostabilityOutput:
    """Assess the cross-section of a D-Stability project, or the one that the input's fields describe."""
    if not given.stix:
        given, mirror_axis = with_surface_from_file(given, context)
        return _assess(model_from_fields(given, context), _Origin(mirror_axis), given, context)

    source = StixSource.open(given.stix)
    if not given.stix.recompute:
        return only_stored(source, given, context)
    slope = StixSlope(source, given)
    model = slope.chosen_model(context)
    model = replace(model, stage=with_levees(model.stage, given, context.warn))
    origin = _Origin(slope.mirror_axis, beside_ours(slope, context), source.points)
    return _assess(model, origin, given, context)


def _assess(model: SlopeModel, origin: _Origin, given: MacrostabilityInput, context: Context) -> MacrostabilityOutput:
    model = with_method_for_all_situations(model, given, context)
    design, critical = check(model, given, context)
    if origin.stored:
        warn_of_lower_stored(origin.stored, critical.factor, context)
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

    left_out = [*result.left_out, *_verdicts_left_out(described, given)]
    design = with_other_situations(design, frequency_below, context)
    drawn = cross_section(critical.slip, governing.likeliest, origin.stored_points, origin.mirror_axis)
    return result.model_copy(
        update={
            "design": design,
            "stored": origin.stored,
            "landmarks": [row for levee in levees_of(described) for row in levee.rows()],
            "cross_section": drawn,
            "left_out": left_out,
        }
    )


def _verdicts_left_out(stage: Stage, given: MacrostabilityInput) -> list[Message]:
    left_out = []
    if is_dry(stage):
        left_out.append(NO_WATER)
    elif faces_the_water(stage):
        left_out.append(OUTER_SLOPE)
    if given.ipo_class is None:
        left_out.append(NO_CLASS)
    return left_out
