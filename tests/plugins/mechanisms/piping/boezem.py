"""An invented boezem levee, and plain Monte Carlo for it, written from the formulas alone."""

import numpy as np

from plugins.mechanisms.piping.plugin import plugin
from plugins.sdk import run


def lognormal(mean, sd, shift=0):
    return {"distribution": "lognormal", "mean": mean, "sd": sd, "shift": shift}


BOEZEM = {
    "seepage_length": lognormal(30, 3),
    "aquifer_thickness": lognormal(8, 0.5),
    "permeability": lognormal(2e-4, 1e-4),
    "d70": lognormal(2e-4, 2.4e-5),
    "cover_thickness": lognormal(2, 0.5),
    "cover_unit_weight": lognormal(16, 0.8, 10),
    "response_factor": lognormal(0.7, 0.1),
    "exit_level": {"distribution": "normal", "mean": -2.2, "sd": 0.1},
    "water_levels": {"distribution": "gumbel", "location": -0.35, "scale": 0.05},
}


def assess(**changes):
    return run(plugin, BOEZEM | changes).output


def monte_carlo(changes, samples=400_000):
    """Which samples fail in a year, and a function that says which fail at a given level."""
    rng, given = np.random.default_rng(7), BOEZEM | changes

    def draw(x):
        if not isinstance(x, dict):
            return x
        if x["distribution"] == "normal":
            return rng.normal(x["mean"], x["sd"], samples)
        if x["distribution"] == "gumbel":
            return rng.gumbel(x["location"], x["scale"], samples)
        variance = np.log(1 + (x["sd"] / (x["mean"] - x["shift"])) ** 2)
        return x["shift"] + rng.lognormal(np.log(x["mean"] - x["shift"]) - variance / 2, variance**0.5, samples)

    length, depth, k, d70, cover, weight, r, ground, level = (draw(given[name]) for name in BOEZEM)
    polder = draw(given["polder_level"]) if "polder_level" in given else ground
    exit_level = np.maximum(ground, polder)
    if "foreland" in given:
        leakage = np.sqrt(k * 86400 * depth * draw(given["foreland"]["resistance_days"]))
        length = length + leakage * np.tanh(draw(given["foreland"]["length"]) / leakage)
    scale = 2.08e-4 / (1.33e-6 * k / 9.81 * length) ** (1 / 3) * (d70 / 2.08e-4) ** 0.4
    geometry = 0.91 * (depth / length) ** (0.28 / ((depth / length) ** 2.8 - 1) + 0.04)
    erosion = draw(lognormal(1, 0.12)) * length * 0.310908 * scale * geometry
    uplift, heave = draw(lognormal(1, 0.1)) * cover * (weight - 9.81) / 9.81, draw(lognormal(0.5, 0.1)) * cover

    def fails_at(h):
        excess = polder + r * (h - polder) - exit_level
        return (excess > uplift) & (excess > heave) & (h - exit_level - 0.3 * cover > erosion)

    return fails_at(level), fails_at
