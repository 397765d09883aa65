"""LIR = flood probability × chance of being there × mortality, per neighbourhood."""

from typing import Literal

from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.expectation import Expectation, from_scenarios, without_scenarios
from plugins.risk.individual_risk.method.formulas import annual_risk, combined_uncertainty
from plugins.risk.individual_risk.outputs import IndividualRiskOutput
from plugins.risk.individual_risk.results import tables
from plugins.risk.individual_risk.results.coverage import coverage_of
from plugins.risk.individual_risk.results.deep_parts import hidden_deep_parts, warn_of_deep_parts
from plugins.risk.individual_risk.results.limit import overall_verdict, verdict
from plugins.risk.individual_risk.results.other_areas import with_other_areas
from plugins.sdk import Context, Message

_NO_PROBABILITY = Message(
    "LIR and PR are left out, since the area has no flood_probability.",
    "LIR en PR zijn weggelaten, omdat het gebied geen overstromingskans (flood_probability) heeft.",
)
_PROBABILITY_OF_ZERO = Message(
    "The flood probability is 0, so every LIR is 0. If it is unknown, leave it out.",
    "De overstromingskans is 0, dus elk LIR is 0. Laat de kans weg als die onbekend is.",
)
_ONLY_SUM_FAILS = Message(
    "With the other threats the LIR is above the limit; meets_limit is about this area alone.",
    "Met de andere dreigingen ligt het LIR boven de grenswaarde; meets_limit gaat alleen over dit gebied.",
)


def compute(given: IndividualRiskInput, context: Context) -> IndividualRiskOutput:
    """Return the LIR of an area's neighbourhoods, its verdict, and the fatalities to expect in a flood."""
    if given.flood_probability is None:
        context.warn(_NO_PROBABILITY)
    elif given.flood_probability == 0:
        context.warn(_PROBABILITY_OF_ZERO)
    surroundings = Surroundings(given, context.warn)
    if given.scenarios:
        expected = from_scenarios(given, surroundings, context)
    else:
        expected = without_scenarios(given, surroundings, context.warn)
    return _judge(given, surroundings, expected, context)


def _judge(
    given: IndividualRiskInput, surroundings: Surroundings, expected: Expectation, context: Context
) -> IndividualRiskOutput:
    neighbourhoods = surroundings.neighbourhoods
    chance_of_dying = expected.chance_of_dying()
    coverage = coverage_of(given, neighbourhoods, expected.surveys, context.warn)
    own = verdict(given, surroundings, chance_of_dying, all_known=coverage.all_land_has_value)

    combined = None
    other_lir = None
    if given.other_areas:
        combined, other_lir = with_other_areas(given, surroundings, chance_of_dying, coverage, context.warn)
        if combined.meets_limit is False and own.meets_limit is not False:
            context.warn(_ONLY_SUM_FAILS)

    deep_parts = hidden_deep_parts(given, neighbourhoods, expected, other_lir)
    warn_of_deep_parts(deep_parts, context.warn)
    max_deep_part_lir = None
    if deep_parts:
        max_deep_part_lir = deep_parts[0].deep_part_lir

    worst_case_weight = None
    if given.scenarios:
        worst_case_weight = expected.worst_case_weight
    max_mortality = max(expected.expected_mortality().tolist(), default=None)
    rows = tables.neighbourhood_rows(given, neighbourhoods, expected, coverage, deep_parts, other_lir)
    return IndividualRiskOutput(
        **dict(own),
        **_uncertainty_fields(given, own.max_lir),
        **_fatality_fields(expected),
        verdict=overall_verdict(own, combined, coverage),
        neighbourhoods_not_simulated=coverage.names.count("not_simulated") or None,
        neighbourhoods_without_data=coverage.names.count("no_data") or None,
        max_deep_part_lir=max_deep_part_lir,
        max_pr=annual_risk(given.flood_probability, max_mortality),
        method=_method(given),
        flood_probability=given.flood_probability,
        evacuation_fraction=float(expected.conditional @ expected.evacuated),
        worst_case_weight=worst_case_weight,
        lir_limit=given.lir_limit,
        top_three=tables.top_three(rows, chance_of_dying),
        deep_parts=deep_parts,
        combined=combined,
        scenarios=tables.scenario_rows(given, expected),
        neighbourhoods=rows,
        medians=tables.median_rows(given, neighbourhoods, expected, context.warn),
    )


def _method(given: IndividualRiskInput) -> Literal["scenarios", "rule_of_thumb", "given_mortality"]:
    if given.scenarios:
        return "scenarios"
    if given.mortality is None:
        return "rule_of_thumb"
    return "given_mortality"


def _uncertainty_fields(given: IndividualRiskInput, max_lir: float | None) -> dict[str, float | None]:
    """Return the 90% interval of the highest LIR, per year."""
    factor = combined_uncertainty(dict(given.uncertainty).values())
    low = None
    high = None
    if max_lir is not None:
        low = 1 / factor * max_lir
        high = min(factor * max_lir, 1)
    return {"uncertainty_factor": factor, "max_lir_low": low, "max_lir_high": high}


def _fatality_fields(expected: Expectation) -> dict[str, float | None]:
    """Return the fatalities given a flood. They are all None if there are no people to count."""
    if not expected.fatalities or not expected.fatalities_without_evacuation:
        return {
            "expected_fatalities": None,
            "expected_fatalities_without_evacuation": None,
            "design_fatalities": None,
            "worst_case_fatalities": None,
        }
    return {
        "expected_fatalities": expected.fatalities.expected,
        "expected_fatalities_without_evacuation": expected.fatalities_without_evacuation.expected,
        "design_fatalities": expected.fatalities.design,
        "worst_case_fatalities": expected.fatalities.worst_case,
    }
