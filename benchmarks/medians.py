"""Neighbourhood medians against exactextract, rasterstats and mere decoding; and memory and time on a huge grid.

Our time is that of the whole `individual_risk` plugin, with its checks and its fatalities per cell. The peers run on
one core, on the first two simulations, and are scaled to all. Processor time is the comparison core for core.
`--small` is a quick trial.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import rasterio

from benchmarks.floods import write_neighbourhoods, write_simulation
from benchmarks.timing import best_of, report
from plugins.sdk import Context, registry, run

Input = dict[str, Any]
LAYERS = {"max_depth": "depth", "rise_rate": "rise_rate"}
PEER_SIMULATIONS = 2


class MemoryCache(dict[str, Any]):
    def get(self, key: Any) -> Any:  # type: ignore[override]
        return super().get(json.dumps(key))

    def put(self, key: Any, value: Any) -> None:
        self[json.dumps(key)] = value


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[np.ndarray, Any]:
    """The best wall time and the mean processor time."""
    started = time.process_time()
    wall, answer = best_of(work, repeats)
    return np.array([wall, (time.process_time() - started) / repeats]), answer


def area(neighbourhoods: Path, simulations: list[dict[str, str]]) -> Input:
    scenarios = [{"name": str(number), **layers} for number, layers in enumerate(simulations)]
    return {"flood_probability": 0.001, "neighbourhoods": str(neighbourhoods), "scenarios": scenarios}


def ours(given: Input, cache: MemoryCache | None = None) -> Input:
    return run(registry.get("individual_risk"), given, Context(cache=cache)).output


def decode(path: str) -> None:
    with rasterio.Env(GDAL_CACHEMAX=64 * 2**20), rasterio.open(path) as dataset:
        for top in range(0, dataset.height, 256):
            dataset.read(1, window=((top, min(top + 256, dataset.height)), (0, dataset.width)))


def by_exactextract(features: list[Input], path: str) -> list[float]:
    from exactextract import exact_extract

    with rasterio.open(path) as dataset:
        return [row["properties"]["median"] for row in exact_extract(dataset, features, "median")]


def by_rasterstats(features: list[Input], path: str) -> list[float]:
    from rasterstats import zonal_stats

    return [row["median"] for row in zonal_stats(features, path, stats="median")]


def against_peer(peer: Callable[..., list[float]], given: Input, output: Input, our_times: np.ndarray) -> None:
    features = json.loads(Path(given["neighbourhoods"]).read_text())["features"]
    tasks = [(scenario, layer) for scenario in given["scenarios"][:PEER_SIMULATIONS] for layer in LAYERS]
    times, answers = timed(lambda: [peer(features, scenario[layer]) for scenario, layer in tasks])
    differences = [
        abs(row[LAYERS[layer]] - medians[int(row["neighbourhood"][1:])])
        for (scenario, layer), medians in zip(tasks, answers, strict=True)
        for row in output["medians"]
        if row["scenario"] == scenario["name"]
    ]
    name, (wall, processor) = peer.__name__[3:], times * len(given["scenarios"]) / PEER_SIMULATIONS / our_times
    report(f"speed-up over {name}", wall, "×", "≥ 10")
    report("  in processor time", processor, "×")
    report("  largest difference in a median", max(differences), "m, m/h")
    # exactextract weighs the cells on a border by their share; rasterstats takes centres, as we do.
    if not max(differences) <= (1e-5 if peer is by_rasterstats else 0.1):
        raise SystemExit("the answers differ")


def side_by_side(folder: Path, count: int, cells: int) -> None:
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        *simulations, spare = pool.map(lambda number: write_simulation(folder, number, cells), range(count + 1))
        given = area(write_neighbourhoods(folder / "400.geojson", 400), simulations)
        cache = MemoryCache()
        ours(given, cache)
        times, output = timed(lambda: ours(given), 2)
        floor = timed(lambda: list(pool.map(decode, [path for each in simulations for path in each.values()])), 2)[0]
    report(f"{count} simulations of {cells:,} × {cells:,} cells, 400 neighbourhoods", times[0], "s")
    report("over decoding the files on as many threads", times[0] / floor[0], "×", "≤ 2.5")
    report("  in processor time", times[1] / floor[1], "×")
    for peer in (by_exactextract, by_rasterstats):
        against_peer(peer, given, output, times)
    changed = timed(lambda: ours(area(folder / "400.geojson", [spare, *simulations[1:]]), cache))[0]
    report("one simulation changed: simulations read again", len(cache) - count, "", "1")
    report("  share of the time, with hashing all files", 100 * changed[0] / times[0], "%")


def alone(plugin: str, given: Input) -> list[float]:
    """Processor seconds and peak MB of a process of its own."""
    command = [sys.executable, "-m", "benchmarks.medians", "--once", plugin, json.dumps(given)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def once(name: str, given: Input) -> None:
    plugin = registry.get(name)
    with tempfile.TemporaryDirectory() as folder:
        run(plugin, plugin.example_input())
        seconds = timed(lambda: run(plugin, given, Context(output_folder=Path(folder))))[0][1]
    # On Linux, ru_maxrss starts from the parent's size.
    status = Path("/proc/self/status")
    kilobytes = int(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else None
    print(json.dumps([seconds, (kilobytes or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024) / 1024]))


def growth(folder: Path, cells: int) -> None:
    many, one = (write_neighbourhoods(folder / f"{count}.geojson", count) for count in (400, 1))
    small, large = (write_simulation(folder, 0, side) for side in (cells // 4, cells))
    cases: dict[str, tuple[str, Callable[[dict[str, str]], Input]]] = {
        "individual_risk": ("individual_risk", lambda layers: area(many, [layers])),
        "consequences, with its grids": ("consequences", lambda layers: {"neighbourhoods": str(many), **layers}),
    }
    for label, (plugin, given) in cases.items():
        (base, _), (seconds, megabytes) = (alone(plugin, given(layers)) for layers in (small, large))
        report(f"{cells:,} × {cells:,} cells, {label}", seconds, "s (cpu)")
        report("  peak memory", megabytes, "MB", "< 1,500")
        report("  time per cell, over that of a grid 16 times smaller", seconds / base / 16, "×", "about 1")
    megabytes = alone("individual_risk", area(one, [large]))[1]
    report("  peak memory of individual_risk, all in one neighbourhood", megabytes, "MB", "< 1,500")


def main() -> None:
    if "--once" in sys.argv:
        return once(sys.argv[2], json.loads(sys.argv[3]))
    count, cells, most_cells = (2, 2_000, 2_000) if "--small" in sys.argv else (20, 4_000, 20_000)
    with tempfile.TemporaryDirectory() as folder:
        side_by_side(Path(folder), count, cells)
    with tempfile.TemporaryDirectory() as folder:
        return growth(Path(folder), most_cells)


if __name__ == "__main__":
    main()
