import argparse
import json
import random
import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from plugins.sdk import registry
from riskportal.commands.readable import aligned
from tests.support.portal import Portal

NO_RATE_LIMIT = {"RISKPORTAL_REQUESTS_PER_MINUTE": "0"}
VIEWERS = ("auditor", "waterboard", "other_province")
REQUESTS = [
    "scenarios?limit=10",
    "sections",
    "sections?area={area}",
    "assessments",
    "results",
    "results?current=true",
    "results?stale=false",
    "results?status=approved",
    "results?area={area}&plugin=piping",
    "ledger",
    "sections/{section}",
    "results/{result}",
    "sections?as_of={halfway}",
    "results?current=true&as_of={halfway}",
    "results/{assembly}/lineage",
    "sections/{section}/dependents",
    # These match nothing, so every candidate is looked at.
    "results?status=submitted",
    "results?stale=true&current=true",
]
CLIENTS, CROWD_SECONDS, REPEATS, STABILITY_JOBS = 50, 20, 7, 40


@contextmanager
def filled_portal(folder: Path, areas: int) -> Iterator[tuple[Any, dict[str, Any]]]:
    home = folder / f"{areas}-areas"
    known = home / "facts.json"
    home.mkdir(parents=True, exist_ok=True)
    with Portal(home, env=NO_RATE_LIMIT, cast=not known.exists()) as portal:
        if not known.exists():
            print(f"Filling a portal with {areas} areas.", flush=True)
            known.write_text(portal.python(f"from benchmarks.load.seed import seed; seed({areas})"))
        yield portal, json.loads(known.read_text())


def _seconds(api: Any, path: str) -> float:
    started = time.perf_counter()
    api.call("GET", path)
    return time.perf_counter() - started


def scaling(small: tuple[Any, dict[str, Any]], large: tuple[Any, dict[str, Any]]) -> None:
    """The two portals take turns, so that both meet the same machine."""
    rows = [["request: ms with all data (times slower than with a tenth)", *VIEWERS]]
    for request in REQUESTS:
        row = [request]
        for viewer in VIEWERS:
            turns = [
                [_seconds(p.api(viewer), request.format(**facts)) for p, facts in (small, large)]
                for _ in range(REPEATS)
            ]
            tenth, whole = (statistics.median(column) for column in zip(*turns, strict=True))
            row.append(f"{1000 * whole:.0f} ({whole / tenth:.2f})")
        rows.append(row)
    print("\n".join(aligned(rows)), flush=True)


def crowd(portal: Any, facts: dict[str, Any]) -> None:
    apis, deadline = {name: portal.api(name) for name in VIEWERS}, time.monotonic() + CROWD_SECONDS

    def client(number: int) -> Counter[int]:
        chance, statuses = random.Random(number), Counter[int]()
        while time.monotonic() < deadline and statuses.total() < 1000:
            if number % 5:
                answer = apis[chance.choice(VIEWERS)].send("GET", "/api/v1/" + chance.choice(REQUESTS).format(**facts))
            else:
                terms = {
                    "plugin": "total",
                    "variant": f"{number} {time.time()}",
                    "parameters": {"terms": [time.time()]},
                }
                section = {"area": facts["area"], "code": terms["variant"], "length_m": 100}
                route, body = chance.choice([("assessments", terms), ("sections", section)])
                answer = apis["waterboard"].send("POST", f"/api/v1/{route}", body)
            statuses[answer.status_code] += 1
        return statuses

    with ThreadPoolExecutor(CLIENTS) as pool:
        statuses = sum(pool.map(client, range(CLIENTS)), Counter[int]())
    print(f"{CLIENTS} clients for {CROWD_SECONDS} s, a fifth of them writing; answers by status: {dict(statuses)}")
    started = time.perf_counter()
    print(portal.run("verify").stdout.strip(), f"({time.perf_counter() - started:.0f} s)", flush=True)


def stability_jobs_per_second(folder: Path, workers: int) -> float:
    home = Path(tempfile.mkdtemp(dir=folder))
    with Portal(home, f"--workers={workers}", env=NO_RATE_LIMIT) as portal:
        board, example = portal.api("waterboard"), registry.get("macrostability").example_input()
        # The first, small batch lets every worker load its libraries and kernels.
        for count in (4, STABILITY_JOBS):
            area = portal.api("province").post("areas", {"code": f"{count} sections"})["id"]
            for number in range(count):
                # A level of its own, so that no result can be reused.
                shifted = [[x, z + 1e-6 * (count + number)] for x, z in example["surface_line"]]
                inputs = {"macrostability": example | {"surface_line": shifted}}
                board.post("sections", {"area": area, "code": f"S{number}", "inputs": inputs})
            started = time.perf_counter()
            batch = board.finish_batch(board.post("batches", {"area": area}, 202))
            assert batch["jobs"]["succeeded"] == count, batch
        return STABILITY_JOBS / (time.perf_counter() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the portal under a national load.")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the filled portals here, for the next run")
    parser.add_argument("--only", choices=["scaling", "crowd", "workers"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        if arguments.only != "workers":
            with filled_portal(folder, 10) as small, filled_portal(folder, 100) as large:
                if arguments.only != "crowd":
                    scaling(small, large)
                if arguments.only != "scaling":
                    crowd(*large)
        if arguments.only in (None, "workers"):
            one, two = (stability_jobs_per_second(Path(scratch), workers) for workers in (1, 2))
            print(f"Stability jobs a second: {one:.2f} with one worker, {two:.2f} with two ({two / one:.2f} times)")


main()
