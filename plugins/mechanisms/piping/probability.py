"""The probabilistic assessment, over all soil scenarios."""

import math

import numpy as np
from scipy.optimize import brentq

from plugins.mechanisms.assessment import influences
from plugins.mechanisms.outputs import Influence
from plugins.mechanisms.piping.curves import SubsoilCurves
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.limit_states import MEMBERS
from plugins.mechanisms.piping.outputs import SubMechanism, Target
from plugins.mechanisms.piping.subsoil import Subsoil
from plugins.reliability import Array, Curve, Fragility, Mixture, annual, beta_of, from_standard, is_random
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, text

LONGEST_EXTRA = 10_000.0  # m
LENGTH_TOLERANCE = 0.005  # m
NO_INFLUENCE = 1e-4
"""A quantity with a smaller |α| is left out of the influences."""
# The curve is shown at this many even steps, and between them at no more than this many of its own levels.
_EVEN_LEVELS = 11
_MOST_OWN_LEVELS = 60

_NO_CREDIT = Message(
    "The extra seepage length takes no credit for proven strength.",
    "In de extra kwelweglengte is bewezen sterkte niet meegenomen.",
)
_OUT_OF_REACH = text(
    "Even {length:,.0f} m of extra seepage length does not meet the target.",
    "Zelfs met {length:,.0f} m extra kwelweglengte wordt de eis niet gehaald.",
)
_SEEKING_LENGTH = Message("required seepage length", "benodigde kwelweglengte")


def subsoil_curves(subsoils: list[Subsoil], given: PipingInput, context: Context) -> list[SubsoilCurves]:
    """Return the curves of every part of these subsoils.

    A correlation holds in the scenarios where both of its quantities are uncertain, and must hold in one.
    """
    correlations = [correlation.as_tuple for correlation in given.correlations]
    each_holds_somewhere = all(any(_holds(pair, subsoil) for subsoil in subsoils) for pair in correlations)
    parts = [part for subsoil in subsoils for part in subsoil.parts()]
    curves = []
    for index, part in enumerate(parts):
        context.progress(index / len(parts), part.name or "")
        # One that holds nowhere is passed on with all the others, to be refused by name.
        own = correlations
        if each_holds_somewhere:
            own = [pair for pair in correlations if _holds(pair, part)]
        curves.append(SubsoilCurves(part, own, context))
    return curves


def _holds(correlation: tuple[str, str, float], subsoil: Subsoil) -> bool:
    first, second, _ = correlation
    return all(is_random(subsoil.quantities.get(name, 0.0)) for name in (first, second))


def system_curve(soils: list[SubsoilCurves]) -> Fragility:
    """Return the curve of piping over all scenarios."""
    return _weighted([soil.system for soil in soils], soils)


def _weighted(curves: list[Curve], soils: list[SubsoilCurves]) -> Fragility:
    """Return P(h) = Σ wᵢ·Pᵢ(h), with one curve for each subsoil."""
    if len(curves) == 1:
        return curves[0]
    return Mixture(curves, [soil.subsoil.weight for soil in soils])


def sub_mechanisms(soils: list[SubsoilCurves], statistics: Quantity) -> list[SubMechanism]:
    """Return the annual probability of each sub-mechanism by itself, over all scenarios."""
    rows = []
    for index, name in enumerate(MEMBERS):
        curve = _weighted([soil.members[index].curve for soil in soils], soils)
        result = annual(curve, statistics)
        rows.append(SubMechanism(name=name, probability=result.probability, beta=result.beta))
    return rows


def influences_at(level: float, soil: SubsoilCurves) -> list[Influence]:
    """Return the influences on one subsoil's system at a water level in m NAP, with their design values."""
    system = soil.system_at(level)
    alphas = dict(zip(soil.variables.names, system.alpha[:, 0].tolist(), strict=True))
    acting = {name: alpha for name, alpha in alphas.items() if abs(alpha) > NO_INFLUENCE}
    design_point = soil.variables.values(system.point)
    return influences(acting, {name: float(design_point[name][0]) for name in acting})


def reported_levels(curve: Fragility, statistics: Quantity | None, given: PipingInput) -> Array:
    """Return the levels in m NAP at which to show the curve: those asked for, or else those that matter."""
    if given.curve_levels:
        return np.unique(given.curve_levels)
    marks = _levels_that_matter(curve, statistics)
    marks += [level for level in (given.design_level, given.survived_level) if level is not None]
    low = min(marks)
    high = max(marks)
    even = np.linspace(low, high, _EVEN_LEVELS).round(3)
    own = curve.levels[(curve.levels > low) & (curve.levels < high)]
    stride = max(math.ceil(len(own) / _MOST_OWN_LEVELS), 1)
    return np.union1d(even, own[::stride])


def _levels_that_matter(curve: Fragility, statistics: Quantity | None) -> list[float]:
    """Return levels that span the water that can occur, or without statistics the curve from β = 7 to β = −2."""
    if statistics is not None and is_random(statistics):
        return [*from_standard(statistics, [-3, 4.5]), annual(curve, statistics).design_level]
    # Interpolation needs values that rise, which −β does.
    rising = np.maximum.accumulate(-curve.beta_at(curve.levels))
    return np.interp([-7, 2], rising, curve.levels).tolist()


def target(
    probability: float,
    present: float,
    optimism: float,
    subsoils: list[Subsoil],
    given: PipingInput,
    statistics: Quantity,
    context: Context,
) -> Target:
    """Return the extra length in m that meets a target probability. Survival says nothing of a longer path.

    `present` is the annual probability as the levee is, and `optimism` is how far FORM's β lies above the sampled one.
    """
    if present <= probability:
        return Target(probability=probability, met=True, extra_seepage_length=0)

    def beta_to_spare(extra: float) -> float:
        context.progress(0.9, _SEEKING_LENGTH)
        lengthened = [subsoil.lengthened(extra) for subsoil in subsoils]
        # The warnings of a trial are not those of the levee.
        curves = subsoil_curves(lengthened, given, Context(seed=context.seed))
        return annual(system_curve(curves), statistics).beta - optimism - float(beta_of(probability))

    if given.survived_level is not None:
        context.warn(_NO_CREDIT)
    too_short = 0.0
    if beta_to_spare(too_short) >= 0:
        return Target(probability=probability, met=False, extra_seepage_length=0)
    trial = 10.0
    while beta_to_spare(trial) < 0:
        if trial >= LONGEST_EXTRA:
            context.warn(_OUT_OF_REACH, length=LONGEST_EXTRA)
            return Target(probability=probability, met=False, extra_seepage_length=None)
        too_short = trial
        trial = min(4 * trial, LONGEST_EXTRA)
    # Rounded up, past the solver's tolerance and to a whole decimetre, so that the length surely suffices.
    extra = brentq(beta_to_spare, too_short, trial, xtol=LENGTH_TOLERANCE) + LENGTH_TOLERANCE
    return Target(probability=probability, met=False, extra_seepage_length=math.ceil(10 * extra) / 10)
