"""Two invented neighbourhoods of five cells each, and three floods."""

import json

from plugins.risk.individual_risk.plugin import plugin
from plugins.sdk import run
from tests.support.grids import cells, neighbourhoods, tif
from tests.support.grids import reference_mortality as m

FLOODS = {
    "north": ([[0, 1, 3, 4, 5], [0, 0, 0, 0, 1]], [[9, 0, 1, 2, 6], [0] * 5], {"length_km": 3}),
    "south": ([[0] * 5, [2, 2, 2, 2, 2]], [[0] * 5, [1] * 5], {"length_km": 1}),
    "extreme": ([[1] * 5, [4] * 5], [[0] * 5, [3] * 5], {"load": "above_design"}),
}
# From the medians of the flooded cells, by hand.
A_NORTH = m(3.5, 1.5)
A_EXTREME = m(1)
B_NORTH = m(1)
B_SOUTH = m(2)
B_EXTREME = m(4, 3)
MORTALITY = {"A": 0.6 * 0.75 * A_NORTH + 0.4 * A_NORTH, "B": 0.6 * (0.75 * B_NORTH + 0.25 * B_SOUTH) + 0.4 * B_EXTREME}


class Cache:
    """Keeps its entries as JSON, as the portal does, and counts what was put in."""

    def __init__(self):
        self.entries = {}
        self.computed = 0

    def get(self, key):
        return json.loads(self.entries.get(json.dumps(key), "null"))

    def put(self, key, value):
        self.entries[json.dumps(key)] = json.dumps(value, allow_nan=False)
        self.computed += 1


def polder(folder):
    return {
        "flood_probability": "1/1000",
        "evacuation_fraction": 0.2,
        "neighbourhoods": neighbourhoods(folder, A=(cells(0, 5), 500), B=(cells(0, 5, 1, 2), 50)),
        "scenarios": [
            {"name": name, "simulation": tif(folder / f"{name}.tif", layers, names=["depth", "rise rate"]), **rest}
            for name, (*layers, rest) in FLOODS.items()
        ],
    }


def with_scenarios(given, *changes):
    return given | {"scenarios": [each | change for each, change in zip(given["scenarios"], changes, strict=True)]}


def calculate(given, context=None, **changes):
    return run(plugin, given | changes, context).output


def column(result, name, table="neighbourhoods"):
    return [row[name] for row in result[table]]
