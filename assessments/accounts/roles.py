"""Who may write what."""

from typing import Any

from assessments.accounts.models import Organisation, Role, User
from assessments.common.errors import Forbidden

WRITERS = (Role.PROVINCE, Role.WATER_BOARD)


def acting_for(user: User, *roles: Role) -> Organisation:
    """The organisation for which this user writes, if it has one of the roles (by default: any that writes)."""
    allowed = roles or WRITERS
    if user.organisation is None or user.organisation.role not in allowed:
        raise Forbidden("Only a member of a " + " or a ".join(role.label.lower() for role in allowed) + " may do this.")
    return user.organisation


def owns(user: User, row: Any) -> bool:
    return user.role in WRITERS and user.organisation_id == row.organisation_id


def require_owner(user: User, row: Any) -> Organisation:
    organisation = acting_for(user)
    if not owns(user, row):
        raise Forbidden("Only the organisation that owns this may change it.")
    return organisation
