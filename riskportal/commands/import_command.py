"""`riskportal import`: store simulations or records from files, as a member."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from plugins.sdk import BadInput, File
from riskportal.commands.members import member
from riskportal.commands.readable import aligned
from riskportal.services.running import database

if TYPE_CHECKING:
    from assessments.accounts.models import User

_SIMULATIONS = "simulations"
_KINDS = (_SIMULATIONS, "areas", "neighbourhoods", "breaches", "sections", "profiles")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="such as a delivery sheet and its zip")
    parser.add_argument("--user", required=True, help="the member in whose name this is stored")
    parser.add_argument(
        "--kind",
        choices=_KINDS,
        default=_SIMULATIONS,
        help="what the files hold (default simulations)",
    )
    parser.add_argument("--area", help="the code or name of the area that they belong to")
    parser.add_argument("--code", default="", help="of one simulation without a sheet (default: its file's name)")
    parser.add_argument("--layer", help="of a GeoPackage or zip with several")
    parser.add_argument("--dry-run", action="store_true", help="check and report, but store nothing")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(arguments: argparse.Namespace) -> None:
    _check(arguments)
    with database():
        from assessments.imports.area_names import AreaNames

        user = member(arguments.user)
        area_id = None
        if arguments.area:
            area_id = AreaNames(user).find(arguments.area).record_id
        if arguments.kind == _SIMULATIONS:
            report = _deliver(user, area_id, arguments)
        else:
            report = _import_records(user, area_id, arguments)
    if arguments.json:
        print(json.dumps(report, indent=2))
    else:
        print("\n".join(_readable(report)))


def _check(arguments: argparse.Namespace) -> None:
    for path in arguments.files:
        if path.is_dir():
            raise BadInput("this is a folder; zip it", str(path))
        if not path.is_file():
            raise BadInput("there is no such file", str(path))
    if arguments.layer and arguments.kind == _SIMULATIONS:
        raise BadInput(f"this does not apply to {arguments.kind}", "--layer")
    if arguments.code and arguments.kind != _SIMULATIONS:
        raise BadInput(f"this does not apply to {arguments.kind}", "--code")


def _deliver(user: "User", area_id: int | None, arguments: argparse.Namespace) -> dict[str, Any]:
    from assessments.imports.deliveries import CheckedDelivery
    from assessments.register import blobs, files

    def progress(_: float, message: str) -> None:
        print(message, file=sys.stderr)

    with blobs.workspace() as space:
        given = [File.at(path) for path in arguments.files]
        delivery = CheckedDelivery(user, given, area_id, arguments.code, space.folder, progress)
        delivery.keep_contents(arguments.dry_run)
    if not arguments.dry_run:
        for path in arguments.files:
            files.upload_path(user, path)
    with delivery.storing() as report:
        return report


def _import_records(user: "User", area_id: int | None, arguments: argparse.Namespace) -> dict[str, Any]:
    from assessments.imports.records import import_files
    from assessments.ledger.rehearsals import rehearse
    from assessments.register import files

    def upload_and_import() -> dict[str, Any]:
        given = [files.upload_path(user, path) for path in arguments.files]
        return import_files(user, arguments.kind, given, area_id, arguments.dry_run, arguments.layer)

    # Files that are refused must leave nothing behind, and reading them must not hold the write lock.
    report = rehearse(user, upload_and_import)
    if arguments.dry_run:
        return report
    return upload_and_import()


def _readable(report: dict[str, Any]) -> list[str]:
    lines = aligned([[row["change"], row["code"], row["name"]] for row in report["records"]])
    lines += [f"Warning: {warning}" for warning in report["warnings"]]
    lines += [f"Warning for {row['code']}: {warning}" for row in report["records"] for warning in row["warnings"]]
    totals = ", ".join(f"{report[change]} {change}" for change in ("created", "revised", "unchanged"))
    if report["dry_run"]:
        return [*lines, f"Dry run, so nothing was stored. There would be {totals}."]
    return [*lines, f"{totals}."]
