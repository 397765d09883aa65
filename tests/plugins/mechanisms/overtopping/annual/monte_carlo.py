"""Plain Monte Carlo of whole years, with SciPy's distributions: failure is a discharge above the critical one.

It shares the discharge and wave formulas with the plugin, and none of the reliability methods.
"""

import numpy as np
from numba import njit
from scipy import stats

from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.formulas.waves import bretschneider
from plugins.mechanisms.overtopping.profile.slope import outer_slope

FACTORS = {"breaking": (4.75, 0.5), "non_breaking": (2.6, 0.35), "shallow": (0.92, 0.24), "run_up": (1, 0.07)}


def draw(given, count, random):
    if not isinstance(given, dict):
        return np.full(count, float(given))
    match given["distribution"]:
        case "gumbel":
            frozen = stats.gumbel_r(given["location"], given["scale"])
        case "weibull":
            frozen = stats.weibull_min(given["shape"], scale=given["scale"])
        case "lognormal":
            variance = np.log(1 + (given["sd"] / given["mean"]) ** 2)
            frozen = stats.lognorm(variance**0.5, scale=given["mean"] * np.exp(-variance / 2))
    return frozen.rvs(count, random_state=random)


@njit
def _discharges(slope, levels, waves, factors):
    found = np.empty(len(levels))
    for i, (w, f) in enumerate(zip(waves, factors)):  # noqa: B905 (Numba's zip takes no `strict`)
        found[i] = taw.discharge(slope, levels[i], taw.Waves(w[0], w[1], w[2]), taw.Factors(f[0], f[1], f[2], f[3]))
    return 1000 * found


def failures(data, years, seed=1):
    """For each year whether the levee fails, of those levees that held the survived event."""
    random, points, sectors = np.random.default_rng(seed), data["profile"], data.get("wind")
    slope = outer_slope(points, [data.get("roughness", [1.0])[0]] * (len(points) - 1), print).points
    critical, own = draw(data["critical_discharge_l_s_m"], years, random), data.get("model_factors", {})
    factors = np.column_stack(
        [np.full(years, own[name]) if name in own else random.normal(*usual, years) for name, usual in FACTORS.items()]
    )

    def fails(levels, chosen, speeds):
        waves = np.zeros((years, 3))
        for index, sector in enumerate(sectors or []):
            at = chosen == index
            waves[at, 0], waves[at, 1] = bretschneider(speeds[at], sector["fetch"], sector["depth"])
            waves[at, 2] = np.degrees(np.arccos(np.cos(np.radians(sector["direction"] - data["orientation"]))))
            if "basin" in sector:
                levels[at] += 3.4e-6 * speeds[at] ** 2 / (9.81 * sector["depth"]) * sector["fetch"] / 2
        return _discharges(slope, levels, waves, factors) > critical

    chosen = speeds = None
    if sectors:
        chosen = random.choice(len(sectors), years, p=[sector.get("probability", 1) for sector in sectors])
        speeds = np.choose(chosen, [draw(sector["speed"], years, random) for sector in sectors])
    failed = fails(draw(data["water_levels"], years, random), chosen, speeds)
    if "survived_level" not in data:
        return failed
    wind = data.get("survived_wind", {"speed": 0.0})
    then = [sector["direction"] for sector in sectors].index(wind["direction"]) if "direction" in wind else 0
    return failed[~fails(np.full(years, data["survived_level"]), np.full(years, then), np.full(years, wind["speed"]))]
