"""Importance sampling, for relief, a full correlation matrix and sub-scenarios.

Most years are drawn given that one chosen area floods. The others have their common factors shifted towards the point
where all areas flood, which fills the tail. Weighing each year by the whole mixture keeps the weights bounded.
"""

import math
import zlib

import numpy as np
from scipy.optimize import nnls
from scipy.special import ndtri

from plugins.risk.group_risk.fn.model import FullMatrix, Groups, Outcomes, Subsystem, Tick, Totals, reliability_index
from plugins.risk.group_risk.methods import grid as grids
from plugins.risk.group_risk.methods.events import Tally, count_years, rules_of
from plugins.sdk import BadInput

SHIFTS = np.array([0.5, 0.75, 1.0])  # parts of the way to the point where all flood
SHIFTED_SHARE = 0.25
FARTHEST_SHIFT = 10.0  # standard deviations
# Fully correlated areas fail in a random order, not in the order of the input.
TIE_BREAK = 1e-7
NUMBERS_PER_BATCH = 200_000
MOST_NUMBERS = 4e9


def default_samples(areas: int) -> int:
    return int(np.clip(round(6e6 / areas, -4), 100_000, 1_000_000))


class _Proposal:
    def __init__(self, subsystem: Subsystem, dependence: Groups | FullMatrix) -> None:
        self.probability = probability = subsystem.probability
        self.beta = reliability_index(probability)
        self.dependence, self.matrix = dependence, dependence.matrix
        if isinstance(dependence, FullMatrix):
            eigenvalues, vectors = np.linalg.eigh(self.matrix)
            # The symmetric root is the same on every machine, whichever signs the eigenvectors get.
            self.root = (vectors * np.sqrt(np.maximum(eigenvalues, 0))) @ vectors.T
        possible = probability > 1e-200
        # Frequent floods set the head of the curve and deadly ones its tail; every area gets a share of its own too.
        claims = [claim * possible for claim in (probability, probability * subsystem.fatalities**2, 1.0)]
        chosen = np.array([2, 1, 1]) @ [claim / max(claim.sum(), 1e-300) for claim in claims]
        chosen = (1 - SHIFTED_SHARE) * chosen / max(np.sum(chosen), 1e-300)
        self.density_if_flooded = chosen / np.where(possible, probability, 1)
        self.cumulative = np.cumsum([*chosen, *[(1 - chosen.sum()) / len(SHIFTS)] * len(SHIFTS)])
        self.tilt = self._tilt(possible)
        self.shift = self.matrix @ self.tilt

    def _tilt(self, possible: np.ndarray) -> np.ndarray:
        """λ ≥ 0 that minimises λ'Rλ/2 − β'λ: the design point of all areas flooding is u = Rλ."""
        tilt = np.zeros(len(self.beta))
        if possible.any():
            lower = np.linalg.cholesky(self.matrix[np.ix_(possible, possible)] + 1e-3 * np.eye(possible.sum()))
            tilt[possible] = nnls(lower.T, np.linalg.solve(lower, self.beta[possible]), maxiter=30 * len(lower))[0]
        distance = math.sqrt(max(tilt @ self.matrix @ tilt, 0))
        return tilt * FARTHEST_SHIFT / max(distance, FARTHEST_SHIFT)

    def _ordinary_years(self, random: np.random.Generator, count: int) -> np.ndarray:
        own, groups = random.standard_normal((count, len(self.beta))), self.dependence
        if isinstance(groups, FullMatrix):
            return own @ self.root + TIE_BREAK * random.standard_normal(own.shape)
        common = random.standard_normal((count, groups.member_of.max() + 2))
        levels = math.sqrt(groups.within - groups.between) * common[:, 1:] + math.sqrt(groups.between) * common[:, :1]
        own *= max(math.sqrt(1 - groups.within), TIE_BREAK)
        own += levels[:, groups.member_of]
        return own

    def draw(self, random: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The margins u − β of `count` years, and their weights."""
        u = self._ordinary_years(random, count)
        # Sorted, so that the years of each kind lie together.
        choice = np.searchsorted(self.cumulative[:-1], np.sort(random.random(count)), side="right")
        depth = 1 - random.random(count)
        area = choice[choice < len(self.beta)]
        years = np.arange(len(area))
        flooding = np.maximum(-ndtri(depth[years] * self.probability[area]), self.beta[area])
        u[: len(area)] += self.matrix[area] * (flooding - u[years, area])[:, None]
        u[years, area] = flooding
        u[len(area) :] += SHIFTS[choice[len(area) :] - len(self.beta), None] * self.shift
        exponent = np.outer(u @ self.tilt, SHIFTS) - SHIFTS**2 * (self.tilt @ self.shift) / 2
        density = np.exp(exponent) @ np.diff(self.cumulative[-len(SHIFTS) - 1 :])
        u -= self.beta
        return u, 1 / (density + (u >= 0) @ self.density_if_flooded)


def _pick(values: np.ndarray, probability: np.ndarray, draws: np.ndarray) -> np.ndarray:
    return values[np.searchsorted(np.cumsum(probability)[:-1], draws, side="right")]


def _draw_fatalities(
    outcomes: tuple[Outcomes, ...], shared: bool, random: np.random.Generator, count: int
) -> np.ndarray:
    fatalities, success = np.empty((count, len(outcomes))), random.random(count)
    for column, area in enumerate(outcomes):
        breach = _pick(area.breach_fatalities, area.breach_probability, random.random(count))
        staying = _pick(area.staying, area.staying_probability, success if shared else random.random(count))
        fatalities[:, column] = breach * staying + area.cascade
    return fatalities


def _grid(subsystem: Subsystem, thresholds: np.ndarray) -> np.ndarray:
    """Without a spread, totals are rounded down to the grid, which loses nothing at the totals that it holds."""
    options = [area.values for area in subsystem.outcomes] if subsystem.outcomes else subsystem.fatalities[:, None]
    values, top = np.concatenate(list(options)), sum(option.max() for option in options)
    if top == 0:
        return np.zeros(1)
    if not subsystem.outcomes and len(values) <= grids.FEW_AREAS:
        return grids.all_sums(values)
    if len(values) > 2000:
        values = np.quantile(values[values > 0], np.linspace(0, 1, 2000))
    if subsystem.spread.is_step:
        return grids.distinct(np.concatenate([grids.graded(values, top, 0.001), thresholds, [top]]))
    return grids.graded(values, top, grids.RELATIVE_STEP)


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
    areas = len(subsystem.probability)
    samples = samples or default_samples(areas)
    rules = rules_of(subsystem.relief, areas)
    per_year = areas + len(rules.coin)
    if samples * per_year > MOST_NUMBERS:
        raise BadInput(
            f"{subsystem.name} is too large for so many; give at most {MOST_NUMBERS // per_year:.0f}", "samples"
        )
    # Its own stream: a change in one subsystem leaves the others' figures as they were.
    random = np.random.default_rng([abs(seed), zlib.crc32(subsystem.name.encode(errors="replace"))])
    proposal, grid = _Proposal(subsystem, dependence), _grid(subsystem, thresholds)
    by_area = np.zeros((areas if contributions else 0, len(grid)))
    tally = Tally(np.zeros(len(grid)), np.zeros(len(grid)), by_area, np.zeros(areas), np.zeros(areas), np.zeros(1))
    batch = max(200, NUMBERS_PER_BATCH // per_year)
    for done in range(0, samples, batch):
        tick()
        count = min(batch, samples - done)
        margins, weights = proposal.draw(random, count)
        coins = random.random((count, np.count_nonzero(rules.coin >= 0)))
        fatalities = subsystem.fatalities[None]
        if subsystem.outcomes:
            fatalities = _draw_fatalities(subsystem.outcomes, subsystem.shared_evacuation, random, count)
        count_years(margins, weights / samples, fatalities, coins, rules, grid, subsystem.spread.is_step, tally)
    return _summary(subsystem, grid, tally, samples)


def _summary(subsystem: Subsystem, grid: np.ndarray, tally: Tally, samples: int) -> Totals:
    used = ((tally.mass > 0) | tally.by_area.any(axis=0)) & (grid > 0)
    probability, pll, pll_variance = subsystem.probability, subsystem.probability * subsystem.fatalities, 0.0
    if subsystem.relief:
        relieved = np.isin(np.arange(len(pll)), subsystem.relief.relieved)
        probability = np.where(relieved, np.minimum(tally.area_probability, probability), probability)
        pll = tally.area_pll
        pll_variance = max(tally.pll_squares[0] - pll.sum() ** 2 / samples, 0)
    return Totals(
        values=grid[used],
        mass=tally.mass[used],
        spread=subsystem.spread,
        area_probability=probability,
        area_pll=pll,
        contributions=tally.by_area[:, used] if len(tally.by_area) else None,
        samples=samples,
        squares=tally.squares[used] * samples,
        pll_variance=pll_variance,
    )
