"""Invented sections through overtopping, piping and the assembly, in one process. `--sections N` sets the size."""

import argparse
import resource
import time
from typing import Any

import numpy as np

from benchmarks.timing import best_of, report
from plugins.sdk import registry, run

MECHANISMS = ("overtopping", "piping")
MOST_ASSEMBLED = 10_000


def inputs_of(number: int) -> dict[str, dict[str, Any]]:
    """Each plugin's example, with all of its statistics, on a levee that differs from section to section."""
    random = np.random.default_rng(number)
    crest, run_per_rise, seepage_length = random.uniform([0.0, 2, 20], [0.6, 5, 60]).tolist()
    changes: dict[str, dict[str, Any]] = {
        "overtopping": {"profile": [[0, -2.4], [(crest + 2.4) * run_per_rise, crest]]},
        "piping": {"seepage_length": {"distribution": "lognormal", "mean": seepage_length, "sd": seepage_length / 10}},
    }
    return {name: registry.get(name).example_input() | changes[name] for name in MECHANISMS}


def assess(count: int) -> tuple[list[dict[str, Any]], dict[str, float]]:
    """The rows for the assembly, and the seconds spent on each mechanism."""
    rows, seconds = [], dict.fromkeys(MECHANISMS, 0.0)
    for number in range(count):
        for name, given in inputs_of(number).items():
            started = time.perf_counter()
            probability = run(registry.get(name), given, figures=True).output["probability"]
            seconds[name] += time.perf_counter() - started
            rows.append({"section": str(number), "mechanism": name, "probability": probability, "length_m": 500})
    return rows, seconds


def assembly_seconds(rows: list[dict[str, Any]]) -> float:
    sections = [{"code": code} for code in dict.fromkeys(row["section"] for row in rows)]
    given = {"results": rows, "sections": sections, "mechanisms": MECHANISMS}
    seconds, outcome = best_of(lambda: run(registry.get("assembly"), given), 2)
    if outcome.output["gaps"]:
        raise SystemExit("A section has no probability.")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=1000)
    count = max(parser.parse_args().sections, 10)
    assess(1)  # loads the compiled kernels
    per_section = []
    for size in (count // 10, count):
        rows, seconds = assess(size)
        total = sum(seconds.values()) + assembly_seconds(rows)
        per_section.append(total / size)
        report(f"{size:,} sections, assembled", total, "s")
    for name in MECHANISMS:
        report(f"{name}, per section", 1000 * seconds[name] / count, "ms")
    report("time per section at ten times the sections", per_section[1] / per_section[0], "×", "1")
    report("peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", "below 1,000")
    copies = [row | {"section": f"{row['section']}.{copy}"} for copy in range(MOST_ASSEMBLED // count) for row in rows]
    if copies:
        report(f"assembly alone of {len(copies) // len(MECHANISMS):,} sections", assembly_seconds(copies), "s")


if __name__ == "__main__":
    main()
