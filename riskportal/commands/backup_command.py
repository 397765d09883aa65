import argparse
from pathlib import Path

from riskportal.services import running


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="new or empty")


def run(arguments: argparse.Namespace) -> None:
    with running.database(up_to_date=False):
        from assessments.operations import backups

        manifest = backups.back_up(arguments.folder, running.client_program)
    entries = manifest["ledger_head"]["sequence"] if manifest["ledger_head"] else 0
    print(f"Backed up {entries} ledger entries and {len(manifest['files'])} files to {arguments.folder}.")
