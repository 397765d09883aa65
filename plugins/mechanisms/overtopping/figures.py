"""The cross-section with its water levels, and what the probability is made of."""

from plugins.mechanisms.figures import AFTER, LEVEL, curve_figures
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.outputs import OvertoppingOutput
from plugins.sdk import Axis, BarChart, Chart, Figure, Series, Text, text

LABELS = {
    "wind_speed": text("Wind speed", "Windsnelheid"),
    "critical_discharge_l_s_m": text("Critical discharge", "Kritiek overslagdebiet"),
    "breaking": text("Model factor, breaking waves", "Modelfactor brekende golven"),
    "non_breaking": text("Model factor, non-breaking waves", "Modelfactor niet-brekende golven"),
    "shallow": text("Model factor, shallow foreshore", "Modelfactor ondiep voorland"),
    "run_up": text("Model factor, run-up", "Modelfactor golfoploop"),
    "wave_height": text("Model factor, wave height", "Modelfactor golfhoogte"),
    "wave_period": text("Model factor, wave period", "Modelfactor golfperiode"),
}


def figures(given: OvertoppingInput, result: OvertoppingOutput) -> list[Figure]:
    """Return the charts for all that the result holds."""
    drawn: list[Figure] = []
    if result.slope:
        drawn.append(_cross_section(result))
    for figure in curve_figures(result, LABELS):
        if isinstance(figure, Chart) and figure.name == "fragility" and given.wind and result.proven_strength:
            drawn.append(_with_sampled_proof(figure, result))
        else:
            drawn.append(figure)
    if len(result.directions) > 1:
        drawn.append(_directions(result))
    if result.discharge_frequencies:
        drawn.append(_frequencies(result))
    return drawn


def _cross_section(result: OvertoppingOutput) -> Chart:
    xs = [x for x, _ in result.slope]
    zs = [z for _, z in result.slope]
    margin = max(1.0, 0.15 * (xs[-1] - xs[0]))
    left = xs[0] - margin
    right = xs[-1] + margin
    series = [Series(label=text("Levee", "Kering"), x=[*xs, right, right], y=[*zs, zs[-1], zs[0]], style="fill")]
    for label, level in _levels(result):
        if level is not None:
            series.append(Series(label=label, x=[left, right], y=[level, level], style="dashed"))
    return Chart(
        name="cross_section",
        title=text("Cross-section", "Dwarsprofiel"),
        x=Axis(label=text("Distance", "Afstand"), unit="m"),
        y=Axis(label=text("Level", "Hoogte"), unit=LEVEL.unit),
        series=series,
        to_scale=True,
    )


def _levels(result: OvertoppingOutput) -> list[tuple[Text, float | None]]:
    """Return the levels to draw across the levee, in m NAP. One that was not computed is None."""
    design_point_level = result.design_point_level
    if result.design_point:
        design_point_level = result.design_point.water_level
    levels = [
        (text("Water level in the design point", "Waterstand in het ontwerppunt"), design_point_level),
        (text("Crest level for the target", "Kruinhoogte voor de faalkanseis"), result.required_crest_level),
    ]
    if design := result.design:
        levels.append((text("Design water level", "Ontwerpwaterstand"), design.water_level))
        if design.run_up:
            levels.append((text("Run-up z₂%", "Golfoploop z₂%"), design.water_level + design.run_up))
        levels.append((text("Required crest level", "Vereiste kruinhoogte"), design.required_crest_level))
    return levels


def _with_sampled_proof(chart: Chart, result: OvertoppingOutput) -> Chart:
    """Return the fragility chart with the sampled curve after proven strength, which with wind is no cut-off curve."""
    before = chart.series[0]
    series = [before]
    shown = [point for point in result.fragility_curve if (point.proven_probability or 0.0) >= min(before.y)]
    if shown:
        levels = [point.level for point in shown]
        probabilities = [point.proven_probability or 0.0 for point in shown]
        series.append(Series(label=AFTER, x=levels, y=probabilities))
    return chart.model_copy(update={"series": series})


def _directions(result: OvertoppingOutput) -> BarChart:
    return BarChart(
        name="wind_directions",
        title=text("Share of each wind direction", "Aandeel van elke windrichting"),
        axis=Axis(label=text("Share", "Aandeel"), unit="%"),
        labels=[text(f"{sector.direction:g}°") for sector in result.directions],
        values=[100 * sector.share for sector in result.directions],
    )


def _frequencies(result: OvertoppingOutput) -> Chart:
    rows = result.discharge_frequencies
    discharges = [row.discharge_l_s_m for row in rows]
    series = [Series(label=text("Computed", "Berekend"), x=discharges, y=[row.computed_frequency for row in rows])]
    if result.adjustment:
        series.append(Series(label=text("Adjusted", "Aangepast"), x=discharges, y=[row.frequency for row in rows]))
    return Chart(
        name="discharge_frequencies",
        title=text("Exceedance frequency of the discharge", "Overschrijdingsfrequentie van het overslagdebiet"),
        x=Axis(label=text("Discharge", "Overslagdebiet"), unit="l/s/m", log=True),
        y=Axis(label=text("Frequency", "Frequentie"), unit="1/year", log=True),
        series=series,
    )
