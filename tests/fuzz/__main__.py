"""Feed the readers damaged files for a while: python -m tests.fuzz --seconds 240"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from tests.fuzz.mutators import mutated
from tests.fuzz.targets import NAMES
from tests.fuzz.trial import READ, REFUSED, Trial


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0, help="of each sample's first input")
    parser.add_argument("--only", nargs="+", choices=NAMES, default=NAMES, metavar="SAMPLE")
    parser.add_argument("--keep", type=Path, default=Path("build/fuzz"), help="folder for the inputs with a finding")
    arguments = parser.parse_args()
    spent, tried, outcomes = dict.fromkeys(arguments.only, 0.0), Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder, closing(Trial(Path(folder))) as trial:
        while sum(spent.values()) < arguments.seconds:
            name, start = min(spent, key=spent.get), time.monotonic()
            seed = arguments.seed + tried[name]
            data = mutated(trial.sample(name), seed)
            outcome = trial.outcome(name, data)
            if outcome not in (READ, REFUSED):
                _keep(arguments.keep / f"{seed}-{name}", data, outcome)
                outcome = "findings"
            tried[name] += 1
            outcomes[outcome] += 1
            spent[name] += time.monotonic() - start
    print(f"{tried.total():,} inputs:", ", ".join(f"{outcomes[key]:,} {key}" for key in (READ, REFUSED, "findings")))
    return bool(outcomes["findings"])


def _keep(path, data, finding):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    print(f"{path}: {finding[-600:]}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
