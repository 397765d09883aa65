"""Asking the OpenID Connect provider, and checking its answers. Sections are those of OpenID Connect Core 1.0."""

# English only: this module gives the causes of a refused sign-in to the log. The user is not told them.

import json
import time
from collections.abc import Iterator
from itertools import takewhile
from typing import Any
from urllib.parse import urlsplit

import jwt
import requests
from django.conf import settings
from jwt.algorithms import RSAAlgorithm

Claims = dict[str, Any]

_MAX_ANSWER_BYTES = 2**20
# How far the provider's clock may run ahead of ours.
_CLOCK_SKEW_SECONDS = 60
# An ID token is fetched for one sign-in, so an old one is a replay or comes from a broken clock.
_MAX_TOKEN_AGE_SECONDS = 3600


class SignInRefused(Exception):
    """The text gives the cause, for the log. It holds no token and no secret."""


def exchange_code(form: dict[str, str]) -> Claims:
    """Trade an authorisation code for an answer that holds an `id_token` and an `access_token`."""
    _, body = _ask("POST", settings.OIDC_OP_TOKEN_ENDPOINT, data=form)
    tokens = _json_object(body, "the token endpoint's answer")
    for name in ("id_token", "access_token"):
        token = tokens.get(name)
        if not (isinstance(token, str) and token and token.isascii() and token.isprintable()):
            raise SignInRefused(f"the token endpoint's answer has no usable {name}")
    return tokens


def checked_id_token(token: str, nonce: str) -> Claims:
    """Return the claims of an ID token that passes the checks of section 3.1.3.7."""
    claims = _signed_claims(token, "the ID token", required=["iss", "sub", "aud", "exp", "iat", "nonce"])
    _check_issuer(claims["iss"])
    _check_authorised_party(claims)
    _check_times(claims)
    if not (isinstance(claims["sub"], str) and claims["sub"]):
        raise SignInRefused("the ID token's sub is empty or no text")
    if claims["nonce"] != nonce:
        raise SignInRefused("the ID token's nonce is not that of this sign-in")
    return claims


def checked_user_info(access_token: str, id_claims: Claims) -> Claims:
    """Return what the provider knows of the ID token's subject, after the checks of section 5.3.2."""
    headers = {"Authorization": f"Bearer {access_token.strip()}"}
    content_type, body = _ask("GET", settings.OIDC_OP_USER_ENDPOINT, headers=headers)
    if content_type.lower().startswith("application/jwt"):
        claims = _signed_claims(body.strip(), "the UserInfo", required=["iss", "aud"])
        if claims["iss"] != id_claims["iss"]:
            raise SignInRefused("the UserInfo's iss is not the ID token's")
    else:
        claims = _json_object(body, "the UserInfo")
    if claims.get("sub") != id_claims["sub"]:
        raise SignInRefused("the UserInfo's sub is not the ID token's")
    return claims


def _ask(method: str, url: str, **options: Any) -> tuple[str, bytes]:
    """Return the content type and the body of the provider's answer."""
    body = b""
    try:
        with requests.request(method, url, timeout=settings.OIDC_TIMEOUT, stream=True, **options) as answer:
            for piece in answer.iter_content(2**16):
                body += piece
                if len(body) > _MAX_ANSWER_BYTES:
                    raise SignInRefused(f"{url} answered with more than {_MAX_ANSWER_BYTES} bytes")
    except (OSError, ValueError) as error:
        # The errors of requests are OSErrors. A malformed address or redirect is a ValueError.
        raise SignInRefused(f"{url} is out of reach: {error}") from None
    if answer.status_code != 200:
        raise SignInRefused(f"{url} answered {answer.status_code}{_error_code(body)}")
    return answer.headers.get("Content-Type", ""), body


def _error_code(body: bytes) -> str:
    """Return the OAuth error, such as " (invalid_client)". The rest of the body may repeat our secret."""
    try:
        return f" ({_json_object(body, 'the error')['error']!s:.80})"
    except (SignInRefused, KeyError):
        return ""


def _json_object(body: bytes, what: str) -> Claims:
    try:
        parsed = json.loads(body)
    except (ValueError, RecursionError):
        parsed = None
    if not isinstance(parsed, dict):
        raise SignInRefused(f"{what} is no JSON object")
    return parsed


