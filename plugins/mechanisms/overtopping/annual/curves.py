"""Fragility curves for height: exact without wind, and from sampled lines with it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plugins.mechanisms.overtopping.annual.limit_state import Site
from plugins.mechanisms.overtopping.annual.lines import Lines, first_directions
from plugins.mechanisms.overtopping.design_load.check import LITRES
from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.reliability import LARGEST_BETA, Array, Curve, Indices, annual, beta_of, from_standard, to_standard
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Normal

TARGET_ERROR, BADLY_AIMED = 0.02, 0.06
FIRST_PAIRS, MOST_PAIRS = 8, 1024
# Of lines that held the survived event. Fewer show no spread, and so make a wrong probability look precise.
FEWEST_SURVIVORS = 8
BETA_TOLERANCE, LEVEL_TOLERANCE, MOST_LEVELS = 0.01, 1e-6, 300
SAFEST, WEAKEST = 11.0, -5.0  # the curve is refined between these values of β
_QUANTILES = (np.arange(48) + 0.5) / 48


@dataclass(frozen=True)
class Sampled:
    """A curve and its lines. Shares and variances are by wind direction, relative to the annual probability."""

    lines: Lines
    curve: Curve
    shares: Array
    variances: Array
    telling_levels: Array
    """Each gives an equal part of the annual probability."""

    def high_waves(self, proven: bool) -> float:
        """Return the wave height, in m, that few of the failures exceed."""
        return self.lines.high_waves(self.telling_levels[3::6], proven)

    @property
    def error(self) -> float:
        return float(np.sqrt(self.variances.sum()))


def calm_curve(crest: float, critical: Quantity, statistics: Quantity | None) -> Curve:
    """The levee fails where the overflow, 0.6·√(g·d³), exceeds the critical discharge."""
    per_depth = LITRES * taw.WEIR * np.sqrt(taw.G)

    def beta_at(levels: Array) -> Array:
        beta = -to_standard(critical, per_depth * np.maximum(levels - crest, 0) ** 1.5)
        return np.where(levels > crest, beta, LARGEST_BETA).clip(-LARGEST_BETA, LARGEST_BETA)

    deepest = min((float(from_standard(critical, 7.0)) / per_depth) ** (2 / 3), 50.0)
    return _tabulated(beta_at, crest - 0.01, crest + deepest + 0.01, _usual_levels(statistics))


def wind_curves(
    site: Site, statistics: Quantity | None, survival: WaveLoad | None, context: Context
) -> tuple[Sampled, Sampled | None]:
    """Return the curve before and after proven strength.

    Grass without a given wave class gets that of the waves under which it fails; the site of the lines says which.
    """
    prior, proven = _sampled_curves(site, statistics, survival, context)
    if site.grass is None or not site.grass.follows_waves:
        return prior, proven
    weaker = site.under_waves(prior.high_waves(proven=False))
    if proven:
        weaker = weaker.under_waves(proven.high_waves(proven=True))
    if weaker.grass == site.grass:
        return prior, proven
    return wind_curves(weaker, statistics, survival, context)


def _sampled_curves(
    site: Site, statistics: Quantity | None, survival: WaveLoad | None, context: Context
) -> tuple[Sampled, Sampled | None]:
    """Without statistics, the curve is made precise for water near the crest."""
    levels = Normal(mean=site.slope.crest - 0.3, sd=0.1) if statistics is None else statistics
    lines = Lines(site, first_directions(site, levels), survival, np.random.default_rng(context.seed))
    prior = _precise(lines, levels, False, context)
    if survival is None:
        return prior, None
    # The same lines show a small change without noise. A large one moves the design point, and needs its own.
    proven = _estimate(prior.lines, levels, True)
    if proven.error > 1.5 * max(prior.error, TARGET_ERROR) or prior.lines.survivors.min() < FEWEST_SURVIVORS:
        proven = _precise(prior.lines.aimed_anew(proven.telling_levels, True), levels, True, context)
    return prior, proven


def _precise(lines: Lines, statistics: Quantity, proven: bool, context: Context, aims_left: int = 3) -> Sampled:
    """Add lines to the wind directions that need them, until the annual probability is precise enough."""
    pairs = np.full(len(lines.site.sectors), FIRST_PAIRS)
    while True:
        context.progress(0.5, "Sampling the wind")
        lines.add(pairs)
        found = _estimate(lines, statistics, proven)
        pairs = _more_pairs(lines.counts // 2, found.variances)
        if proven:
            pairs = np.maximum(pairs, _pairs_for_survivors(lines))
        if not pairs.any():
            return found
        if aims_left and found.error > BADLY_AIMED and lines.counts.max() > 2 * FIRST_PAIRS:
            return _precise(lines.aimed_anew(found.telling_levels, proven), statistics, proven, context, aims_left - 1)


def _estimate(lines: Lines, statistics: Quantity, proven: bool) -> Sampled:
    weights = lines.weights

    def beta_at(levels: Array) -> Array:
        return beta_of(weights @ lines.failure(levels, proven))

    curve = _tabulated(beta_at, lines.table.min() - 0.01, lines.table.max() + 0.01, _usual_levels(statistics))
    result = annual(curve, statistics)
    levels = result.levels[np.searchsorted(np.cumsum(result.contributions), _QUANTILES * result.contributions.sum())]
    failure = lines.failure(levels, proven)
    relative = (failure / np.maximum(weights @ failure, 1e-300)).mean(axis=1)
    shares = np.bincount(lines.sector, weights * relative)
    if proven:  # the probability of survival comes from the same lines, so its error counts too
        relative -= (1 - lines.failed_before) / lines.survived
    variances = _variances_of_means(relative.reshape(-1, 2).mean(axis=1), lines.sector[::2]) * lines.site.weights**2
    if proven:
        few = lines.survivors < FEWEST_SURVIVORS
        variances += few * lines.site.weights**2 / (1 + lines.survivors)
    return Sampled(lines, curve, shares / max(shares.sum(), 1e-300), variances, levels)


def _variances_of_means(values: Array, group: Indices) -> Array:
    counts = np.bincount(group)
    return np.bincount(group, (values - (np.bincount(group, values) / counts)[group]) ** 2) / (counts * (counts - 1))


def _more_pairs(pairs: Indices, variances: Array) -> Indices:
    """Neyman's allocation, aimed a little beyond the target so that one more round is usually the last."""
    if variances.sum() <= TARGET_ERROR**2:
        return np.zeros_like(pairs)
    spreads = np.sqrt(variances * pairs)
    wanted = np.ceil(1.3 * spreads * spreads.sum() / TARGET_ERROR**2)
    return np.maximum(np.minimum(wanted, np.minimum(8 * pairs, MOST_PAIRS)) - pairs, 0).astype(np.intp)


