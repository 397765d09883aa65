"""Fragility curves for height: exact without wind, and from sampled lines with it."""

from dataclasses import dataclass

import numpy as np

from plugins.mechanisms.overtopping.annual.limit_state import Site
from plugins.mechanisms.overtopping.annual.lines import Lines, first_aims
from plugins.mechanisms.overtopping.annual.tabulation import tabulated_curve
from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.reliability import LARGEST_BETA, Array, Curve, Indices, annual, beta_of, from_standard, to_standard
from plugins.reliability.standard import TINY
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, Normal

# Coefficients of variation of the annual probability.
TARGET_ERROR = 0.02
BADLY_AIMED_ERROR = 0.06
MOST_NEW_AIMS = 3
# Of lines, for each wind direction.
FIRST_PAIRS = 8
MOST_PAIRS = 1024
# Of lines that held the survived event. Fewer show no spread, and so make a wrong probability look precise.
FEWEST_SURVIVORS = 8

_DEEPEST_OVERFLOW = 50.0  # m
_QUANTILES = (np.arange(48) + 0.5) / 48
_SAMPLING = Message("Sampling the wind", "Trekkingen van de wind")


@dataclass(frozen=True)
class SampledCurve:
    """A curve and its lines. Shares and variances are by wind direction, relative to the annual probability."""

    lines: Lines
    curve: Curve
    shares: Array
    variances: Array
    failure_levels: Array
    """Rising water levels, each of which stands for an equal part of the annual probability."""

    @property
    def error(self) -> float:
        """The coefficient of variation of the annual probability."""
        return float(np.sqrt(self.variances.sum()))

    def high_waves(self, proven: bool) -> float:
        """Return the wave height, in m, that few of the failures exceed."""
        every_sixth_level = self.failure_levels[3::6]
        return self.lines.high_waves(every_sixth_level, proven)


def calm_curve(crest: float, critical_discharge: Quantity, water_levels: Quantity | None) -> Curve:
    """Return the curve without waves: the levee fails where the overflow, 0.6·√(g·d³), exceeds the critical discharge.

    `crest` is in m NAP, and `critical_discharge` in l/s/m.
    """
    overflow_at_one_metre = taw.LITRES_PER_M3 * taw.WEIR_COEFFICIENT * np.sqrt(taw.G)

    def beta_at(levels: Array) -> Array:
        depth = np.maximum(levels - crest, 0)
        beta = -to_standard(critical_discharge, overflow_at_one_metre * depth**1.5)
        return np.where(levels > crest, beta, LARGEST_BETA).clip(-LARGEST_BETA, LARGEST_BETA)

    strongest = float(from_standard(critical_discharge, 7.0))
    deepest = min((strongest / overflow_at_one_metre) ** (2 / 3), _DEEPEST_OVERFLOW)
    return tabulated_curve(beta_at, crest, crest + deepest, water_levels)


def wind_curves(
    site: Site, water_levels: Quantity | None, survived_load: WaveLoad | None, context: Context
) -> tuple[SampledCurve, SampledCurve | None]:
    """Return the curve before proven strength, and the one after it if a load was survived.

    Grass without a given wave class gets that of the waves under which it fails; the site of the lines says which.
    """
    prior, proven = _sampled_curves(site, water_levels, survived_load, context)
    if site.grass is None or not site.grass.follows_waves:
        return prior, proven
    weaker = site.under_waves(prior.high_waves(proven=False))
    if proven:
        weaker = weaker.under_waves(proven.high_waves(proven=True))
    if weaker.grass == site.grass:
        return prior, proven
    return wind_curves(weaker, water_levels, survived_load, context)


def _sampled_curves(
    site: Site, water_levels: Quantity | None, survived_load: WaveLoad | None, context: Context
) -> tuple[SampledCurve, SampledCurve | None]:
    if water_levels is None:
        # Without statistics, the curve is made precise for water near the crest.
        water_levels = Normal(mean=site.slope.crest - 0.3, sd=0.1)
    lines = Lines(site, first_aims(site, water_levels), survived_load, np.random.default_rng(context.seed))
    prior = _sample_until_precise(lines, water_levels, context, proven=False)
    if survived_load is None:
        return prior, None
    # The same lines show a small change without noise. A large one moves the design point, and needs its own.
    proven = _estimate(prior.lines, water_levels, proven=True)
    is_imprecise = proven.error > 1.5 * max(prior.error, TARGET_ERROR)
    if is_imprecise or prior.lines.survivors.min() < FEWEST_SURVIVORS:
        own_lines = prior.lines.aimed_anew(proven.failure_levels, proven=True)
        proven = _sample_until_precise(own_lines, water_levels, context, proven=True)
    return prior, proven


