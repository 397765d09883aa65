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
from typing import Any, NamedTuple, TypeVar

import rasterio

from benchmarks.floods import write_neighbourhoods, write_simulation
from benchmarks.timing import best_of, report
from plugins.sdk import Context, registry, run

T = TypeVar("T")
Json = dict[str, Any]
Peer = Callable[[list[Json], str], list[float]]
# The column of the table of medians that each layer gives.
LAYERS = {"max_depth": "depth", "rise_rate": "rise_rate"}
PEER_SIMULATIONS = 2


class Times(NamedTuple):
    """The best wall time and the mean processor time, in seconds."""

    wall: float
    processor: float


class Usage(NamedTuple):
    """What a run in a process of its own took."""

    processor_seconds: float
    peak_megabytes: float


class MemoryCache(dict[str, Any]):
    def get(self, key: Any) -> Any:  # type: ignore[override]
        return super().get(json.dumps(key))

    def put(self, key: Any, value: Any) -> None:
        self[json.dumps(key)] = value


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[Times, T]:
    """Return how long the work takes, and its answer."""
    started = time.process_time()
    wall, answer = best_of(work, repeats)
    return Times(wall, (time.process_time() - started) / repeats), answer


def area(neighbourhoods: Path, simulations: list[dict[str, str]]) -> Json:
    """Return the input of `individual_risk`, with the scenarios named by their number."""
    scenarios = [{"name": str(number), **layers} for number, layers in enumerate(simulations)]
    return {"flood_probability": 0.001, "neighbourhoods": str(neighbourhoods), "scenarios": scenarios}


def individual_risk(given: Json, cache: MemoryCache | None = None) -> Json:
    return run(registry.get("individual_risk"), given, Context(cache=cache)).output


def decode(path: str) -> None:
    """Unpack a grid and do nothing with it, which no program can beat."""
    with rasterio.Env(GDAL_CACHEMAX=64 * 2**20), rasterio.open(path) as dataset:
        for top in range(0, dataset.height, 256):
            dataset.read(1, window=((top, min(top + 256, dataset.height)), (0, dataset.width)))


def by_exactextract(features: list[Json], path: str) -> list[float]:
    from exactextract import exact_extract

    with rasterio.open(path) as dataset:
        return [row["properties"]["median"] for row in exact_extract(dataset, features, "median")]


def by_rasterstats(features: list[Json], path: str) -> list[float]:
    from rasterstats import zonal_stats

    return [row["median"] for row in zonal_stats(features, path, stats="median")]


def against_peer(name: str, peer: Peer, tolerance: float, given: Json, output: Json, ours: Times) -> None:
    """Report the speed-up over a peer, and stop if its medians differ by more than `tolerance`, in m or m/h."""
    features = json.loads(Path(given["neighbourhoods"]).read_text())["features"]
    tasks = [(scenario, layer) for scenario in given["scenarios"][:PEER_SIMULATIONS] for layer in LAYERS]
    theirs, answers = timed(lambda: [peer(features, scenario[layer]) for scenario, layer in tasks])
    differences = [
        abs(row[LAYERS[layer]] - medians[int(row["neighbourhood"].removeprefix("N"))])
        for (scenario, layer), medians in zip(tasks, answers, strict=True)
        for row in output["medians"]
        if row["scenario"] == scenario["name"]
    ]
    to_all_simulations = len(given["scenarios"]) / PEER_SIMULATIONS
    report(f"speed-up over {name}", theirs.wall * to_all_simulations / ours.wall, "×", "≥ 10")
    report("  in processor time", theirs.processor * to_all_simulations / ours.processor, "×")
    report("  largest difference in a median", max(differences), "m, m/h")
    if not max(differences) <= tolerance:
        raise SystemExit("the answers differ")


