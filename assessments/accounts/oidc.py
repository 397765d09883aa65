"""Sign-in through OpenID Connect, for members that an administrator has added with their e-mail address."""

# English only: this module gives the causes of a refused sign-in to the log. The user is not told them.

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from mozilla_django_oidc.auth import OIDCAuthenticationBackend

from assessments.accounts import oidc_provider
from assessments.accounts.models import User
from assessments.accounts.oidc_provider import Claims, SignInRefused


class NoSuchMember(SignInRefused):
    """The provider's answers are in order, but they point to no single active member."""


class MemberBackend(OIDCAuthenticationBackend):
    """Raises `SignInRefused` where another backend would return None.

    None would count as a wrong password for the empty user name, and five of those would lock out all who share the
    proxy's address.
    """

    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> User | None:
        # Django also offers us each password sign-in. Only the callback brings the nonce of a sign-in that began here.
        if not credentials.get("nonce"):
            return None
        member = super().authenticate(request, **credentials)
        if member is None:
            raise SignInRefused("the provider sent an empty code")
        return member

    def get_token(self, payload: dict[str, str]) -> Claims:
        return oidc_provider.exchange_code(payload)

    def verify_token(self, token: str, **expected: str) -> Claims:
        return oidc_provider.checked_id_token(token, expected["nonce"])

    def get_or_create_user(self, access_token: str, id_token: str, payload: Claims) -> User:
        """Return the member with the verified address. Despite the library's name for this, it makes no member."""
        user_info = oidc_provider.checked_user_info(access_token, payload)
        email = user_info.get("email")
        if not (isinstance(email, str) and email and email.isprintable()):
            raise NoSuchMember("the UserInfo has no usable email")
        if user_info.get("email_verified", settings.OIDC_TRUST_EMAIL) is not True:
            raise NoSuchMember(f"the UserInfo does not give email_verified as true for {email:.254}")
        candidates = User.objects.filter(email__iexact=email, is_active=True)
        # The database compares capitals, in which a dotless ı equals an i.
        members = [member for member in candidates if member.email.lower() == email.lower()]
        if len(members) != 1:
            raise NoSuchMember(f"{len(members)} active members have the address {email:.254}")
        return members[0]

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first()
