"""D-Stability's stored result, on its own or beside ours."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from plugins.mechanisms.macrostability.d_stability.calculation import FACTORS_DIFFER, StixSlope, StixSource
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.outputs import MacrostabilityOutput, Stored
from plugins.mechanisms.macrostability.probability.annual import EVERY_YEAR
from plugins.mechanisms.macrostability.probability.slope_reliability import SlopeReliability
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slope
from plugins.reliability import probability_of
from plugins.sdk import BadInput, Context, NoAnswer

_WIDEST_SLICE = 1.0  # m, in the results that D-Stability stores
_BETAS_DIFFER = 0.2


def as_stored(source: StixSource) -> Stored | None:
    if (result := source.result) is None:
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
    if (stored := as_stored(source)) is None:
        raise BadInput("the file stores no result for this calculation and stage; recompute it", "stix.recompute")
    context.warn("This is the result that D-Stability stored. It was not recomputed.")
    fields = type(given).model_fields
    unused = [
        name for name, value in given if name != "stix" and value != fields[name].get_default(call_default_factory=True)
    ]
    unused += [name for name in ("search_again", "calculation_type") if getattr(given.stix, name)]
    if unused:
        context.warn(f"Not used, since nothing is recomputed: {', '.join(unused)}.")
    if stored.beta is None or stored.converged is False:
        reason = "holds no reliability index" if stored.beta is None else "did not converge"
        return MacrostabilityOutput(stored=stored, left_out=[f"The failure probability: the stored result {reason}."])
    context.warn(EVERY_YEAR)
    return MacrostabilityOutput(stored=stored, beta=stored.beta, probability=float(probability_of(stored.beta)))


def beside_ours(slope: StixSlope, context: Context) -> Stored | None:
    """Return the stored result with ours, of the calculation as the file has it, whatever the input changes."""
    stored = as_stored(slope.source)
    surface = slope.stored_surface()
    if stored is None or surface is None:
        return stored
    model = slope.model(slope.kind, surface)
    mesh = Mesh(model.stage)
    values = model.parameters.design_values()
    try:
        critical = on_stored_surface(model, mesh)
    except BadInput as error:
        context.warn(f"The stored slip surface could not be recomputed: {error.problems[0].message}.")
        return stored
    ours: dict[str, float] = {}
    if stored.safety_factor is not None:
        ours["recomputed_safety_factor"] = critical.factor
        if not np.isclose(critical.factor, stored.safety_factor, rtol=FACTORS_DIFFER):
            context.warn(f"On the stored surface we find {critical.factor:.3f}, not {stored.safety_factor:.3f}.")
            context.warn(
                "The model was changed after D-Stability computed it, or it uses something that is not modelled here. "
                "Compute it again in D-Stability before you rely on either result."
            )
        with suppress(NoAnswer):  # The input's own surface or search may do without the file's area.
            if area := slope.search_area:
                lowest = replace(model, surfaces=area).critical(mesh, values).factor
                ours["searched_safety_factor"] = lowest
                if lowest < (1 - FACTORS_DIFFER) * critical.factor:
                    context.warn(
                        f"The stored surface does not govern: the file's search area holds a factor of {lowest:.3f}."
                    )
    if stored.beta is not None and (failure := SlopeReliability(model, [], context)).variables.dimension:
        beta = failure.modes(mesh, critical, "on the stored surface")[0].beta
        ours["recomputed_beta"] = beta
        if abs(beta - stored.beta) > _BETAS_DIFFER:
            context.warn(f"On the stored surface we find β = {beta:.2f}, not {stored.beta:.2f}.")
    return stored.model_copy(update=ours)


def warn_of_lower_stored(stored: Stored, factor: float, context: Context) -> None:
    """Warn if a stored factor that we could not recompute, such as Spencer's, is clearly below our `factor`."""
    if stored.safety_factor is None or stored.recomputed_safety_factor is not None:
        return
    if stored.safety_factor < (1 - FACTORS_DIFFER) * factor:
        context.warn(
            f"D-Stability stored a lower factor, {stored.safety_factor:.3f}, on a surface that cannot be recomputed "
            "here. The classes leave it out, so check them against it."
        )


def on_stored_surface(model: SlopeModel, mesh: Mesh) -> CriticalSurface:
    """Return the result on the model's one surface, with slices as wide as D-Stability's.

    Where an arc ends steeply, the width of the slices moves the factor by up to 1%.
    """
    values = model.parameters.design_values()
    found = model.critical(mesh, values).slip
    slip = Slope(mesh, values, (found.exit - found.entry) / _WIDEST_SLICE).slip(found.surface)
    if slip.fault:  # Too small to be driven as one slice.
        slip = found
    return CriticalSurface(slip, slip.factor(values))
