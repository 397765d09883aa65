"""The portal under pressure: a crowd of clients, and jobs for more than one worker."""

import random
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.load.addresses import GROUPS, VIEWERS
from benchmarks.load.portals import NO_RATE_LIMIT
from plugins.sdk import registry
from tests.support.portal import Portal

CLIENTS = 50
CROWD_SECONDS = 20
STABILITY_JOBS = 40


def crowd(portal: Any, facts: dict[str, Any]) -> None:
    apis = {name: portal.api(name) for name in VIEWERS.values()}
    addresses = [*GROUPS["standing"], *GROUPS["lists"]]
    deadline = time.monotonic() + CROWD_SECONDS

    def client(number: int) -> Counter[int]:
        chance = random.Random(number)
        statuses = Counter[int]()
        while time.monotonic() < deadline and statuses.total() < 1000:
            if number % 5:
                answer = chance.choice(list(apis.values())).send("GET", chance.choice(addresses).format(**facts))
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
