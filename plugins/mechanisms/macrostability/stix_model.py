"""A D-Stability calculation as a model: which way it slides, and on which surfaces."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plugins.mechanisms.macrostability.area import ANY, Area, Range, Rules, in_boxes
from plugins.mechanisms.macrostability.from_stix import StixGround, lognormal
from plugins.mechanisms.macrostability.ground import Stage
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.lines import Array
from plugins.mechanisms.macrostability.mesh import Mesh
from plugins.mechanisms.macrostability.model import MODEL_FACTORS, SlopeModel, own_surfaces
from plugins.mechanisms.macrostability.option_inputs import Method, Stix
from plugins.mechanisms.macrostability.search import Search
from plugins.mechanisms.macrostability.slope import Slope
from plugins.readers import stix
from plugins.readers.stix.results import Surface
from plugins.sdk import BadInput, Context, NoAnswer

_KINDS = ("deterministic", "design", "probabilistic")
_MOST_GROWTH = 6


@dataclass(frozen=True)
class StixSource:
    calculation: stix.Calculation
    settings: stix.Settings
    result: stix.StoredResult | None

    @classmethod
    def open(cls, options: Stix) -> "StixSource":
        project = stix.Project(options.path)
        try:
            calculation = project.choose(options.scenario, options.stage, options.calculation)
        except BadInput as error:
            raise error.within("stix") from None
        return cls(calculation, stix.read_settings(calculation), stix.read_result(calculation))

    @property
    def surface(self) -> Surface | None:
        return (self.result and self.result.surface) or self.settings.surface


class StixSlope:
    """The file's calculation, turned so that it slides to the right."""

    def __init__(self, source: StixSource, given: SlopeInput) -> None:
        self.source, self._given, self._read = source, given, stix.read_model(source.calculation)
        self.kind = source.settings.calculation_type.lower()
        if self.kind not in _KINDS:
            raise BadInput(f"not supported: the calculation type {source.settings.calculation_type}", "stix")
        self._method = _method(source, given)
        self.direction = min((1, -1), key=self._rank)

    def _rank(self, direction: int) -> float:
        """The factor of the file's surface or search; without either, the level of the water on the right."""
        stage, values = self._ground(direction)
        slope = Slope(Mesh(stage), values, self._given.slices)
        if self.source.surface:
            return float(slope.trials(_turned(self.source.surface, direction)[None]).factor[0])
        if self.source.settings.box:
            try:
                return Search(slope, self._area(stage, self._box(direction), direction)).rough().factor
            except NoAnswer:
                return np.inf
        if self.source.result and (points := sorted(self.source.result.points)):
            return direction * (points[-1][1] - points[0][1])
        return float(stage.water.phreatic_level(stage.surface.x)[-1])

    def _ground(self, direction: int) -> tuple[Stage, Array]:
        ground = StixGround(self.kind, direction)
        return ground.build(self._read), ground.parameters.design_values()

    def _box(self, direction: int) -> list[Range]:
        *sides, tangent = self.source.settings.box
        centres = sorted((_turned_range(x, direction), z) for x, z in zip(sides[::2], sides[1::2], strict=True))
        return [*(side for centre in centres for side in centre), tangent]

    def _area(self, stage: Stage, box: list[Range], direction: int) -> Area:
        settings, given = self.source.settings, self._given
        depth = (settings.min_depth or 0.0) if given.min_slip_depth is None else given.min_slip_depth
        zones = [_turned_range(zone or ANY, direction) for zone in (settings.entry, settings.exit)]
        entry, leave = ((max(low, stage.stack.edges[0]), min(high, stage.stack.edges[-1])) for low, high in zones)
        return in_boxes(stage, box, Rules(depth, given.min_m_alpha, settings.min_length, entry, leave))

    @cached_property
    def search_area(self) -> Area | None:
        """Where the file allows it, the area grows on each side at which the critical centre lies."""
        if not self.source.settings.box:
            return None
        (stage, values), box = self._ground(self.direction), self._box(self.direction)
        if self.source.settings.box_may_grow:
            slope = Slope(Mesh(stage), values, self._given.slices)
            for _ in range(_MOST_GROWTH):
                unit = Search(slope, self._area(stage, box, self.direction)).critical().unit
                before, box = box, [_grown(side, at) for side, at in zip(box, unit, strict=True)]
                if box == before:
                    break
        return self._area(stage, box, self.direction)

    def model(self, kind: str, surfaces: Area | Array | None) -> SlopeModel:
        """With the file's model factor. Without `surfaces`, the input's own settings decide."""
        ground = StixGround(kind, self.direction)
        stage = ground.build(self._read)
        if surfaces is None:
            surfaces = own_surfaces(self._given, stage, self._method)
        factor = lognormal(*self.source.settings.model_factor, "the model factor")
        return SlopeModel(stage, ground.parameters, self._method, surfaces, factor, self._given.slices)

    def stored_surface(self) -> Array | None:
        return None if self.source.surface is None else _turned(self.source.surface, self.direction)

    def chosen_model(self, context: Context) -> SlopeModel:
        """The file's calculation, with what the input changes in it."""
        given, options = self._given, self._given.stix
        assert options
        kind = options.calculation_type or self.kind
        surfaces: Area | Array | None = None
        if self._method == self.source.settings.method and not (given.circle or given.slip_plane or given.search):
            changed = self.source.settings.box and (kind != self.kind or given.min_slip_depth is not None)
            surfaces = None if options.search_again or changed else self.stored_surface()
            surfaces = self.search_area if surfaces is None else surfaces
            if surfaces is None and not options.search_again:
                context.warn("The file's calculation has no slip surface or search area, so the slope was searched.")
        model = self.model(kind, surfaces)
        self._warn(context)
        if given.model_factor is not None:
            return replace(model, model_factor=given.model_factor)
        return model if kind == "probabilistic" else replace(model, model_factor=MODEL_FACTORS[self._method])

    def _warn(self, context: Context) -> None:
        if self._given.surface_line:
            context.warn("surface_line is not used: the whole model comes from the D-Stability project.")
        if self.direction < 0:
            context.warn("The file's slope slides to the left, so it was mirrored: x here is the file's −x.")
        last = self._read.stages[-1]
        if any({layer.id for layer in last.layers} - {c.layer_id for c in load.consolidations} for load in last.loads):
            context.warn("A load in the file has no degree of consolidation for some layers; 100% was taken.")


def _method(source: StixSource, given: SlopeInput) -> Method:
    own = given.method or ("uplift_van" if given.slip_plane else "bishop" if given.circle else source.settings.method)
    if own is None:
        raise BadInput(
            f"not supported: the analysis type {source.settings.analysis_type}; set method to bishop or uplift_van to "
            "compute its model, or recompute to false for the stored result",
            "stix",
        )
    return "bishop" if own == "bishop" else "uplift_van"


def _turned(surface: Surface, direction: int) -> Array:
    left_x, left_z, right_x, right_z, tangent = surface
    return np.array(surface if direction > 0 else (-right_x, right_z, -left_x, left_z, tangent))


def _turned_range(side: Range, direction: int) -> Range:
    return side if direction > 0 else (-side[1], -side[0])


def _grown(side: Range, at: float) -> Range:
    step = max(side[1] - side[0], 1.0)
    return side[0] - step * (at < 0.02), side[1] + step * (at > 0.98)
