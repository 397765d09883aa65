"""The ground from a D-Stability model."""

from dataclasses import dataclass, field, replace

import numpy as np

from plugins.mechanisms.macrostability.d_stability.polygons import stack_of
from plugins.mechanisms.macrostability.model.ground import (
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
from plugins.sdk import BadInput, Lognormal, Message, text

_SKY = 1e4  # m NAP: beside an excavation its line lies above any ground

_MEAN_OF_ZERO = text(
    "{name} is lognormal with a mean of 0; give it a mean above 0",
    "{name} is lognormaal met een gemiddelde van 0; geef een gemiddelde groter dan 0",
)
_SOIL_CORRELATIONS = Message(
    "not supported: correlations between soils; take them out, and give correlations",
    "niet ondersteund: correlaties tussen grondsoorten; haal ze weg, en geef correlations op",
)
_TURNS_BACK = text(
    "the line {name!r} turns back on itself; draw it one way",
    "de lijn {name!r} keert op zichzelf terug; teken haar in één richting",
)


def lognormal(mean: float, sd: float, name: str) -> Quantity:
    """Return D-Stability's distribution of a parameter, or its mean if it has no spread. `name` is for a refusal."""
    if not sd:
        return mean
    if not mean:
        raise BadInput(_MEAN_OF_ZERO.format(name=name), "stix")
    return Lognormal(mean=mean, sd=sd)


@dataclass
class StixGround:
    """Builds the ground of one project, and gathers its `parameters` on the way."""

    kind: str
    """The calculation type, which says whether a parameter is its fixed value, its 5% value or its distribution."""
    direction: int
    """1 to keep the file's x, or −1 to mirror it."""
    parameters: Parameters = field(default_factory=Parameters)
    _names: dict[tuple[str, str], str] = field(default_factory=dict)

    def build(self, model: StixModel) -> Stage:
        """Return the last stage, which remembers the earlier ones."""
        if model.has_soil_correlations and self.kind == "probabilistic":
            raise BadInput(_SOIL_CORRELATIONS, "stix")
        stage = None
        for given in model.stages:
            stage = self._with_states(self._stage(given, earlier=stage), given)
        assert stage
        return stage

    def _stage(self, given: StixStage, earlier: Stage | None) -> Stage:
        surface, stack = stack_of([self._points(layer) for layer in given.layers], given.place)
        for excavation in given.excavations:
            cut = self._line(excavation, given.place)
            x = np.r_[cut.x[0] - TILT, cut.x, cut.x[-1] + TILT]
            z = np.r_[_SKY, cut.z, _SKY]
            surface = surface.lowered_to(Line(x, z))
        loads = tuple(self._load(load, given) for load in given.loads)
        of_layers = tuple(self._soil(soil) for soil in given.soils)
        return Stage(surface, stack, of_layers, self._water(given), loads, earlier=earlier, as_d_stability=True)

    def _points(self, shape: parts.Shape) -> Array:
        return np.array(pairs(shape.points)) * (self.direction, 1)

    def _line(self, shape: parts.Shape, place: str) -> Line:
        points = self._points(shape)
        if points[0, 0] > points[-1, 0]:
            points = points[::-1]
        if np.diff(points[:, 0]).min(initial=0) < -TILT:
            raise BadInput(_TURNS_BACK.format(name=shape.label or shape.id), place)
        return Line.of(points)

    def _water(self, given: StixStage) -> Water:
        net = given.waternet
        heads: dict[str | None, Line] = {line.id: self._line(line, given.place) for line in net.head_lines}
        # Once it is out of the heads, a reference line that names the phreatic line gets None, which stands for it.
        phreatic_line = heads.pop(net.phreatic_line_id, None)
        references = []
        for line in net.reference_lines:
            top = line.top_head_line_id
            bottom = line.bottom_head_line_id
            if top or bottom:
                # A head that is named for one side only holds on both.
                above = heads.get(top or bottom)
                below = heads.get(bottom or top)
                references.append(ReferenceLine(self._line(line, given.place), above, below))
        return Water(phreatic_line, tuple(references), net.unit_weight_water, has_project_heads=True)

    def _load(self, load: parts.UniformLoad, given: StixStage) -> Surcharge:
        degrees = {each.layer_id: each.degree / 100 for each in load.consolidations}
        start, end = sorted((self.direction * load.start, self.direction * load.end))
        return Surcharge(start, end, load.magnitude, tuple(degrees.get(layer.id, 1.0) for layer in given.layers))

    def _name(self, what: str, identity: str, label: str) -> str:
        """Return a name that stays with this soil or state. Labels need not be unique in D-Stability."""
        if label in self._names.values():
            label = f"{label} ({identity})"
        return self._names.setdefault((what, identity), label)

    def _add(self, name: str, value: soils.Value) -> int:
        """Add a parameter as the calculation type takes it, and return its position."""
        if value.spread is None or self.kind == "deterministic":
            return self.parameters.add(name, value.fixed)
        quantity = lognormal(*value.spread, name)
        if self.kind == "design":
            quantity = quantile(quantity, CHARACTERISTIC)
        return self.parameters.add(name, quantity)

    def _soil(self, soil: soils.Soil) -> Soil:
        name = self._name("soil", soil.id, soil.name)
        above, below = soil.strengths
        name_above = name
        if above != below:
            name_above = f"{name}.above_water"
        return Soil(name, soil.unit_weights, (self._material(above, name_above), self._material(below, name)))

    def _material(self, strength: soils.Strength, owner: str) -> Material:
        positions = {kind: self._add(f"{owner}.{kind}", value) for kind, value in strength.values.items()}
        if strength.correlated:
            # That is c with φ, or S with m.
            self.parameters.correlate_fully([f"{owner}.{kind}" for kind in positions][:2])
        return Material.of(positions)

    def _with_states(self, stage: Stage, given: StixStage) -> Stage:
        """Return the stage with the POPs that its state points and state lines set."""
        of_layer = {}
        for point in given.states.state_points:
            pop = _pop(point.stress, point.is_probabilistic, stage, self.direction * point.point.x, point.point.z)
            of_layer[point.layer_id] = self._add(self._pop_name(point), pop)
        lines = [self._state_line(drawn, stage, given.place) for drawn in given.states.state_lines if drawn.values]
        self._correlate_states(given)
        with_pop = list(stage.soils)
        for number, layer in enumerate(given.layers):
            if layer.id in of_layer:
                with_pop[number] = replace(with_pop[number], pop=(of_layer[layer.id], of_layer[layer.id]))
        return replace(stage, soils=tuple(with_pop), state_lines=tuple(lines))

    def _state_line(self, drawn: parts.StateLine, stage: Stage, place: str) -> StateLine:
        line = self._line(drawn, place)
        values = sorted(drawn.values, key=lambda value: self.direction * value.x)

        def add_pop(value: parts.StateLineValue, side: str, stress: parts.Stress) -> int:
            x = self.direction * value.x
            pop = _pop(stress, value.is_probabilistic, stage, x, float(line(x)))
            return self._add(self._pop_name(value, side), pop)

        above = tuple(add_pop(value, ".above", value.above) for value in values)
        below = tuple(add_pop(value, ".below", value.below) for value in values)
        return StateLine(line, tuple(self.direction * value.x for value in values), above, below)

    def _pop_name(self, state: parts.StateValue, side: str = "") -> str:
        owner = self._name("state", state.id, state.label or "state")
        return f"{owner}{side}.pop"

    def _correlate_states(self, given: StixStage) -> None:
        """Correlate fully the two sides of a state line, and the groups of states, where the file says so."""
        names: dict[str, list[str]] = {}
        for point in given.states.state_points:
            names.setdefault(point.id, []).append(self._pop_name(point))
        two_sided = []
        for drawn in given.states.state_lines:
            for value in drawn.values:
                names.setdefault(value.id, []).extend(self._pop_name(value, side) for side in (".above", ".below"))
                if value.is_above_and_below_correlated:
                    two_sided.append([value.id])
        for group in two_sided + given.correlated_states:
            self.parameters.correlate_fully([name for identity in group for name in names.get(identity, [])])


def _pop(stress: parts.Stress, is_probabilistic: bool, stage: Stage, x: float, z: float) -> soils.Value:
    """Return the POP of a state at (x, z), in kPa. A yield stress σ′y gives POP = σ′y − σ′ᵥ, and at least 0."""
    if stress.state_type == "Pop":
        return soils.Value.of(stress.pop, stress.pop_stochastic_parameter or soils.Stochast(), is_probabilistic)
    if stress.state_type == "YieldStress":
        effective = float(stresses_at(stage, np.array([x]), np.array([z])).effective[0])
        return soils.Value(max(stress.yield_stress - max(effective, 0), 0))
    return soils.Value(0.0)  # The reader lets no OCR but 1 through.
