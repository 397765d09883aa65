"""Filled portals of release 1.0.0 and of today, which hold the same records."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.release import running_from
from tests.support.portal import Portal

NO_RATE_LIMIT = {"RISKPORTAL_REQUESTS_PER_MINUTE": "0"}
_SEED = Path(__file__).with_name("seed.py")
_FACTS = "facts.json"
_VACUUM = "from django.db import connection; connection.cursor().execute('VACUUM ANALYZE')"


@dataclass(frozen=True)
class Filled:
    """A running portal. `facts` holds the ids and the moment that the addresses are filled in with."""

    portal: Any
    facts: dict[str, Any]


def fill(folder: Path, areas: int, release: Path) -> Path:
    """Return the home in which the release has stored that many areas. It is filled only once."""
    home = folder / f"release-{areas}-areas"
    if not (home / _FACTS).exists():
        print(f"Filling a portal with {areas} areas.", flush=True)
        home.mkdir(parents=True)
        with Portal(home, env=running_from(release)) as portal:
            facts = portal.python(f"import runpy; runpy.run_path({str(_SEED)!r})['seed']({areas})")
        (home / _FACTS).write_text(json.dumps(json.loads(facts) | {"tokens": portal.tokens}))
    return home


@contextmanager
def of_release(folder: Path, areas: int, release: Path) -> Iterator[Filled]:
    with _running(fill(folder, areas, release), running_from(release)) as filled:
        yield filled


@contextmanager
def of_today(folder: Path, areas: int, release: Path) -> Iterator[Filled]:
    """Run the code of today on an upgraded copy of the release's home. The release's own portal must be stopped."""
    home = folder / f"today-{areas}-areas"
    if not home.exists():
        # cp keeps the owner of PostgreSQL's files, which shutil does not.
        subprocess.run(["cp", "-a", fill(folder, areas, release), home], check=True)
    with _running(home, {}) as filled:
        # Otherwise autovacuum would do this in the middle of the measurements.
        filled.portal.python(_VACUUM)
        yield filled


@contextmanager
def _running(home: Path, environment: dict[str, str]) -> Iterator[Filled]:
    facts = json.loads((home / _FACTS).read_text())
    with Portal(home, env=NO_RATE_LIMIT | environment, cast=False) as portal:
        portal.tokens = facts["tokens"]
        yield Filled(portal, facts)
