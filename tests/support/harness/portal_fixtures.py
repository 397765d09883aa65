"""Fixtures for tests over HTTP, against a real `riskportal up` with its own database, broker and workers."""

import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest


@contextmanager
def _portals():
    from tests.support.portal import Portal

    with ExitStack() as stack:

        def start(*arguments, **options):
            home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="riskportal-tests-")))
            return stack.enter_context(Portal(home, *arguments, **options))

        yield start


@pytest.fixture
def new_portal():
    """Starts portals for this test alone: `new_portal("--workers=1", env={...})`."""
    with _portals() as start:
        yield start


@pytest.fixture(scope="session")
def portal():
    """Shared between tests, so each uses codes of its own."""
    with _portals() as start:
        yield start()


@pytest.fixture(scope="session")
def demo_portal():
    """With the demo loaded. Tests only read from it."""
    with _portals() as start:
        yield start("--demo", cast=False)
