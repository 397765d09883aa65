"""The demo's invented organisations and their members."""

# English only: this module speaks through the command line.

import json
import secrets
from pathlib import Path

from django.conf import settings

from assessments.accounts.models import Organisation, Role, User
from assessments.common.errors import Conflict
from assessments.ledger import ledger

ORGANISATIONS = {
    Role.PROVINCE: ("demo-province", "Demo province (invented)"),
    Role.WATER_BOARD: ("demo-water-board", "Demo water board (invented)"),
    Role.AUDITOR: ("demo-auditor", "Demo auditor (invented)"),
}
MEMBERS = {
    "province": (Role.PROVINCE, "uploads simulations, and reviews the water board"),
    "waterboard": (Role.WATER_BOARD, "assesses levee sections"),
    "auditor": (Role.AUDITOR, "reads everything"),
    "reviewer": (Role.PROVINCE, "the province's second member, as nobody approves their own work"),
}


def _password_file() -> Path:
    return settings.HOME / "demo-passwords.json"


def _passwords() -> dict[str, str]:
    if not _password_file().exists():
        return {}
    return json.loads(_password_file().read_text())


def ensure() -> dict[str, User]:
    """Return the demo's members by user name, and make them if this is its first start."""
    with ledger.writing():
        if not Organisation.objects.filter(code=ORGANISATIONS[Role.PROVINCE][0]).exists():
            _create()
    return {user.username: user for user in User.objects.filter(username__in=MEMBERS)}


def _create() -> None:
    if taken := User.objects.filter(username__in=MEMBERS).first():
        raise Conflict(f"There is already a user {taken.username}. Give the demo a RISKPORTAL_HOME of its own.")
    made = {
        role: Organisation.objects.create(code=code, name=name, role=role)
        for role, (code, name) in ORGANISATIONS.items()
    }
    made[Role.WATER_BOARD].supervisors.add(made[Role.PROVINCE])
    passwords = {name: secrets.token_hex(8) for name in MEMBERS}
    _password_file().touch(mode=0o600)
    _password_file().write_text(json.dumps(passwords))
    for name, (role, _) in MEMBERS.items():
        User.objects.create_user(name, password=passwords[name], organisation=made[role])


def sign_ins() -> list[str]:
    """Return the lines that give each member's name, password and task."""
    passwords = _passwords()
    rows = [f"  {name:<11} {passwords.get(name, '(unknown)'):<17} {task}" for name, (_, task) in MEMBERS.items()]
    return ["Sign in as", *rows]
