"""API tokens. They expire, can be revoked, and are stored as a hash only."""

from datetime import timedelta

from django.db.models import QuerySet
from django.db.models.functions import Now
from knox.models import AuthToken

from assessments.accounts.models import User
from assessments.common.errors import NotFound
from assessments.ledger import ledger
from plugins.sdk import BadInput, Message

DEFAULT_DAYS = 30
MAX_DAYS = 366

_LIFETIME = Message("a token lasts from 1 to {most} days", "een token is 1 tot {most} dagen geldig", most=MAX_DAYS)


def _log(action: str, token: AuthToken) -> None:
    details = {"token": token.token_key, "expires_at": token.expiry.isoformat()}
    ledger.record([ledger.Event(action, token.user, details)])


def issue(user: User, days: int = DEFAULT_DAYS) -> tuple[AuthToken, str]:
    """Make a token. Return its row and its secret, which cannot be shown again."""
    if not 1 <= days <= MAX_DAYS:
        raise BadInput(_LIFETIME, "days")
    with ledger.writing(user):
        token, secret = AuthToken.objects.create(user, timedelta(days=days))
        _log("token.issued", token)
    return token, secret


def live_tokens(user: User) -> QuerySet[AuthToken]:
    """Return the user's tokens that have not expired, newest first."""
    return AuthToken.objects.filter(user=user, expiry__gt=Now()).order_by("-created")


def revoke(user: User, key: str) -> None:
    """End one of the user's tokens. `key` is the start of its secret, which lists show."""
    with ledger.writing(user):
        token = live_tokens(user).filter(token_key=key).first()
        if token is None:
            raise NotFound(Message("You have no such token.", "U hebt dit token niet."))
        _log("token.revoked", token)
        token.delete()
