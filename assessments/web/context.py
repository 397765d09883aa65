"""What every template knows."""

from django.conf import settings
from django.http import HttpRequest

from assessments.accounts.models import Role
from assessments.accounts.roles import WRITERS


def site(request: HttpRequest) -> dict[str, object]:
    """Return the portal's settings and the user's role. A page for an outage may have no user."""
    role = getattr(getattr(request, "user", None), "role", None)
    return {
        "version": settings.VERSION,
        "oidc_enabled": settings.OIDC_ENABLED,
        "languages": settings.LANGUAGES,
        "can_write": role in WRITERS,
        "is_province": role == Role.PROVINCE,
        "is_water_board": role == Role.WATER_BOARD,
    }