def _pairs_for_survivors(lines: Lines) -> Indices:
    """Return the pairs to add to each wind direction in which too few lines held the survived event."""
    pairs = lines.counts // 2
    return np.where(lines.survivors < FEWEST_SURVIVORS, np.minimum(4 * pairs, MOST_PAIRS) - pairs, 0)


def _usual_levels(statistics: Quantity | None) -> Array:
    return np.empty(0) if statistics is None else from_standard(statistics, np.array([-3.0, 0.0, 3.0]))


def _tabulated(beta_at: Callable[[Array], Array], low: float, high: float, usual: ArrayLike) -> Curve:
    """Halve each interval until β is straight over it. `beta_at` takes rising levels."""
    levels = np.union1d(np.linspace(low, high, 9), usual)
    betas = beta_at(levels)
    bent = np.arange(len(levels) - 1)
    while bent.size and len(levels) < MOST_LEVELS:
        middles = (levels[bent] + levels[bent + 1]) / 2
        found = beta_at(middles)
        left, right = betas[bent], betas[bent + 1]
        matters = (np.minimum(left, right) < SAFEST) & (np.maximum(left, right) > WEAKEST)
        tolerance = BETA_TOLERANCE * np.where((found > 6) | (found < -2), 3, 1)
        split = matters & (np.abs(found - (left + right) / 2) > tolerance) & (middles - levels[bent] > LEVEL_TOLERANCE)
        new = bent + 1 + np.arange(len(bent))
        levels, betas = np.insert(levels, bent + 1, middles), np.insert(betas, bent + 1, found)
        bent = np.column_stack([new[split] - 1, new[split]]).ravel()
    # Of the flat ends only a point each is kept, and all that the statistics reach.
    first, last = np.count_nonzero(betas >= SAFEST) - 1, np.count_nonzero(betas > WEAKEST)
    kept = np.isin(levels, usual) | ((np.arange(len(levels)) >= first) & (np.arange(len(levels)) <= last))
    return Curve(levels[kept], betas[kept])
