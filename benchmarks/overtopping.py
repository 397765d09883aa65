"""Overtopping discharges beside pydra-core, which calls the Deltares kernel. `--loads N` sets the size."""

import argparse
from functools import partial

import numpy as np
from pydra_core.location.profile.profile import Profile
from pydra_core.location.profile.profile_loading import ProfileLoading

from benchmarks.timing import best_of, report
from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.plugin import plugin
from plugins.mechanisms.overtopping.profile.slope import Point, outer_slope
from plugins.sdk import run

CREST = 6.0
PROFILES: dict[str, tuple[list[Point], list[float]]] = {
    "one slope": ([(0.0, -2.0), (24.0, CREST)], [1.0]),
    "two rough slopes": ([(0.0, -2.0), (18.0, 4.0), (28.0, CREST)], [0.7, 0.9]),
    "berm": ([(0.0, -2.0), (24.0, 4.0), (27.0, 4.1), (33.0, CREST)], [0.8, 0.9, 1.0]),
}
PEER_FACTORS = taw.Factors(breaking=4.3, non_breaking=2.3, shallow=0.67778, run_up=1.07)
SMALLEST_COMPARED = 1e-6  # m³/s/m, a hundredth of the strictest limit in use


def loads(count: int) -> tuple[taw.Array, taw.Array]:
    """Return random water levels, and waves with the rows that `taw.discharges` takes."""
    level, height, steepness, angle = np.random.default_rng(1).uniform([2, 1, 0.02, 0], [6, 3, 0.05, 80], (count, 4)).T
    period = np.sqrt(2 * np.pi * height / (taw.G * steepness))
    return level.copy(), np.array([height, period, angle])


def peer_at_its_best(
    points: list[Point], roughness: list[float], levels: taw.Array, waves: taw.Array
) -> tuple[float, taw.Array]:
    """Return pydra-core's time in s and its discharges, by the faster of two ways.

    One is its call for arrays. The other is a loop over its kernel wrapper, which skips the foreshore step.
    """
    profile = Profile("benchmark", CREST, 0.0)
    profile.set_dike_geometry([x for x, _ in points], [z for _, z in points], roughness)
    loading = ProfileLoading(profile)
    rows = np.vstack([levels, waves]).T.tolist()
    timed = [
        best_of(lambda: profile.calculate_overtopping(levels, *waves)),
        best_of(lambda: np.array([loading.calculate_discharge(*row) for row in rows])),
    ]
    return min(timed, key=lambda pair: pair[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loads", type=int, default=20_000)
    levels, waves = loads(parser.parse_args().loads)
    for name, (points, roughness) in PROFILES.items():
        slope = outer_slope(points, roughness, print)
        seconds, ours = best_of(partial(taw.discharges, slope.points, levels, waves, PEER_FACTORS), 7)
        peer_seconds, theirs = peer_at_its_best(points, roughness, levels, waves)
        compared = theirs > SMALLEST_COMPARED
        difference = float(np.abs(ours[compared] / theirs[compared] - 1).max())
        report(f"{name}: Riskportal, one thread", len(levels) / seconds, "loads/s")
        report(f"{name}: pydra-core", len(levels) / peer_seconds, "loads/s")
        report(f"{name}: ratio", peer_seconds / seconds, "×", "20")
        report(f"{name}: largest difference", 100 * difference, "%", "below 1")
        if difference > 0.01:
            raise SystemExit("The answers differ.")
    seconds, _ = best_of(lambda: run(plugin, plugin.example_input()), 5)
    report("annual probability over eight wind directions", 1000 * seconds, "ms")


if __name__ == "__main__":
    main()
