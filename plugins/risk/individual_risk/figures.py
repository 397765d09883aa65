"""The LIR map, and what lies behind its highest value."""

from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.outputs import IndividualRiskOutput
from plugins.sdk import Axis, BarChart, Figure, NeighbourhoodLayer, Text, text

LIR_CLASSES = [1e-7, 1e-6, 1e-5, 1e-4]
MOST_BARS = 15
_MAPS = {
    "lir": text("Local individual risk (LIR)", "Lokaal individueel risico (LIR)"),
    "pr": text("Individual risk without evacuation (PR)", "Plaatsgebonden risico (PR)"),
    "total_lir": text("LIR with other threats", "LIR met andere dreigingen"),
    "deep_part_lir": text("LIR in hidden deep parts", "LIR in verborgen diepe delen"),
}


def figures(_: IndividualRiskInput, result: IndividualRiskOutput) -> list[Figure]:
    """Return a map of each risk that has values, and bars of the highest LIRs and of the scenarios' shares."""
    drawn: list[Figure] = [
        NeighbourhoodLayer(
            name=name, title=title, rows="neighbourhoods", value=name, unit="1/year", class_limits=LIR_CLASSES
        )
        for name, title in _MAPS.items()
        if any(getattr(row, name) is not None for row in result.neighbourhoods)
    ]
    if lir := [(row.name, row.lir) for row in result.neighbourhoods if row.lir]:
        title = text("Neighbourhoods with the highest LIR", "Buurten met het hoogste LIR")
        drawn.append(_bars("highest_lir", title, Axis(label=text("LIR"), unit="1/year"), lir))
    if shares := [(row.name, 100 * row.share_of_max_lir) for row in result.scenarios if row.share_of_max_lir]:
        title = text("Share of each scenario in the highest LIR", "Aandeel van elk scenario in het hoogste LIR")
        drawn.append(_bars("scenario_shares", title, Axis(label=text("Share", "Aandeel"), unit="%"), shares))
    return drawn


def _bars(name: str, title: Text, axis: Axis, values: list[tuple[str, float]]) -> BarChart:
    """Return a chart of the largest of these labelled values."""
    largest = sorted(values, key=lambda bar: -bar[1])[:MOST_BARS]
    labels = [text(label) for label, _ in largest]
    return BarChart(name=name, title=title, axis=axis, labels=labels, values=[value for _, value in largest])
