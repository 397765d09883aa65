"""Each output by variant, the main one against each numeric variation, and the chosen curve."""

from collections import defaultdict
from collections.abc import Iterable

from plugins.risk.sensitivity.inputs import CurveChoice, SensitivityInput, Variation
from plugins.risk.sensitivity.outputs import ComparedOutput, SensitivityOutput
from plugins.risk.sensitivity.reading import labels_of, number
from plugins.risk.sensitivity.variants import BASE, number_in, variants_of
from plugins.sdk import Axis, BarChart, Chart, Figure, Series, Text, registry, text

MOST_CHARTS = 6
MOST_BARS = 40
MOST_LINES = 12
LOG_RANGE = 100  # values that span more than this factor get a logarithmic axis
CURVE_RANGE = 1e8


def figures(given: SensitivityInput, result: SensitivityOutput) -> list[Figure]:
    numeric = [(output, _column(result, i)) for i, output in enumerate(result.outputs) if output.lowest is not None]
    drawn: list[Figure] = []
    if given.curve:
        drawn.append(_curves(given.curve, result))
    for output, column in numeric[:1]:
        charts = (_against(given, index, output, column) for index in range(min(len(given.variations), MOST_CHARTS)))
        drawn += [chart for chart in charts if chart]
    return drawn + [_bars(index, *pair) for index, pair in enumerate(numeric[:MOST_CHARTS])]


def _column(result: SensitivityOutput, index: int) -> dict[str, float]:
    values = {row.name: number(row.values[index]) for row in result.variants if row.values}
    return {name: value for name, value in values.items() if value is not None}


def _is_wide(values: Iterable[float]) -> bool:
    numbers = list(values)
    return min(numbers) > 0 and max(numbers) > LOG_RANGE * min(numbers)


def _label(name: str) -> Text:
    if name == BASE:
        return text("Base", "Basis")
    return text(name)


def _title(output: ComparedOutput) -> Text:
    place = ""
    if "." in output.path:
        place = f" ({output.path})"
    return text(output.title + place, output.title_nl + place)


def _bars(index: int, output: ComparedOutput, column: dict[str, float]) -> BarChart:
    """Draw one output by variant. Of many variants, it shows those that differ most from the base."""
    base = column.get(BASE, 0)
    kept = {BASE, *sorted(column, key=lambda name: -abs(column[name] - base))[:MOST_BARS]}
    shown = {name: value for name, value in column.items() if name in kept}
    return BarChart(
        name=f"output_{index + 1}",
        title=_title(output),
        axis=Axis(label=text(output.title, output.title_nl), unit=output.unit, log=_is_wide(shown.values())),
        labels=[_label(name) for name in shown],
        values=list(shown.values()),
    )


def _against(given: SensitivityInput, index: int, output: ComparedOutput, column: dict[str, float]) -> Chart | None:
    """Draw an output against a numeric variation. In a grid, each setting of the other variations gets a line."""
    variation = given.variations[index]
    if given.mode == "together" and len(given.variations) > 1:
        return None
    lines = defaultdict[str, list[tuple[float, float]]](list)
    for name, steps in variants_of(given).items():
        x = next((number_in(step.value) for step in steps if step.variation is variation), None)
        if x is not None and name in column:
            others = [f"{step.variation.title}: {step.label}" for step in steps if step.variation is not variation]
            lines["; ".join(others)].append((x, column[name]))
    series: list[Series] = []
    for setting, points in lines.items():
        if len(points) < 2 or len(series) == MOST_LINES:
            continue
        label = _title(output)
        if setting:
            label = text(setting)
        points.sort()
        series.append(Series(label=label, x=[x for x, _ in points], y=[y for _, y in points]))
    if not series:
        return None
    return Chart(
        name=f"variation_{index + 1}",
        title=text(f"{output.title} against {variation.title}", f"{output.title_nl} tegen {variation.title}"),
        x=Axis(label=_step_label(variation), log=_is_wide(x for one in series for x in one.x)),
        y=Axis(label=_title(output), unit=output.unit, log=_is_wide(y for one in series for y in one.y)),
        series=series,
    )


def _step_label(variation: Variation) -> Text:
    if variation.factors:
        return text(f"Factor on {variation.title}", f"Factor op {variation.title}")
    if variation.offsets:
        return text(f"Added to {variation.title}", f"Opgeteld bij {variation.title}")
    return text(variation.title)


def _curves(choice: CurveChoice, result: SensitivityOutput) -> Chart:
    curves = result.curves[:MOST_LINES]
    schema = registry.get(result.plugin).output_schema
    ys = [y for curve in curves for y in curve.y]
    log_y = min(ys) >= 0 and max(ys) > 0 and _is_wide(y for y in ys if y > 0)
    series = []
    for curve in curves:
        points = [(x, y) for x, y in zip(curve.x, curve.y, strict=True) if not log_y or y > max(ys) / CURVE_RANGE]
        style = "line"
        if curve.name == BASE:
            style = "dashed"
        series.append(Series(label=_label(curve.name), x=[x for x, _ in points], y=[y for _, y in points], style=style))
    whole = labels_of(schema, choice.rows)
    x = labels_of(schema, f"{choice.rows}.{choice.x}")
    y = labels_of(schema, f"{choice.rows}.{choice.y}")
    return Chart(
        name="curves",
        title=text(whole["title"], whole["title_nl"]),
        x=Axis(label=text(x["title"], x["title_nl"]), unit=x["unit"], log=_is_wide(v for one in series for v in one.x)),
        y=Axis(label=text(y["title"], y["title_nl"]), unit=y["unit"], log=log_y),
        series=[one for one in series if one.x],
    )
