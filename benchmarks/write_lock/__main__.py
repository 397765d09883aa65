"""How long writes hold the write lock in a polder of 200 sections and in one of 20, beside release 1.0.0."""

import argparse
import json
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.release import RELEASE, running_from, unpacked_release
from tests.support.portal import Portal

_WRITES = Path(__file__).with_name("writes.py")
_NO_RATE_LIMIT = {"RISKPORTAL_REQUESTS_PER_MINUTE": "0"}
# For each write, the seconds under the lock and the seconds in all.
Seconds = dict[str, list[float]]


def measure(environment: dict[str, str], sections: int, rounds: int) -> Seconds:
    """Return the medians over several polders in a new portal. The script runs the jobs itself, to time them too."""
    with tempfile.TemporaryDirectory() as home:
        portal = Portal(Path(home), env=_NO_RATE_LIMIT | environment)
        # Starting it once makes the database and the members.
        with portal:
            pass
        runs = []
        for number in range(rounds):
            arguments = f"{portal.tokens!r}, 'P{number}', {sections}"
            printed = portal.python(f"import runpy; runpy.run_path({str(_WRITES)!r})['measure']({arguments})")
            runs.append(json.loads(printed.splitlines()[-1]))
    return {write: [median(run[write][column] for run in runs) for column in (0, 1)] for write in runs[0]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=200)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with unpacked_release() as release:
        before = measure(running_from(release), arguments.sections, arguments.rounds)
    today = measure({}, arguments.sections, arguments.rounds)
    smaller = measure({}, max(arguments.sections // 10, 2), arguments.rounds)
    columns = (f"lock, {RELEASE}", "lock, today", "ratio", "with a tenth", f"all, {RELEASE}", "all, today")
    print(f"{'In ms':<26}" + "".join(f"{column:>14}" for column in columns))
    for write, (held, in_all) in today.items():
        held_before, in_all_before = before[write]
        locks = f"{1000 * held_before:>14,.0f}{1000 * held:>14,.0f}{held / held_before:>14.3f}"
        others = "".join(f"{1000 * seconds:>14,.0f}" for seconds in (smaller[write][0], in_all_before, in_all))
        print(f"{write:<26}{locks}{others}")


if __name__ == "__main__":
    main()
