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
    drawn: list[Figure] = [_cross_section(result)] if result.slope else []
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
    xs, zs = (list(values) for values in zip(*result.slope, strict=True))
    margin = max(1.0, 0.15 * (xs[-1] - xs[0]))
    left, right = xs[0] - margin, xs[-1] + margin
    series = [Series(label=text("Levee", "Kering"), x=[*xs, right, right], y=[*zs, zs[-1], zs[0]], style="fill")]
    point, design = result.design_point, result.design
    likeliest = point.water_level if point else result.design_point_level
    levels: list[tuple[Text, float | None]] = [
        (text("Water level in the design point", "Waterstand in het ontwerppunt"), likeliest),
        (text("Crest level for the target", "Kruinhoogte voor de faalkanseis"), result.required_crest_level),
    ]
    if design:
        levels += [
            (text("Design water level", "Ontwerpwaterstand"), design.water_level),
            (text("Run-up z₂%", "Golfoploop z₂%"), design.water_level + design.run_up if design.run_up else None),
            (text("Required crest level", "Vereiste kruinhoogte"), design.required_crest_level),
        ]
    series += [Series(label=label, x=[left, right], y=[z, z], style="dashed") for label, z in levels if z is not None]
    return Chart(
        name="cross_section",
        title=text("Cross-section", "Dwarsprofiel"),
        x=Axis(label=text("Distance", "Afstand"), unit="m"),
        y=Axis(label=text("Level", "Hoogte"), unit=LEVEL.unit),
        series=series,
        to_scale=True,
    )


def _with_sampled_proof(chart: Chart, result: OvertoppingOutput) -> Chart:
    """With wind, the curve after proven strength is not the one before it cut off."""
    before = chart.series[0]
    shown = [point for point in result.fragility_curve if (point.proven_probability or 0.0) >= min(before.y)]
    after = Series(label=AFTER, x=[one.level for one in shown], y=[one.proven_probability or 0.0 for one in shown])
    return chart.model_copy(update={"series": [before, after] if shown else [before]})


def _directions(result: OvertoppingOutput) -> BarChart:
    return BarChart(
        name="wind_directions",
        title=text("Share of each wind direction", "Aandeel van elke windrichting"),
        axis=Axis(label=text("Share", "Aandeel"), unit="%"),
        labels=[text(f"{one.direction:g}°") for one in result.directions],
        values=[100 * one.share for one in result.directions],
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
