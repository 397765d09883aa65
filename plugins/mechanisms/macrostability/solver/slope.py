"""Safety factors: of many surfaces with one set of soil values, and of one surface with many sets."""

import math
from dataclasses import dataclass

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.model.soil_state import state_at
from plugins.mechanisms.macrostability.model.strength import shansep, strength_of
from plugins.mechanisms.macrostability.model.stresses import stresses_at
from plugins.mechanisms.macrostability.solver import slicing
from plugins.mechanisms.macrostability.solver.equilibrium import solve
from plugins.mechanisms.macrostability.solver.mesh import Mesh

_SLICES_AT_ONCE = 4_000  # so many fit the processor's cache
_SAMPLES_AT_ONCE = 2_000


def circles(x: Array | float, z: Array | float, radius: Array | float) -> Array:
    """Return Bishop's circles around the centres (x, z) as slip surfaces, whose two centres coincide."""
    lowest = np.subtract(z, radius)
    return np.stack(np.broadcast_arrays(x, z, x, z, lowest), axis=-1, dtype=float)


@dataclass(frozen=True)
class Trials:
    """The outcome for each of many surfaces. From `entry` on, the fields are the columns of `slicing`'s summary."""

    factor: Array
    """The safety factor, or inf for a surface that has a `fault`."""
    m_alpha: Array
    """The least mα = cos α + sin α·tan φ/F of the rising bases."""
    entry: Array
    exit: Array
    depth: Array
    """The greatest depth under the ground surface, in m."""
    lowest: Array
    """The level of the lowest point, in m NAP."""
    drive: Array
    """In kN/m."""
    fault: Array


class Slope:
    """A mesh with one value for each soil parameter, on which a search tries its surfaces."""

    def __init__(self, mesh: Mesh, values: Array, slice_count: float) -> None:
        self.mesh = mesh
        self.values = values
        self._slice_count = float(slice_count)
        self._cells = mesh.cells(values)
        # One surface always fits, even if it crosses every cell twice.
        room = _SLICES_AT_ONCE + math.ceil(slice_count) + 2 * len(mesh.lines)
        self._slices = np.empty((slicing.SLICE_ROWS, room))

    def trials(self, surfaces: Array) -> Trials:
        """Return the safety factor and the shape of each surface, which is a row of `surfaces`."""
        surfaces = np.ascontiguousarray(surfaces)
        total = len(surfaces)
        mesh = self.mesh
        slices = self._slices
        tables = (mesh.surface, mesh.edges, mesh.first, mesh.lines, mesh.water, self._cells)
        summary = np.empty((total, slicing.SUMMARY_COLUMNS))
        factor, m_alpha = np.empty((2, total))
        self._ends = np.zeros(total + 1, dtype=np.int64)
        has_bars = (surfaces[:, slicing.PASSIVE_X] > surfaces[:, slicing.ACTIVE_X]).any()
        done = 0
        while done < total:
            count = slicing.cut(surfaces[done:], self._slice_count, *tables, slices, self._ends, summary[done:])
            part = slice(done, done + count)
            if has_bars:
                slicing.weaken_bars(surfaces[part], mesh.edges, mesh.first, mesh.lines, self._cells, slices, self._ends)
            solve(
                self._ends,
                summary[part, slicing.DRIVE].copy(),
                slices[slicing.LENGTH],
                slices[slicing.EFFECTIVE],
                slices[slicing.COHESION],
                slices[slicing.TAN_FRICTION],
                slices[slicing.TAN_LIMITED],
                factor[part],
                m_alpha[part],
            )
            done += count
        return Trials(factor, m_alpha, *summary.T)

    def slip(self, surface: Array) -> "Slip":
        """Return one surface with its slices."""
        trial = self.trials(surface[None])
        return Slip(self.mesh, surface, trial, self._slices[:, : self._ends[1]].copy())


class _Bases:
    """The soil at some points of a slip surface, with its stresses and what it remembers of earlier ones."""

    def __init__(self, stage: Stage, x: Array, z: Array) -> None:
        self._stage = stage
        self.stresses = stresses_at(stage, x, z)
        self.effective = np.maximum(self.stresses.effective, 0)
        self._state = state_at(stage, x, z, self.stresses)
        self._material = self.stresses.material

    def strength(self, values: Array) -> tuple[Array, Array, Array]:
        """Return the cohesion or undrained strength in kPa, tan φ, and the least tan α that counts at each point."""
        by_material = strength_of(self._stage, values)
        cohesion, tan_friction, least_tan_base, ratio, exponent = (each[..., self._material] for each in by_material)
        if ratio.any():
            # Drained soil has S = 0 and undrained soil c = 0, so the sum is whichever applies.
            cohesion = cohesion + shansep(ratio, exponent, self.effective, self._state.yield_stress(values))
        return cohesion, tan_friction, least_tan_base


