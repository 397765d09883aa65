"""Parallel systems, which fail only when all their members do."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from plugins.reliability.results import Reliability
from plugins.reliability.standard import Array, beta_of


def parallel(members: Sequence[Reliability]) -> Reliability:
    """Combine FORM results over the same variables and cases, with the correlations that their α imply."""
    beta, alpha = np.array([m.beta for m in members]), np.array([m.alpha for m in members])
    order = np.argsort(-beta, axis=0)
    beta, alpha = np.take_along_axis(beta, order, 0), np.take_along_axis(alpha, order[:, None, :], 0)
    system = beta_of(_all_fail(beta, np.einsum("idc,jdc->cij", alpha, alpha)))
    return Reliability(system, alpha[0], -system * alpha[0], np.zeros_like(system))


def _all_fail(beta: Array, correlation: Array) -> Array:
    """P(Y < −β) for correlated standard normal Y, by Genz's conditioning on one member after another."""
    members = len(beta)
    factor = np.linalg.cholesky(correlation * (1 - np.eye(members)) * (1 - 1e-9) + np.eye(members))
    lattice = (np.outer(np.sqrt([2, 3, 5, 7, 11, 13, 17, 19])[:members], np.arange(1, 1025))) % 1
    product, drawn = np.ones((beta.shape[1], 1024)), []
    for i in range(members):
        shift = sum(factor[:, i, j, None] * y for j, y in enumerate(drawn))
        fails = ndtr((-beta[i, :, None] - shift) / factor[:, i, i, None])
        product = product * fails
        drawn.append(ndtri(np.maximum(lattice[i] * fails, 1e-300)))
    return product.mean(axis=1)
