"""`riskportal rebuild`: derive the stored standing again."""

import argparse

from riskportal.services.running import database


def configure(parser: argparse.ArgumentParser) -> None:
    """It takes no arguments."""


def run(arguments: argparse.Namespace) -> None:
    with database():
        from assessments.runs.standing.standing_tables import rebuild

        mended = rebuild()
    print(f"The standing follows from the records again. Rows that had to be mended: {mended:,}.")
