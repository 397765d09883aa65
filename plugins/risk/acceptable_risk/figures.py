"""The criteria side by side, Van Dantzig's cost curve, and the FN curve."""

from collections.abc import Sequence

from plugins.risk.acceptable_risk import criteria
from plugins.risk.acceptable_risk.compute import dike_of
from plugins.risk.acceptable_risk.dantzig import Dike
from plugins.risk.acceptable_risk.inputs import AcceptableRiskInput
from plugins.risk.acceptable_risk.outputs import AcceptableRiskOutput
from plugins.sdk import Axis, BarChart, Chart, Figure, Series, Text, text


def figures(given: AcceptableRiskInput, result: AcceptableRiskOutput) -> list[Figure]:
    drawn: list[Figure] = []
    if result.governing:
        labelled = [
            (text("Individual", "Persoonlijk"), result.individual),
            (text("Societal", "Maatschappelijk"), result.societal),
            (text("Economic", "Economisch"), result.economic),
        ]
        bars: list[tuple[Text, float | None]] = [(label, one.probability) for label, one in labelled if one]
        bars.append((text("Flood probability", "Overstromingskans"), result.flood_probability))
        drawn.append(criteria_chart(bars))
    if given.economic and result.economic and result.economic.worthwhile is not None:
        dike = dike_of(given.economic, result.economic.loss)
        if dike and given.economic.current_height is not None:
            drawn.append(_costs(dike, given.economic.current_height, result.economic.heightening or 0))
    points = [(point.n, point.probability) for point in given.fn_curve if point.n >= 1 and point.probability > 1e-12]
    if points:
        drawn.append(fn_chart(points, criteria.c_value(given.policy_factor, given.aversion), given.fn_shape == "steps"))
    return drawn


def criteria_chart(bars: Sequence[tuple[Text, float | None]]) -> BarChart:
    shown = [(label, value) for label, value in bars if value]
    return BarChart(
        name="criteria",
        title=text("Allowable probability by criterion", "Toelaatbare kans per criterium"),
        axis=Axis(label=text("Probability", "Kans"), unit="1/year", log=True),
        labels=[label for label, _ in shown],
        values=[value for _, value in shown],
    )


def _costs(dike: Dike, present: float, heightening: float) -> Chart:
    reach = heightening + 4 * dike.level_scale
    heights = [present + reach * (step + 0.01) / 60 for step in range(61)]
    investment = [dike.investment(height - present) for height in heights]
    risk = [dike.risk(height) for height in heights]
    lines = [
        (text("Total", "Totaal"), [paid + feared for paid, feared in zip(investment, risk, strict=True)]),
        (text("Investment", "Investering"), investment),
        (text("Present value of the risk", "Contante waarde van het risico"), risk),
    ]
    return Chart(
        name="costs",
        title=text("Cost against dike height", "Kosten tegen dijkhoogte"),
        x=Axis(label=text("Dike height", "Dijkhoogte"), unit="m NAP"),
        y=Axis(label=text("Cost", "Kosten"), unit="euro", log=min(risk) > 0),
        series=[Series(label=label, x=heights, y=values) for label, values in lines],
    )


def fn_chart(points: Sequence[tuple[float, float]], c_value: float, as_points: bool) -> Chart:
    """Draw an FN curve of (n, probability per year) beside the orientation line C/n²."""
    n = [x for x, _ in points]
    probability = [y for _, y in points]
    # The line starts where it comes below a probability of 1.
    first = max(min(n), c_value**0.5)
    ends = [first, max(*n, 10 * first)]
    return Chart(
        name="fn_curve",
        title=text("Fatalities against the orientation line", "Slachtoffers ten opzichte van de oriëntatielijn"),
        x=Axis(label=text("Fatalities n", "Slachtoffers n"), log=True),
        y=Axis(label=text("P(N ≥ n)"), unit="1/year", log=True),
        series=[
            Series(label=text("FN curve", "FN-curve"), x=n, y=probability, style="points" if as_points else "line"),
            Series(
                label=text("Orientation line", "Oriëntatielijn"),
                x=ends,
                y=[c_value / x**2 for x in ends],
                style="dashed",
            ),
        ],
    )
