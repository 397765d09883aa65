"""The private PostgreSQL cluster, in `RISKPORTAL_HOME/postgres`."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg

from riskportal.errors import CannotStart
from riskportal.home import home
from riskportal.services import addresses, needs
from riskportal.services.server import PrivateServer, log_tail


class Postgres(PrivateServer):
    name = "postgres"
    stop_signal = signal.SIGINT  # Its fast, clean shutdown.

    def __init__(self) -> None:
        super().__init__()
        self.data = home() / "postgres"

    def program(self, name: str) -> str:
        """Return the path of one of PostgreSQL's programs. A cluster opens only with the major version that made it."""
        installed = needs.postgres_installations()
        made_by = self.data / "PG_VERSION"
        if made_by.exists():
            version = int(made_by.read_text())
        else:
            version = max(installed)
        if version not in installed:
            raise CannotStart(f"{self.data} needs PostgreSQL {version} with PostGIS: postgresql-{version}-postgis-3")
        return str(installed[version] / name)

    def launch(self) -> subprocess.Popen[bytes]:
        _hand_over(self.sockets)
        if not self.data.exists():
            self._make_cluster()
        # The server is known to be gone, but would take a zombie or a reused number for itself.
        for leftover in (self.data / "postmaster.pid", *self.sockets.glob("*.lock")):
            leftover.unlink(missing_ok=True)
        settings = ["listen_addresses=", f"port={addresses.POSTGRES_PORT}", "max_connections=200"]
        options = [part for setting in settings for part in ("-c", setting)]
        with _as_its_account(self.data) as (path, account):
            return self.spawn([self.program("postgres"), "-D", path, "-k", str(self.sockets), *options], **account)

    def _make_cluster(self) -> None:
        """Make the cluster beside its place first, so that an interrupted start leaves no half cluster."""
        draft = self.data.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        _hand_over(draft)
        characters = "en_US.UTF-8"
        if sys.platform == "linux":
            characters = "C.UTF-8"
        options = ["--encoding=UTF8", "--locale=C", f"--lc-ctype={characters}", "--data-checksums"]
        options += [f"--username={addresses.DATABASE}", "--auth-local=trust", "--auth-host=reject"]
        with _as_its_account(draft) as (path, account):
            if self.spawn([self.program("initdb"), "-D", path, *options], **account).wait():
                raise CannotStart(f"the database could not be made. {log_tail(self.name)}")
        draft.rename(self.data)

    def answers(self) -> bool:
        try:
            with psycopg.connect(addresses.database_url("postgres"), autocommit=True, connect_timeout=5) as connection:
                known = connection.execute("SELECT FROM pg_database WHERE datname = %s", [addresses.DATABASE])
                if known.fetchone() is None:
                    connection.execute(f"CREATE DATABASE {addresses.DATABASE}")
        except psycopg.OperationalError:
            return False
        return True


def _hand_over(folder: Path) -> None:
    if account := addresses.postgres_account():
        os.chown(folder, account.pw_uid, account.pw_gid)


@contextmanager
def _as_its_account(folder: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the path by which PostgreSQL reaches the folder, and the options for `Popen`.

    Its account cannot pass through root's private folders, so it gets the folder itself as an open descriptor.
    """
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PG")} | {"LC_ALL": "C"}
    account = addresses.postgres_account()
    if account is None:
        yield str(folder), {"env": environment}
        return
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    identity = {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}
    try:
        yield f"/proc/self/fd/{descriptor}", {"env": environment, "pass_fds": [descriptor], **identity}
    finally:
        os.close(descriptor)
