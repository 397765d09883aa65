"""The `riskportal` command. Only the chosen subcommand is imported, so that `calc` starts quickly."""

import argparse
import importlib
import sys

from plugins.sdk import BadInput

BAD_INPUT = 2
COMMANDS = {
    "calc": "run one calculation, with no services",
    "plugins": "list the installed plugins, or describe one",
    "token": "print a new API token for a user",
}


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    parser = argparse.ArgumentParser(prog="riskportal", description="Flood-risk and levee assessment.")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if argv[:1] == [name]:
            module = importlib.import_module(f"riskportal.commands.{name}_command")
            module.configure(subparser)
            subparser.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    try:
        return arguments.run(arguments) or 0
    except BadInput as error:
        for problem in error.problems:
            print(f"riskportal: {problem}", file=sys.stderr)
        return BAD_INPUT
