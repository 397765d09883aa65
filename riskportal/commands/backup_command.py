"""`riskportal backup`: write the database and the files to a folder."""

import argparse
import sys
from pathlib import Path

from riskportal.commands.exit_status import FAILED, SUCCEEDED
from riskportal.services import running


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="new or empty")


def run(arguments: argparse.Namespace) -> int:
    with running.database(up_to_date=False):
        from assessments.operations import backups

        manifest = backups.back_up(arguments.folder, running.client_program)
    entries = 0
    if manifest.ledger_head:
        entries = manifest.ledger_head.sequence
    print(f"Backed up {entries} ledger entries and {len(manifest.files)} files to {arguments.folder}.", flush=True)
    if not manifest.damaged:
        return SUCCEEDED
    for report in manifest.damaged:
        print(f"DAMAGED: {report}", file=sys.stderr)
    print(
        f"riskportal: the backup can be restored, but lacks the damaged files above ({len(manifest.damaged)}). "
        "Keep your earlier backups. Repair each file by uploading or computing it again, or with "
        "`riskportal restore --files-only EARLIER_BACKUP`, and then back up again.",
        file=sys.stderr,
    )
    return FAILED
