"""D-Stability's stored result, on its own or beside ours."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from plugins.mechanisms.macrostability.d_stability.calculation import StixSlope
from plugins.mechanisms.macrostability.d_stability.source import StixSource
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.outputs import MacrostabilityOutput, Stored
from plugins.mechanisms.macrostability.probability.annual import EVERY_YEAR
from plugins.mechanisms.macrostability.probability.slope_reliability import SlopeReliability
from plugins.mechanisms.macrostability.search.slope_model import (
    FACTORS_DIFFER,
    CriticalSurface,
    SlopeModel,
    is_clearly_lower,
)
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slope
from plugins.reliability import probability_of
from plugins.sdk import BadInput, Context, Message, NoAnswer, text

_WIDEST_SLICE = 1.0  # m, in the results that D-Stability stores
_BETAS_DIFFER = 0.2

_NOTHING_STORED = Message(
    "the file stores no result for this calculation and stage; recompute it",
    "het bestand bevat geen resultaat voor deze berekening en fase; laat het narekenen",
)
_NOT_RECOMPUTED = Message(
    "This is the result that D-Stability stored. It was not recomputed.",
    "Dit is het resultaat dat D-Stability heeft opgeslagen. Het is niet nagerekend.",
)
_UNUSED = text(
    "Not used, since nothing is recomputed: {fields}.",
    "Niet gebruikt, omdat niets wordt nagerekend: {fields}.",
)
_NO_BETA = Message(
    "The failure probability: the stored result holds no reliability index.",
    "De faalkans: het opgeslagen resultaat bevat geen betrouwbaarheidsindex.",
)
_NOT_CONVERGED = Message(
    "The failure probability: the stored result did not converge.",
    "De faalkans: het opgeslagen resultaat is niet geconvergeerd.",
)
_CANNOT_RECOMPUTE = text(
    "The stored slip surface could not be recomputed: {reason}.",
    "Het opgeslagen glijvlak kon niet worden nagerekend: {reason}.",
)
_OTHER_FACTOR = text(
    "On the stored surface we find {ours:.3f}, not {stored:.3f}.",
    "Op het opgeslagen glijvlak vinden wij {ours:.3f}, niet {stored:.3f}.",
)
_MODEL_CHANGED = Message(
    "The model was changed after D-Stability computed it, or it uses something that is not modelled here. Compute it "
    "again in D-Stability before you rely on either result.",
    "Het model is gewijzigd nadat D-Stability het berekende, of het gebruikt iets wat hier niet is gemodelleerd. "
    "Bereken het opnieuw in D-Stability voordat u op een van beide resultaten vertrouwt.",
)
_DOES_NOT_GOVERN = text(
    "The stored surface does not govern: the file's search area holds a factor of {factor:.3f}.",
    "Het opgeslagen glijvlak is niet maatgevend: het zoekgebied in het bestand bevat een stabiliteitsfactor van "
    "{factor:.3f}.",
)
_OTHER_BETA = text(
    "On the stored surface we find β = {ours:.2f}, not {stored:.2f}.",
    "Op het opgeslagen glijvlak vinden wij β = {ours:.2f}, niet {stored:.2f}.",
)
_ON_STORED_SURFACE = Message("on the stored surface", "op het opgeslagen glijvlak")
_LOWER_STORED = text(
    "D-Stability stored a lower factor, {factor:.3f}, on a surface that cannot be recomputed here. The classes leave "
    "it out, so check them against it.",
    "D-Stability heeft een lagere stabiliteitsfactor opgeslagen, {factor:.3f}, op een glijvlak dat hier niet is na te "
    "rekenen. Die telt niet mee in de klassen; controleer ze daarmee.",
)


def as_stored(source: StixSource) -> Stored | None:
    """Return the file's stored result as ours shows it, or None if the file has none."""
    result = source.result
    if result is None:
        return None
    return Stored(
        scenario=source.calculation.scenario,
        stage=source.calculation.stage,
        calculation=source.calculation.name,
        analysis_type=source.settings.analysis_type,
        calculation_type=source.settings.calculation_type,
        safety_factor=result.safety_factor,
        beta=result.beta,
        probability=result.probability,
        converged=result.converged,
    )


