"""Safety factors: of many surfaces with one set of soil values, and of one surface with many sets."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.model.strength import shansep, strength_of
from plugins.mechanisms.macrostability.model.stresses import state_at, stresses_at
from plugins.mechanisms.macrostability.solver import slicing
from plugins.mechanisms.macrostability.solver.equilibrium import solve
from plugins.mechanisms.macrostability.solver.mesh import Mesh

_CHUNK = 4_000  # slices, which fit the processor's cache
_BATCH = 2_000  # samples
_SOLVED_FROM = (slicing.LENGTH, slicing.EFFECTIVE, slicing.COHESION, slicing.TAN_FRICTION, slicing.TAN_LIMITED)


def circles(x: Array | float, z: Array | float, radius: Array | float) -> Array:
    """Bishop's circles as slip surfaces."""
    return np.stack(np.broadcast_arrays(x, z, x, z, np.subtract(z, radius)), axis=-1, dtype=float)


@dataclass(frozen=True)
class Trials:
    """A value for each surface. `factor` is inf for one that has a `fault`."""

    factor: Array
    m_alpha: Array
    entry: Array
    exit: Array
    depth: Array
    lowest: Array
    drive: Array
    fault: Array


class Slope:
    """A mesh with one value for each soil parameter."""

    def __init__(self, mesh: Mesh, values: Array, slice_count: float) -> None:
        self.mesh = mesh
        self.values = values
        self._count = float(slice_count)
        self._ground = (mesh.surface, mesh.edges, mesh.first, mesh.lines, mesh.water, mesh.cells(values))
        # One surface always fits, even if it crosses every cell twice.
        self._table = np.empty((slicing.Z_ACROSS + 1, _CHUNK + math.ceil(slice_count) + 2 * len(mesh.lines)))

    def trials(self, surfaces: Array) -> Trials:
        surfaces, total = np.ascontiguousarray(surfaces), len(surfaces)
        summary, (factor, m_alpha) = np.empty((total, slicing.FAULT + 1)), np.empty((2, total))
        self._ends, done = np.zeros(total + 1, dtype=np.int64), 0
        rows = [self._table[row] for row in _SOLVED_FROM]
        _, edges, first, lines, _, cells = self._ground
        has_bars = (surfaces[:, 2] > surfaces[:, 0]).any()
        while done < total:
            count = slicing.cut(surfaces[done:], self._count, *self._ground, self._table, self._ends, summary[done:])
            part = slice(done, done + count)
            if has_bars:
                slicing.weaken_bars(surfaces[part], edges, first, lines, cells, self._table, self._ends)
            given: list[Any] = [self._ends, summary[part, slicing.DRIVE].copy(), *rows, factor[part], m_alpha[part]]
            solve(*given)
            done += count
        return Trials(factor, m_alpha, *summary.T)

    def slip(self, surface: Array) -> "Slip":
        trial = self.trials(surface[None])
        return Slip(self.mesh, surface, trial, self._table[:, : self._ends[1]].copy())


class _Bases:
    """The soil at some points of a slip surface, with its stresses and what it remembers of earlier ones."""

    def __init__(self, stage: Stage, x: Array, z: Array) -> None:
        self._stage = stage
        self.stresses = stresses_at(stage, x, z)
        self.effective = np.maximum(self.stresses.effective, 0)
        self.state = state_at(stage, x, z, self.stresses)
        self._material = 2 * self.stresses.soil + self.stresses.side

    def strength(self, values: Array) -> tuple[Array, Array, Array]:
        """Return the cohesion or undrained strength in kPa, tan φ, and the least tan α that counts at each point."""
        by_material = strength_of(self._stage, values)
        cohesion, tan_friction, least, ratio, exponent = (column[..., self._material] for column in by_material)
        if ratio.any():
            cohesion = cohesion + shansep(ratio, exponent, self.effective, self.state.yield_stress(values))
        return cohesion, tan_friction, least


class Slip:
    """The slices of one surface, with the stresses at their bases taken from the ground itself, not from the mesh."""

    def __init__(self, mesh: Mesh, surface: Array, trial: Trials, table: Array) -> None:
        self.surface, self.stage, self.fault = surface, mesh.stage, int(trial.fault[0])
        self.entry, self.exit, self.depth = float(trial.entry[0]), float(trial.exit[0]), float(trial.depth[0])
        self.lowest, self.m_alpha, self._drive = float(trial.lowest[0]), float(trial.m_alpha[0]), float(trial.drive[0])
        self.x, self.z, self.width, self.tan_base, self._length = table[: slicing.LENGTH + 1]
        self._bases = _Bases(self.stage, self.x, self.z)
        self.stresses = self._bases.stresses
        self.effective = self._bases.effective
        self.state = self._bases.state
        # Where the bar runs along a boundary, the soil on its other side may be the weaker.
        active_x, _, passive_x, _, _ = surface
        on_bar = np.flatnonzero((self.x > active_x) & (self.x < passive_x))
        z_across = table[slicing.Z_ACROSS]
        self._on_boundary = on_bar[z_across[on_bar] != self.z[on_bar]]
        self._across: _Bases | None = None
        if self._on_boundary.size:
            self._across = _Bases(self.stage, self.x[self._on_boundary], z_across[self._on_boundary])

    @property
    def is_circle(self) -> bool:
        return bool((self.surface[:2] == self.surface[2:4]).all())

    def strength(self, values: Array) -> tuple[Array, Array, Array]:
        """The cohesion or undrained strength, tan φ and limited tan α of each slice."""
        cohesion, tan_friction, least = self._bases.strength(values)
        if self._across:
            at = self._on_boundary
            other_cohesion, other_tan_friction, _ = self._across.strength(values)
            other = other_cohesion + self._across.effective * other_tan_friction
            is_weaker = other < cohesion[..., at] + self.effective[at] * tan_friction[..., at]
            cohesion[..., at] = np.where(is_weaker, other, cohesion[..., at])
            tan_friction[..., at] = np.where(is_weaker, 0.0, tan_friction[..., at])
        return cohesion, tan_friction, np.maximum(self.tan_base, least)

    def factors(self, values: Array) -> Array:
        """The safety factor for each row of values."""
        factors, m_alpha = np.empty((2, len(values)))
        for start in range(0, len(values), _BATCH):
            part = slice(start, start + _BATCH)
            count = len(values[part])
            fixed = np.tile(self._length, count), np.tile(self.effective, count)
            varied = [column.ravel() for column in self.strength(values[part])]
            ends, drive = np.arange(count + 1) * len(self.x), np.full(count, self._drive)
            solve(*[ends, drive, *fixed, *varied, factors[part], m_alpha[part]])
        return factors

    def factor(self, values: Array) -> float:
        return float(self.factors(values[None])[0])

    def points(self) -> list[tuple[float, float]]:
        x = np.append(self.x - self.width / 2, self.exit)
        drop = self.tan_base * self.width / 2
        return list(zip(x.tolist(), np.append(self.z + drop, self.z[-1] - drop[-1]).tolist(), strict=True))
