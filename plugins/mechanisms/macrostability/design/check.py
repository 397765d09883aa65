"""The semi-probabilistic check: F ≥ γn·γd·γb, with design strengths."""

from plugins.mechanisms.macrostability.design.conditions import critical_in, lowest_elsewhere
from plugins.mechanisms.macrostability.design.describing import describe, design_value_rows, slice_rows, uplift_factor
from plugins.mechanisms.macrostability.design.limits import warn_of_limits
from plugins.mechanisms.macrostability.design.support import (
    warn_of_daily_water,
    warn_of_strength_in_lifted_cover,
    warn_of_supporting_loads,
)
from plugins.mechanisms.macrostability.design.verdict import class_checks, with_verdict
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.parameters import CHARACTERISTIC
from plugins.mechanisms.macrostability.model.uplift import with_filled_aquifers
from plugins.mechanisms.macrostability.outputs import Design
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel, is_clearly_lower
from plugins.reliability import is_random, quantile
from plugins.sdk import Context, Message, joined, text

_ONE_SURFACE = Message(
    "The result is that of the one given slip surface. Leave it out to search the slope.",
    "Het resultaat geldt voor het ene opgegeven glijvlak. Laat het weg om het talud te doorzoeken.",
)
_WEAKER_THAN_GIVEN_SURFACE = text(
    "The result is that of the one given slip surface. A search of the slope finds a factor of {factor:.3f}, by which "
    "the classes are judged. Leave the surface out to see it.",
    "Het resultaat geldt voor het ene opgegeven glijvlak. Doorzoeken van het talud geeft een stabiliteitsfactor van "
    "{factor:.3f}, waarmee de klassen zijn getoetst. Laat het glijvlak weg om die te zien.",
)
_WEAKER_THAN_FILE_SURFACE = text(
    "The result is that of the file's one slip surface. A search of the slope finds a factor of {factor:.3f}, by which "
    "the classes are judged. Give ipo_class or set search_again to see it.",
    "Het resultaat is dat van het ene glijvlak uit het bestand. Zoeken in het talud geeft een stabiliteitsfactor van "
    "{factor:.3f}, en daarmee zijn de klassen getoetst. Geef ipo_class op of zet search_again aan om dat glijvlak te "
    "zien.",
)
_WEAKER_OUTSIDE_FILE_AREA = text(
    "Outside the file's search area lies a surface with a factor of {factor:.3f}, by which the classes are judged. The "
    "safety factor and any probability leave it out: give search, which may be empty, to see it.",
    "Buiten het zoekgebied uit het bestand ligt een glijvlak met een stabiliteitsfactor van {factor:.3f}, waarmee de "
    "klassen zijn getoetst. In de stabiliteitsfactor en een eventuele faalkans telt het niet mee: geef search op, "
    "desnoods leeg, om het te zien.",
)
_WEAKER_BY_FILE_METHOD = text(
    "The file's own method and surfaces give a factor of {factor:.3f}, by which the classes are judged. The safety "
    "factor and any probability leave it out: leave out method and search to see it.",
    "De methode en glijvlakken uit het bestand geven een stabiliteitsfactor van {factor:.3f}, waarmee de klassen zijn "
    "getoetst. In de stabiliteitsfactor en een eventuele faalkans telt die niet mee: laat method en search weg om die "
    "te zien.",
)
_NO_MATERIAL_FACTORS = Message(
    "The check takes the 5% value of each distribution, with no material factors: give those that apply.",
    "De toets neemt van elke verdeling de 5%-waarde, zonder materiaalfactoren: geef de factoren die gelden.",
)


def check(model: SlopeModel, given: SlopeInput, context: Context) -> tuple[Design, CriticalSurface]:
    """Return the check for every IPO class under the model's own water and loads, and its critical surface."""
    values = model.parameters.design_values(given.material_factors)
    critical = critical_in(model.stage, model, given)
    # A high model factor is unfavourable, so its characteristic value is the upper one.
    model_factor = quantile(model.model_factor, 1 - CHARACTERISTIC)
    design = Design(
        **dict(describe(critical.slip)),
        safety_factor=critical.factor,
        method=model.method,
        ipo_class=given.ipo_class,
        model_factor=model_factor,
        schematisation_factor=given.schematisation_factor,
        uplift_factor=uplift_factor(with_filled_aquifers(model.stage), critical.slip),
        surfaces_tried=critical.tried,
        classes=[],
        values=design_value_rows(model.parameters, values),
        slices=slice_rows(critical, values),
    )
    warn_of_limits(model, critical.slip, given, context)
    _warn_of_defaults(model, given, context)
    if given.stix:
        warn_of_strength_in_lifted_cover(model, critical, given, context)
    else:
        warn_of_supporting_loads(model, critical, given, context)
        warn_of_daily_water(model, critical, given, context)

    elsewhere = lowest_elsewhere(model.stage, model, given)
    checks = class_checks(min(critical.factor, elsewhere), model_factor, model.stage, given)
    loses_a_class = checks != class_checks(critical.factor, model_factor, model.stage, given)
    if loses_a_class or is_clearly_lower(elsewhere, critical.factor):
        _warn_of_weaker_surface(model, elsewhere, given, context)
    elif given.circle or given.slip_plane:
        context.warn(_ONE_SURFACE)
    return with_verdict(design, checks), critical


def _warn_of_weaker_surface(model: SlopeModel, factor: float, given: SlopeInput, context: Context) -> None:
    """Warn that the classes are judged by a lower factor than the reported one, and say how to see its surface."""
    if given.circle or given.slip_plane:
        context.warn(_WEAKER_THAN_GIVEN_SURFACE, factor=factor)
    elif not isinstance(model.surfaces, SearchArea):
        context.warn(_WEAKER_THAN_FILE_SURFACE, factor=factor)
    elif model.surfaces.box:
        context.warn(_WEAKER_OUTSIDE_FILE_AREA, factor=factor)
    else:
        context.warn(_WEAKER_BY_FILE_METHOD, factor=factor)


def _warn_of_defaults(model: SlopeModel, given: SlopeInput, context: Context) -> None:
    defaults = []
    if given.damage_factors is None:
        defaults.append(Message("the damage factors 0.80 to 1.00", "de schadefactoren 0,80 tot 1,00"))
    if given.model_factor is None:
        defaults.append(Message("the model factor", "de modelfactor"))
    if "schematisation_factor" not in given.model_fields_set:
        defaults.append(Message("the schematisation factor 1.2", "de schematiseringsfactor 1,2"))
    if defaults:
        context.warn_unverified(joined(defaults))
    if given.material_factors is None and any(map(is_random, model.parameters.quantities.values())):
        context.warn(_NO_MATERIAL_FACTORS)