class Slip:
    """The slices of one surface, with the stresses at their bases taken from the ground itself, not from the mesh.

    Weights and water are fixed, so the same slices serve any values of the strength parameters.
    """

    def __init__(self, mesh: Mesh, surface: Array, trial: Trials, slices: Array) -> None:
        self.surface = surface
        self.stage = mesh.stage
        self.fault = int(trial.fault[0])
        self.entry = float(trial.entry[0])
        self.exit = float(trial.exit[0])
        self.depth = float(trial.depth[0])
        self.lowest = float(trial.lowest[0])
        self.m_alpha = float(trial.m_alpha[0])
        self._drive = float(trial.drive[0])

        self.x = slices[slicing.X]
        self.z = slices[slicing.Z]
        self.width = slices[slicing.WIDTH]
        self.tan_base = slices[slicing.TAN_BASE]
        self._length = slices[slicing.LENGTH]
        self._bases = _Bases(self.stage, self.x, self.z)
        self.stresses = self._bases.stresses
        self.effective = self._bases.effective

        # Where the bar runs along a boundary, the soil on its other side may be the weaker.
        on_bar = np.flatnonzero((self.x > surface[slicing.ACTIVE_X]) & (self.x < surface[slicing.PASSIVE_X]))
        z_across = slices[slicing.Z_ACROSS]
        self._on_boundary = on_bar[z_across[on_bar] != self.z[on_bar]]
        self._across: _Bases | None = None
        if self._on_boundary.size:
            self._across = _Bases(self.stage, self.x[self._on_boundary], z_across[self._on_boundary])

    @property
    def is_circle(self) -> bool:
        active_x, active_z, passive_x, passive_z, _ = self.surface
        return bool(active_x == passive_x and active_z == passive_z)

    def strength(self, values: Array) -> tuple[Array, Array, Array]:
        """Return the cohesion or undrained strength in kPa, tan φ, and the tan α that counts, for each slice."""
        cohesion, tan_friction, least_tan_base = self._bases.strength(values)
        if self._across:
            at = self._on_boundary
            other_cohesion, other_tan_friction, _ = self._across.strength(values)
            # On the level bar σ′ₙ = σ′ᵥ, so τ = c + σ′ᵥ·tan φ on both sides.
            other = other_cohesion + self._across.effective * other_tan_friction
            own = cohesion[..., at] + self.effective[at] * tan_friction[..., at]
            is_weaker = other < own
            cohesion[..., at] = np.where(is_weaker, other, cohesion[..., at])
            tan_friction[..., at] = np.where(is_weaker, 0.0, tan_friction[..., at])
        return cohesion, tan_friction, np.maximum(self.tan_base, least_tan_base)

    def factors(self, values: Array) -> Array:
        """Return the safety factor for each row of `values`, or inf where it does not converge."""
        factors, m_alpha = np.empty((2, len(values)))
        for start in range(0, len(values), _SAMPLES_AT_ONCE):
            part = slice(start, start + _SAMPLES_AT_ONCE)
            count = len(values[part])
            cohesion, tan_friction, tan_base = self.strength(values[part])
            # The solver takes each sample for a surface of its own, with the same slices.
            solve(
                np.arange(count + 1) * len(self.x),
                np.full(count, self._drive),
                np.tile(self._length, count),
                np.tile(self.effective, count),
                cohesion.ravel(),
                tan_friction.ravel(),
                tan_base.ravel(),
                factors[part],
                m_alpha[part],
            )
        return factors

    def factor(self, values: Array) -> float:
        """Return the safety factor for one vector of values."""
        return float(self.factors(values[None])[0])

    def points(self) -> list[tuple[float, float]]:
        """Return the points (x, z) of the surface at the edges of its slices."""
        half_drop = self.tan_base * self.width / 2
        x = np.append(self.x - self.width / 2, self.exit)
        z = np.append(self.z + half_drop, self.z[-1] - half_drop[-1])
        return list(zip(x.tolist(), z.tolist(), strict=True))
