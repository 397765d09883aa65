"""The criteria side by side, and the fatalities against the orientation line."""

from plugins.risk.acceptable_risk.figures import criteria_chart, fn_chart
from plugins.risk.regional_norm import life
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.risk.regional_norm.outputs import RegionalNormOutput
from plugins.sdk import Figure, text


def figures(given: RegionalNormInput, result: RegionalNormOutput) -> list[Figure]:
    """Return the chart of what each criterion allows, and the FN chart if anyone dies."""
    optimum = None
    if result.design_norm:
        optimum = result.design_norm.optimal_probability
    bars = [
        (text("Rejection limit", "Afkeurgrens"), result.allowable_flood_probability),
        (text("Norm in force", "Geldende norm"), result.in_force_allowable_flood_probability),
        (text("LIR"), result.lir_allowable_flood_probability),
        (text("Group risk", "Groepsrisico"), result.group_risk_allowable_flood_probability),
        (text("Economic optimum", "Economisch optimum"), optimum),
        (text("Assessed", "Berekend"), given.assessed_flood_probability),
    ]
    charts: list[Figure] = [criteria_chart(bars)]
    # Both axes are logarithmic, and cannot show a zero.
    points = sorted(point for point in life.fn_points(given, result.flood_probability) if min(point) > 0)
    if points:
        charts.append(fn_chart(points, life.line_c_value(given), as_points=True))
    return charts
