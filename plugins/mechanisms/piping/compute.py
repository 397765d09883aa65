"""Answer what the input allows: a design check, a fragility curve, an annual probability."""

from plugins.mechanisms.assessment import NO_STATISTICS, assess_curve
from plugins.mechanisms.piping import plausibility, probability, scenarios
from plugins.mechanisms.piping.curves import SubsoilCurves
from plugins.mechanisms.piping.design import design_check, governing_design, warn_of_default_creep_factor
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.outputs import Design, PipingOutput, ScenarioResult, Target
from plugins.mechanisms.piping.sampling_check import corrected, sampling_check, warn_of_unchecked_curve
from plugins.mechanisms.piping.subsoil import Subsoil, subsoils
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import Annual, Mixture, annual, is_random
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Message

_MAIN_UNCERTAINTIES = ("seepage_length", "permeability", "d70", "aquifer_thickness")

NO_DESIGN = Message(
    "The safety factors and the required seepage length: give design_level.",
    "De veiligheidsfactoren en de benodigde kwelweglengte: geef design_level op.",
)
NO_CURVE = Message(
    "The fragility curve: give the soil's distributions, or curve_levels.",
    "De fragiliteitscurve: geef de verdelingen van de ondergrond op, of curve_levels.",
)
NO_TARGET = Message(
    "The seepage length for target_probability: give water_levels.",
    "De kwelweglengte voor target_probability: geef water_levels op.",
)
_NOTHING_TO_COMPUTE = Message(
    "give water_levels for a probability, or design_level for safety factors",
    "geef water_levels op voor een kans, of design_level voor veiligheidsfactoren",
)
_DEFAULT_HEAVE_GRADIENT = Message(
    "a critical heave gradient that is lognormal with mean 0.5 and sd 0.1",
    "een lognormale kritieke heavegradiënt met gemiddelde 0,5 en standaardafwijking 0,1",
)
_FIXED_SOIL = Message(
    "The seepage length and the aquifer are given as fixed numbers, so the probabilities leave out their "
    "uncertainty. Give distributions, above all for the permeability.",
    "De kwelweglengte en het watervoerend pakket zijn als vaste getallen gegeven, dus hun onzekerheid ontbreekt in de "
    "kansen. Geef verdelingen op, vooral voor de doorlatendheid.",
)


def compute(given: PipingInput, context: Context) -> PipingOutput:
    """Assess one cross-section for piping, and list under `left_out` what its input does not allow."""
    soils = subsoils(given, context)
    statistics = water_level_distribution(given, context)
    plausibility.warn_of_levels(soils, statistics, given.design_level, context)
    plausibility.warn_of_unused_input(given, context)
    scenarios.warn_of_scenarios(soils, given, context)
    designs = _design_checks(soils, given, context)

    is_uncertain = any(is_random(soil.quantities[name]) for soil in soils for name in _MAIN_UNCERTAINTIES)
    if is_uncertain or _asks_for_a_curve(given):
        _warn_of_assumptions(given, is_uncertain, context)
        scenarios.warn_of_changing_soil(soils, given, context)
        result, probabilities = _probabilistic(soils, statistics, given, context)
    elif designs:
        result = PipingOutput(left_out=[NO_STATISTICS, NO_CURVE])
        probabilities = []
    else:
        raise BadInput(_NOTHING_TO_COMPUTE, "water_levels")

    left_out = list(result.left_out)
    design = None
    if designs:
        possible = [check for check, soil in zip(designs, soils, strict=True) if soil.weight > 0]
        design = governing_design(possible, given.required_safety_factor)
    else:
        left_out.append(NO_DESIGN)
    if given.target_probability and statistics is None:
        left_out.append(NO_TARGET)
    return result.model_copy(
        update={
            "design": design,
            "scenarios": _scenario_results(soils, probabilities, designs),
            "met": _all_met(design, result.target),
            "left_out": left_out,
        }
    )


def _asks_for_a_curve(given: PipingInput) -> bool:
    has_water = given.water_levels is not None or given.survived_level is not None
    return has_water or bool(given.curve_levels) or bool(given.correlations)