def only_stored(source: StixSource, given: MacrostabilityInput, context: Context) -> MacrostabilityOutput:
    """Return the stored result as the whole answer, for an input that switches recomputing off."""
    stored = as_stored(source)
    if stored is None:
        raise BadInput(_NOTHING_STORED, "stix.recompute")
    context.warn(_NOT_RECOMPUTED)
    if unused := _unused_fields(given):
        context.warn(_UNUSED, fields=", ".join(unused))
    if stored.beta is None:
        return MacrostabilityOutput(stored=stored, left_out=[_NO_BETA])
    if stored.converged is False:
        return MacrostabilityOutput(stored=stored, left_out=[_NOT_CONVERGED])
    context.warn(EVERY_YEAR)
    return MacrostabilityOutput(stored=stored, beta=stored.beta, probability=float(probability_of(stored.beta)))


def _unused_fields(given: MacrostabilityInput) -> list[str]:
    """Return the names of the fields that are filled in, although only a recomputation would use them."""
    fields = type(given).model_fields
    unused = []
    for name, value in given:
        if name != "stix" and value != fields[name].get_default(call_default_factory=True):
            unused.append(name)
    return unused + [name for name in ("search_again", "calculation_type") if getattr(given.stix, name)]


def beside_ours(slope: StixSlope, context: Context) -> Stored | None:
    """Return the stored result with ours, of the calculation as the file has it, whatever the input changes."""
    stored = as_stored(slope.source)
    surface = slope.stored_surface()
    if stored is None or surface is None:
        return stored
    model = slope.model(slope.kind, surface)
    mesh = Mesh(model.stage)
    try:
        critical = on_stored_surface(model, mesh)
    except BadInput as error:
        context.warn(_CANNOT_RECOMPUTE, reason=error.problems[0].message)
        return stored
    ours: dict[str, float | None] = {}
    if stored.safety_factor is not None:
        if not np.isclose(critical.factor, stored.safety_factor, rtol=FACTORS_DIFFER):
            context.warn(_OTHER_FACTOR, ours=critical.factor, stored=stored.safety_factor)
            context.warn(_MODEL_CHANGED)
        lowest = _lowest_in_file_area(slope, model, mesh)
        if lowest is not None and is_clearly_lower(lowest, critical.factor):
            context.warn(_DOES_NOT_GOVERN, factor=lowest)
        ours["recomputed_safety_factor"] = critical.factor
        ours["searched_safety_factor"] = lowest
    if stored.beta is not None:
        reliability = SlopeReliability(model, [], context)
        if reliability.variables.dimension:
            beta = reliability.modes(mesh, critical, _ON_STORED_SURFACE)[0].beta
            if abs(beta - stored.beta) > _BETAS_DIFFER:
                context.warn(_OTHER_BETA, ours=beta, stored=stored.beta)
            ours["recomputed_beta"] = beta
    return stored.model_copy(update=ours)


def _lowest_in_file_area(slope: StixSlope, model: SlopeModel, mesh: Mesh) -> float | None:
    with suppress(NoAnswer):  # The input's own surface or search may do without the file's area.
        if area := slope.search_area:
            return replace(model, surfaces=area).critical(mesh, model.parameters.design_values()).factor
    return None


def warn_of_lower_stored(stored: Stored, factor: float, context: Context) -> None:
    """Warn if a stored factor that we could not recompute, such as Spencer's, is clearly below our `factor`."""
    if stored.safety_factor is None or stored.recomputed_safety_factor is not None:
        return
    if is_clearly_lower(stored.safety_factor, factor):
        context.warn(_LOWER_STORED, factor=stored.safety_factor)


def on_stored_surface(model: SlopeModel, mesh: Mesh) -> CriticalSurface:
    """Return the result on the model's one surface, with slices as wide as D-Stability's.

    Where an arc ends steeply, the width of the slices moves the factor by up to 1%.
    """
    values = model.parameters.design_values()
    usual = model.critical(mesh, values).slip
    slice_count = (usual.exit - usual.entry) / _WIDEST_SLICE
    slip = Slope(mesh, values, slice_count).slip(usual.surface)
    if slip.fault:  # Too small to be driven as one slice.
        slip = usual
    return CriticalSurface(slip, slip.factor(values))
