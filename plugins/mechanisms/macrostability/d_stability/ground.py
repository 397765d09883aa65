"""The ground from a D-Stability model."""

from dataclasses import dataclass, field, replace

import numpy as np

from plugins.mechanisms.macrostability.d_stability.polygons import stack_of
from plugins.mechanisms.macrostability.model.ground import (
    ZERO,
    Material,
    ReferenceLine,
    Soil,
    Stage,
    StateLine,
    Surcharge,
    Water,
)
from plugins.mechanisms.macrostability.model.lines import TILT, Array, Line
from plugins.mechanisms.macrostability.model.parameters import CHARACTERISTIC, Parameters
from plugins.mechanisms.macrostability.model.stresses import stresses_at
from plugins.readers.levees.stix import StixModel, parts, soils
from plugins.readers.levees.stix.documents import pairs
from plugins.readers.levees.stix.model import StixStage
from plugins.reliability import quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Lognormal

_SKY = 1e4  # m


def lognormal(mean: float, sd: float, name: str) -> Quantity:
    if sd and not mean:
        raise BadInput(f"{name} is lognormal with a mean of 0; give it a mean above 0", "stix")
    return Lognormal(mean=mean, sd=sd) if sd else mean


@dataclass
class StixGround:
    """`direction` is −1 to mirror x. `kind` says which of a parameter's values counts."""

    kind: str
    direction: int
    parameters: Parameters = field(default_factory=Parameters)
    _names: dict[tuple[str, str], str] = field(default_factory=dict)

    def build(self, model: StixModel) -> Stage:
        if model.has_soil_correlations and self.kind == "probabilistic":
            raise BadInput("not supported: correlations between soils; take them out, and give correlations", "stix")
        stage = None
        for each in model.stages:
            stage = self._with_states(self._stage(each, stage), each)
        assert stage
        return stage

    def _stage(self, given: StixStage, earlier: Stage | None) -> Stage:
        surface, stack = stack_of([self._points(layer) for layer in given.layers], given.place)
        for excavation in given.excavations:
            cut = self._line(excavation, given.place)
            rims = np.r_[cut.x[0] - TILT, cut.x, cut.x[-1] + TILT]
            surface = surface.lowered_to(Line(rims, np.r_[_SKY, cut.z, _SKY]))
        loads = tuple(self._load(load, given) for load in given.loads)
        found = tuple(map(self._soil, given.soils))
        return Stage(surface, stack, found, self._water(given), loads, earlier=earlier, as_d_stability=True)

    def _points(self, shape: parts.Shape) -> Array:
        return np.array(pairs(shape.points)) * (self.direction, 1)

    def _line(self, shape: parts.Shape, place: str) -> Line:
        points = self._points(shape)
        points = points[::-1] if points[0, 0] > points[-1, 0] else points
        if np.diff(points[:, 0]).min(initial=0) < -TILT:
            raise BadInput(f"the line {shape.label or shape.id!r} turns back on itself; draw it one way", place)
        return Line.of(points)

    def _water(self, given: StixStage) -> Water:
        net = given.waternet
        heads: dict[str | None, Line] = {line.id: self._line(line, given.place) for line in net.head_lines}
        phreatic, references = heads.pop(net.phreatic_line_id, None), []
        for line in net.reference_lines:
            top, bottom = line.top_head_line_id, line.bottom_head_line_id
            if top or bottom:
                above, below = heads.get(top or bottom), heads.get(bottom or top)
                references.append(ReferenceLine(self._line(line, given.place), above, below))
        return Water(phreatic, tuple(references), net.unit_weight_water, has_project_heads=True)

    def _load(self, load: parts.UniformLoad, given: StixStage) -> Surcharge:
        degrees = {each.layer_id: each.degree / 100 for each in load.consolidations}
        start, end = sorted((self.direction * load.start, self.direction * load.end))
        return Surcharge(start, end, load.magnitude, tuple(degrees.get(layer.id, 1.0) for layer in given.layers))

    def _name(self, what: str, identity: str, label: str) -> str:
        """Labels need not be unique in D-Stability."""
        free = label if label not in self._names.values() else f"{label} ({identity})"
        return self._names.setdefault((what, identity), free)

    def _add(self, name: str, value: soils.Value) -> int:
        if value.spread is None or self.kind == "deterministic":
            return self.parameters.add(name, value.fixed)
        quantity = lognormal(*value.spread, name)
        return self.parameters.add(name, quantile(quantity, CHARACTERISTIC) if self.kind == "design" else quantity)

    def _soil(self, soil: soils.Soil) -> Soil:
        name, (above, below) = self._name("soil", soil.id, soil.name), soil.strengths
        materials = (
            self._material(above, name if above == below else f"{name}.above_water"),
            self._material(below, name),
        )
        return Soil(name, soil.unit_weights, materials)

    def _material(self, strength: soils.Strength, owner: str) -> Material:
        found = {kind: self._add(f"{owner}.{kind}", value) for kind, value in strength.values.items()}
        if strength.correlated:
            self.parameters.correlate_fully([f"{owner}.{kind}" for kind in found][:2])
        return Material(**({"dilatancy": found.get("friction_angle", ZERO)} | found))

    def _with_states(self, stage: Stage, given: StixStage) -> Stage:
        names: dict[str, list[str]] = {}

        def pop(state: parts.StateValue, side: str, stress: parts.Stress, x: float, z: float) -> int:
            name = f"{self._name('state', state.id, state.label or 'state')}{side}.pop"
            names.setdefault(state.id, []).append(name)
            return self._add(name, _pop(stress, state.is_probabilistic, stage, x, z))

        points = {
            each.layer_id: pop(each, "", each.stress, self.direction * each.point.x, each.point.z)
            for each in given.states.state_points
        }
        lines = []
        for drawn in (drawn for drawn in given.states.state_lines if drawn.values):
            line, values = self._line(drawn, given.place), sorted(drawn.values, key=lambda v: self.direction * v.x)
            at = [(value, self.direction * value.x, float(line(self.direction * value.x))) for value in values]
            above = tuple(pop(value, ".above", value.above, x, z) for value, x, z in at)
            below = tuple(pop(value, ".below", value.below, x, z) for value, x, z in at)
            lines.append(StateLine(line, tuple(x for _, x, _ in at), above, below))
        alike = [[v.id] for drawn in given.states.state_lines for v in drawn.values if v.is_above_and_below_correlated]
        for group in alike + given.correlated_states:
            self.parameters.correlate_fully([name for identity in group for name in names.get(identity, [])])
        with_pop = [
            replace(soil, pop=(points[layer.id], points[layer.id])) if layer.id in points else soil
            for soil, layer in zip(stage.soils, given.layers, strict=True)
        ]
        return replace(stage, soils=tuple(with_pop), state_lines=tuple(lines))


def _pop(stress: parts.Stress, is_probabilistic: bool, stage: Stage, x: float, z: float) -> soils.Value:
    if stress.state_type == "Pop":
        return soils.Value.of(stress.pop, stress.pop_stochastic_parameter or soils.Stochast(), is_probabilistic)
    if stress.state_type == "YieldStress":
        effective = float(stresses_at(stage, np.array([x]), np.array([z])).effective[0])
        return soils.Value(max(stress.yield_stress - max(effective, 0), 0))
    return soils.Value(0.0)  # The reader lets no OCR but 1 through.
