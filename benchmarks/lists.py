"""Lists a second over HTTP, beside release 1.0.0: python -m benchmarks.lists

Both portals hold the same invented records, run the same number of processes, count each request against a rate limit
and log it. They take turns, with four clients on the same cores. No address is asked twice of a portal: each has a
moment, a cursor or a page size of its own. Where both got the same address, every field of the release's answer must be
in today's, staleness aside.
The processor time is that of all the portal's processes, PostgreSQL and Redis included.
"""

import argparse
import base64
import http.client
import itertools
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote

import psutil

from benchmarks.load.portals import fill
from benchmarks.release import RELEASE, running_from, unpacked_release
from benchmarks.timing import report
from tests.support.portal import Portal

AREAS = 5
CLIENTS = 4
TURNS = 2
TURN_SECONDS = 0.3
WARM_UP_REQUESTS = 32
VIEWERS = ("auditor", "waterboard", "other_province")
LISTS = [
    "results?cursor={cursor}",
    "results?created_after={past}",
    "results?current=true&created_after={past}",
    "results?status=approved&area={area}&created_after={past}",
    "results?current=true&as_of={later}",
    "assessments?cursor={cursor}",
    "assessments?plugin=piping&created_after={past}",
    "sections?cursor={cursor}",
    "sections?area={area}&created_after={past}",
    "sections?bbox=3,50,7.{number:06},54",
    "scenarios?created_after={past}",
    "areas?created_after={past}",
    "files?created_after={past}",
    "jobs?created_after={past}",
    "batches?limit={size}",
    "ledger?cursor={cursor}",
    "ledger?created_after={past}",
    "members?limit={size}",
    "sections/{section}/revisions?as_of={later}",
    "results/{result}/reviews?limit={size}",
    "areas/{area}/neighbourhoods?limit={size}",
    "sections/{section}/dependents?created_after={past}",
]
# The upgrade marks the results of a corrected plugin as stale.
_STALENESS = ("stale", "stale_reason")
# Nobody has published these neighbourhoods.
_NOT_OPEN = ("areas/{area}/neighbourhoods?limit={size}", "other_province")


def address(pattern: str, facts: dict[str, Any], number: int) -> str:
    """Return the address of a list for the request with this number. Another number gives another address."""
    step = timedelta(microseconds=number)
    # A cursor lies within the first 500 rows, and later rounds differ in their leading zeros.
    rounds, position = divmod(number, 500)
    cursor = base64.b64encode(f"p={'0' * rounds}{position}".encode()).decode()
    unique = {
        "past": (datetime(2020, 1, 1) + step).isoformat(),
        "later": quote((datetime.fromisoformat(facts["halfway"]) + step).isoformat()),
        "cursor": quote(cursor),
        "size": 50 + number,
        "number": number,
    }
    return "/api/v1/" + pattern.format(**facts, **unique)


@dataclass
class Tally:
    """What one portal did for one list and one viewer. `answers` holds the bodies by address."""

    numbers: Iterator[int] = field(default_factory=itertools.count)
    answers: dict[str, bytes] = field(default_factory=dict)
    count: int = 0
    seconds: float = 0
    processor_seconds: float = 0

    @property
    def rate(self) -> float:
        return self.count / self.seconds

    @property
    def milliseconds_each(self) -> float:
        return 1000 * self.processor_seconds / self.count


