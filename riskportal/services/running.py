"""Give a command its services: those that the environment names, or else private ones."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import django
from django.db import OperationalError, connection, connections

from riskportal import environment
from riskportal.errors import CannotStart
from riskportal.services import needs, packages, postgres, redis
from riskportal.services.server import PrivateServer

SETTINGS = "riskportal.settings"


def install_system_packages(*, broker: bool = True) -> None:
    """Install the servers that the environment does not name, and the libraries that GeoDjango needs."""
    if os.environ.get("DATABASE_URL"):
        wanted = [needs.GEO_LIBRARIES]
    else:
        wanted = [needs.POSTGIS]
    if broker and not os.environ.get("REDIS_URL"):
        wanted.append(needs.REDIS)
    packages.ensure(*wanted)


@contextmanager
def private_servers(*, broker: bool) -> Iterator[list[PrivateServer]]:
    """Run a private database, and a broker if asked, unless the environment names one."""
    install_system_packages(broker=broker)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    servers: list[PrivateServer] = []
    if not os.environ.get("DATABASE_URL"):
        servers.append(postgres.Postgres())
    if broker and not os.environ.get("REDIS_URL"):
        servers.append(redis.Redis())
    with ExitStack() as stack:
        yield [stack.enter_context(server.in_use()) for server in servers]


def connect() -> None:
    django.setup()
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise CannotStart(f"the database is out of reach; check DATABASE_URL. {error}") from None


def require_outside_servers() -> None:
    for name in ("DATABASE_URL", "REDIS_URL"):
        environment.required(name, "this command starts no servers of its own, as `riskportal up` does")


def client_program(name: str) -> str:
    """Return the path of pg_dump or pg_restore, of the server's own version where it is installed."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting('server_version_num')::int / 10000")
        version = cursor.fetchone()[0]
    folder = needs.postgres_installations().get(version, Path(f"/usr/lib/postgresql/{version}/bin"))
    if found := shutil.which(name, path=folder) or shutil.which(name):
        return found
    raise CannotStart(f"{name} is missing; install postgresql-client-{version}")


@contextmanager
def database(*, up_to_date: bool = True) -> Iterator[None]:
    """Set Django up and connect it. Import models inside the block."""
    with private_servers(broker=False):
        connect()
        from assessments.operations.health import unapplied_migrations

        try:
            if up_to_date and unapplied_migrations():
                raise CannotStart("the database is empty or of an older release; run `riskportal up` first")
            yield
        finally:
            connections.close_all()
