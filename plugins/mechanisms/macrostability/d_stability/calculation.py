"""A D-Stability calculation as a model: its method, and the surfaces on which it is judged."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from plugins.mechanisms.macrostability.d_stability.direction import sliding_to_the_right
from plugins.mechanisms.macrostability.d_stability.file_search import turned, with_surface
from plugins.mechanisms.macrostability.d_stability.ground import StixGround, lognormal
from plugins.mechanisms.macrostability.d_stability.source import StixSource
from plugins.mechanisms.macrostability.inputs import MIN_SLIP_DEPTH, MacrostabilityInput, SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import with_levees
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.option_inputs import Method, SearchLimits
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.from_input import MODEL_FACTORS, own_method, own_search, own_surfaces
from plugins.mechanisms.macrostability.search.slope_model import SlopeModel
from plugins.mechanisms.macrostability.search.strategy import Search
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slope
from plugins.readers.levees import stix
from plugins.sdk import BadInput, Context, Message, NoAnswer, text

_KINDS = ("deterministic", "design", "probabilistic")

_UNKNOWN_KIND = text("not supported: the calculation type {kind}", "niet ondersteund: het type berekening {kind}")
_UNKNOWN_METHOD = text(
    "not supported: the analysis type {analysis}; set method to bishop or uplift_van to compute its model, or "
    "recompute to false for the stored result",
    "niet ondersteund: het type analyse {analysis}; zet method op bishop of uplift_van om het model door te rekenen, "
    "of recompute op false voor het opgeslagen resultaat",
)
_MODEL_FACTOR = Message("the model factor", "de modelfactor")
_SEARCH_AGAIN_UNUSED = Message(
    "search_again is not used, since the input gives its own method, surface or search.",
    "search_again is niet gebruikt, omdat de invoer een eigen methode, glijvlak of zoekgebied geeft.",
)
_NO_SURFACES = Message(
    "The file's calculation has no slip surface or search area, so the slope was searched.",
    "De berekening in het bestand heeft geen glijvlak of zoekgebied, dus er is over het talud gezocht.",
)
_BARS_DISCOUNTED = text(
    "The file's Uplift-Van surfaces count for the classes with their factor divided by {discount:g}, since that method "
    "has a larger model factor than Bishop.",
    "De Uplift-Van-glijvlakken uit het bestand tellen voor de klassen mee met hun stabiliteitsfactor gedeeld door "
    "{discount:g}, omdat die methode een grotere modelfactor heeft dan Bishop.",
)
_NO_SLOPE = Message(
    "The model has no slope to search, so only the file's one slip surface was computed.",
    "Het model heeft geen talud om af te zoeken, dus alleen het ene glijvlak uit het bestand is berekend.",
)
_SEARCHED_AS_WELL = Message(
    "The file's calculation has only one slip surface, so the whole slope was searched as well.",
    "De berekening in het bestand heeft maar één glijvlak, dus ook het hele talud is afgezocht.",
)
_SURFACE_IGNORED = Message(
    "surface_line is not used: the whole model comes from the D-Stability project.",
    "surface_line is niet gebruikt: het hele model komt uit het D-Stability-project.",
)
_MIRRORED = Message(
    "The file's slope slides to the left, so it was mirrored: x here is the file's −x.",
    "Het talud in het bestand schuift naar links af en is daarom gespiegeld: x is hier −x in het bestand.",
)
_DRY = Message(
    "The file's stage has no phreatic line, so the soil is taken to be dry.",
    "De fase in het bestand heeft geen freatische lijn, dus de grond is als droog beschouwd.",
)
_NO_CONSOLIDATION = Message(
    "A load in the file has no degree of consolidation for some layers; 100% was taken.",
    "Een belasting in het bestand heeft voor sommige lagen geen consolidatiegraad; er is 100% aangehouden.",
)
_MINIMUM_STRESS_UNUSED = text(
    "The file's minimum effective stress of {stress:g} kPa is not used.",
    "De minimale effectieve spanning van {stress:g} kPa uit het bestand is niet gebruikt.",
)


class StixSlope:
    """The file's calculation, turned so that it slides to the right.

    `direction` is −1 if that mirrors it. `kind` is the file's calculation type, in lower case.
    """

    def __init__(self, source: StixSource, given: SlopeInput) -> None:
        assert given.stix
        self.source = source
        self._given = given
        self._options = given.stix
        self._drawn = stix.read_model(source.calculation)
        self.kind = source.settings.calculation_type.lower()
        if self.kind not in _KINDS:
            raise BadInput(_UNKNOWN_KIND.format(kind=source.settings.calculation_type), "stix")
        self._method = own_method(given) or _file_method(source.settings)
        self._turned = sliding_to_the_right(source, self._drawn, self.kind, given)
        self.direction = self._turned.direction

    @property
    def mirror_axis(self) -> float | None:
        """The x about which the file was mirrored, or None if it was not."""
        if self.direction < 0:
            return 0.0
        return None

    def stored_surface(self) -> Array | None:
        """Return the file's slip surface as it slides to the right, if it has one."""
        return self._turned.stored_surface()

    @cached_property
    def search_area(self) -> SearchArea | None:
        """The file's grid or areas with its constraints, and as far beyond as D-Stability went or would go."""
        settings = self.source.settings
        if not settings.box:
            return None
        search = self._turned.file_search()
        stored = self.stored_surface()
        if stored is not None and self._turned.result_fits:
            area = search.reaching(stored).area(stored)
            # The stored surface counts whatever its depth, unless the user sets a least one.
            if self._given.min_slip_depth is None:
                return with_surface(area, stored)
            return area
        # A grid says whether it may move. A swarm always leaves its areas, so there it is search_again that forbids it.
        keeps_to_areas = self._options.search_again and settings.method == "uplift_van"
        if settings.box_may_grow and not keeps_to_areas:
            search = search.grown(self._turned.slope)
        return search.area(stored)

    def model(self, kind: str, surfaces: SearchArea | Array | None) -> SlopeModel:
        """Return the file's model for a calculation type, with its model factor. Without `surfaces`, the input's."""
        ground = StixGround(kind, self.direction)
        stage = ground.build(self._drawn)
        if surfaces is None:
            surfaces = own_surfaces(self._given, stage, self._method)
        factor = lognormal(*self.source.settings.model_factor, _MODEL_FACTOR)
        return SlopeModel(stage, ground.parameters, self._method, surfaces, factor, self._given.slices)

    def chosen_model(self, context: Context) -> SlopeModel:
        """Return the file's calculation, with what the input changes in it."""
        kind = self._options.calculation_type or self.kind
        model = self._with_chosen_surfaces(kind, context)
        self._warn(context)
        if self._given.model_factor is not None:
            return replace(model, model_factor=self._given.model_factor)
        if kind == "probabilistic":
            return model
        # The file's model factor belongs to its probabilistic calculation only.
        model = replace(model, model_factor=MODEL_FACTORS[self._method])
        if self._method == "bishop" and self.source.settings.method == "uplift_van" and model.elsewhere:
            discount = MODEL_FACTORS["uplift_van"] / MODEL_FACTORS["bishop"]
            context.warn(_BARS_DISCOUNTED, discount=discount)
            return replace(model, bar_discount=discount)
        return model

    def _with_chosen_surfaces(self, kind: str, context: Context) -> SlopeModel:
        """Return the model with the surfaces that give its figures, and those that count for the classes as well."""
        settings = self.source.settings
        if self._has_own_surfaces():
            model = self.model(kind, None)
            model = replace(model, elsewhere=self._beside_own_surfaces(model))
            if self._options.search_again:
                context.warn(_SEARCH_AGAIN_UNUSED)
            return model
        if settings.box:
            model = self.model(kind, self.search_area)
            return replace(model, elsewhere=self._whole_slope(model.stage))
        if surface := settings.surface or self.source.surface:
            return self._beyond_one_surface(self.model(kind, turned(surface, self.direction)), context)
        context.warn(_NO_SURFACES)
        return self.model(kind, None)

    def _has_own_surfaces(self) -> bool:
        """Tell whether the input replaces the file's surface or search."""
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
            search = replace(self._turned.file_search(), stage=stage)
            return (search.whole_slope(self._method, min_depth),)
        except BadInput:
            return ()

    def _beside_own_surfaces(self, model: SlopeModel) -> tuple[SearchArea | Array, ...]:
        """Return what also decides the classes where the input replaces the file's method, surface or search."""
        if self._given.search not in (None, SearchLimits()):
            return ()  # Limits are the way to leave surfaces out.
        others: list[SearchArea | Array] = []
        if not isinstance(model.surfaces, SearchArea):
            others += self._whole_slope(model.stage)
        with suppress(NoAnswer):
            if self.search_area:
                others.append(self.search_area)
        stored = self.stored_surface()
        if stored is not None and not self.source.settings.box and self._given.min_slip_depth is None:
            others.append(stored)
        return tuple(others)

    def _beyond_one_surface(self, model: SlopeModel, context: Context) -> SlopeModel:
        """Return the model of a calculation on one surface, whose classes the slope's weakest surface decides."""
        assert not isinstance(model.surfaces, SearchArea)
        mesh = Mesh(model.stage)
        values = model.parameters.design_values(self._given.material_factors)
        try:
            area = own_search(self._given, model.stage, self._method)
            Search(Slope(mesh, values, model.slices), area).rough()
        except BadInput:  # As under a load on level ground.
            context.warn(_NO_SLOPE)
            return model
        on_surface = np.inf
        with suppress(BadInput):
            on_surface = model.critical(mesh, values).factor
        if np.isfinite(on_surface) and self._may_keep_one_surface():
            return replace(model, elsewhere=(area,))
        context.warn(_SEARCHED_AS_WELL)
        return replace(model, surfaces=with_surface(area, model.surfaces))

    def _may_keep_one_surface(self) -> bool:
        """Tell whether the input only asks to repeat the file's calculation: no verdict, and no other situation."""
        given = self._given
        if self._options.search_again or given.ipo_class or given.min_slip_depth is not None:
            return False
        if self._options.calculation_type not in (None, self.kind):
            return False
        if isinstance(given, MacrostabilityInput):
            situations = [given.fragility_levels, given.traffic_cases, given.phreatic_cases]
            if given.water_levels is not None or any(situations):
                return False
        return self.source.result is None or self._turned.result_fits

    def _warn(self, context: Context) -> None:
        """Warn of what was changed, assumed or left unused in taking the model from the file."""
        if self._given.surface_line:
            context.warn(_SURFACE_IGNORED)
        if self.direction < 0:
            context.warn(_MIRRORED)
        last = self._drawn.stages[-1]
        if last.waternet.phreatic_line_id is None:
            context.warn(_DRY)
        layers = {layer.id for layer in last.layers}
        for load in last.loads:
            if layers - {consolidation.layer_id for consolidation in load.consolidations}:
                context.warn(_NO_CONSOLIDATION)
        if self.source.settings.min_effective_stress:
            context.warn(_MINIMUM_STRESS_UNUSED, stress=self.source.settings.min_effective_stress)


def _file_method(settings: stix.Settings) -> Method:
    if settings.method is None:
        raise BadInput(_UNKNOWN_METHOD.format(analysis=settings.analysis_type), "stix")
    return settings.method
