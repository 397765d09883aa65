"""Slow, plain calculations of the same model, which share no code with the plugin."""

import itertools

import numpy as np
from scipy import stats
from scipy.special import ndtr, ndtri

from plugins.risk.group_risk.plugin import plugin
from plugins.sdk import Context, run


def system(probabilities, fatalities, within=0.9, between=None, groups=None, **more):
    groups = [0] * len(fatalities) if groups is None else groups
    areas = [
        {"code": f"a{k}", "subsystem": "s", "group": f"g{g}", "flood_probability": float(p), "fatalities": float(n)}
        for k, (p, n, g) in enumerate(zip(probabilities, fatalities, groups, strict=True))
    ]
    correlations = {"correlation": within, "correlation_between_groups": within if between is None else between}
    return {"areas": areas, "subsystems": {"s": correlations}, **more}


def calculate(given, seed=0, **more):
    return run(plugin, given | more, Context(seed=seed)).output


def column(rows, name="probability"):
    return np.array([row[name] for row in rows])


def survival(given, n, totals):
    ratio = np.asarray(n, dtype=float)[:, None] / totals
    match given.get("spread", "exponential"):
        case "none":
            return ratio <= 1 + 1e-12
        case "gamma":
            return stats.gamma.sf(ratio, given["gamma_shape"], scale=1 / given["gamma_shape"])
        case "generalised_pareto":
            return stats.genpareto.sf(ratio, given["pareto_shape"], scale=1 - given["pareto_shape"])
    return np.exp(-ratio)


def _normal_rule(mean, sd, kinks, width):
    """Gauss–Legendre panels for a normal variable, refined around the places where the integrand turns."""
    if sd == 0:
        return np.array([mean]), np.ones(1)
    near = (kinks[:, None] + width * np.array([-7, -4, -2, 0, 2, 4, 7])).ravel()
    edges = np.unique([*np.arange(-9, 14), *np.clip((near - mean) / sd, -9, 13)])
    x, w = np.polynomial.legendre.leggauss(6)
    half = np.diff(edges)[:, None] / 2
    nodes = (edges[:-1, None] + half * (1 + x)).ravel()
    return mean + sd * nodes, (half * w).ravel() * np.exp(-(nodes**2) / 2) / np.sqrt(2 * np.pi)


def scenarios(given):
    """The probability and total of each of the 2^m combinations of floods, as Deltares (2011) lists them."""
    areas, correlations = given["areas"], given["subsystems"]["s"]
    within, between = correlations["correlation"], correlations["correlation_between_groups"]
    beta = np.clip(-ndtri(column(areas, "flood_probability")), -30, 30)
    groups = [np.flatnonzero(column(areas, "group") == name) for name in np.unique(column(areas, "group"))]
    between = between if len(groups) > 1 else 0
    signs = [np.array(list(itertools.product([-1, 1], repeat=len(inside)))) for inside in groups]
    probability = 0
    for z, weight in zip(*_normal_rule(0, np.sqrt(between), beta, np.sqrt(1 - between)), strict=True):
        joint = np.array([weight])
        for inside in groups:
            x, w = _normal_rule(z, np.sqrt(within - between), beta[inside], np.sqrt(1 - within))
            table = w[None]
            for margin in (x - beta[inside, None]) / max(np.sqrt(1 - within), 1e-100):
                table = (table[:, None] * ndtr(np.array([-margin, margin]))).reshape(-1, len(x))
            joint = np.outer(joint, table.sum(axis=1)).ravel()
        probability = probability + joint
    totals = np.zeros(1)
    for inside, sign in zip(groups, signs, strict=True):
        totals = np.add.outer(totals, (sign > 0) @ column(areas, "fatalities")[inside]).ravel()
    return probability[totals > 0], totals[totals > 0]


def enumerated(given, n):
    probability, totals = scenarios(given)
    return survival(given, n, totals) @ probability


def correlation_matrix(given):
    correlations = given["subsystems"]["s"]
    if "correlation_matrix" in correlations:
        return np.array(correlations["correlation_matrix"])
    group = column(given["areas"], "group")
    matrix = np.where(group[:, None] == group, correlations["correlation"], correlations["correlation_between_groups"])
    return np.where(np.eye(len(group)), 1.0, matrix)


def _after_relief(given, margins, random):
    position = {area["code"]: k for k, area in enumerate(given["areas"])}
    rules = [(position[r["flooded"]], position[r["relieved"]], r["probability"]) for r in given.get("relief", [])]
    above = margins > 0
    if given.get("relief_order") == "listed" or not rules:
        for source, target, chance in rules:
            above[:, target] &= ~(above[:, source] & (random.random(len(above)) < chance))
        return above
    flooded, years = np.zeros_like(above), np.arange(len(above))
    for turn in np.argsort(-margins, axis=1).T:
        flooded[years, turn] = above[years, turn]
        for source, target, chance in rules:
            above[:, target] &= ~((turn == source) & flooded[:, source] & (random.random(len(above)) < chance))
    return flooded


def plain_monte_carlo(given, years, seed=1):
    """The fatalities of each year, with the spread drawn too."""
    random, areas = np.random.default_rng(seed), given["areas"]
    u = random.multivariate_normal(np.zeros(len(areas)), correlation_matrix(given), years, method="eigh")
    totals = _after_relief(given, u + ndtri(column(areas, "flood_probability")), random) @ column(areas, "fatalities")
    match given.get("spread", "exponential"):
        case "none":
            return totals
        case "gamma":
            return totals * random.gamma(given["gamma_shape"], 1 / given["gamma_shape"], years)
        case "generalised_pareto":
            shape = given["pareto_shape"]
            return totals * stats.genpareto.rvs(shape, scale=1 - shape, size=years, random_state=random)
    return totals * random.exponential(size=years)
