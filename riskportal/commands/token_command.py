import argparse

from plugins.sdk import BadInput
from riskportal.services.running import database


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER")
    parser.add_argument("--days", type=int, default=30, help="how long the token lasts (default 30)")


def run(arguments: argparse.Namespace) -> None:
    with database():
        from assessments.accounts import tokens
        from assessments.accounts.models import User

        user = User.objects.filter(username=arguments.user, is_active=True).first()
        if user is None:
            raise BadInput(f"there is no active user {arguments.user!r}; an administrator adds one at /admin/")
        print(tokens.issue(user, arguments.days)[1])
