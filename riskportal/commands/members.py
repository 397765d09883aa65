from typing import Any

from plugins.sdk import BadInput


def member(username: str) -> Any:
    """Call this once Django is set up."""
    from assessments.accounts.models import User

    user = User.objects.filter(username=username.encode(errors="replace").decode(), is_active=True).first()
    if user is None:
        raise BadInput(f"there is no active user {username!r}; an administrator adds one at /admin/")
    return user
