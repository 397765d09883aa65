"""A backup is a folder: a dump of the database, the files that it names, and a manifest that is written last.

A file is stored before the row that names it and is never removed, so any snapshot of the database finds all its files.
"""

import json
import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from assessments.audit import ledger
from assessments.errors import Conflict, StoreFailure
from assessments.register import blobs
from assessments.register.models import StoredFile
from plugins.sdk import BadInput

FORMAT = 1
_MANIFEST, _DUMP, _FILES = "manifest.json", "database.dump", "files"
# Gives the path of pg_dump or pg_restore.
Programs = Callable[[str], str]


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return blobs.sha256_of(stream)


def _run(command: list[str]) -> None:
    """The connection goes through the environment, so that no password shows in the process list."""
    database = connection.settings_dict
    names = {"PGHOST": "HOST", "PGPORT": "PORT", "PGUSER": "USER", "PGPASSWORD": "PASSWORD"}
    environment = {variable: str(database[key]) for variable, key in names.items() if database[key]}
    environment |= {
        f"PG{key.upper()}": str(value) for key, value in database["OPTIONS"].items() if key.startswith("ssl")
    }
    arguments = [*command, "--no-password", f"--dbname={database['NAME']}"]
    done = subprocess.run(arguments, env=os.environ | environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise StoreFailure(f"{Path(command[0]).name} failed: {done.stderr.strip()[-1000:]}")


def back_up(folder: Path, program: Programs) -> dict[str, Any]:
    """The portal may keep running. Gives the manifest."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise BadInput("this is in use; give a new or empty folder", str(folder))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / _FILES).mkdir()
        manifest = _dump(folder, program)
        for sha256 in manifest["files"]:
            _copy_out(sha256, folder / _FILES / sha256)
        os.sync()
        (folder / _MANIFEST).write_text(json.dumps(manifest, indent=1))
    except OSError as error:
        raise StoreFailure(f"The backup in {folder} is incomplete: {error.strerror or error}.") from error
    return manifest


def _dump(folder: Path, program: Programs) -> dict[str, Any]:
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SELECT pg_export_snapshot()")
        snapshot, head = cursor.fetchone()[0], ledger.head()
        left_out = [f"--exclude-table-data={table}" for table in ("spatial_ref_sys", "django_session")]
        _run([program("pg_dump"), "--format=custom", f"--snapshot={snapshot}", f"--file={folder / _DUMP}", *left_out])
        return {
            "format": FORMAT,
            "riskportal": settings.VERSION,
            "created_at": timezone.now().isoformat(timespec="seconds"),
            "ledger_head": head and {"sequence": head.sequence, "hash": head.hash},
            "database_sha256": _sha256(folder / _DUMP),
            "files": sorted(StoredFile.objects.values_list("sha256", flat=True).distinct()),
        }


def _copy_out(sha256: str, target: Path) -> None:
    with blobs.open_blob(sha256) as stored, target.open("wb") as copy:
        shutil.copyfileobj(stored, copy, 2**20)
    if _sha256(target) != sha256:
        raise StoreFailure(f"The stored file {sha256} has been altered, so the backup is incomplete. Run verify.")


def read_manifest(folder: Path) -> dict[str, Any]:
    """Also checks that all it lists is there, and whole."""
    try:
        manifest = json.loads((folder / _MANIFEST).read_text())
        if manifest["format"] > FORMAT:
            raise BadInput(f"it was made by Riskportal {manifest['riskportal']}; install that or later", str(folder))
        wanted = {folder / _DUMP: manifest["database_sha256"]} | {folder / _FILES / f: f for f in manifest["files"]}
    except BadInput:
        raise
    except (OSError, ValueError, LookupError, TypeError):
        raise BadInput(f"this is no complete backup: it has no readable {_MANIFEST}", str(folder)) from None
    for path, sha256 in wanted.items():
        if not (path.is_file() and os.access(path, os.R_OK) and _sha256(path) == sha256):
            raise BadInput("this part of the backup is missing or altered; use another copy", str(path))
    return manifest


def restore(folder: Path, program: Programs) -> dict[str, Any]:
    """The files go first and the database in one transaction, so an interrupted restore can simply be repeated."""
    if "django_migrations" in connection.introspection.table_names():
        raise Conflict("This database is in use. Restore into a new RISKPORTAL_HOME or a new, empty database.")
    manifest = read_manifest(folder)
    for sha256 in manifest["files"]:
        blobs.put_path(folder / _FILES / sha256)
    options = ["--single-transaction", "--exit-on-error", "--no-owner", "--no-acl", "--no-comments"]
    _run([program("pg_restore"), *options, str((folder / _DUMP).resolve())])
    return manifest
