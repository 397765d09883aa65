"""Fill an empty installation from a backup, or take from a backup the files that are damaged in the store."""

# English only: this module speaks only to the operator, through the command line.

import os
from collections.abc import Collection
from pathlib import Path

from django.db import connection

from assessments.common.errors import Conflict, StoreFailure
from assessments.operations.backup_format import DUMP, FILES, Manifest, is_whole, read_manifest
from assessments.operations.backups import Programs, run_client
from assessments.operations.damaged_files import DamageReport, names_by_content, report_of
from assessments.register import blobs
from plugins.sdk import BadInput, Problem

_SPOILED = "this part of the backup is missing or altered; use another copy"


def restore(folder: Path, program: Programs, *, skip_damaged: bool = False) -> tuple[Manifest, set[str]]:
    """Restore the database and the files. Return the manifest, and the hashes of the files that were stored.

    All parts are checked before anything is stored. Files that were damaged in the backup since it was written are
    refused, unless `skip_damaged`. The files go first and the database in one transaction, so an interrupted restore
    can simply be repeated.
    """
    if "django_migrations" in connection.introspection.table_names():
        raise Conflict("This database is in use. Restore into a new RISKPORTAL_HOME or a new, empty database.")
    manifest = read_manifest(folder)
    if not is_whole(folder / DUMP, manifest.database_sha256):
        raise BadInput(_SPOILED, str(folder / DUMP))
    whole = {sha256 for sha256 in manifest.files if is_whole(folder / FILES / sha256, sha256)}
    spoiled = [sha256 for sha256 in manifest.files if sha256 not in whole]
    if spoiled and not skip_damaged:
        advice = f"{_SPOILED}, or restore the rest with --skip-damaged"
        raise BadInput([Problem(str(folder / FILES / sha256), advice) for sha256 in spoiled])
    for sha256 in sorted(whole):
        _store(folder, sha256)
    options = ["--single-transaction", "--exit-on-error", "--no-owner", "--no-acl", "--no-comments"]
    run_client([program("pg_restore"), *options, str((folder / DUMP).resolve())])
    return manifest, whole


def gather_statistics() -> None:
    """Have PostgreSQL analyse the tables. A dump holds no statistics, and without them it plans lists badly."""
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


def _store(folder: Path, sha256: str) -> None:
    path = folder / FILES / sha256
    try:
        stored = blobs.put_path(path)
    except OSError as error:
        raise StoreFailure(f"{path} cannot be read: {error.strerror}.") from error
    if stored.sha256 != sha256:
        raise BadInput(_SPOILED, str(path))


def repair_files(folder: Path, known_whole: Collection[str] = ()) -> tuple[list[DamageReport], list[DamageReport]]:
    """Replace each damaged file in the store of which the backup has a whole copy. The portal may keep running.

    Return the files that were repaired, and those that are still damaged. Files with a hash in `known_whole` are not
    read. A file's name proves its content, so the backup needs neither its manifest nor its dump.
    """
    repaired = []
    remaining = []
    for sha256, names in names_by_content().items():
        if sha256 in known_whole:
            continue
        damage = blobs.damage_to(sha256)
        if damage is None:
            continue
        report = report_of(sha256, damage, names)
        if is_whole(folder / FILES / sha256, sha256):
            _store(folder, sha256)
            repaired.append(report)
        else:
            remaining.append(report)
    return repaired, remaining


def require_files(folder: Path) -> None:
    """Refuse a mistyped folder, which would otherwise pass for a backup without good copies."""
    if not os.access(folder / FILES, os.X_OK):
        raise BadInput(f"this is no backup: it has no readable folder {FILES}", str(folder))
