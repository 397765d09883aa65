"""The result grids, and how maps show them."""

from dataclasses import dataclass

from plugins.sdk import Text, text


@dataclass(frozen=True)
class Layer:
    """A result grid on the map. `class_limits` part its colours, and are in its `unit`."""

    title: Text
    unit: str
    class_limits: list[float]


LAYERS = {
    "depth": Layer(text("Maximum depth", "Maximale waterdiepte"), "m", [0.5, 1, 1.5, 2, 5]),
    "mortality": Layer(text("Mortality", "Mortaliteit"), "", [0.001, 0.005, 0.01, 0.05, 0.2]),
    "rise_rate": Layer(text("Rise rate", "Stijgsnelheid"), "m/h", [0.1, 0.5, 1, 2, 4]),
    "velocity": Layer(text("Maximum velocity", "Maximale stroomsnelheid"), "m/s", [0.25, 0.5, 1, 2, 4]),
    "arrival_time": Layer(text("Arrival time", "Aankomsttijd"), "h", [1, 6, 12, 24, 48]),
    "fatalities": Layer(text("Fatalities", "Slachtoffers"), "1/cell", [1e-4, 1e-3, 0.01, 0.1, 1]),
    "damage": Layer(text("Direct damage", "Directe schade"), "euro/cell", [100, 1e3, 1e4, 1e5, 1e6]),
}
# The grids that pass on a layer of the simulation, cleaned and on the cells of the depth.
PASSED_ON = {"rise_rate": "rise_rate", "velocity": "max_velocity", "arrival_time": "arrival_time"}
