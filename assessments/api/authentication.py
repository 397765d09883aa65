"""Tokens, sent as `Authorization: Bearer`."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from knox.auth import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS

from assessments.accounts import bearers
from assessments.common.language import in_language
from plugins.sdk import Message


class BearerAuthentication(TokenAuthentication):
    def authenticate(self, request: Any) -> Any:
        self._only_reads = request.method in SAFE_METHODS
        return super().authenticate(request)

    def authenticate_credentials(self, token: bytes) -> Any:
        if not token.isalnum():
            raise AuthenticationFailed(in_language(Message("Invalid token.", "Ongeldig token.")))
        # A write looks up who supervises whom as late as it can. Knox also refuses, and deletes expired tokens.
        if self._only_reads and (found := bearers.find_token(token.decode())):
            return self.validate_user(found)
        return super().authenticate_credentials(token)


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "bearer"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
