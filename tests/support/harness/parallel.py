"""How the tests are spread over the cores. A file stays with one worker, so its fixtures are made once."""

import gc
import os
from collections import Counter
from pathlib import Path

import pytest

# Each worker collects all tests and has a database of its own, so more than this gains little.
_MOST_WORKERS = 8
# Rough seconds, which only serve to start the longest files first.
_USUAL_PART_OF_LIMIT = 0.1
_SLOW_TEST_SECONDS = 20
_PORTAL_TEST_SECONDS = 1
_PLAIN_TEST_SECONDS = 0.1


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """Use one worker more than there are cores, since many tests wait for a server. One file needs no workers."""
    named = {argument.partition("::")[0] for argument in config.args}
    if len(named) == 1 and Path(*named).is_file():
        return 0
    return min((os.cpu_count() or 1) + 1, _MOST_WORKERS)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    # With this set, pytest-django would load the settings before a worker has a home of its own.
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)
    # The cores are all in use, and OpenBLAS's idle threads would spin on them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Put the longest files first, so that no core is left idle at the end."""
    if not hasattr(config, "workerinput"):
        return
    seconds = Counter()
    for item in items:
        seconds[item.path] += _rough_seconds(item)
    items.sort(key=lambda item: (-seconds[item.path], item.path))


def _rough_seconds(item):
    if limit := item.get_closest_marker("timeout"):
        return limit.args[0] * _USUAL_PART_OF_LIMIT
    if item.get_closest_marker("slow"):
        return _SLOW_TEST_SECONDS
    if {"portal", "new_portal"} & set(item.fixturenames):
        return _PORTAL_TEST_SECONDS
    return _PLAIN_TEST_SECONDS


def pytest_sessionstart():
    # The tests make many more objects than a portal does, so they collect garbage less often than `riskportal` sets.
    gc.set_threshold(50_000)


def pytest_collection_finish():
    # The modules and the collected tests live to the end, so the garbage collector need not walk them each time.
    gc.freeze()
