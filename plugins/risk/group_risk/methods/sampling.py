"""Importance sampling, for relief, a full correlation matrix, and breach and evacuation scenarios.

`proposal` draws the years and weighs them, and `events` finds which areas flood in each and counts the total.
"""

import zlib

import numpy as np

from plugins.risk.group_risk.fn.model import FullMatrix, Groups, Outcomes, Subsystem, Tick, Totals
from plugins.risk.group_risk.methods import grid as grids
from plugins.risk.group_risk.methods.events import NO_DRAW, Tally, count_years, empty_tally, relief_rules
from plugins.risk.group_risk.methods.proposal import Proposal
from plugins.sdk import BadInput, text

NUMBERS_PER_BATCH = 200_000
FEWEST_YEARS_PER_BATCH = 200
MOST_NUMBERS = 4e9

_TOO_MANY_SAMPLES = text(
    "{subsystem} is too large for so many; give at most {most:.0f}",
    "{subsystem} is te groot voor zoveel trekkingen; geef er hoogstens {most:.0f}",
)


def default_samples(areas: int) -> int:
    """Return a round number of years that takes about as long for a large subsystem as for a small one."""
    return int(np.clip(round(6e6 / areas, -4), 100_000, 1_000_000))


def sampled_totals(
    subsystem: Subsystem,
    dependence: Groups | FullMatrix,
    *,
    samples: int | None,
    seed: int,
    thresholds: np.ndarray,
    contributions: bool,
    tick: Tick,
) -> Totals:
    """Return a subsystem's totals from so many sampled years. The curve is free of rounding at `thresholds`."""
    areas = len(subsystem.probability)
    samples = samples or default_samples(areas)
    rules = relief_rules(subsystem.relief, areas)
    numbers_per_year = areas + len(rules.flooded)
    if samples * numbers_per_year > MOST_NUMBERS:
        most_samples = MOST_NUMBERS // numbers_per_year
        raise BadInput(_TOO_MANY_SAMPLES.format(subsystem=subsystem.name, most=most_samples), "samples")

    # Its own stream: a change in one subsystem leaves the others' figures as they were.
    random = np.random.default_rng([abs(seed), zlib.crc32(subsystem.name.encode(errors="replace"))])
    proposal = Proposal(subsystem, dependence)
    grid = grids.for_sampling(subsystem, thresholds)
    tally = empty_tally(areas, len(grid), contributions)
    uncertain_rules = np.count_nonzero(rules.draw_column != NO_DRAW)
    batch = max(FEWEST_YEARS_PER_BATCH, NUMBERS_PER_BATCH // numbers_per_year)
    for done in range(0, samples, batch):
        tick()
        years = min(batch, samples - done)
        margins, weights = proposal.draw(random, years)
        relief_draws = random.random((years, uncertain_rules))
        fatalities = subsystem.fatalities[None]
        if subsystem.outcomes:
            fatalities = _draw_fatalities(subsystem.outcomes, subsystem.shared_evacuation, random, years)
        count_years(margins, weights / samples, fatalities, relief_draws, rules, grid, subsystem.spread.is_step, tally)
    return _totals(subsystem, grid, tally, samples)


def _draw_fatalities(
    outcomes: tuple[Outcomes, ...], shared_evacuation: bool, random: np.random.Generator, years: int
) -> np.ndarray:
    """Return the fatalities by year and area, from a drawn breach and a drawn evacuation (Deltares 2011, H)."""
    fatalities = np.empty((years, len(outcomes)))
    evacuation_draws = random.random(years)
    for column, area in enumerate(outcomes):
        without_evacuation = _pick(area.breach_fatalities, area.breach_probability, random.random(years))
        if not shared_evacuation:
            evacuation_draws = random.random(years)
        staying = _pick(area.staying, area.staying_probability, evacuation_draws)
        fatalities[:, column] = without_evacuation * staying + area.cascade
    return fatalities


def _pick(values: np.ndarray, probability: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Return a value for each uniform draw, each value with its probability."""
    return values[np.searchsorted(np.cumsum(probability)[:-1], draws, side="right")]


def _totals(subsystem: Subsystem, grid: np.ndarray, tally: Tally, samples: int) -> Totals:
    # Without relief, an area's probability and potential loss of life are known exactly.
    area_probability = subsystem.probability
    area_pll = subsystem.probability * subsystem.fatalities
    pll_variance = 0.0
    if subsystem.relief:
        is_relieved = np.isin(np.arange(len(area_pll)), subsystem.relief.relieved)
        after_relief = np.minimum(tally.area_probability, subsystem.probability)
        area_probability = np.where(is_relieved, after_relief, subsystem.probability)
        area_pll = tally.area_pll
        pll_variance = max(tally.pll_squares[0] - area_pll.sum() ** 2 / samples, 0)

    is_used = ((tally.mass > 0) | tally.contributions.any(axis=0)) & (grid > 0)
    contributions = None
    if len(tally.contributions):
        contributions = tally.contributions[:, is_used]
    return Totals(
        values=grid[is_used],
        mass=tally.mass[is_used],
        spread=subsystem.spread,
        area_probability=area_probability,
        area_pll=area_pll,
        contributions=contributions,
        samples=samples,
        squares=tally.squares[is_used] * samples,
        pll_variance=pll_variance,
    )