def side_by_side(folder: Path, count: int, cells: int) -> None:
    """Time `count` simulations of `cells` by `cells` against decoding and the peers, and then with one changed."""
    neighbourhoods = write_neighbourhoods(folder / "400.geojson", 400)
    cache = MemoryCache()
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        *simulations, spare = pool.map(lambda number: write_simulation(folder, number, cells), range(count + 1))
        given = area(neighbourhoods, simulations)
        individual_risk(given, cache)
        ours, output = timed(lambda: individual_risk(given), repeats=2)
        paths = [path for layers in simulations for path in layers.values()]
        decoding, _ = timed(lambda: list(pool.map(decode, paths)), repeats=2)
    report(f"{count} simulations of {cells:,} × {cells:,} cells, 400 neighbourhoods", ours.wall, "s")
    report("over decoding the files on as many threads", ours.wall / decoding.wall, "×", "≤ 2.5")
    report("  in processor time", ours.processor / decoding.processor, "×")

    # exactextract weighs the cells on a border by their share; rasterstats takes centres, as we do.
    against_peer("exactextract", by_exactextract, 0.1, given, output, ours)
    against_peer("rasterstats", by_rasterstats, 1e-5, given, output, ours)

    changed = area(neighbourhoods, [spare, *simulations[1:]])
    again, _ = timed(lambda: individual_risk(changed, cache))
    report("one simulation changed: simulations read again", len(cache) - count, "", "1")
    report("  share of the time, with hashing all files", 100 * again.wall / ours.wall, "%")


def in_own_process(plugin: str, given: Json) -> Usage:
    """Run a plugin in a new process, so that its peak memory is its own."""
    command = [sys.executable, "-m", "benchmarks.medians", "--once", plugin, json.dumps(given)]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    return Usage(*json.loads(printed))


def print_usage(name: str, given: Json) -> None:
    """Be that new process. The example runs first, so that loading the compiled code is not timed."""
    plugin = registry.get(name)
    with tempfile.TemporaryDirectory() as folder:
        run(plugin, plugin.example_input())
        times, _ = timed(lambda: run(plugin, given, Context(output_folder=Path(folder))))
    print(json.dumps(Usage(times.processor, peak_megabytes())))


def peak_megabytes() -> float:
    # On Linux, ru_maxrss starts from the parent's size. On macOS it is in bytes.
    status = Path("/proc/self/status")
    if status.exists():
        kilobytes = int(status.read_text().split("VmHWM:")[1].split()[0])
        return kilobytes / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def growth(folder: Path, cells: int) -> None:
    """Report the time and the memory for one grid of `cells` by `cells`, beside one that is 16 times smaller."""
    many = write_neighbourhoods(folder / "400.geojson", 400)
    one = write_neighbourhoods(folder / "1.geojson", 1)
    small = write_simulation(folder, 0, cells // 4)
    large = write_simulation(folder, 0, cells)
    cases: dict[str, tuple[str, Callable[[dict[str, str]], Json]]] = {
        "individual_risk": ("individual_risk", lambda layers: area(many, [layers])),
        "consequences, with its grids": ("consequences", lambda layers: {"neighbourhoods": str(many), **layers}),
    }
    for label, (plugin, input_with) in cases.items():
        on_small = in_own_process(plugin, input_with(small))
        on_large = in_own_process(plugin, input_with(large))
        per_cell = on_large.processor_seconds / on_small.processor_seconds / 16
        report(f"{cells:,} × {cells:,} cells, {label}", on_large.processor_seconds, "s (cpu)")
        report("  peak memory", on_large.peak_megabytes, "MB", "< 1,500")
        report("  time per cell, over that of a grid 16 times smaller", per_cell, "×", "about 1")
    all_in_one = in_own_process("individual_risk", area(one, [large]))
    report("  peak memory of individual_risk, all in one neighbourhood", all_in_one.peak_megabytes, "MB", "< 1,500")


def main() -> None:
    if "--once" in sys.argv:
        print_usage(sys.argv[2], json.loads(sys.argv[3]))
        return
    sizes = {"count": 20, "cells": 4_000}
    huge_cells = 20_000
    if "--small" in sys.argv:
        sizes = {"count": 2, "cells": 2_000}
        huge_cells = 2_000
    with tempfile.TemporaryDirectory() as folder:
        side_by_side(Path(folder), **sizes)
    with tempfile.TemporaryDirectory() as folder:
        growth(Path(folder), huge_cells)


if __name__ == "__main__":
    main()
