"""The FN chart, and who contributes to it."""

from collections.abc import Iterable

from plugins.risk.group_risk.inputs import GroupRiskInput
from plugins.risk.group_risk.outputs import AreaResult, GroupRiskOutput
from plugins.sdk import Axis, BarChart, Chart, Figure, Series, Text, text

FATALITIES = Axis(label=text("Fatalities n", "Slachtoffers n"), log=True)
MOST_LINES = 8
MOST_BARS = 20
DECADES_SHOWN = 1e-6  # the chart ends where the curve has fallen to this part of its start


def figures(_: GroupRiskInput, result: GroupRiskOutput) -> list[Figure]:
    if result.governing_n is None:
        return [_fn_chart(result, 1.0)]
    at_tangent = result.c_value / result.governing_n**2
    floor = min(result.curve[0].probability * DECADES_SHOWN, at_tangent / 100)
    charts: list[Figure] = [_fn_chart(result, floor)]
    if len(result.subsystems) > 1:
        curves = [(text(subsystem.name), subsystem.curve) for subsystem in result.subsystems]
        title = text("Share of each subsystem", "Aandeel van elk deelsysteem")
        charts.append(_share_chart("subsystem_contributions", title, curves, result, floor))
    if len(result.areas) > 1 and result.areas[0].contribution_curve:
        curves = [(_label(area), area.contribution_curve) for area in result.areas]
        title = text(
            "Fall of the curve if an area never flooded", "Daling van de curve als een gebied nooit overstroomt"
        )
        charts.append(_share_chart("area_contributions", title, curves, result, floor))
    return [*charts, _c_values(result)]


def _label(area: AreaResult) -> Text:
    return text(f"{area.code} {area.name}" if area.name else area.code)


def _series(label: Text, points: Iterable[tuple[float, float]]) -> Series:
    pairs = list(points)
    return Series(label=label, x=[x for x, _ in pairs], y=[y for _, y in pairs])


def _fn_chart(result: GroupRiskOutput, floor: float) -> Chart:
    def visible(label: Text, probabilities: list[float]) -> Series:
        pairs = zip(result.curve, probabilities, strict=True)
        return _series(label, ((point.n, y) for point, y in pairs if y >= floor and y > 0))

    total = visible(text("Total", "Totaal"), [point.probability for point in result.curve])
    largest = sorted(result.subsystems, key=lambda subsystem: -subsystem.c_value)[:MOST_LINES]
    parts = [visible(text(subsystem.name), subsystem.curve) for subsystem in largest] if len(largest) > 1 else []
    lines = []
    for line in result.orientation_lines if total.x else []:
        # From a hundredfold above the curve's start, so that a line does not stretch the chart.
        first = max(total.x[0], (line.c_value / min(1, 100 * total.y[0])) ** 0.5)
        ends = [first, max(min(total.x[-1], (line.c_value / floor) ** 0.5), 3 * first)]
        label = text(f"Orientation line β = {line.policy_factor:g}", f"Oriëntatielijn β = {line.policy_factor:g}")
        lines.append(Series(label=label, x=ends, y=[line.c_value / n**2 for n in ends], style="dashed"))
    return Chart(
        name="fn_curve",
        title=text("FN curve", "FN-curve"),
        x=FATALITIES,
        y=Axis(label=text("P(N ≥ n)"), unit="1/year", log=True),
        series=[series for series in (total, *parts, *lines) if series.x],
    )


def _share_chart(
    name: str, title: Text, curves: list[tuple[Text, list[float]]], result: GroupRiskOutput, floor: float
) -> Chart:
    shown = [(k, point) for k, point in enumerate(result.curve) if point.probability >= floor and point.probability > 0]
    shares = [
        (label, [(point.n, 100 * values[k] / point.probability) for k, point in shown]) for label, values in curves
    ]
    largest = sorted(shares, key=lambda item: -max((abs(share) for _, share in item[1]), default=0))[:MOST_LINES]
    y = Axis(label=text("Share of P(N ≥ n)", "Aandeel in P(N ≥ n)"), unit="%")
    return Chart(name=name, title=title, x=FATALITIES, y=y, series=[_series(*item) for item in largest])


def _c_values(result: GroupRiskOutput) -> BarChart:
    largest = sorted(result.areas, key=lambda area: -area.c_value)[:MOST_BARS]
    return BarChart(
        name="area_c_values",
        title=text("Areas with the highest C-value", "Gebieden met de hoogste C-waarde"),
        axis=Axis(label=text("C-value", "C-waarde")),
        labels=[_label(area) for area in largest],
        values=[area.c_value for area in largest],
    )
