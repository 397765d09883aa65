"""LIR = flood probability × chance of being there × mortality, per neighbourhood."""

from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.expectation import from_scenarios, without_scenarios
from plugins.risk.individual_risk.method.formulas import combined_uncertainty
from plugins.risk.individual_risk.outputs import IndividualRiskOutput
from plugins.risk.individual_risk.results import tables
from plugins.risk.individual_risk.results.coverage import coverage_of
from plugins.risk.individual_risk.results.deep_parts import hidden_deep_parts, warn_of_deep_parts
from plugins.risk.individual_risk.results.limit import overall_verdict, verdict, with_other_areas
from plugins.risk.individual_risk.results.tables import times
from plugins.sdk import Context


def compute(given: IndividualRiskInput, context: Context) -> IndividualRiskOutput:
    if given.flood_probability is None:
        context.warn("LIR and PR are left out, since the area has no flood_probability.")
    elif given.flood_probability == 0:
        context.warn("The flood probability is 0, so every LIR is 0. If it is unknown, leave it out.")
    surroundings = Surroundings(given, context.warn)
    neighbourhoods = surroundings.neighbourhoods
    expected = (from_scenarios if given.scenarios else without_scenarios)(given, surroundings, context)
    chance, mortality = (expected.parts(evacuation=evacuation).sum(axis=0) for evacuation in (True, False))
    coverage = coverage_of(given, neighbourhoods, expected.surveys, context.warn)
    own = verdict(given, surroundings, chance, all_known=coverage.all_land_has_value)
    combined = others = None
    if given.other_areas:
        combined, others = with_other_areas(given, surroundings, chance, coverage, context.warn)
        if combined.meets_limit is False and own.meets_limit is not False:
            context.warn("With the other threats the LIR is above the limit; meets_limit is about this area alone.")
    deep_parts = hidden_deep_parts(given, neighbourhoods, expected, 0.0 if others is None else others)
    warn_of_deep_parts(deep_parts, context.warn)
    rows = tables.neighbourhood_rows(given, neighbourhoods, expected, coverage, deep_parts, others)
    factor = combined_uncertainty(dict(given.uncertainty).values())
    after, before = expected.fatalities, expected.without_evacuation
    return IndividualRiskOutput(
        **dict(own),
        verdict=overall_verdict(own, combined, coverage),
        neighbourhoods_not_simulated=coverage.names.count("not_simulated") or None,
        neighbourhoods_without_data=coverage.names.count("no_data") or None,
        max_deep_part_lir=deep_parts[0].deep_part_lir if deep_parts else None,
        max_pr=times(given.flood_probability, max(mortality.tolist(), default=None)),
        uncertainty_factor=factor,
        max_lir_low=times(1 / factor, own.max_lir),
        max_lir_high=None if own.max_lir is None else min(factor * own.max_lir, 1),
        expected_fatalities=after.expected if after else None,
        expected_fatalities_without_evacuation=before.expected if before else None,
        design_fatalities=after.design if after else None,
        worst_case_fatalities=after.worst_case if after else None,
        method="scenarios" if given.scenarios else "rule_of_thumb" if given.mortality is None else "given_mortality",
        flood_probability=given.flood_probability,
        evacuation_fraction=float(expected.conditional @ expected.evacuated),
        worst_case_weight=expected.weight if given.scenarios else None,
        lir_limit=given.lir_limit,
        top_three=tables.top_three(rows, chance),
        deep_parts=deep_parts,
        combined=combined,
        scenarios=tables.scenario_rows(given, expected),
        neighbourhoods=rows,
        medians=tables.median_rows(given, neighbourhoods, expected, context.warn),
    )
