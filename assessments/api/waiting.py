"""The parameter `wait` of jobs and batches."""

import re
import time
from collections.abc import Callable
from typing import Any, TypeVar

from drf_spectacular.utils import OpenApiParameter

from plugins.sdk import BadInput

T = TypeVar("T")
MOST_WAIT_SECONDS = 60
WAIT = OpenApiParameter(
    "wait", int, description=f"Wait up to this many seconds (at most {MOST_WAIT_SECONDS}) for the end."
)


def once(request: Any, fetch: Callable[[], T], is_over: Callable[[T], bool]) -> T:
    """What `fetch` gives once it is over, or when the parameter `wait` runs out."""
    written = request.query_params.get("wait", "0")
    if not re.fullmatch("[0-9]{1,9}", written):
        raise BadInput("give a whole number of seconds", "wait")
    deadline = time.monotonic() + min(int(written), MOST_WAIT_SECONDS)
    while not is_over(found := fetch()) and time.monotonic() < deadline:
        time.sleep(0.15)
    return found
