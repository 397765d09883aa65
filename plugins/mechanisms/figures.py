"""The charts that all mechanisms share."""

from collections.abc import Mapping

from plugins.mechanisms.outputs import CurveOutput
from plugins.sdk import Axis, BarChart, Chart, Figure, Series, Text, text

LEVEL = Axis(label=text("Water level", "Waterstand"), unit="m NAP")
BEFORE = text("Without proven strength", "Zonder bewezen sterkte")
AFTER = text("With proven strength", "Met bewezen sterkte")
LABELS = {"water_level": text("Water level", "Waterstand")}
MOST_BARS = 15
SMALLEST_SHOWN = 1e-8
"""The fragility chart leaves out probabilities below this part of the annual probability."""
_CURVE_STEPS = 120


def curve_figures(result: CurveOutput, labels: Mapping[str, Text] | None = None) -> list[Figure]:
    """Return the charts "fragility", "level_contributions" and "influence", as far as the result can fill them.

    `labels` gives the English and Dutch label for the name of each influence.
    """
    figures: list[Figure] = []
    if len(result.fragility_curve) > 1:
        figures.append(_fragility_chart(result))
    if result.level_contributions:
        figures.append(_contribution_chart(result))
    if result.influences:
        figures.append(_influence_chart(result, {**LABELS, **(labels or {})}))
    return figures


def _fragility_chart(result: CurveOutput) -> Chart:
    # Imported here, so that the web server does not load SciPy.
    import numpy as np

    from plugins.reliability import Curve, Fragility, Proven, beta_of, probability_of

    points = result.fragility_curve
    curve = Curve([point.level for point in points], [point.beta for point in points])
    levels = np.union1d(curve.levels, np.linspace(curve.levels[0], curve.levels[-1], _CURVE_STEPS))
    highest = max(point.probability for point in points)
    floor = SMALLEST_SHOWN * min(result.probability or 1.0, highest)

    def line(label: Text, shown: Fragility) -> Series:
        probabilities = probability_of(shown.beta_at(levels))
        visible = probabilities >= floor
        return Series(label=label, x=levels[visible].tolist(), y=probabilities[visible].tolist())

    series = [line(BEFORE, curve)]
    if record := result.proven_strength:
        flat_beta = float(beta_of(record.level_independent_probability))
        series.append(line(AFTER, Proven(curve, record.survived_level, level_independent_beta=flat_beta)))
    return Chart(
        name="fragility",
        title=text("Fragility curve"),
        x=LEVEL,
        y=Axis(label=text("Conditional failure probability", "Conditionele faalkans"), log=True),
        series=[each for each in series if each.x],
    )


def _contribution_chart(result: CurveOutput) -> Chart:
    bands = result.level_contributions
    middles = [(band.from_level + band.to_level) / 2 for band in bands]
    width = bands[0].to_level - bands[0].from_level
    series = [Series(label=BEFORE, x=middles, y=[band.probability / width for band in bands])]
    if result.prior:
        series.append(Series(label=AFTER, x=middles, y=[(band.proven_probability or 0) / width for band in bands]))
    return Chart(
        name="level_contributions",
        title=text("Contribution by water level", "Faalkansbijdrage per waterstand"),
        x=LEVEL,
        y=Axis(label=text("Contribution", "Faalkansbijdrage"), unit="1/year/m"),
        series=series,
    )


def _influence_chart(result: CurveOutput, labels: Mapping[str, Text]) -> BarChart:
    shown = result.influences[:MOST_BARS]
    return BarChart(
        name="influence",
        title=text("Influence of each uncertainty", "Invloed van elke onzekerheid"),
        axis=Axis(label=text("Share α²", "Aandeel α²")),
        labels=[labels.get(each.name, text(each.name)) for each in shown],
        values=[each.share for each in shown],
    )
