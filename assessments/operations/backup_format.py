"""A backup is a folder: a dump of the database, the files that it names, and a manifest that is written last."""

# English only: this module speaks only to the operator, through the command line.

import json
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from assessments.operations.damaged_files import DamageReport
from assessments.register import blobs
from plugins.sdk import BadInput

FORMAT = 1
MANIFEST = "manifest.json"
DUMP = "database.dump"
FILES = "files"
Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class LedgerHead(BaseModel):
    sequence: int = Field(gt=0, lt=10**18)
    hash: Sha256


class Manifest(BaseModel):
    """`files` are those that the backup holds. `damaged` are those that the database names but the backup lacks."""

    format: int
    riskportal: str
    created_at: str
    ledger_head: LedgerHead | None
    database_sha256: Sha256
    files: list[Sha256]
    damaged: list[DamageReport] = []


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return blobs.sha256_of(stream)


def is_whole(path: Path, sha256: str) -> bool:
    """Tell whether this part of a backup is there, can be read, and has that hash."""
    try:
        return path.is_file() and sha256_of(path) == sha256
    except OSError:
        return False


def read_manifest(folder: Path) -> Manifest:
    """Return a backup's manifest, or raise `BadInput` unless this release can use every field of it."""
    try:
        written = json.loads((folder / MANIFEST).read_bytes())
        if written["format"] <= FORMAT:
            return Manifest.model_validate(written)
        release = written["riskportal"]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        raise BadInput(f"this is no complete backup: it has no readable {MANIFEST}", str(folder)) from None
    raise BadInput(f"it was made by Riskportal {release}; install that or later", str(folder))
