"""Warnings that a limit of the search, of the model or of the method decides a slip surface's factor."""

from plugins.mechanisms.macrostability.design.describing import TOUCHING, uplift_factor
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.uplift import THICKEST_CRACKING, lacks_lifting_aquifer
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import SlopeModel
from plugins.mechanisms.macrostability.solver.slope import Slip
from plugins.sdk import Context, Message, text

_NEAR_M_ALPHA = 0.01

CIRCLES_OVERRATE = text(
    "The uplift safety behind the levee is below {required:g}, where circles overrate the stability. Set method to "
    "uplift_van.",
    "De opdrukveiligheid achter de kering is lager dan {required:g}; glijcirkels overschatten dan de stabiliteit. Zet "
    "method op uplift_van.",
)
_AT_EDGE = text(
    "The critical surface has its {part} at the edge of the search range. Widen the search.",
    "Van het maatgevende glijvlak ligt {part} op de rand van het zoekgebied. Vergroot het zoekgebied.",
)
_ON_BOTTOM = Message(
    "The critical surface touches the bottom of the model. Lower it, unless firm soil starts there.",
    "Het maatgevende glijvlak raakt de onderkant van het model. Verlaag die, tenzij daar vaste grond begint.",
)
_DEPTH_GOVERNS = text(
    "The smallest slip depth of {depth:g} m governs: shallower surfaces are less safe.",
    "De minimale glijvlakdiepte van {depth:g} m is maatgevend: ondiepere glijvlakken zijn minder veilig.",
)
_LOW_SLIDES_LEFT_OUT = Message(
    "Over the lifted cover, long slides that take only the lower half of the slope are left out, and may be less safe. "
    "Set search.entry_from_x in that half to see them.",
    "Boven de opdrijvende deklaag zijn lange glijvlakken weggelaten die alleen de onderste helft van het talud "
    "meenemen; die kunnen minder veilig zijn. Leg search.entry_from_x in die helft om ze te zien.",
)
_M_ALPHA_GOVERNS = Message(
    "min_m_alpha governs: surfaces that rise more steeply were skipped, and may be less safe.",
    "min_m_alpha is maatgevend: steiler uittredende glijvlakken zijn overgeslagen, en kunnen minder veilig zijn.",
)
_DEPTH_NOT_USED = Message(
    "min_slip_depth is not used, since the slip surface is fixed.",
    "min_slip_depth is niet gebruikt, omdat het glijvlak vastligt.",
)
_TOO_STEEP = Message(
    "The slip surface rises so steeply that mα is below min_m_alpha, and its factor is unreliable.",
    "Het glijvlak treedt zo steil uit dat mα kleiner is dan min_m_alpha; de stabiliteitsfactor is onbetrouwbaar.",
)
_CROSSES_LIFTED_COVER = text(
    "The slip surface crosses a cover that is thinner than {thickness:g} m and has an uplift safety below "
    "{required:g}. The cover has no strength there.",
    "Het glijvlak snijdt een deklaag die dunner is dan {thickness:g} m en een opdrukveiligheid onder {required:g} "
    "heeft. De deklaag heeft daar geen sterkte.",
)
_AQUIFER_LEFT_OUT = Message(
    "The model ends above an aquifer that can lift its cover. Sand under that pressure has little strength, so the "
    "factor may be too high. Add the aquifer as a layer, and lower the bottom.",
    "Het model eindigt boven een watervoerende laag die de deklaag kan laten opdrijven. Zand onder die druk heeft "
    "weinig sterkte, dus de stabiliteitsfactor kan te hoog zijn. Voeg de watervoerende laag toe als laag, en verlaag "
    "de onderkant.",
)


def warn_of_limits(model: SlopeModel, slip: Slip, given: SlopeInput, context: Context) -> None:
    """Warn of each limit that bears on the surface that governs a situation."""
    if isinstance(model.surfaces, SearchArea):
        _warn_of_search(model.surfaces, slip, given, context)
    else:
        _warn_of_fixed_surface(model, slip, given, context)
    if not slip.stage.water.has_project_heads:
        _warn_of_cover(slip, given, context)
    uplift = uplift_factor(slip.stage, slip)
    if model.method == "bishop" and uplift is not None and uplift < given.uplift_safety:
        context.warn(CIRCLES_OVERRATE, required=given.uplift_safety)


def _warn_of_search(area: SearchArea, slip: Slip, given: SlopeInput, context: Context) -> None:
    for part in area.edges_met(slip):
        context.warn(_AT_EDGE, part=part)
    if (slip.z - slip.stage.bottom(slip.x)).min() < TOUCHING:
        context.warn(_ON_BOTTOM)
    min_depth = area.rules.min_depth
    if min_depth and slip.depth < min_depth + TOUCHING:
        context.warn(_DEPTH_GOVERNS, depth=min_depth)
    if area.within(slip.stage).rules.low_slides:
        context.warn(_LOW_SLIDES_LEFT_OUT)
    if slip.m_alpha < given.min_m_alpha + _NEAR_M_ALPHA:
        context.warn(_M_ALPHA_GOVERNS)


def _warn_of_fixed_surface(model: SlopeModel, slip: Slip, given: SlopeInput, context: Context) -> None:
    if given.min_slip_depth is not None and not model.elsewhere:
        context.warn(_DEPTH_NOT_USED)
    if slip.m_alpha < given.min_m_alpha:
        context.warn(_TOO_STEEP)


def _warn_of_cover(slip: Slip, given: SlopeInput, context: Context) -> None:
    if any(slip.stage.soils[soil].is_lifted for soil in set(slip.stresses.soil)):
        context.warn(_CROSSES_LIFTED_COVER, thickness=THICKEST_CRACKING, required=given.uplift_safety)
    if lacks_lifting_aquifer(slip.stage, given.uplift_safety):
        context.warn(_AQUIFER_LEFT_OUT)
