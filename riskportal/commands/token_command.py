"""`riskportal token`: print a new API token."""

import argparse

from riskportal.commands.members import member
from riskportal.services.running import database


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER")
    parser.add_argument("--days", type=int, default=30, help="how long the token lasts (default 30)")


def run(arguments: argparse.Namespace) -> None:
    with database():
        from assessments.accounts import tokens

        print(tokens.issue(member(arguments.user), arguments.days)[1])
