"""Finds a token, its member and all their rights in one query. Nothing is remembered from one request to the next."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any, TypeVar

from django.contrib.postgres.expressions import ArraySubquery
from django.db import DEFAULT_DB_ALIAS
from django.db.models import Model, OuterRef, Subquery, TextField
from django.utils import timezone
from knox.crypto import hash_token
from knox.models import AuthToken

from assessments.accounts.models import Organisation, Role, User
from assessments.common.statements import Placeholder, Statement

M = TypeVar("M", bound=Model)


@cache
def _columns(model: type[Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def _linked(own_side: str, other_side: str) -> ArraySubquery:
    """Select the ids on the other side of the supervision links that have the member's organisation on one side."""
    links = Organisation.supervisors.through.objects.filter(**{own_side: OuterRef("user__organisation")})
    return ArraySubquery(links.order_by(other_side).values(other_side))


@cache
def _statement() -> Statement:
    expiries = AuthToken.objects.filter(user=OuterRef("user")).order_by("expiry").values("expiry")
    tokens = AuthToken.objects.filter(digest=Placeholder("digest", TextField(), one_plan=True))
    return Statement(
        tokens.values_list(
            Subquery(expiries[:1]),
            _linked("from_organisation_id", "to_organisation_id"),
            _linked("to_organisation_id", "from_organisation_id"),
            *_columns(AuthToken),
            *[f"user__{name}" for name in _columns(User)],
            *[f"user__organisation__{name}" for name in _columns(Organisation)],
        )
    )


def _next_model(model: type[M], values: Iterator[Any]) -> M:
    """Build a row from the next of the values, which are in the order of `_columns`."""
    names = _columns(model)
    return model.from_db(DEFAULT_DB_ALIAS, names, list(islice(values, len(names))))


def find_token(secret: str) -> AuthToken | None:
    """Return the token with this secret. It is None if there is none, or if any token of its member has expired."""
    rows = _statement().fetch({"digest": hash_token(secret)})
    if not rows:
        return None
    first_expiry, supervisor_ids, supervised_ids, *rest = rows[0]
    if first_expiry is not None and first_expiry < timezone.now():
        return None
    values = iter(rest)
    token = _next_model(AuthToken, values)
    token.user = _next_model(User, values)
    if token.user.organisation_id is None:
        return token
    organisation = _next_model(Organisation, values)
    # These are cached properties, so filling them saves their queries.
    if organisation.role == Role.WATER_BOARD:
        organisation.supervisor_ids = supervisor_ids
    if organisation.role == Role.PROVINCE:
        organisation.supervised_ids = supervised_ids
    token.user.organisation = organisation
    return token
