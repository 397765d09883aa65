"""A D-Stability calculation as a model: which way it slides, and on which surfaces it is judged."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plugins.mechanisms.macrostability.d_stability.file_search import FileSearch, turned, with_surface
from plugins.mechanisms.macrostability.d_stability.ground import StixGround, lognormal
from plugins.mechanisms.macrostability.inputs import MIN_SLIP_DEPTH, MacrostabilityInput, SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import with_levees
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.option_inputs import Method, SearchLimits, Stix
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import MODEL_FACTORS, SlopeModel, own_search, own_surfaces
from plugins.mechanisms.macrostability.search.strategy import Search
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip, Slope
from plugins.readers.levees import stix
from plugins.readers.levees.stix.results import Surface
from plugins.sdk import BadInput, Context, NoAnswer

FACTORS_DIFFER = 0.03
"""The share by which two safety factors must differ to be worth a warning."""
_KINDS = ("deterministic", "design", "probabilistic")
_SAME_SURFACE = 0.01  # m, between the centres and tangent levels of two surfaces
_CLEARLY_LOWER = 0.2  # m, by which the water on the left must be the lower to turn a file without any surface
_SAME_ENDS = 0.25  # m, between where a surface cuts the ground in the stored result and in the model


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
    """The file's calculation, turned so that it slides to the right. `direction` is −1 if that mirrors it."""

    def __init__(self, source: StixSource, given: SlopeInput) -> None:
        assert given.stix
        self.source = source
        self._given = given
        self._options = given.stix
        self._read = stix.read_model(source.calculation)
        self._slopes: dict[int, Slope] = {}
        self.kind = source.settings.calculation_type.lower()
        if self.kind not in _KINDS:
            raise BadInput(f"not supported: the calculation type {source.settings.calculation_type}", "stix")
        self._method = _method(source, given)
        self.direction = min((1, -1), key=self._rank)

    def _slope(self, direction: int) -> Slope:
        """Return the file's own ground and values, sliding in that direction."""
        if direction not in self._slopes:
            ground = StixGround(self.kind, direction)
            mesh = Mesh(ground.build(self._read))
            self._slopes[direction] = Slope(mesh, ground.parameters.design_values(), self._given.slices)
        return self._slopes[direction]

    def _rank(self, direction: int) -> float:
        """Return a figure that is lowest for the direction in which the file's calculation slides.

        A long surface can cut the ground a second time, as in a ditch, and slide the other way there with a lower
        factor. So the stored ends decide, or else the greater drop, and the factor only for a search.
        """
        source = self.source
        slope = self._slope(direction)
        stage = slope.mesh.stage
        slip = self._stored_slip(direction)
        if source.result and source.result.points:
            if slip and self._has_stored_ends(slip, direction):
                return -np.inf
            points = sorted(source.result.points)
            return direction * (points[-1][1] - points[0][1])
        if source.surface:
            return float(stage.surface(slip.exit) - stage.surface(slip.entry)) if slip else np.inf
        if source.settings.box:
            try:
                return Search(slope, self._file_search(direction).area()).rough().factor
            except NoAnswer:
                return np.inf
        level_behind = float(stage.water.phreatic_level(stage.surface.x)[-1])
        if direction < 0:
            return level_behind + _CLEARLY_LOWER
        return level_behind

    def _stored_slip(self, direction: int) -> Slip | None:
        """Return the file's surface, if it has one that slides in that direction."""
        if self.source.surface is None:
            return None
        slip = self._slope(direction).slip(turned(self.source.surface, direction))
        return None if slip.fault else slip

    def _has_stored_ends(self, slip: Slip, direction: int) -> bool:
        assert self.source.result
        stored_x = [direction * x for x, _ in self.source.result.points]
        return max(abs(slip.entry - min(stored_x)), abs(slip.exit - max(stored_x))) < _SAME_ENDS

    @cached_property
    def _result_fits(self) -> bool:
        """Whether the file stores a result that belongs to its model. Scripts change a model and leave its result."""
        result = self.source.result
        slip = self._stored_slip(self.direction)
        if result is None or slip is None:
            return False
        drawn = self.source.settings.surface
        if drawn and result.surface and not np.allclose(drawn, result.surface, rtol=0, atol=_SAME_SURFACE):
            return False
        if result.points and not self._has_stored_ends(slip, self.direction):
            return False
        if result.safety_factor is None:
            return True
        ours = slip.factor(self._slope(self.direction).values)
        return bool(np.isclose(ours, result.safety_factor, rtol=FACTORS_DIFFER))

    def _file_search(self, direction: int) -> FileSearch:
        stage = self._slope(direction).mesh.stage
        return FileSearch.of(self.source.settings, direction, stage, self._given, self._stored_slip(direction))

    @cached_property
    def search_area(self) -> SearchArea | None:
        """The file's grid or areas with its constraints, and as far beyond as D-Stability went or would go."""
        settings = self.source.settings
        if not settings.box:
            return None
        search = self._file_search(self.direction)
        stored = self.stored_surface()
        if stored is not None and self._result_fits:
            area = search.reaching(stored).area(stored)
            return with_surface(area, stored) if self._given.min_slip_depth is None else area
        # A grid says whether it may move. A swarm always leaves its areas, so there it is search_again that forbids it.
        keeps_to_areas = self._options.search_again and settings.method == "uplift_van"
        if settings.box_may_grow and not keeps_to_areas:
            search = search.grown(self._slope(self.direction))
        return search.area(stored)

    def model(self, kind: str, surfaces: SearchArea | Array | None) -> SlopeModel:
        """With the file's model factor. Without `surfaces`, the input's own settings decide."""
        ground = StixGround(kind, self.direction)
        stage = ground.build(self._read)
        if surfaces is None:
            surfaces = own_surfaces(self._given, stage, self._method)
        factor = lognormal(*self.source.settings.model_factor, "the model factor")
        return SlopeModel(stage, ground.parameters, self._method, surfaces, factor, self._given.slices)

    def stored_surface(self) -> Array | None:
        return None if self.source.surface is None else turned(self.source.surface, self.direction)

    def chosen_model(self, context: Context) -> SlopeModel:
        """Return the file's calculation, with what the input changes in it."""
        given = self._given
        settings = self.source.settings
        kind = self._options.calculation_type or self.kind
        if self._has_own_surfaces():
            model = self.model(kind, None)
            model = replace(model, elsewhere=self._beside_own_surfaces(model))
            if self._options.search_again:
                context.warn("search_again is not used, since the input gives its own method, surface or search.")
        elif settings.box:
            model = self.model(kind, self.search_area)
            model = replace(model, elsewhere=self._whole_slope(model.stage))
        elif surface := settings.surface or self.source.surface:
            model = self._beyond_one_surface(self.model(kind, turned(surface, self.direction)), context)
        else:
            context.warn("The file's calculation has no slip surface or search area, so the slope was searched.")
            model = self.model(kind, None)
        self._warn(context)
        if given.model_factor is not None:
            return replace(model, model_factor=given.model_factor)
        if kind == "probabilistic":
            return model
        model = replace(model, model_factor=MODEL_FACTORS[self._method])
        if self._method == "bishop" and settings.method == "uplift_van" and model.elsewhere:
            discount = MODEL_FACTORS["uplift_van"] / MODEL_FACTORS["bishop"]
            context.warn(
                f"The file's Uplift-Van surfaces count for the classes with their factor divided by {discount:g}, "
                "since that method has a larger model factor than Bishop."
            )
            return replace(model, bar_discount=discount)
        return model

    def _has_own_surfaces(self) -> bool:
        """Whether the input replaces the file's surface or search."""
        given = self._given
        return self._method != self.source.settings.method or any((given.circle, given.slip_plane, given.search))

    def _whole_slope(self, stage: Stage) -> tuple[SearchArea, ...]:
        """Return the area of the whole slope with the file's constraints; none on level ground."""
        stage = with_levees(stage, self._given, lambda _: None)
        min_depth = self._given.min_slip_depth
        if min_depth is None:
            min_depth = self.source.settings.min_depth or MIN_SLIP_DEPTH
        try:
            if not self.source.settings.box:
                return (own_search(self._given, stage, self._method),)
            search = replace(self._file_search(self.direction), stage=stage)
            return (search.whole_slope(self._method, min_depth),)
        except BadInput:
            return ()

    def _beside_own_surfaces(self, model: SlopeModel) -> tuple[SearchArea | Array, ...]:
        """Return what also decides the classes where the input replaces the file's method, surface or search."""
        if self._given.search not in (None, SearchLimits()):
            return ()  # Limits are the way to leave surfaces out.
        found: list[SearchArea | Array] = []
        if not isinstance(model.surfaces, SearchArea):
            found += self._whole_slope(model.stage)
        with suppress(NoAnswer):
            if self.search_area:
                found.append(self.search_area)
        stored = self.stored_surface()
        if stored is not None and not self.source.settings.box and self._given.min_slip_depth is None:
            found.append(stored)
        return tuple(found)

    def _beyond_one_surface(self, model: SlopeModel, context: Context) -> SlopeModel:
        """Return the model of a calculation on one surface, whose classes the slope's weakest surface decides."""
        assert not isinstance(model.surfaces, SearchArea)
        mesh = Mesh(model.stage)
        values = model.parameters.design_values(self._given.material_factors)
        try:
            area = own_search(self._given, model.stage, self._method)
            Search(Slope(mesh, values, model.slices), area).rough()
        except BadInput:  # As under a load on level ground.
            context.warn("The model has no slope to search, so only the file's one slip surface was computed.")
            return model
        on_surface = np.inf
        with suppress(BadInput):
            on_surface = model.critical(mesh, values).factor
        if np.isfinite(on_surface) and self._may_keep_one_surface():
            return replace(model, elsewhere=(area,))
        context.warn("The file's calculation has only one slip surface, so the whole slope was searched as well.")
        return replace(model, surfaces=with_surface(area, model.surfaces))

    def _may_keep_one_surface(self) -> bool:
        """Whether the input only asks to repeat the file's calculation: no verdict, and no other situation."""
        given = self._given
        if self._options.search_again or given.ipo_class or given.min_slip_depth is not None:
            return False
        if self._options.calculation_type not in (None, self.kind):
            return False
        if isinstance(given, MacrostabilityInput):
            situations = [given.fragility_levels, given.traffic_cases, given.phreatic_cases]
            if given.water_levels is not None or any(situations):
                return False
        return self.source.result is None or self._result_fits

    def _warn(self, context: Context) -> None:
        if self._given.surface_line:
            context.warn("surface_line is not used: the whole model comes from the D-Stability project.")
        if self.direction < 0:
            context.warn("The file's slope slides to the left, so it was mirrored: x here is the file's −x.")
        last = self._read.stages[-1]
        if last.waternet.phreatic_line_id is None:
            context.warn("The file's stage has no phreatic line, so the soil is taken to be dry.")
        if any({layer.id for layer in last.layers} - {c.layer_id for c in load.consolidations} for load in last.loads):
            context.warn("A load in the file has no degree of consolidation for some layers; 100% was taken.")
        if least := self.source.settings.min_effective_stress:
            context.warn(f"The file's minimum effective stress of {least:g} kPa is not used.")


def _method(source: StixSource, given: SlopeInput) -> Method:
    if given.method:
        return given.method
    if given.slip_plane:
        return "uplift_van"
    if given.circle or source.settings.method == "bishop":
        return "bishop"
    if source.settings.method is None:
        raise BadInput(
            f"not supported: the analysis type {source.settings.analysis_type}; set method to bishop or uplift_van to "
            "compute its model, or recompute to false for the stored result",
            "stix",
        )
    return "uplift_van"
