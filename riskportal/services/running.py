"""Give a command its services: those that the environment names, or else private ones."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import django
from django.db import OperationalError, connection, connections

from riskportal.services import packages, postgres, redis
from riskportal.services.packages import CannotStart
from riskportal.services.server import PrivateServer

SETTINGS = "riskportal.settings"


def install_system_packages(*, broker: bool = True) -> None:
    wanted = [postgres.GEO_LIBRARIES if os.environ.get("DATABASE_URL") else postgres.SERVER]
    packages.ensure(*wanted, *([redis.SERVER] if broker and not os.environ.get("REDIS_URL") else []))


@contextmanager
def private_servers(*, broker: bool) -> Iterator[list[PrivateServer]]:
    install_system_packages(broker=broker)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    servers: list[PrivateServer] = [] if os.environ.get("DATABASE_URL") else [postgres.Postgres()]
    servers += [redis.Redis()] if broker and not os.environ.get("REDIS_URL") else []
    with ExitStack() as stack:
        yield [stack.enter_context(server.in_use()) for server in servers]


def connect() -> None:
    django.setup()
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise CannotStart(f"the database is out of reach; check DATABASE_URL. {error}") from None


def unapplied_migrations() -> bool:
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def database() -> Iterator[None]:
    """Django, set up and connected to a database that is up to date. Import models inside the block."""
    with private_servers(broker=False):
        connect()
        try:
            if unapplied_migrations():
                raise CannotStart("the database is empty or of an older release; run `riskportal up` first")
            yield
        finally:
            connections.close_all()
