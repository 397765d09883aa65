"""`riskportal grant`: give a database role the least rights that the portal needs."""

import argparse

from riskportal.services.running import database


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("role", metavar="ROLE", help="a PostgreSQL role that does not own the tables")


def run(arguments: argparse.Namespace) -> None:
    with database():
        from assessments.operations.grants import grant

        grant(arguments.role)
    print(f"{arguments.role} may now run the portal, and cannot change or remove a record.")
