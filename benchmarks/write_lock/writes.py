"""Runs inside a portal of either release: makes each write through the API, and times its hold on the lock."""

import json
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import connection

from riskportal.services import running

# Each release has a client that knows where its own modules lie.
try:
    from tests.support.local_api import LocalApi, run_queued_jobs
except ModuleNotFoundError:
    from tests.support.clients.local_api import LocalApi, run_queued_jobs


class LockTimer:
    """Notes the time from getting the lock until that transaction ends, whatever the release does in between."""

    def __init__(self) -> None:
        self._taken_at: float | None = None
        self._holds: list[float] = []
        connection.execute_wrappers.append(self._execute)
        for name in ("commit", "rollback"):
            setattr(connection, name, partial(self._end, getattr(connection, name)))

    def _execute(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        answer = execute(sql, *rest)
        if "advisory_xact_lock" in sql:
            self._taken_at = time.perf_counter()
        return answer

    def _end(self, end: Callable[[], None]) -> None:
        end()
        if self._taken_at is not None:
            self._holds.append(time.perf_counter() - self._taken_at)
        self._taken_at = None

    def measure(self, write: Callable[[], Any]) -> list[float]:
        """Return the seconds for which a write held the lock, and the seconds that it took in all."""
        self._holds.clear()
        started = time.perf_counter()
        write()
        return [sum(self._holds), time.perf_counter() - started]


class Polder:
    """Invented sections with a result each, and their assembly."""

    def __init__(self, tokens: dict[str, str], code: str, sections: int) -> None:
        self.board = _client(tokens["waterboard"])
        self.province = _client(tokens["province"])
        self.area = self.province.post("areas", {"code": code, "ipo_class": "III"})["id"]
        self.names = [f"Section {number}" for number in range(sections)]
        inputs = {"freeboard": {"crest_level": 0.5}, "test_level": -0.25}
        for number, name in enumerate(self.names):
            fields = {"area": self.area, "code": f"S{number}", "name": name, "length_m": 500, "inputs": inputs}
            self.one_section = self.board.post("sections", fields | {"mechanisms": ["freeboard"]})["id"]
        self.board.finish_batch(self.board.post("batches", {"area": self.area}, 202))
        self.assembly = self.board.assess("assembly", area=self.area)

    def renaming(self, count: int, **options: Any) -> Callable[[], Any]:
        """Return an import of all sections that gives some of them another name."""
        self.names[:count] = [f"{name}*" for name in self.names[:count]]
        rows = [f"S{number},{name}" for number, name in enumerate(self.names)]
        file = self.board.upload("sections.csv", "\n".join(["code,name", *rows]).encode())
        request = {"kind": "sections", "area": self.area, "files": [file["id"]], **options}
        return lambda: self.board.post("imports", request, 200)


def _client(token: str) -> Any:
    api = LocalApi(token)
    api.client.defaults["HTTP_HOST"] = "127.0.0.1"
    return api


def measure(tokens: dict[str, str], code: str, sections: int) -> None:
    """Print, for each write, the seconds under the lock and in all. No worker may be running."""
    with running.private_servers(broker=True):
        print(json.dumps(_time_writes(Polder(tokens, code, sections))))


def _time_writes(polder: Polder) -> dict[str, list[float]]:
    board, province = polder.board, polder.province
    sections = len(polder.names)
    timed = LockTimer().measure
    seconds = {}
    seconds["submit all"] = timed(lambda: board.review(polder.assembly, "submit", with_upstream=True))
    province.assess("assembly", area=polder.area)
    seconds["approve all"] = timed(lambda: province.review(polder.assembly, "approve", with_upstream=True))
    seconds["import that renames all"] = timed(polder.renaming(sections))
    seconds["import that renames one"] = timed(polder.renaming(1))
    seconds["dry run"] = timed(polder.renaming(sections, dry_run=True))

    what_if = {"plugin": "freeboard", "section": polder.one_section, "variant": "what if", "exploratory": True}
    job = board.post("assessments", what_if)["job"]
    seconds["store one result"] = timed(run_queued_jobs)
    result = board.result_of(job)
    seconds["submit one"] = timed(lambda: board.review(result, "submit"))
    seconds["approve one"] = timed(lambda: province.review(result, "approve"))
    seconds["change one section"] = timed(
        lambda: board.change(f"sections/{polder.one_section}", inputs={"test_level": 0})
    )
    seconds["refresh after that"] = timed(lambda: board.post("batches/refresh", {"area": polder.area}, 202))
    run_queued_jobs()
    return seconds
