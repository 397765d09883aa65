"""The organisations and members that the tests act as. Import this once Django is set up."""

import json

from django.contrib.auth.hashers import make_password

from assessments.accounts import tokens
from assessments.accounts.models import Organisation, User
from tests.support.portal import PASSWORD

ROLES = {
    "province": "province",
    "waterboard": "water_board",
    "auditor": "auditor",
    "other_province": "province",
    "other_waterboard": "water_board",
}
# `reviewer` is the province's second member, and `administrator` belongs to no organisation.
NAMES = (*ROLES, "reviewer", "administrator")


def create():
    """Gives each member's token."""
    made = {
        name: Organisation.objects.create(code=name, name=f"Test {name}", role=role) for name, role in ROLES.items()
    }
    made["waterboard"].supervisors.add(made["province"])
    made["other_waterboard"].supervisors.add(made["other_province"])
    made["reviewer"] = made["province"]
    password, issued = make_password(PASSWORD), {}
    for name in NAMES:
        rights = dict.fromkeys(("is_staff", "is_superuser"), name == "administrator")
        user = User.objects.create(username=name, password=password, organisation=made.get(name), **rights)
        issued[name] = tokens.issue(user)[1]
    return issued


def main():
    print(json.dumps(create()))