class Side:
    """One of the two portals."""

    def __init__(self, portal: Any, facts: dict[str, Any]) -> None:
        self.portal = portal
        self.facts = facts

    def warm_up(self, pattern: str, viewer: str, tally: Tally) -> None:
        self._ask(pattern, viewer, tally, WARM_UP_REQUESTS // CLIENTS, deadline=0)

    def take_turn(self, pattern: str, viewer: str, tally: Tally) -> None:
        processor_before = self._processor_seconds()
        started = time.perf_counter()
        tally.count += self._ask(pattern, viewer, tally, 1, started + TURN_SECONDS)
        tally.seconds += time.perf_counter() - started
        tally.processor_seconds += self._processor_seconds() - processor_before

    def _ask(self, pattern: str, viewer: str, tally: Tally, at_least: int, deadline: float) -> int:
        """Let each client ask until the deadline, and return the number of answers."""
        headers = {"Authorization": f"Bearer {self.facts['tokens'][viewer]}"}

        def client(_: int) -> int:
            count = 0
            with closing(http.client.HTTPConnection("127.0.0.1", self.portal.port, timeout=120)) as connection:
                while count < at_least or time.perf_counter() < deadline:
                    path = address(pattern, self.facts, next(tally.numbers))
                    connection.request("GET", path, headers=headers)
                    response = connection.getresponse()
                    tally.answers[path] = response.read()
                    if response.status != 200:
                        raise SystemExit(f"{path} gave {viewer} {response.status}: {tally.answers[path]!r}")
                    count += 1
            return count

        with ThreadPoolExecutor(CLIENTS) as pool:
            return sum(pool.map(client, range(CLIENTS)))

    def _processor_seconds(self) -> float:
        total = 0.0
        for process in self.portal.descendants():
            with suppress(psutil.Error):
                # The times of a process that has ended pass to its parent.
                total += sum(process.cpu_times()[:4])
        return total

    def parsed(self, body: bytes) -> Any:
        return json.loads(body.replace(self.portal.url.encode(), b""))


def holds(new: Any, old: Any) -> bool:
    """Return whether the new answer has all that the old one has. It may have further fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items() if name not in _STALENESS)
    if isinstance(old, list) and isinstance(new, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return type(new) is type(old) and new == old


def measure(release: Side, today: Side, pattern: str, viewer: str) -> tuple[Tally, Tally]:
    old = Tally()
    new = Tally()
    release.warm_up(pattern, viewer, old)
    today.warm_up(pattern, viewer, new)
    for _ in range(TURNS):
        release.take_turn(pattern, viewer, old)
        today.take_turn(pattern, viewer, new)
    for path in old.answers.keys() & new.answers.keys():
        if not holds(today.parsed(new.answers[path]), release.parsed(old.answers[path])):
            raise SystemExit(f"The two portals give {viewer} different answers to {path}")
    return old, new


def _print_row(cells: list[str]) -> None:
    print(f"{cells[0]:<60}", *[f"{cell:<24}" for cell in cells[1:]], flush=True)


def compare(release: Side, today: Side, patterns: list[str]) -> None:
    for side in (release, today):
        # Every thread connects to the database, and loads the conversion of coordinates.
        tally = Tally()
        for _ in range(5):
            side.warm_up("areas?limit={size}", VIEWERS[0], tally)
    _print_row([f"lists a second: {RELEASE}, today (ratio; of processor time)", *VIEWERS])
    ratios = []
    processor_ratios = []
    for pattern in patterns:
        row = [pattern]
        for viewer in VIEWERS:
            if (pattern, viewer) == _NOT_OPEN:
                row.append("")
                continue
            old, new = measure(release, today, pattern, viewer)
            ratios.append(new.rate / old.rate)
            processor_ratios.append(old.milliseconds_each / new.milliseconds_each)
            row.append(f"{old.rate:.0f}, {new.rate:.0f} ({ratios[-1]:.1f}; {processor_ratios[-1]:.1f})")
        _print_row(row)
    report("Times the lists a second, geometric mean", statistics.geometric_mean(ratios), target="3, goal 10")
    report("The same, lowest", min(ratios), target="3")
    report("The same, highest", max(ratios))
    report("Times less processor time, geometric mean", statistics.geometric_mean(processor_ratios))


@contextmanager
def running(home: Path, environment: dict[str, str]) -> Iterator[Side]:
    never_reached = {"RISKPORTAL_REQUESTS_PER_MINUTE": "10000000"}
    with Portal(home, env=environment | never_reached, cast=False) as portal:
        portal.python("from django.db import connection; connection.cursor().execute('VACUUM ANALYZE')")
        yield Side(portal, json.loads((home / "facts.json").read_text()))


def homes(folder: Path, code: Path) -> tuple[Path, Path]:
    """Return the release's home, and a copy of it for today's code to upgrade."""
    old = fill(folder, AREAS, code)
    new = folder / "today"
    if not new.exists():
        # cp keeps the owner of PostgreSQL's files, which shutil does not.
        subprocess.run(["cp", "-a", old, new], check=True)
    return old, new


def main() -> None:
    parser = argparse.ArgumentParser(description=f"Measure lists a second, beside release {RELEASE}.")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the filled portals here, for the next run")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the lists whose address holds this")
    arguments = parser.parse_args()
    patterns = [pattern for pattern in LISTS if arguments.only in pattern]
    if not patterns:
        parser.error(f"no list's address holds {arguments.only!r}")
    with tempfile.TemporaryDirectory() as scratch, unpacked_release() as code:
        old, new = homes((arguments.keep or Path(scratch)).resolve(), code)
        with running(old, running_from(code)) as release, running(new, {}) as today:
            compare(release, today, patterns)


if __name__ == "__main__":
    main()