def _signed_claims(token: str | bytes, what: str, required: list[str]) -> Claims:
    """Return the claims of a JWT that the provider signed for this client, and that is valid at this moment."""
    try:
        header = jwt.get_unverified_header(token)
        if header.get("alg") != settings.OIDC_RP_SIGN_ALGO:
            raise SignInRefused(f"{what} has alg {header.get('alg')!r:.40}; have the provider sign with RS256")
        for key in _signing_keys(header.get("kid")):
            try:
                return jwt.decode(
                    token,
                    key,
                    algorithms=[settings.OIDC_RP_SIGN_ALGO],
                    audience=settings.OIDC_RP_CLIENT_ID,
                    leeway=_CLOCK_SKEW_SECONDS,
                    options={"require": required},
                )
            except jwt.InvalidSignatureError:
                continue
    except (jwt.PyJWTError, TypeError, ValueError, OverflowError, RecursionError) as error:
        # PyJWT lets the built-in errors through for a claim of the wrong type, such as a list for exp.
        raise SignInRefused(f"{what} is not valid: {error}") from None
    raise SignInRefused(f"{what} is signed by no key at {settings.OIDC_OP_JWKS_ENDPOINT}")


def _signing_keys(key_id: str | None) -> Iterator[Any]:
    """Yield the provider's RSA keys that may have made a signature. A token and a key may each lack a `kid`."""
    _, body = _ask("GET", settings.OIDC_OP_JWKS_ENDPOINT)
    keys = _json_object(body, "the key set").get("keys")
    if not isinstance(keys, list):
        raise SignInRefused("the key set has no list of keys")
    for key in keys:
        if not isinstance(key, dict) or key.get("kty") != "RSA":
            continue
        if key.get("use") not in (None, "sig") or key.get("alg") not in (None, settings.OIDC_RP_SIGN_ALGO):
            continue
        if key_id is not None and key.get("kid") not in (None, key_id):
            continue
        try:
            yield RSAAlgorithm.from_jwk({"kty": "RSA", "n": key["n"], "e": key["e"]})
        except (jwt.PyJWTError, KeyError, TypeError, ValueError):
            # One broken key must not hide the others (RFC 7517, section 5).
            continue


def _check_authorised_party(claims: Claims) -> None:
    """Trust further audiences beside this client only if `azp` says that the token was issued to this client."""
    client = settings.OIDC_RP_CLIENT_ID
    if "azp" in claims:
        if claims["azp"] != client:
            raise SignInRefused("the ID token's azp names another client")
    elif isinstance(claims["aud"], list) and set(claims["aud"]) != {client}:
        raise SignInRefused("the ID token is for other audiences too, and has no azp")


def _check_times(claims: Claims) -> None:
    for name in ("exp", "iat"):
        if type(claims[name]) not in (int, float):
            raise SignInRefused(f"the ID token's {name} is no number")
    now = time.time()
    # PyJWT's leeway, which is meant for iat and nbf, has also stretched exp.
    if claims["exp"] <= now:
        raise SignInRefused("the ID token has expired")
    if claims["iat"] < now - _MAX_TOKEN_AGE_SECONDS:
        raise SignInRefused("the ID token's iat is more than an hour ago")


def _check_issuer(claimed: object) -> None:
    if not isinstance(claimed, str):
        raise SignInRefused("the ID token's iss is no text")
    if settings.OIDC_ISSUER:
        if claimed != settings.OIDC_ISSUER:
            raise SignInRefused(
                f"the ID token's iss is {claimed!r:.200}, but RISKPORTAL_OIDC_ISSUER is {settings.OIDC_ISSUER!r}"
            )
    elif claimed != _issuer_of_endpoints(claimed):
        raise SignInRefused(
            f"the ID token's iss is {claimed!r:.200}, and nothing shows that it belongs to the configured endpoints; "
            "set RISKPORTAL_OIDC_ISSUER to the issuer that your provider's documentation gives"
        )


def _issuer_of_endpoints(claimed: str) -> str:
    """Return the issuer for an installation that names none.

    It is that of a discovery document which lists a configured endpoint, or else the address under which the
    endpoints lie. The token's claim only says where to look, and only on a host that the operator has configured.
    """
    endpoints = {
        "authorization_endpoint": settings.OIDC_OP_AUTHORIZATION_ENDPOINT,
        "token_endpoint": settings.OIDC_OP_TOKEN_ENDPOINT,
    }
    origins = tuple(f"{urlsplit(url).scheme}://{urlsplit(url).netloc}/" for url in endpoints.values())
    base = _common_base(*endpoints.values())
    for place in dict.fromkeys([claimed.rstrip("/"), base]):
        if not f"{place}/".startswith(origins):
            continue
        try:
            _, body = _ask("GET", f"{place}/.well-known/openid-configuration", allow_redirects=False)
            document = _json_object(body, "the discovery document")
        except SignInRefused:
            continue
        if any(document.get(name) == url for name, url in endpoints.items()):
            return document.get("issuer") or base
    return base


def _common_base(first_url: str, second_url: str) -> str:
    """Return the first address, cut back to the folders that it shares with the second."""
    first = urlsplit(first_url)
    second = urlsplit(second_url)
    pairs = zip(first.path.split("/")[:-1], second.path.split("/")[:-1], strict=False)
    shared = [folder for folder, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]
    return f"{first.scheme}://{first.netloc}{'/'.join(shared)}"
