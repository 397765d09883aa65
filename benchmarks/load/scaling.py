"""What ten times the records cost, for each list and page and each kind of viewer."""

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass

import requests

from benchmarks.load.addresses import GROUPS, VIEWERS
from benchmarks.load.portals import Filled
from benchmarks.release import RELEASE
from riskportal.commands.readable import aligned
from tests.support.portal import PASSWORD

TARGET = 1.5
# An address is asked until this many seconds are spent on it, but no more often than the limit.
_SECONDS_EACH = 0.15
_MOST_TURNS = 7


@dataclass(frozen=True)
class Timing:
    """The seconds of the quickest answer, with a tenth of the records and with all."""

    tenth: float
    whole: float

    @property
    def ratio(self) -> float:
        return self.whole / self.tenth


# By address and viewer.
Timings = dict[tuple[str, str], Timing]


class _Client:
    """One member of one portal, signed in to the pages and with a token for the API."""

    def __init__(self, filled: Filled, username: str) -> None:
        self.filled = filled
        self.api = requests.Session()
        self.api.headers["Authorization"] = f"Bearer {filled.portal.tokens[username]}"
        self.browser = requests.Session()
        sign_in = f"{filled.portal.url}/sign-in"
        token = self.browser.get(sign_in).cookies["csrftoken"]
        self.browser.post(sign_in, {"username": username, "password": PASSWORD, "csrfmiddlewaretoken": token})

    def seconds_for(self, address: str) -> float:
        session = self.browser
        if address.startswith(("/api/", "/ogc/")):
            session = self.api
        started = time.perf_counter()
        answer = session.get(self.filled.portal.url + address.format(**self.filled.facts), allow_redirects=False)
        seconds = time.perf_counter() - started
        # A viewer may have no right to a batch, say. That answer must not grow either.
        assert answer.status_code in (200, 404), f"{address}: {answer.status_code} {answer.text[:200]}"
        return seconds


def measure(small: Filled, large: Filled, pattern: str, least_turns: int) -> Timings:
    """Time the addresses that match the pattern. The two portals take turns, so that both meet the same machine."""
    timings = {}
    for viewer, username in VIEWERS.items():
        clients = (_Client(small, username), _Client(large, username))
        for addresses in GROUPS.values():
            for address in filter(re.compile(pattern).search, addresses):
                timings[address, viewer] = _timing(address, *clients, least_turns)
    return timings


def _timing(address: str, small: _Client, large: _Client, least_turns: int) -> Timing:
    tenth: list[float] = []
    whole: list[float] = []
    while len(whole) < least_turns or (len(whole) < _MOST_TURNS and sum(tenth + whole) < _SECONDS_EACH):
        tenth.append(small.seconds_for(address))
        whole.append(large.seconds_for(address))
    return Timing(min(tenth), min(whole))


def report(today: Timings, release: Timings, in_full: bool) -> Iterator[str]:
    """Give a line for each group of addresses, and for each address that misses the target."""
    header = ["ms with all data", "times slower than with a tenth", f"{RELEASE}: ms", f"{RELEASE}: times slower"]
    rows = [["", *header]]
    for group, addresses in GROUPS.items():
        cases = [case for case in today if case[0] in addresses]
        if cases:
            rows.append([f"{group} ({len(cases)})", *_ranges(today, cases), *_ranges(release, cases)])
    for case, timing in sorted(today.items()):
        if in_full or timing.ratio > TARGET:
            rows.append([f"  {case[0]} ({case[1]})", *_ranges(today, [case]), *_ranges(release, [case])])
    yield from aligned(rows)
    for name, timings in (("Today", today), (f"Release {RELEASE}", release)):
        if timings:
            met = sum(timing.ratio <= TARGET for timing in timings.values())
            yield f"{name}: {met} of {len(timings)} answers cost at most {TARGET} times as much."


def _ranges(timings: Timings, cases: list[tuple[str, str]]) -> list[str]:
    found = [timings[case] for case in cases if case in timings]
    if not found:
        return ["", ""]
    return [_range([1000 * one.whole for one in found], ".0f"), _range([one.ratio for one in found], ".1f")]


def _range(values: list[float], form: str) -> str:
    ends = dict.fromkeys([format(min(values), form), format(max(values), form)])
    return " to ".join(ends)
