"""The FN chart, and who contributes to it."""

from plugins.risk.group_risk.inputs import GroupRiskInput
from plugins.risk.group_risk.outputs import AreaResult, GroupRiskOutput, OrientationLine
from plugins.sdk import Axis, BarChart, Chart, Figure, Series, Text, text

FATALITIES = Axis(label=text("Fatalities n", "Slachtoffers n"), log=True)
MOST_LINES = 8
MOST_BARS = 20
LOWEST_PART_SHOWN = 1e-6  # the chart ends where the curve has fallen to this part of its start


def figures(_: GroupRiskInput, result: GroupRiskOutput) -> list[Figure]:
    """Return the FN chart. If there are fatalities, also the shares of subsystems and areas, and their C-values."""
    if result.governing_n is None:
        return [_fn_chart(result, lowest=1.0)]
    at_tangent = result.c_value / result.governing_n**2
    lowest = min(result.curve[0].probability * LOWEST_PART_SHOWN, at_tangent / 100)
    charts: list[Figure] = [_fn_chart(result, lowest)]
    if len(result.subsystems) > 1:
        curves = [(text(subsystem.name), subsystem.curve) for subsystem in result.subsystems]
        title = text("Share of each subsystem", "Aandeel van elk deelsysteem")
        charts.append(_share_chart("subsystem_contributions", title, curves, result, lowest))
    if len(result.areas) > 1 and result.areas[0].contribution_curve:
        curves = [(_label(area), area.contribution_curve) for area in result.areas]
        title = text(
            "Fall of the curve if an area never flooded", "Daling van de curve als een gebied nooit overstroomt"
        )
        charts.append(_share_chart("area_contributions", title, curves, result, lowest))
    return [*charts, _c_values(result)]


def _label(area: AreaResult) -> Text:
    if area.name:
        return text(f"{area.code} {area.name}")
    return text(area.code)


def _is_shown(probability: float, lowest: float) -> bool:
    return probability >= lowest and probability > 0


def _fn_chart(result: GroupRiskOutput, lowest: float) -> Chart:
    """Return the total curve, those of the largest subsystems and the orientation lines, down to `lowest` a year."""

    def shown_part(label: Text, probabilities: list[float]) -> Series:
        shown = [index for index, probability in enumerate(probabilities) if _is_shown(probability, lowest)]
        return Series(
            label=label, x=[result.curve[index].n for index in shown], y=[probabilities[index] for index in shown]
        )

    total = shown_part(text("Total", "Totaal"), [point.probability for point in result.curve])
    series = [total]
    if len(result.subsystems) > 1:
        largest = sorted(result.subsystems, key=lambda subsystem: -subsystem.c_value)[:MOST_LINES]
        series += [shown_part(text(subsystem.name), subsystem.curve) for subsystem in largest]
    if total.x:
        series += [_orientation_line(line, total, lowest) for line in result.orientation_lines]
    return Chart(
        name="fn_curve",
        title=text("FN curve", "FN-curve"),
        x=FATALITIES,
        y=Axis(label=text("P(N ≥ n)"), unit="1/year", log=True),
        series=[each for each in series if each.x],
    )


def _orientation_line(line: OrientationLine, total: Series, lowest: float) -> Series:
    """Return the part of the line C/n² that lies near the total curve, so that it does not stretch the chart."""

    def n_at(probability: float) -> float:
        return (line.c_value / probability) ** 0.5

    highest = min(1, 100 * total.y[0])
    first_n = max(total.x[0], n_at(highest))
    last_n = max(min(total.x[-1], n_at(lowest)), 3 * first_n)
    ends = [first_n, last_n]
    label = text(f"Orientation line β = {line.policy_factor:g}", f"Oriëntatielijn β = {line.policy_factor:g}")
    return Series(label=label, x=ends, y=[line.c_value / n**2 for n in ends], style="dashed")


def _share_chart(
    name: str, title: Text, curves: list[tuple[Text, list[float]]], result: GroupRiskOutput, lowest: float
) -> Chart:
    """Return the largest of these curves as percentages of the total curve."""
    shown = {index: point for index, point in enumerate(result.curve) if _is_shown(point.probability, lowest)}
    n = [point.n for point in shown.values()]
    shares = [
        (label, [100 * values[index] / point.probability for index, point in shown.items()]) for label, values in curves
    ]

    def largest_share(labelled: tuple[Text, list[float]]) -> float:
        _, percentages = labelled
        return max(map(abs, percentages), default=0)

    largest = sorted(shares, key=largest_share, reverse=True)[:MOST_LINES]
    return Chart(
        name=name,
        title=title,
        x=FATALITIES,
        y=Axis(label=text("Share of P(N ≥ n)", "Aandeel in P(N ≥ n)"), unit="%"),
        series=[Series(label=label, x=n, y=percentages) for label, percentages in largest],
    )


def _c_values(result: GroupRiskOutput) -> BarChart:
    largest = sorted(result.areas, key=lambda area: -area.c_value)[:MOST_BARS]
    return BarChart(
        name="area_c_values",
        title=text("Areas with the highest C-value", "Gebieden met de hoogste C-waarde"),
        axis=Axis(label=text("C-value", "C-waarde")),
        labels=[_label(area) for area in largest],
        values=[area.c_value for area in largest],
    )
