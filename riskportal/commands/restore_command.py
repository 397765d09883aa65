import argparse
from pathlib import Path

from django.core.management import call_command

from riskportal import cli
from riskportal.services import running


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="as `riskportal backup` wrote it")


def run(arguments: argparse.Namespace) -> int:
    with running.database(up_to_date=False):
        from assessments.operations import backups

        manifest = backups.restore(arguments.folder, running.client_program)
        call_command("migrate", verbosity=0)
        print(f"Restored the backup of {manifest['created_at']}.")
        head = manifest["ledger_head"]
        return cli.main(["verify", *([f"--head={head['sequence']}:{head['hash']}"] if head else [])])
