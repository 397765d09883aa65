"""The cost against the TAW beta, and where the money goes."""

from plugins.risk.cheapest_protection.inputs import MONEY, CheapestProtectionInput
from plugins.risk.cheapest_protection.outputs import CheapestProtectionOutput
from plugins.sdk import Axis, BarChart, Chart, Figure, Series, text

COST = Axis(label=text("Cost", "Kosten"), unit=MONEY)


def figures(given: CheapestProtectionInput, result: CheapestProtectionOutput) -> list[Figure]:
    points = result.cost_curve[::-1]
    curve = Chart(
        name="cost_curve",
        title=text("Cost against TAW beta", "Kosten tegen TAW-bèta"),
        x=Axis(label=text("TAW beta", "TAW-bèta")),
        y=COST,
        series=[
            Series(
                label=text("Cheapest plan", "Goedkoopste plan"),
                x=[point.target_beta for point in points],
                y=[point.cost for point in points],
            ),
            Series(label=text("Target", "Doel"), x=[given.target_beta], y=[result.cost], style="points"),
        ],
    )
    raised = sorted((ring for ring in result.rings if ring.heightening > 0), key=lambda ring: -ring.cost)
    if not raised:
        return [curve]
    bars = BarChart(
        name="ring_costs",
        title=text("Cost per ring", "Kosten per dijkring"),
        axis=COST,
        labels=[text(ring.name) for ring in raised],
        values=[ring.cost for ring in raised],
    )
    return [curve, bars]
