"""The result's tables."""

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.vector.neighbourhoods import Neighbourhood
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.expectation import Expectation
from plugins.risk.individual_risk.outputs import DeepPart, Medians, NeighbourhoodRisk, RankedNeighbourhood, ScenarioRisk
from plugins.risk.individual_risk.results.coverage import Coverage

MOST_MEDIANS = 50_000


def times(factor: float | None, value: float | None) -> float | None:
    return None if factor is None or value is None else factor * value


def neighbourhood_rows(
    given: IndividualRiskInput,
    neighbourhoods: list[Neighbourhood],
    expected: Expectation,
    coverage: Coverage,
    deep_parts: list[DeepPart],
    others: np.ndarray | None,
) -> list[NeighbourhoodRisk]:
    """`others` is the LIR from other areas, per neighbourhood."""
    parts = expected.parts(evacuation=True)
    chance, mortality = parts.sum(axis=0).tolist(), expected.parts(evacuation=False).sum(axis=0).tolist()
    worst, governing = expected.mortality.max(axis=0).tolist(), parts.argmax(axis=0)
    deep_part_lir = {row.code: row.deep_part_lir for row in deep_parts}
    probabilities = [given.flood_probability if has_value else None for has_value in coverage.has_value]
    lir = [times(probability, chance[index]) for index, probability in enumerate(probabilities)]
    return [
        NeighbourhoodRisk(
            code=each.code,
            name=each.name,
            inhabitants=each.inhabitants,
            lir=lir[index],
            pr=times(probabilities[index], mortality[index]),
            total_lir=None if others is None else _total_lir(given, lir[index], others[index]),
            mortality=mortality[index],
            worst_case_mortality=worst[index],
            governing_scenario=given.scenarios[governing[index]].name if given.scenarios and chance[index] else None,
            deep_part_lir=deep_part_lir.get(each.code),
            coverage=coverage.names[index],
        )
        for index, each in enumerate(neighbourhoods)
    ]


def _total_lir(given: IndividualRiskInput, own: float | None, others: float) -> float | None:
    """Without a value of its own, a neighbourhood has a total only if the other areas alone pass the limit."""
    if own is None:
        return others if others > given.lir_limit else None
    return own + others


def top_three(rows: list[NeighbourhoodRisk], chance: np.ndarray) -> list[RankedNeighbourhood]:
    highest = [rows[index] for index in np.argsort(-chance[: len(rows)], kind="stable")[:3] if chance[index]]
    return [
        RankedNeighbourhood(code=row.code, name=row.name, inhabitants=row.inhabitants, lir=row.lir) for row in highest
    ]


def _shares(parts: np.ndarray, count: int) -> list[float | None]:
    return (parts / parts.sum()).tolist() if parts.sum() else [None] * count


def scenario_rows(given: IndividualRiskInput, expected: Expectation) -> list[ScenarioRisk]:
    parts, nothing = expected.parts(evacuation=True), np.zeros(0)
    of_lir = _shares(parts[:, parts.sum(axis=0).argmax()] if parts.size else nothing, len(parts))
    of_fatalities = _shares(expected.fatalities.parts if expected.fatalities else nothing, len(parts))
    return [
        ScenarioRisk(
            name=scenario.name,
            load=scenario.load,
            conditional_probability=expected.conditional[index],
            evacuation_fraction=expected.evacuated[index],
            share_of_max_lir=of_lir[index],
            share_of_fatalities=of_fatalities[index],
            fatalities=times(1 - expected.evacuated[index], survey["fatalities"]),
            fatalities_without_evacuation=survey["fatalities"],
            affected=survey["affected"],
            flooded_area_m2=survey["flooded_area_m2"],
            people_from=survey["people_from"],
        )
        for index, (scenario, survey) in enumerate(zip(given.scenarios, expected.surveys, strict=True))
    ]


def median_rows(
    given: IndividualRiskInput, neighbourhoods: list[Neighbourhood], expected: Expectation, warn: Warn
) -> list[Medians]:
    """From the highest LIR down, so that the rows that explain the verdict come first."""
    chance = expected.parts(evacuation=True).sum(axis=0).tolist()
    places = sorted(
        (-chance[zone], zone, index, at)
        for index, survey in enumerate(expected.surveys)
        for at, zone in enumerate(survey["flooded"])
        if not neighbourhoods[zone].is_water
    )
    if len(places) > MOST_MEDIANS:
        warn(f"The table of medians lists {MOST_MEDIANS:,} of {len(places):,} rows: those with the highest LIR.")
    return [
        Medians(
            id=f"{neighbourhoods[zone].code} / {given.scenarios[index].name}",
            neighbourhood=neighbourhoods[zone].code,
            scenario=given.scenarios[index].name,
            flooded_fraction=expected.surveys[index]["flooded_fraction"][at],
            depth=round(expected.surveys[index]["depth"][at], 5),
            rise_rate=round(expected.surveys[index]["rise_rate"][at], 5),
            mortality=expected.surveys[index]["mortality"][at],
        )
        for _, zone, index, at in places[:MOST_MEDIANS]
    ]
