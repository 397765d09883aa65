"""The documents of a stage, as far as we use them. `Part.others_in_use` tells what else they hold."""

from typing import Annotated

from pydantic import Field

from plugins.readers.levees.stix.documents import Metres, Part, Point
from plugins.readers.levees.stix.soils import Stochast

MOST_POINTS = 5_000
Points = Annotated[list[Point], Field(min_length=1, max_length=MOST_POINTS)]
Pressure = Annotated[float, Field(ge=0, le=1e5)]


class Shape(Part):
    id: str = ""
    label: str | None = None
    points: Points


class Geometry(Part):
    layers: list[Shape] = Field(max_length=200)


class SoilLayer(Part):
    layer_id: str
    soil_id: str


class SoilLayers(Part):
    soil_layers: list[SoilLayer]


class Elevation(Part):
    added_layer_id: str | None = None


class Decorations(Part):
    excavations: list[Shape] = Field([], max_length=50)
    elevations: list[Elevation] = []


class ReferenceLine(Shape):
    top_head_line_id: str | None = None
    bottom_head_line_id: str | None = None


class Waternet(Part):
    unit_weight_water: float = Field(9.81, ge=5, le=15)
    phreatic_line_id: str | None = None
    head_lines: list[Shape] = Field([], max_length=50)
    reference_lines: list[ReferenceLine] = Field([], max_length=50)


class Consolidation(Part):
    layer_id: str
    degree: float = Field(ge=0, le=100)


class UniformLoad(Part):
    start: Metres
    end: Metres
    magnitude: Pressure
    spread: float = 0
    consolidations: list[Consolidation] = []


class LayerLoad(Part):
    consolidations: list[Consolidation] = []


class Loads(Part):
    uniform_loads: list[UniformLoad] = Field([], max_length=50)
    layer_loads: list[LayerLoad] = []


class Stress(Part):
    state_type: str
    pop: Pressure = 0
    pop_stochastic_parameter: Stochast | None = None
    ocr: float = 1
    yield_stress: Pressure = 0


class StateValue(Part):
    id: str
    label: str | None = None
    is_probabilistic: bool = False


class StatePoint(StateValue):
    layer_id: str
    point: Point
    stress: Stress


class StateLineValue(StateValue):
    x: Metres
    is_above_and_below_correlated: bool = False
    above: Stress
    below: Stress


class StateLine(Shape):
    values: list[StateLineValue] = Field([], max_length=20)


class States(Part):
    state_points: list[StatePoint] = Field([], max_length=200)
    state_lines: list[StateLine] = Field([], max_length=20)


class StateCorrelation(Part):
    correlated_state_ids: list[str] = []
    is_fully_correlated: bool = False


class StateCorrelations(Part):
    state_correlations: list[StateCorrelation] = []
