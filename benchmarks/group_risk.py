"""The national FN curve against plain vectorised Monte Carlo, and how its cost grows.

Monte Carlo is timed over millions of years and scaled to the number that gives a standard error of 1% at N = 10,000.
It runs in single precision, draws one factor per group and counts in batches that fit the cache. "Plain" draws the
exponential spread; "conditional" integrates it, which needs fewer years. Our times include validation and output.
"""

import csv
import resource
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ndtri

from benchmarks.timing import best_of, report
from plugins.risk.group_risk.plugin import plugin
from plugins.sdk import run

DATA = Path(__file__).resolve().parents[1] / "assessments" / "demo" / "data"
CORRELATIONS = {
    "benedenrivieren": {"correlation": 0.9},
    "bovenrivieren": {"correlation": 0.9, "correlation_between_groups": 0.5},
    "ijsselmeer": {"correlation": 0.75},
    "kust-noord": {"correlation": 0.9, "correlation_between_groups": 0.5},
    "kust-zuid": {"correlation": 0.9},
}
N = 10_000
YEARS = 4_000_000
BATCH = 8_000

Input = dict[str, Any]


def _table(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def country(relief: bool = False, copies: int = 1, own_subsystems: bool = False) -> Input:
    """Return the first reference situation. Copies differ in probability and fatalities, so that no work repeats."""
    random = np.random.default_rng(1)
    areas = []
    subsystems = {}
    for copy in range(copies):
        for row in _table("dike_ring_parts.csv"):
            code = row["code"]
            likelier = 1.0
            deadlier = 1.0
            if copy:
                code += f" {copy}"
                likelier, deadlier = random.uniform(0.5, 1.5, 2)
            subsystem = row["subsystem"]
            if own_subsystems:
                subsystem += f" {copy}"
            subsystems[subsystem] = CORRELATIONS[row["subsystem"]]
            areas.append(
                {
                    "code": code,
                    "subsystem": subsystem,
                    "group": row["correlation_group"],
                    "flood_probability": likelier / int(row["return_period_ref1"]),
                    "fatalities": deadlier * int(row["fatalities_2040"]),
                }
            )
    rules = []
    if relief:
        rules = _table("relief.csv")
    return {"areas": areas, "subsystems": subsystems, "relief": rules, "thresholds": [1000, N], "contributions": False}


class MonteCarlo:
    """One subsystem, year by year."""

    def __init__(self, given: Input, name: str) -> None:
        areas = [area for area in given["areas"] if area["subsystem"] == name]
        within = given["subsystems"][name]["correlation"]
        between = given["subsystems"][name].get("correlation_between_groups", within)
        own = np.sqrt(1 - within)
        groups = np.unique([area["group"] for area in areas], return_inverse=True)[1]
        count = groups.max() + 1
        levels = np.linalg.cholesky(np.full((count, count), between) + (within - between) * np.eye(count))
        self.loadings = (levels[groups] / own).astype(np.float32)
        self.thresholds = (-ndtri([[area["flood_probability"]] for area in areas]) / own).astype(np.float32)
        self.fatalities = np.array([area["fatalities"] for area in areas], dtype=float)
        position = {area["code"]: k for k, area in enumerate(areas)}
        self.relief = np.zeros((len(areas), len(areas)))
        for rule in given["relief"]:
            if rule["flooded"] in position:
                self.relief[position[rule["flooded"]], position[rule["relieved"]]] = float(rule["probability"])

    def totals(self, random: np.random.Generator) -> np.ndarray:
        """Return the expected fatalities of those of `YEARS` years that have any."""
        areas, factors = self.loadings.shape
        kept = []
        for _ in range(YEARS // BATCH):
            margins = random.standard_normal((areas, BATCH), dtype=np.float32)
            margins += np.dot(self.loadings, random.standard_normal((factors, BATCH), dtype=np.float32))
            margins -= self.thresholds
            kept.append(margins[:, margins.max(axis=0) > 0].T)
        margins = np.concatenate(kept)
        flooded = margins > 0
        if self.relief.any():
            flooded = self._after_relief(margins, random)
        totals = flooded @ self.fatalities
        return totals[totals > 0]

    def _after_relief(self, margins: np.ndarray, random: np.random.Generator) -> np.ndarray:
        """Tell which areas flood in each year, if the one with the largest margin floods first."""
        years = np.arange(len(margins))
        threatened = margins > 0
        flooded = np.zeros_like(threatened)
        for area in np.argsort(-margins, axis=1).T:
            floods = threatened[years, area]
            flooded[years, area] = floods
            relieved = floods[:, None] & (random.random(threatened.shape) < self.relief[area])
            threatened &= ~relieved
        return flooded


def ours(given: Input, repeats: int = 7) -> tuple[float, Input]:
    return best_of(lambda: run(plugin, given).output, repeats)


def against_monte_carlo(label: str, given: Input, speed_up_target: str, time_target: str = "") -> float:
    """Report our time and our speed-up, check that the answers agree, and return our time in s."""
    seconds, output = ours(given)
    random = np.random.default_rng(2)
    peers = [MonteCarlo(given, name) for name in given["subsystems"]]
    peer_seconds, totals = best_of(lambda: np.concatenate([peer.totals(random) for peer in peers]), 2)
    report(f"{label}: ours, warm", seconds * 1000, "ms", time_target)
    for row in output["exceedance"]:
        chance = np.exp(-row["n"] / totals)
        error = np.sqrt((chance**2).sum()) / YEARS
        apart = (chance.sum() / YEARS - row["probability"]) / np.hypot(error, row["standard_error"] or 0)
        report(f"  Monte Carlo less ours at N = {row['n']:,.0f}", apart, "errors")
        if abs(apart) > 4:
            raise SystemExit("the answers differ")
    last = output["exceedance"][-1]
    report("  our standard error at N = 10,000", 100 * (last["standard_error"] or 0) / last["probability"], "%", "≤ 1")
    # The variance of one year: p(1 − p) when counting, and E[e^(−2n/T)] − p² when integrating the spread.
    p = last["probability"]
    second_moment = run(plugin, given | {"thresholds": [2 * N]}).output["exceedance"][0]["probability"]
    for kind, variance, target in (("plain", p * (1 - p), speed_up_target), ("conditional", second_moment - p**2, "")):
        needed = peer_seconds * variance / (0.01 * p) ** 2 / YEARS
        report(f"  {kind} Monte Carlo, for 1%", needed, "s")
        report(f"  speed-up over {kind} Monte Carlo", needed / seconds, "×", target)
    return seconds


def upper_rivers_alone() -> None:
    """Compare at our own error where relief matters, since it touches little of the national tail."""
    given = country(relief=True)
    given["areas"] = [area for area in given["areas"] if area["subsystem"] == "bovenrivieren"]
    seconds, output = ours(given, 3)
    peer_seconds = best_of(lambda: MonteCarlo(given, "bovenrivieren").totals(np.random.default_rng(3)), 1)[0]
    row = output["exceedance"][0]
    needed = peer_seconds * row["probability"] / row["standard_error"] ** 2 / YEARS
    report(
        "Upper rivers, relief: our standard error at N = 1,000", 100 * row["standard_error"] / row["probability"], "%"
    )
    report("  speed-up over plain Monte Carlo at that error", needed / seconds, "×", "≥ 30")


def with_contributions(label: str, given: Input, curve_seconds: float) -> None:
    seconds = ours(given | {"contributions": True}, 5)[0]
    report(f"{label}: with all contributions, over the curve alone", seconds / curve_seconds, "×", "≤ 5")


def peak_memory() -> float:
    """Return the peak memory in MB of a process of its own that computes 780 areas with their contributions."""
    subprocess.run([sys.executable, "-m", "benchmarks.group_risk", "--once"], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    # macOS counts bytes, and Linux kilobytes.
    if sys.platform == "darwin":
        return peak / 2**20
    return peak / 2**10


def main() -> None:
    if "--once" in sys.argv:
        run(plugin, country(copies=10) | {"contributions": True})
        return
    for relief in (False, True):
        run(plugin, country(relief) | {"contributions": True})
    memory = peak_memory()
    base = against_monte_carlo("78 areas", country(), "≥ 1,000", "< 200")
    with_contributions("78 areas", country(), base)
    relieved = against_monte_carlo("78 areas, relief", country(relief=True), "≥ 30")
    with_contributions("78 areas, relief", country(relief=True), relieved)
    upper_rivers_alone()
    for label, own_subsystems in (("780 areas, 5 subsystems", False), ("780 areas, 50 subsystems", True)):
        given = country(copies=10, own_subsystems=own_subsystems)
        seconds = ours(given, 5)[0]
        report(f"{label}: time over that of 78", seconds / base, "×", "≤ 20")
        with_contributions(label, given, seconds)
    report("780 areas: peak memory of the process", memory, "MB", "< 500")


if __name__ == "__main__":
    main()
