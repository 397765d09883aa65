"""Who may write what."""

from typing import Protocol

from assessments.accounts.models import Organisation, Role, User
from assessments.common.errors import Forbidden
from plugins.sdk import Message, joined, text

WRITERS = (Role.PROVINCE, Role.WATER_BOARD)

_WRONG_ROLE = text("Only a member of a {roles} may do this.", "Alleen een medewerker van een {roles} mag dit doen.")
_NOT_THE_OWNER = Message(
    "Only the organisation that owns this may change it.", "Alleen de organisatie van wie dit is, mag het wijzigen."
)


class Owned(Protocol):
    """A row that belongs to an organisation."""

    @property
    def organisation_id(self) -> int | None: ...


def acting_for(user: User, *roles: Role) -> Organisation:
    """Return the user's organisation, or refuse if it has none of the roles. By default, any role that writes does."""
    allowed = roles or WRITERS
    if user.organisation is None or user.organisation.role not in allowed:
        nouns = joined([role.noun for role in allowed], Message(" or a ", " of een "))
        raise Forbidden(_WRONG_ROLE.format(roles=nouns))
    return user.organisation


def owns(user: User, row: Owned) -> bool:
    """Tell whether the user may change a row. An auditor never may, not even one of their own organisation."""
    return user.role in WRITERS and user.organisation_id == row.organisation_id


def require_owner(user: User, row: Owned) -> Organisation:
    """Return the user's organisation, or refuse if the user may not change the row."""
    organisation = acting_for(user)
    if not owns(user, row):
        raise Forbidden(_NOT_THE_OWNER)
    return organisation
