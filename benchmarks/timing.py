"""Timing and reporting that all benchmarks share."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def best_of(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The shortest wall time in seconds over `repeats` runs, and the last answer."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
    return min(times), answer


def report(what: str, value: float, unit: str = "", target: str = "") -> None:
    print(f"{what:<64}{value:>12,.4g} {unit:<10}{f'target {target}' if target else ''}".rstrip(), flush=True)
