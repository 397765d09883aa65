"""The `riskportal` command. Only the chosen subcommand is imported, so that `calc` starts quickly."""

import argparse
import importlib
import os
import sys
from http import HTTPStatus
from importlib.metadata import version

from assessments.common.errors import Refusal, is_database_full
from plugins.sdk import BadInput
from riskportal.commands.exit_status import BAD_INPUT, FAILED, INTERRUPTED, SUCCEEDED
from riskportal.errors import CannotStart

COMMANDS = {
    "up": "run the portal: database, broker, workers and web server",
    "calc": "run one calculation, with no services",
    "plugins": "list the installed plugins, or describe one",
    "token": "print a new API token for a user",
    "import": "deliver simulations, or import areas, sections and other records from a file",
    "verify": "check the ledger, the records and the files, or an audit bundle",
    "rebuild": "derive the stored standing of all records and results again",
    "backup": "write the database and the files to a folder",
    "restore": "fill an empty installation from a backup",
    "web": "run only the web server, on DATABASE_URL and REDIS_URL",
    "worker": "run only one worker, on DATABASE_URL and REDIS_URL",
    "grant": "give a database role the least rights that the portal needs",
    "openapi": "print the OpenAPI document of the REST API",
    "manage": "run one of Django's management commands",
}


def main(argv: list[str] | None = None) -> int:
    """Run a subcommand, and return its exit status."""
    if argv is None:
        argv = sys.argv[1:]
    arguments = _parse(argv)
    try:
        status = arguments.run(arguments) or SUCCEEDED
        sys.stdout.flush()
    except BadInput as error:
        return _complain(BAD_INPUT, *error.problems)
    except Refusal as error:
        if error.status < HTTPStatus.INTERNAL_SERVER_ERROR:
            return _complain(BAD_INPUT, error)
        return _complain(FAILED, error)
    except CannotStart as error:
        return _complain(FAILED, error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        if is_database_full(error):
            return _complain(FAILED, f"the database's disk is full: {error}")
        raise
    return status


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="riskportal", description="Flood-risk and levee assessment.")
    # Looking the version up takes time, which the other commands need not spend.
    release = ""
    if "--version" in argv:
        release = version("riskportal")
    parser.add_argument("--version", action="version", version=release)
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if argv[:1] == [name]:
            module = importlib.import_module(f"riskportal.commands.{name}_command")
            module.configure(subparser)
            subparser.set_defaults(run=module.run)
    return parser.parse_args(argv)


def _complain(status: int, *faults: object) -> int:
    for fault in faults:
        print(f"riskportal: {fault}", file=sys.stderr)
    return status
