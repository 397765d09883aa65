"""A migrated database with the cast in it, copied for each test that is not about a first start."""

import json
import shutil
import subprocess

from tests.support.harness.once import made_once
from tests.support.portal import Portal

_MIGRATE_AND_ADD_CAST = """
from django.core.management import call_command
call_command("migrate", verbosity=0)
from tests.support import cast
cast.main()
"""


def _migrate(home):
    tokens = Portal(home).python(_MIGRATE_AND_ADD_CAST)
    (home / "tokens.json").write_text(tokens)
    # Only a crash of the machine loses what is not synced. A PostgreSQL that is killed still recovers in full.
    with (home / "postgres" / "postgresql.auto.conf").open("a") as settings:
        settings.write("fsync = off\n")


def copy_database_to(home):
    """Give a home a fresh database in place of any that it has, and return each member's token."""
    template = made_once("migrated", _migrate)
    shutil.rmtree(home / "postgres", ignore_errors=True)
    # Unlike shutil, cp keeps the owner, which is PostgreSQL's account when root runs the tests.
    subprocess.run(["cp", "-Rp", template / "postgres", home], check=True)
    return json.loads((template / "tokens.json").read_text())


def migrated_portal(home, *arguments, **options):
    """Return a portal with the cast, which starts as a context manager."""
    portal = Portal(home, *arguments, cast=False, **options)
    portal.tokens = copy_database_to(home)
    return portal
