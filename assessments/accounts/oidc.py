"""Sign-in through OpenID Connect, for members that an administrator has added with their e-mail address."""

import logging
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from jwt import PyJWTError
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from requests import RequestException

from assessments.accounts.models import User

logger = logging.getLogger(__name__)


class MemberBackend(OIDCAuthenticationBackend):
    def authenticate(self, request: Any, **credentials: Any) -> Any:
        try:
            return super().authenticate(request, **credentials)
        except (RequestException, PyJWTError) as error:
            logger.warning("sign-in through OpenID Connect failed: %s", error)
            return None

    def verify_token(self, token: str, **expected: Any) -> dict[str, Any]:
        claims = super().verify_token(token, **expected)
        audience = claims.get("aud")
        if settings.OIDC_RP_CLIENT_ID not in (audience if isinstance(audience, list) else [audience]):
            raise PyJWTError("the token is for another client")
        return claims

    def verify_claims(self, claims: dict[str, Any]) -> bool:
        return bool(claims.get("email")) and claims.get("email_verified", settings.OIDC_TRUST_EMAIL) is True

    def filter_users_by_claims(self, claims: dict[str, Any]) -> QuerySet[User]:
        return User.objects.filter(email__iexact=claims["email"], is_active=True)

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first()
