"""Integration over the common factors.

Area i floods when Z + Y + E_i > β_i. Z is common to the subsystem, Y to the group and E_i is the area's own; their
variances are ρ_between, ρ_within − ρ_between and 1 − ρ_within. A group feels only its level X = Z + Y.

The trapezoid rule converges exponentially on such integrands, if its step follows their width. Where every area
either floods or stays dry for certain, one cell takes the place of many steps, so a correlation near 1 costs little.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from plugins.risk.group_risk.fn.model import Groups, TooLarge

REACH = 7.0  # standard deviations of E_i, beyond which an area's fate is certain
FAR = 100.0
WIDEST_STEP = 0.7  # in standard deviations
MOST_WEIGHTS = 4_000_000


@dataclass(frozen=True)
class Block:
    """Areas that are independent given their level. `weights[z, x]` is P(level x | common node z)."""

    areas: np.ndarray
    levels: np.ndarray
    weights: np.ndarray
    own_sd: float

    def margins(self, beta: np.ndarray, columns: slice = slice(None)) -> np.ndarray:
        """Φ of this is each area's flood probability at each level."""
        excess = self.levels[columns] - beta[self.areas, None]
        return excess / self.own_sd if self.own_sd else np.copysign(np.inf, excess)


@dataclass(frozen=True)
class Factors:
    """The weights of the nodes of Z, and the blocks, which are independent given Z."""

    weights: np.ndarray
    blocks: list[Block]


@dataclass(frozen=True)
class _Cells:
    edges: np.ndarray
    step: float

    @property
    def nodes(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def weights(self, means: np.ndarray, sd: float) -> np.ndarray:
        if len(means) * len(self.edges) > MOST_WEIGHTS:
            raise TooLarge
        # With Sheppard's correction, a wide cell weighs as much as the steps that it replaces.
        bounds = (self.edges - means[:, None]) / math.sqrt(sd**2 - self.step**2 / 12)
        tails = ndtr(-abs(bounds))
        low, high = tails[:, :-1], tails[:, 1:]
        weights = np.where((bounds[:, :-1] < 0) & (bounds[:, 1:] >= 0), 1 - low - high, abs(low - high))
        single = np.diff(self.edges) < 1.5 * self.step
        distance = (self.nodes[single] - means[:, None]) / sd
        weights[:, single] = np.exp(-(distance**2) / 2) * self.step / (sd * math.sqrt(2 * math.pi))
        return weights / weights.sum(axis=1, keepdims=True)


def _cells(beta: np.ndarray, variance: float, width: float, factor_sd: float) -> _Cells:
    """Cells for a level with this variance, given that the integrand changes over `width`."""
    if variance >= 1:
        return _Cells(np.concatenate([[-FAR], np.unique(beta), [FAR]]), 0.0)
    step = 1 / math.hypot(1 / width, 1 / (WIDEST_STEP * factor_sd))
    sd, own_sd = math.sqrt(variance), math.sqrt(1 - variance)
    limits = -9 * sd, max(12, beta.max() + REACH) * sd
    first = np.floor(np.clip(np.minimum(variance * beta, beta) - REACH * own_sd, *limits) / step)
    last = np.ceil(np.clip(beta + REACH * own_sd, *limits) / step)
    steps = np.unique(np.concatenate([np.arange(a, b + 2) for a, b in set(zip(first, last, strict=True))]))
    return _Cells(np.concatenate([[-FAR], (steps - 0.5) * step, [FAR]]), step)


def _width(sd: float, count: float) -> float:
    """The change in a common factor over which the number of floods among `count` like areas changes markedly."""
    return sd * min(WIDEST_STEP, 1.2 / math.sqrt(count))


def _root(beta: np.ndarray, variance: float, width: float) -> tuple[np.ndarray, np.ndarray]:
    if variance < 1e-12:
        return np.zeros(1), np.ones(1)
    cells = _cells(beta, variance, width, math.sqrt(variance))
    return cells.nodes, cells.weights(np.zeros(1), math.sqrt(variance))[0]


def _group_block(areas: np.ndarray, beta: np.ndarray, groups: Groups, common: np.ndarray, most: float) -> Block:
    group_sd, own_sd = math.sqrt(groups.within - groups.between), math.sqrt(1 - groups.within)
    width = _width(own_sd, min(len(areas), most))
    if group_sd > width / 2:
        cells = _cells(beta[areas], groups.within, width, group_sd)
        return Block(areas, cells.nodes, cells.weights(common, group_sd), own_sd)
    # Y is too narrow for steps, but then a few Gauss–Hermite nodes around each node of Z resolve it.
    offsets, weights = np.polynomial.hermite_e.hermegauss(7)
    levels = (common[:, None] + group_sd * offsets).ravel()
    return Block(areas, levels, np.kron(_identity(len(common), len(offsets)), weights / weights.sum()), own_sd)


def _identity(size: int, copies: int = 1) -> np.ndarray:
    if copies * size**2 > MOST_WEIGHTS:
        raise TooLarge
    return np.eye(size)


def factors(beta: np.ndarray, groups: Groups, areas: np.ndarray, most_resolved: float = math.inf) -> Factors:
    """Nodes for the given `areas`, fine enough to tell apart the numbers of floods among `most_resolved` of them."""
    members = [areas[groups.member_of[areas] == group] for group in np.unique(groups.member_of[areas])]
    own_sd, own_count = math.sqrt(1 - groups.within), min(len(areas), most_resolved)
    if len(members) == 1 or groups.within - groups.between < 1e-12:
        levels, weights = _root(beta[areas], groups.within, _width(own_sd, own_count))
        return Factors(np.ones(1), [Block(areas, levels, weights[None], own_sd)])
    group_width = _width(math.sqrt(groups.within - groups.between), min(len(members), most_resolved))
    common, weights = _root(beta[areas], groups.between, math.hypot(group_width, _width(own_sd, own_count)))
    blocks, size = [], 0
    for inside in members:
        if len(inside) > 1:
            blocks.append(_group_block(inside, beta, groups, common, most_resolved))
            if (size := size + blocks[-1].weights.size) > 4 * MOST_WEIGHTS:
                raise TooLarge
    if loners := [inside[0] for inside in members if len(inside) == 1]:
        in_order = areas[np.isin(areas, loners)]
        blocks.append(Block(in_order, common, _identity(len(common)), math.sqrt(1 - groups.between)))
    return Factors(weights, blocks)
