"""LIR = flood probability × chance of being there × mortality, per neighbourhood."""

from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk import tables
from plugins.risk.individual_risk.expectation import from_scenarios, without_scenarios
from plugins.risk.individual_risk.formulas import combined_uncertainty
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.limit import verdict, with_other_areas
from plugins.risk.individual_risk.outputs import IndividualRiskOutput
from plugins.risk.individual_risk.tables import times
from plugins.sdk import Context


def compute(given: IndividualRiskInput, context: Context) -> IndividualRiskOutput:
    if given.flood_probability is None:
        context.warn("LIR and PR are left out, since the area has no flood_probability.")
    surroundings = Surroundings(given, context.warn)
    expected = (from_scenarios if given.scenarios else without_scenarios)(given, surroundings, context)
    chance, mortality = (expected.parts(evacuation=evacuation).sum(axis=0) for evacuation in (True, False))
    own = verdict(given, surroundings, chance)
    combined, total = with_other_areas(given, surroundings, chance, context.warn) if given.other_areas else (None, None)
    rows = tables.neighbourhood_rows(given, surroundings.neighbourhoods, expected, total)
    factor = combined_uncertainty(dict(given.uncertainty).values())
    after, before = expected.fatalities, expected.without_evacuation
    return IndividualRiskOutput(
        **dict(own),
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
        combined=combined,
        scenarios=tables.scenario_rows(given, expected),
        neighbourhoods=rows,
        medians=tables.median_rows(given, surroundings.neighbourhoods, expected, context.warn),
    )
