"""`riskportal manage`: run one of Django's management commands, with the private database running."""

import argparse

from django.core.management import execute_from_command_line

from riskportal.services.running import private_servers


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="as for Django's manage.py")


def run(arguments: argparse.Namespace) -> None:
    manage(["riskportal manage", *arguments.arguments])


def manage(argv: list[str]) -> None:
    with private_servers(broker=argv[1:2] == ["runserver"]):
        execute_from_command_line(argv)
