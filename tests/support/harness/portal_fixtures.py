"""Fixtures for tests over HTTP, against a real `riskportal up` with its own database, broker and workers."""

import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests.support.harness.migrated import migrated_portal


@contextmanager
def running_portal(*arguments, make=migrated_portal, **options):
    """Run a portal in a home of its own, which is removed afterwards."""
    with (
        tempfile.TemporaryDirectory(prefix="riskportal-tests-") as home,
        make(Path(home), *arguments, **options) as portal,
    ):
        yield portal


@pytest.fixture
def new_portal():
    """Starts portals for this test alone: `new_portal("--workers=1", env={...})`."""
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(running_portal(*arguments, **options))


@pytest.fixture(scope="session")
def portal():
    """Shared between tests, so each uses codes of its own."""
    with running_portal() as running:
        yield running
