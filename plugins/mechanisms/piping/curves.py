"""The fragility curves of one subsoil: FORM for each sub-mechanism, and their parallel system."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from plugins.mechanisms.piping.limit_states import MEMBERS, state
from plugins.mechanisms.piping.subsoil import Subsoil
from plugins.reliability import Array, Curve, Indices, Reliability, Values, Variables, analyse, form, parallel
from plugins.reliability.form import linearise
from plugins.reliability.systems import parallel_beta
from plugins.sdk import Context

# The β's aimed at, by rising level: closest where annual probabilities come from.
AIMED_BETAS = np.concatenate([np.arange(11, 6, -0.5), np.arange(6, -1, -0.25), np.arange(-1, -5.5, -0.5)])
STEP_WIDTH = 1e-7
"""In m per unit of β: the curve of a sub-mechanism without any uncertainty is a step, kept just short of vertical."""
CLOSEST_LEVELS = 1e-4


class SubsoilCurves:
    """`members` follows the order of `MEMBERS`."""

    def __init__(self, subsoil: Subsoil, correlations: list[tuple[str, str, float]], context: Context) -> None:
        self.subsoil = subsoil
        self.variables = Variables(subsoil.quantities, correlations)
        directions = self._steepest_directions()
        member = np.repeat(np.arange(len(MEMBERS)), len(AIMED_BETAS))
        aimed = np.tile(AIMED_BETAS, len(MEMBERS))
        start = -aimed * directions[:, member]
        random = directions.any(axis=0)[member]
        levels = self.variables.evaluate(self._critical_level, start, member) - np.where(random, 0, STEP_WIDTH * aimed)
        by_member = levels.reshape(len(MEMBERS), -1)
        kept = ~random | np.concatenate([_distinct(row) for row in by_member])
        solve = np.flatnonzero(random & kept)
        betas, alphas = aimed.copy(), np.zeros_like(start)
        if solve.size:
            found = self._solve(member[solve], levels[solve], start[:, solve], context)
            betas[solve], alphas[:, solve] = found.beta, found.alpha
        parts = [kept & (member == index) for index in range(len(MEMBERS))]
        self.members = [Curve(levels[part], betas[part]) for part in parts]
        self._alphas = [alphas[:, part] for part in parts]
        ends = [curve.levels[[0, -1]] for curve in self.members]
        shared = np.unique(np.concatenate([by_member.max(axis=0), *ends]))
        self.system = Curve(shared, parallel_beta(self._members_at(shared)))

    def critical_levels(self, x: Values) -> Array:
        return state(x, self.subsoil.sealed_canal).critical_levels()

    def system_at(self, level: float) -> Reliability:
        return parallel(self._members_at(np.array([level])))

    def _critical_level(self, x: Values, member: Indices) -> Array:
        return np.choose(member, self.critical_levels(x))

    def _steepest_directions(self) -> Array:
        """Each member's α at the medians. Levels picked along it are sure to be within FORM's reach."""
        members = np.arange(len(MEMBERS))
        origin = np.zeros((self.variables.dimension, len(MEMBERS)))
        _, gradient = linearise(self.variables, self._critical_level, origin, members, 1e-5)
        norm = np.linalg.norm(gradient, axis=0)
        return np.where(norm > CLOSEST_LEVELS, gradient / np.maximum(norm, CLOSEST_LEVELS), 0)

    def _solve(self, member: Indices, levels: Array, start: Array, context: Context) -> Reliability:
        def z(x: Values, case: Indices) -> Array:
            return self._critical_level(x, member[case]) - levels[case]

        scenario = f" in scenario {self.subsoil.name}" if self.subsoil.name else ""
        labels = [f"for {MEMBERS[i]} at {h:.2f} m NAP{scenario}" for i, h in zip(member, levels.tolist(), strict=True)]
        return analyse(self.variables, z, labels, context, method=partial(form, start=start, tolerance=0.01))

    def _members_at(self, levels: Array) -> list[Reliability]:
        results = []
        for curve, known in zip(self.members, self._alphas, strict=True):
            alpha = np.array([np.interp(levels, curve.levels, row) for row in known]).reshape(-1, len(levels))
            alpha /= np.maximum(np.linalg.norm(alpha, axis=0), 1e-300)
            results.append(Reliability.of(curve.beta_at(levels), alpha))
        return results


def _distinct(levels: Array) -> NDArray[np.bool_]:
    """Going out from the median, the levels until they stop moving, as they do against a bound."""
    middle = int(np.argmin(np.abs(AIMED_BETAS)))
    moves = (np.diff(levels) > CLOSEST_LEVELS / 10) & (np.abs(levels[1:]) < 1e6)
    below = np.logical_and.accumulate(moves[:middle][::-1])[::-1]
    return np.concatenate([below, [True], np.logical_and.accumulate(moves[middle:])])
