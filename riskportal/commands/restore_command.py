"""`riskportal restore`: fill an empty installation from a backup, or repair its files."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from django.core.management import call_command

from riskportal.commands.exit_status import FAILED, SUCCEEDED
from riskportal.commands.verify_command import verify_installation
from riskportal.services import running

if TYPE_CHECKING:
    from assessments.operations.damaged_files import DamageReport


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="as `riskportal backup` wrote it")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--skip-damaged",
        action="store_true",
        help="restore the rest of a backup in which files were lost or altered after it was written",
    )
    choice.add_argument(
        "--files-only",
        action="store_true",
        help="repair the damaged files of an installation that is in use, and leave its database as it is",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.files_only:
        return _repair_files(arguments.folder)
    return _restore(arguments.folder, arguments.skip_damaged)


def _restore(folder: Path, skip_damaged: bool) -> int:
    with running.database(up_to_date=False):
        from assessments.operations import restoring

        manifest, stored = restoring.restore(folder, running.client_program, skip_damaged=skip_damaged)
        call_command("migrate", verbosity=0)
        restoring.gather_statistics()
        print(f"Restored the backup of {manifest.created_at}.", flush=True)
        # The folder may hold more than its manifest lists, such as a good copy that the operator added.
        _, remaining = restoring.repair_files(folder, known_whole=stored)
        # A file that the backup never held is no failure of the restore, and must not hide a fault that is one.
        never_held = {report.sha256 for report in manifest.damaged} & {report.sha256 for report in remaining}
        noted_head = None
        if head := manifest.ledger_head:
            noted_head = f"{head.sequence}:{head.hash}"
        status = verify_installation(noted_head, left_out=never_held)
        _name_lacking(remaining)
        return status


def _repair_files(folder: Path) -> int:
    with running.database():
        from assessments.operations import restoring

        restoring.require_files(folder)
        repaired, remaining = restoring.repair_files(folder)
    for report in repaired:
        print(f"Repaired: {'; '.join(map(str, report.names))}")
    print(f"Repaired {len(repaired)} of {len(repaired) + len(remaining)} damaged files.", flush=True)
    _name_lacking(remaining)
    if remaining:
        return FAILED
    return SUCCEEDED


def _name_lacking(reports: Sequence["DamageReport"]) -> None:
    for report in reports:
        print(f"DAMAGED: {report}", file=sys.stderr)
    if reports:
        print(
            f"riskportal: the backup has no good copy of the files above ({len(reports)}). The portal runs without "
            "them. Repair each by uploading or computing it again, or with "
            "`riskportal restore --files-only OTHER_BACKUP`.",
            file=sys.stderr,
        )
