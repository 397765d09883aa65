"""The flood probability under the plan, and the height of the dike."""

from plugins.risk.optimal_safety.inputs import OptimalSafetyInput
from plugins.risk.optimal_safety.outputs import OptimalSafetyOutput
from plugins.sdk import Axis, Chart, Figure, Series, text

YEAR = Axis(label=text("Year", "Jaar"))


def figures(given: OptimalSafetyInput, result: OptimalSafetyOutput) -> list[Figure]:
    return [_probabilities(result), _heights(given, result)]


def _probabilities(result: OptimalSafetyOutput) -> Chart:
    middle = [(row.year, row.middle_probability) for row in result.course if row.middle_probability]
    series = [
        Series(
            label=text("Under the optimal plan", "Volgens het optimale plan"),
            x=[row.year for row in result.course],
            y=[row.flood_probability for row in result.course],
        ),
        Series(
            label=text("Middle probability", "Middenkans"),
            x=[year for year, _ in middle],
            y=[probability for _, probability in middle],
            style="dashed",
        ),
    ]
    return Chart(
        name="flood_probability",
        title=text("Flood probability through the years", "Overstromingskans in de tijd"),
        x=YEAR,
        y=Axis(label=text("Flood probability", "Overstromingskans"), unit="1/year", log=True),
        series=[one for one in series if one.x],
    )


def _heights(given: OptimalSafetyInput, result: OptimalSafetyOutput) -> Chart:
    series = []
    for part in result.parts:
        years = [given.start_year]
        heights = [0.0]
        for one in result.heightenings:
            if one.part == part.name:
                years += [one.year, one.year]
                heights += [heights[-1], one.total_height]
        label = text("Dike", "Dijk")
        if given.parts:
            label = text(part.name)
        series.append(Series(label=label, x=[*years, given.start_year + given.horizon], y=[*heights, heights[-1]]))
    y = Axis(label=text("Raised in all", "Totale verhoging"), unit="m")
    return Chart(name="heightenings", title=text("The optimal plan", "Het optimale plan"), x=YEAR, y=y, series=series)
