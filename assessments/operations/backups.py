"""Write a backup while the portal runs.

A file is stored before the row that names it and is never removed, so any snapshot of the database finds all its files.
"""

# English only: this module speaks only to the operator, through the command line.

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from assessments.common.errors import StoreFailure
from assessments.ledger.models import LedgerEntry
from assessments.operations.backup_format import DUMP, FILES, FORMAT, MANIFEST, LedgerHead, Manifest, sha256_of
from assessments.operations.damaged_files import FileName, names_by_content, report_of
from assessments.register import blobs
from assessments.register.damage import DamagedFile
from plugins.sdk import BadInput

# Gives the path of pg_dump or pg_restore.
Programs = Callable[[str], str]


def run_client(command: list[str]) -> None:
    """Run pg_dump or pg_restore on the portal's database.

    The connection goes through the environment, so that no password shows in the process list.
    """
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


def back_up(folder: Path, program: Programs) -> Manifest:
    """Back up the database and every whole file into a new or empty folder. The manifest lists the damaged files.

    A fault that is not one file's own, such as a full disk, raises `StoreFailure` and leaves no manifest.
    """
    try:
        _claim(folder)
        manifest, names = _dump(folder, program)
        for sha256 in names:
            try:
                blobs.copy_to(folder / FILES / sha256, sha256)
            except DamagedFile as damage:
                manifest.damaged.append(report_of(sha256, damage, names[sha256]))
            else:
                manifest.files.append(sha256)
        _write_manifest(folder, manifest)
    except OSError as error:
        raise StoreFailure(f"The backup in {folder} is incomplete: {error.strerror or error}.") from error
    except StoreFailure as error:
        raise StoreFailure(f"The backup in {folder} is incomplete. {error}") from error
    return manifest


def _claim(folder: Path) -> None:
    """Refuse a folder that holds anything: an earlier backup may have the last good copy of a file."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise BadInput("this is in use; give a new or empty folder", str(folder))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Of two backups that start at once, only one can make this.
    (folder / FILES).mkdir()


def _dump(folder: Path, program: Programs) -> tuple[Manifest, dict[str, list[FileName]]]:
    """Dump one snapshot. Return its manifest, which lists no files yet, and the files that the snapshot names."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SELECT pg_export_snapshot()")
        options = ["--format=custom", f"--snapshot={cursor.fetchone()[0]}", f"--file={folder / DUMP}"]
        # PostGIS fills the first table itself, and a session would let whoever holds the backup sign in.
        options += [f"--exclude-table-data={table}" for table in ("spatial_ref_sys", "django_session")]
        run_client([program("pg_dump"), *options])
        manifest = Manifest(
            format=FORMAT,
            riskportal=settings.VERSION,
            created_at=timezone.now().isoformat(timespec="seconds"),
            ledger_head=_ledger_head(),
            database_sha256=sha256_of(folder / DUMP),
            files=[],
        )
        return manifest, names_by_content()


def _ledger_head() -> LedgerHead | None:
    last = LedgerEntry.objects.order_by("-sequence").values("sequence", "hash").first()
    if last is None:
        return None
    # Not validated: a ledger that was tampered with must not stand in the way of a backup.
    return LedgerHead.model_construct(sequence=last["sequence"], hash=last["hash"])


def _write_manifest(folder: Path, manifest: Manifest) -> None:
    """Make the manifest appear whole, and only when all that it lists is on the disk."""
    draft = folder / f"{MANIFEST}.partial"
    draft.write_text(manifest.model_dump_json(indent=1), encoding="utf-8")
    os.sync()
    draft.replace(folder / MANIFEST)
    os.sync()