def _sample_until_precise(lines: Lines, water_levels: Quantity, context: Context, *, proven: bool) -> SampledCurve:
    """Add lines to the wind directions that need them, until the annual probability is precise enough."""
    first_pairs = np.full(len(lines.site.sectors), FIRST_PAIRS)
    pairs = first_pairs
    aims_left = MOST_NEW_AIMS
    while True:
        context.progress(0.5, _SAMPLING)
        lines.add(pairs)
        estimate = _estimate(lines, water_levels, proven)
        pairs = _pairs_for_precision(lines.counts // 2, estimate.variances)
        if proven:
            pairs = np.maximum(pairs, _pairs_for_survivors(lines))
        if not pairs.any():
            return estimate
        is_past_first_round = lines.counts.max() > 2 * FIRST_PAIRS
        if aims_left and estimate.error > BADLY_AIMED_ERROR and is_past_first_round:
            lines = lines.aimed_anew(estimate.failure_levels, proven)
            pairs = first_pairs
            aims_left -= 1


def _estimate(lines: Lines, water_levels: Quantity, proven: bool) -> SampledCurve:
    """Return the curve that these lines give, with the share and the sampling error of each wind direction."""
    weights = lines.weights

    def beta_at(levels: Array) -> Array:
        return beta_of(weights @ lines.failure(levels, proven))

    curve = tabulated_curve(beta_at, lines.critical_levels.min(), lines.critical_levels.max(), water_levels)
    failure_levels = _failure_levels(curve, water_levels)
    failure = lines.failure(failure_levels, proven)
    # Each line's annual probability over that of all lines.
    relative = (failure / np.maximum(weights @ failure, TINY)).mean(axis=1)
    by_sector = np.bincount(lines.sector, weights * relative)
    shares = by_sector / max(by_sector.sum(), TINY)
    return SampledCurve(lines, curve, shares, _variances(lines, relative, proven), failure_levels)


def _failure_levels(curve: Curve, water_levels: Quantity) -> Array:
    """Return evenly spaced quantiles of the water level in a year in which the levee fails."""
    result = annual(curve, water_levels)
    cumulative = np.cumsum(result.contributions)
    return result.levels[np.searchsorted(cumulative, _QUANTILES * result.contributions.sum())]


def _variances(lines: Lines, relative: Array, proven: bool) -> Array:
    """Return what each wind direction adds to the squared coefficient of variation of the annual probability."""
    if proven:
        # The probability of survival comes from the same lines, so its error counts too.
        relative = relative - (1 - lines.failed_before) / lines.survival_probability
    # The two lines of a pair are not independent, so the pair is the sample.
    by_pair = relative.reshape(-1, 2).mean(axis=1)
    squared_probabilities = lines.site.sector_probabilities**2
    variances = _variances_of_means(by_pair, lines.sector[::2]) * squared_probabilities
    if proven:
        has_few_survivors = lines.survivors < FEWEST_SURVIVORS
        variances += has_few_survivors * squared_probabilities / (1 + lines.survivors)
    return variances


def _variances_of_means(values: Array, group: Indices) -> Array:
    """Return Σ(x − x̄)² / (n·(n − 1)) for each group of values."""
    counts = np.bincount(group)
    means = np.bincount(group, values) / counts
    squared_deviations = (values - means[group]) ** 2
    return np.bincount(group, squared_deviations) / (counts * (counts - 1))


def _pairs_for_precision(pairs: Indices, variances: Array) -> Indices:
    """Return the pairs to add to each wind direction, by Neyman's allocation: nᵢ = sᵢ·Σs / error²."""
    if variances.sum() <= TARGET_ERROR**2:
        return np.zeros_like(pairs)
    sd_of_a_pair = np.sqrt(variances * pairs)
    # A little more than the target needs, so that one more round is usually the last.
    wanted = np.ceil(1.3 * sd_of_a_pair * sd_of_a_pair.sum() / TARGET_ERROR**2)
    allowed = np.minimum(8 * pairs, MOST_PAIRS)
    return np.maximum(np.minimum(wanted, allowed) - pairs, 0).astype(np.intp)


def _pairs_for_survivors(lines: Lines) -> Indices:
    """Return the pairs to add to each wind direction in which too few lines held the survived event."""
    pairs = lines.counts // 2
    wanted = np.minimum(4 * pairs, MOST_PAIRS)
    return np.where(lines.survivors < FEWEST_SURVIVORS, wanted - pairs, 0)
