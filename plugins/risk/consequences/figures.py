"""The maps of a flood, and its damage by land use."""

from plugins.risk.consequences.inputs import ConsequencesInput
from plugins.risk.consequences.layers import LAYERS
from plugins.risk.consequences.outputs import ConsequencesOutput
from plugins.sdk import Axis, BarChart, Figure, GridLayer, NeighbourhoodLayer, text

MOST_BARS = 15


def figures(_: ConsequencesInput, result: ConsequencesOutput) -> list[Figure]:
    """Return a map of each result grid and of the fatalities, and bars of the largest damages."""
    drawn: list[Figure] = [
        GridLayer(name=grid.name, file=grid.file, **vars(LAYERS[grid.name])) for grid in result.grids
    ]
    if result.neighbourhoods and result.fatalities is not None:
        drawn.append(
            NeighbourhoodLayer(
                name="neighbourhood_fatalities",
                title=text("Fatalities per neighbourhood", "Slachtoffers per buurt"),
                rows="neighbourhoods",
                value="fatalities",
                class_limits=[0.1, 1, 10, 100],
            )
        )
    if result.land_use:
        largest = sorted(result.land_use, key=lambda row: -row.damage)[:MOST_BARS]
        drawn.append(
            BarChart(
                name="damage_by_land_use",
                title=text("Damage by land use", "Schade per landgebruik"),
                axis=Axis(label=text("Direct damage", "Directe schade"), unit="euro"),
                labels=[text(row.name or str(row.code)) for row in largest],
                values=[row.damage for row in largest],
            )
        )
    return drawn
