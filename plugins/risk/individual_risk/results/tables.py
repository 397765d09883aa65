"""The result's tables."""

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.vector.neighbourhoods import Neighbourhood
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.expectation import Expectation
from plugins.risk.individual_risk.method.formulas import annual_risk
from plugins.risk.individual_risk.outputs import DeepPart, Medians, NeighbourhoodRisk, RankedNeighbourhood, ScenarioRisk
from plugins.risk.individual_risk.results.coverage import Coverage
from plugins.sdk import text

MOST_MEDIANS = 50_000

_MEDIANS_CUT_OFF = text(
    "The table of medians lists {most:,} of {count:,} rows: those with the highest LIR.",
    "De tabel met medianen toont {most:,} van de {count:,} rijen: die met het hoogste LIR.",
)


def neighbourhood_rows(
    given: IndividualRiskInput,
    neighbourhoods: list[Neighbourhood],
    expected: Expectation,
    coverage: Coverage,
    deep_parts: list[DeepPart],
    other_lir: np.ndarray | None,
) -> list[NeighbourhoodRisk]:
    """Return a row for each neighbourhood. `other_lir` is its LIR per year from other areas, if there are any."""
    by_scenario = expected.chance_by_scenario()
    chance_of_dying = by_scenario.sum(axis=0).tolist()
    adds_most = by_scenario.argmax(axis=0)
    mortality = expected.expected_mortality().tolist()
    worst_case_mortality = expected.mortality.max(axis=0).tolist()
    deep_part_lir = {row.code: row.deep_part_lir for row in deep_parts}
    has_value = coverage.has_value

    rows = []
    for zone, neighbourhood in enumerate(neighbourhoods):
        lir = None
        pr = None
        if has_value[zone]:
            lir = annual_risk(given.flood_probability, chance_of_dying[zone])
            pr = annual_risk(given.flood_probability, mortality[zone])
        total_lir = None
        if other_lir is not None:
            total_lir = _total_lir(given, lir, other_lir[zone])
        governing_scenario = None
        if given.scenarios and chance_of_dying[zone]:
            governing_scenario = given.scenarios[adds_most[zone]].name
        rows.append(
            NeighbourhoodRisk(
                code=neighbourhood.code,
                name=neighbourhood.name,
                inhabitants=neighbourhood.inhabitants,
                lir=lir,
                pr=pr,
                total_lir=total_lir,
                mortality=mortality[zone],
                worst_case_mortality=worst_case_mortality[zone],
                governing_scenario=governing_scenario,
                deep_part_lir=deep_part_lir.get(neighbourhood.code),
                coverage=coverage.names[zone],
            )
        )
    return rows


def _total_lir(given: IndividualRiskInput, own: float | None, from_others: float) -> float | None:
    """Return the sum. Without a value of its own, a neighbourhood has one only if the others alone pass the limit."""
    if own is not None:
        return own + from_others
    if from_others > given.lir_limit:
        return from_others
    return None


def top_three(rows: list[NeighbourhoodRisk], chance_of_dying: np.ndarray) -> list[RankedNeighbourhood]:
    """Return the three neighbourhoods with the highest risk, or fewer if the others have none."""
    # Without neighbourhoods there is still one chance: that of the whole area.
    ranking = np.argsort(-chance_of_dying[: len(rows)], kind="stable")
    highest = [rows[zone] for zone in ranking[:3] if chance_of_dying[zone]]
    return [
        RankedNeighbourhood(code=row.code, name=row.name, inhabitants=row.inhabitants, lir=row.lir) for row in highest
    ]


def scenario_rows(given: IndividualRiskInput, expected: Expectation) -> list[ScenarioRisk]:
    """Return a row for each scenario, with its share of the highest LIR and of the expected fatalities."""
    by_scenario = expected.chance_by_scenario()
    share_of_lir = share_of_fatalities = _shares(np.zeros(len(by_scenario)))
    if by_scenario.size:
        governing_zone = by_scenario.sum(axis=0).argmax()
        share_of_lir = _shares(by_scenario[:, governing_zone])
    if expected.fatalities:
        share_of_fatalities = _shares(expected.fatalities.parts)

    rows = []
    for index, (scenario, survey) in enumerate(zip(given.scenarios, expected.surveys, strict=True)):
        fatalities = survey["fatalities"]
        if fatalities is not None:
            fatalities *= 1 - expected.evacuated[index]
        rows.append(
            ScenarioRisk(
                name=scenario.name,
                load=scenario.load,
                conditional_probability=expected.conditional[index],
                evacuation_fraction=expected.evacuated[index],
                share_of_max_lir=share_of_lir[index],
                share_of_fatalities=share_of_fatalities[index],
                fatalities=fatalities,
                fatalities_without_evacuation=survey["fatalities"],
                affected=survey["affected"],
                flooded_area_m2=survey["flooded_area_m2"],
                people_from=survey["people_from"],
            )
        )
    return rows


def _shares(parts: np.ndarray) -> list[float | None]:
    """Return each part's share of their sum, or None for each if that is 0."""
    if not parts.sum():
        return [None] * parts.size
    return (parts / parts.sum()).tolist()


def median_rows(
    given: IndividualRiskInput, neighbourhoods: list[Neighbourhood], expected: Expectation, warn: Warn
) -> list[Medians]:
    """Return a row for each neighbourhood in each scenario that floods it.

    They run from the highest LIR down, so that the rows that explain the verdict come first.
    """
    chance_of_dying = expected.chance_of_dying().tolist()
    ranked = sorted(
        (-chance_of_dying[zone], zone, scenario, at)
        for scenario, survey in enumerate(expected.surveys)
        for at, zone in enumerate(survey["flooded"])
        if not neighbourhoods[zone].is_water
    )
    if len(ranked) > MOST_MEDIANS:
        warn(_MEDIANS_CUT_OFF.format(most=MOST_MEDIANS, count=len(ranked)))
    rows = []
    for _, zone, scenario, at in ranked[:MOST_MEDIANS]:
        code = neighbourhoods[zone].code
        name = given.scenarios[scenario].name
        survey = expected.surveys[scenario]
        rows.append(
            Medians(
                id=f"{code} / {name}",
                neighbourhood=code,
                scenario=name,
                flooded_fraction=survey["flooded_fraction"][at],
                depth=round(survey["depth"][at], 5),
                rise_rate=round(survey["rise_rate"][at], 5),
                mortality=survey["mortality"][at],
            )
        )
    return rows
