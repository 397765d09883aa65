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
FAR = 100.0  # stands for infinity, as the outer edge of the first and the last cell
WIDEST_STEP = 0.7  # in standard deviations
MOST_WEIGHTS = 4_000_000
_NO_VARIANCE = 1e-12
_HERMITE_NODES = 7


@dataclass(frozen=True)
class Block:
    """Areas that are independent given their level. `weights[z, x]` is P(level x | common node z)."""

    areas: np.ndarray
    levels: np.ndarray
    weights: np.ndarray
    own_sd: float
    """The standard deviation of what each area has apart from the level."""

    def margins(self, beta: np.ndarray, levels: slice = slice(None)) -> np.ndarray:
        """Return (X − β_i) / own_sd by area and level. Φ of that is the area's flood probability at the level."""
        excess = self.levels[levels] - beta[self.areas, None]
        if not self.own_sd:
            return np.copysign(np.inf, excess)
        return excess / self.own_sd


@dataclass(frozen=True)
class CommonFactors:
    """The weights of the nodes of Z, and the blocks, which are independent given Z."""

    weights: np.ndarray
    blocks: list[Block]


@dataclass(frozen=True)
class _Cells:
    """Intervals of a factor, each with a node in its middle. A cell is one `step` wide, or takes the place of many."""

    edges: np.ndarray
    step: float

    @property
    def nodes(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def weights(self, means: np.ndarray, sd: float) -> np.ndarray:
        """Return the probability of each cell under a normal distribution, with a row for each of its `means`."""
        if len(means) * len(self.edges) > MOST_WEIGHTS:
            raise TooLarge
        # With Sheppard's correction, a wide cell weighs as much as the steps that it replaces.
        corrected_sd = math.sqrt(sd**2 - self.step**2 / 12)
        weights = _probability_between((self.edges - means[:, None]) / corrected_sd)
        # The trapezoid rule: the density in the node, times the step.
        is_one_step = np.diff(self.edges) < 1.5 * self.step
        distance = (self.nodes[is_one_step] - means[:, None]) / sd
        weights[:, is_one_step] = np.exp(-(distance**2) / 2) * self.step / (sd * math.sqrt(2 * math.pi))
        return weights / weights.sum(axis=1, keepdims=True)


def common_factors(
    beta: np.ndarray, groups: Groups, areas: np.ndarray, most_resolved: float = math.inf
) -> CommonFactors:
    """Return nodes for these `areas`, fine enough to tell the numbers of floods among `most_resolved` of them apart."""
    members = [areas[groups.member_of[areas] == group] for group in np.unique(groups.member_of[areas])]
    own_sd = math.sqrt(1 - groups.within)
    own_width = _width(own_sd, min(len(areas), most_resolved))
    group_variance = groups.within - groups.between
    if len(members) == 1 or group_variance < _NO_VARIANCE:
        levels, weights = _nodes_of_factor(beta[areas], groups.within, own_width)
        return CommonFactors(np.ones(1), [Block(areas, levels, weights[None], own_sd)])

    group_width = _width(math.sqrt(group_variance), min(len(members), most_resolved))
    common_nodes, weights = _nodes_of_factor(beta[areas], groups.between, math.hypot(group_width, own_width))
    blocks = []
    number_of_weights = 0
    for group in members:
        if len(group) == 1:
            continue
        block = _group_block(group, beta, groups, common_nodes, most_resolved)
        blocks.append(block)
        number_of_weights += block.weights.size
        if number_of_weights > 4 * MOST_WEIGHTS:
            raise TooLarge
    # Areas that are alone in their group share only Z, so they make one block with Z as its level.
    if alone := [group[0] for group in members if len(group) == 1]:
        in_order = areas[np.isin(areas, alone)]
        blocks.append(Block(in_order, common_nodes, _identity(len(common_nodes)), math.sqrt(1 - groups.between)))
    return CommonFactors(weights, blocks)


def _width(sd: float, count: float) -> float:
    """Return the change in a factor over which the number of floods among `count` like areas changes markedly."""
    return sd * min(WIDEST_STEP, 1.2 / math.sqrt(count))


def _nodes_of_factor(beta: np.ndarray, variance: float, width: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the nodes and weights of a factor that all these areas share."""
    if variance < _NO_VARIANCE:
        return np.zeros(1), np.ones(1)
    sd = math.sqrt(variance)
    cells = _cells(beta, variance, width, sd)
    return cells.nodes, cells.weights(np.zeros(1), sd)[0]


def _group_block(
    areas: np.ndarray, beta: np.ndarray, groups: Groups, common_nodes: np.ndarray, most_resolved: float
) -> Block:
    group_sd = math.sqrt(groups.within - groups.between)
    own_sd = math.sqrt(1 - groups.within)
    width = _width(own_sd, min(len(areas), most_resolved))
    if group_sd > width / 2:
        cells = _cells(beta[areas], groups.within, width, group_sd)
        return Block(areas, cells.nodes, cells.weights(common_nodes, group_sd), own_sd)
    # Y is too narrow for steps, but then a few Gauss–Hermite nodes around each node of Z resolve it.
    offsets, offset_weights = np.polynomial.hermite_e.hermegauss(_HERMITE_NODES)
    levels = (common_nodes[:, None] + group_sd * offsets).ravel()
    weights = np.kron(_identity(len(common_nodes), _HERMITE_NODES), offset_weights / offset_weights.sum())
    return Block(areas, levels, weights, own_sd)


def _cells(beta: np.ndarray, variance: float, width: float, factor_sd: float) -> _Cells:
    """Return cells for a level with this variance, given that the integrand changes over `width`."""
    if variance >= 1:
        # The level alone decides, so nothing changes between one β and the next.
        return _Cells(np.concatenate([[-FAR], np.unique(beta), [FAR]]), step=0.0)
    step = 1 / math.hypot(1 / width, 1 / (WIDEST_STEP * factor_sd))
    sd = math.sqrt(variance)
    own_sd = math.sqrt(1 - variance)
    lowest = -9 * sd
    highest = max(12, beta.max() + REACH) * sd
    # Each area needs steps from below its design point, where the level is variance·β, to where it floods for certain.
    first_steps = np.floor(np.clip(np.minimum(variance * beta, beta) - REACH * own_sd, lowest, highest) / step)
    last_steps = np.ceil(np.clip(beta + REACH * own_sd, lowest, highest) / step)
    ranges = set(zip(first_steps, last_steps, strict=True))
    steps = np.unique(np.concatenate([np.arange(first, last + 2) for first, last in ranges]))
    return _Cells(np.concatenate([[-FAR], (steps - 0.5) * step, [FAR]]), step)


def _probability_between(edges: np.ndarray) -> np.ndarray:
    """Return the standard normal probability between neighbouring columns, from the tails so that it keeps digits."""
    tails = ndtr(-abs(edges))
    left_tail = tails[:, :-1]
    right_tail = tails[:, 1:]
    holds_the_mean = (edges[:, :-1] < 0) & (edges[:, 1:] >= 0)
    return np.where(holds_the_mean, 1 - left_tail - right_tail, abs(left_tail - right_tail))


def _identity(size: int, copies: int = 1) -> np.ndarray:
    """Return an identity matrix, unless so many copies of it are too large."""
    if copies * size**2 > MOST_WEIGHTS:
        raise TooLarge
    return np.eye(size)