def _design_checks(soils: list[Subsoil], given: PipingInput, context: Context) -> list[Design]:
    """Return the check of each scenario, or none without a design level."""
    designs = []
    for soil in soils:
        design = None
        if given.design_level is not None:
            design = design_check(soil, given.design_level, given, context)
            warn_of_default_creep_factor(design, given, context)
            designs.append(design)
        plausibility.warn_of_lengths(soil, context)
        plausibility.warn_of_long_foreland(soil, design, given, context)
    if designs:
        plausibility.warn_of_lenient_design(designs, given, context)
    return designs


def _all_met(design: Design | None, target: Target | None) -> bool | None:
    """Say whether every computed test is met, or return None if there is none."""
    verdicts = []
    if design is not None:
        verdicts.append(design.passes)
    if target is not None:
        verdicts.append(target.met)
    if not verdicts:
        return None
    return all(verdicts)


def _warn_of_assumptions(given: PipingInput, is_uncertain: bool, context: Context) -> None:
    if given.critical_heave_gradient is None:
        context.warn_unverified(_DEFAULT_HEAVE_GRADIENT)
    if not is_uncertain:
        context.warn(_FIXED_SOIL)


def _probabilistic(
    soils: list[Subsoil], statistics: Quantity | None, given: PipingInput, context: Context
) -> tuple[PipingOutput, list[float]]:
    """Return the probabilistic part of the output, and with statistics each scenario's annual probability."""
    curves = probability.subsoil_curves(soils, given, context)
    by_form = probability.system_curve(curves)
    reported = probability.reported_levels(by_form, statistics, given)
    # Dredging can come after the survived level, so that level cannot rule such a scenario out.
    lasting = None
    if isinstance(by_form, Mixture) and not scenarios.may_be_dredged(soils):
        lasting = by_form
    if statistics is None:
        warn_of_unchecked_curve(soils, context)
        assessed = assess_curve(by_form, None, given, context, reported=reported, subsoils=lasting)
        return PipingOutput(**dict(assessed)), []

    results = [annual(each.system, statistics) for each in curves]
    governing = _with_largest_share(curves, results)
    check = sampling_check(curves, results, statistics, given.check_samples, context)
    checked = corrected(by_form, check, statistics, context)
    assessed = assess_curve(
        checked,
        statistics,
        given,
        context,
        lambda level: probability.influences_at(level, governing),
        reported=reported,
        subsoils=lasting,
    )
    sub_mechanisms = probability.sub_mechanisms(curves, statistics)

    target = None
    if given.target_probability and assessed.probability is not None:
        optimism = annual(by_form, statistics).beta - annual(checked, statistics).beta
        target = probability.target(
            given.target_probability, assessed.probability, optimism, soils, given, statistics, context
        )
    output = PipingOutput(
        **dict(assessed),
        sub_mechanisms=sub_mechanisms,
        sampling_check=check,
        governing_scenario=governing.subsoil.name,
        target=target,
    )
    return output, [_scenario_probability(soil, curves, results) for soil in soils]


def _with_largest_share(curves: list[SubsoilCurves], results: list[Annual]) -> SubsoilCurves:
    contributions = [each.subsoil.weight * result.probability for each, result in zip(curves, results, strict=True)]
    return curves[contributions.index(max(contributions))]


def _scenario_probability(soil: Subsoil, curves: list[SubsoilCurves], results: list[Annual]) -> float:
    """Return the annual probability given a scenario, from those of its parts."""
    parts = [index for index, each in enumerate(curves) if each.subsoil.name == soil.name]
    if soil.weight == 0:
        return results[parts[0]].probability
    contribution = sum(curves[index].subsoil.weight * results[index].probability for index in parts)
    return min(contribution / soil.weight, 1.0)


def _scenario_results(soils: list[Subsoil], probabilities: list[float], designs: list[Design]) -> list[ScenarioResult]:
    """Return a row for each named scenario. `probabilities` and `designs` are empty if they were not computed."""
    total = sum(soil.weight * each for soil, each in zip(soils, probabilities, strict=False))
    rows = []
    for index, soil in enumerate(soils):
        if soil.name is None:
            continue
        annual_probability = None
        share = None
        if probabilities:
            annual_probability = probabilities[index]
            share = soil.weight * annual_probability / total
        safety_factor = None
        required_length = None
        if designs:
            safety_factor = designs[index].safety_factor
            required_length = designs[index].required_seepage_length
        rows.append(
            ScenarioResult(
                name=soil.name,
                weight=soil.weight,
                probability=annual_probability,
                share=share,
                safety_factor=safety_factor,
                required_seepage_length=required_length,
            )
        )
    return rows
