"""The member in whose name a command acts."""

from typing import TYPE_CHECKING

from plugins.sdk import BadInput

if TYPE_CHECKING:
    from assessments.accounts.models import User


def member(username: str) -> "User":
    """Return the active user of this name. Call this once Django is set up."""
    from assessments.accounts.models import User

    user = User.objects.filter(username=username.encode(errors="replace").decode(), is_active=True).first()
    if user is None:
        raise BadInput(f"there is no active user {username!r}; an administrator adds one at /admin/")
    return user
