"""Against a small identity provider on loopback. The checks are those of OpenID Connect Core 3.1.3.7 and 5.3.2."""

import time
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.urls import include, path

from assessments.accounts.models import User
from riskportal import environment, urls
from riskportal.errors import CannotStart
from tests.support.services.identity_provider import (
    ABSENT,
    CLIENT,
    EMAIL,
    SECRET,
    private_key,
    public_key,
    running_provider,
)

DISCOVERY = "/.well-known/openid-configuration"


@pytest.fixture
def provider():
    with running_provider() as server:
        yield server


class Browser:
    def __init__(self, client, provider, caplog):
        self.client = client
        self.provider = provider
        self.caplog = caplog

    def begin(self):
        """Start a sign-in, and return the parameters with which the provider sends the browser back."""
        asked = parse_qs(urlsplit(self.client.get("/oidc/authenticate/")["Location"]).query)
        self.provider.nonce = asked["nonce"][0]
        return {"code": "c", "state": asked["state"][0]}

    def signs_in(self):
        self.client.get("/oidc/callback/", self.begin())
        return "_auth_user_id" in self.client.session

    def refusal(self, **changes):
        """Try to sign in, check that the user is refused in words, and return the log."""
        page = self.client.get("/oidc/callback/", self.begin() | changes, follow=True)
        assert "_auth_user_id" not in self.client.session
        assert page.redirect_chain == [("/sign-in", 302)]
        assert "administrator" in page.text
        return self.caplog.text


@pytest.fixture
def browser(client, provider, settings, users, caplog):
    """Of a portal in this process, with the settings that riskportal.settings gives when it has a provider."""
    User.objects.create_user("new", EMAIL, organisation=users.province.organisation)
    settings.AUTHENTICATION_BACKENDS = [*settings.AUTHENTICATION_BACKENDS, "assessments.accounts.oidc.MemberBackend"]
    settings.LOGIN_REDIRECT_URL_FAILURE = "/sign-in"
    named = {
        "RP_CLIENT_ID": CLIENT,
        "RP_CLIENT_SECRET": SECRET,
        "RP_SIGN_ALGO": "RS256",
        "OP_AUTHORIZATION_ENDPOINT": f"{provider.url}/authorization",
        "OP_TOKEN_ENDPOINT": f"{provider.url}/token",
        "OP_USER_ENDPOINT": f"{provider.url}/userinfo",
        "OP_JWKS_ENDPOINT": f"{provider.url}/jwks",
        "CALLBACK_CLASS": "assessments.web.views.oidc_callback.CallbackView",
        "ISSUER": None,
        "TRUST_EMAIL": False,
        "TIMEOUT": 10,
    }
    for name, value in named.items():
        setattr(settings, f"OIDC_{name}", value)

    class Routes:
        urlpatterns = [path("oidc/", include("mozilla_django_oidc.urls")), *urls.urlpatterns]

    settings.ROOT_URLCONF = Routes
    return Browser(client, provider, caplog)


@pytest.mark.parametrize("claims", [{}, {"azp": CLIENT}, {"aud": [CLIENT]}, {"aud": [CLIENT, "api"], "azp": CLIENT}])
def test_a_token_for_this_client_signs_in(browser, provider, claims):
    provider.id_claims = claims
    assert browser.signs_in()


@pytest.mark.parametrize("name", ["iss", "sub", "aud", "exp", "iat", "nonce"])
@pytest.mark.parametrize("value", [ABSENT, None, "", [], {"a": 1}, True, float("nan"), float("inf")])
def test_a_claim_that_is_missing_or_of_the_wrong_type_is_refused(browser, provider, name, value):
    provider.id_claims = {name: value}
    assert "the ID token" in browser.refusal()


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"aud": "other"}, "Audience"),
        ({"aud": "other", "azp": CLIENT}, "Audience"),
        ({"azp": "other"}, "azp names another client"),
        ({"aud": [CLIENT, "other"], "azp": "other"}, "azp names another client"),
        ({"aud": [CLIENT, "other"]}, "has no azp"),
        ({"nonce": "other"}, "nonce is not"),
        ({"exp": "99999999999"}, "exp is no number"),
    ],
)
def test_a_token_for_another_client_or_sign_in_is_refused(browser, provider, claims, cause):
    provider.id_claims = claims
    assert cause in browser.refusal()


@pytest.mark.parametrize(
    ("name", "seconds", "cause"),
    [("exp", -5, "expired"), ("iat", 600, "not yet valid"), ("nbf", 600, "not yet valid"), ("iat", -7200, "an hour")],
)
def test_a_token_of_another_time_is_refused(browser, provider, name, seconds, cause):
    provider.id_claims = {name: time.time() + seconds}
    assert cause in browser.refusal()


def test_the_providers_clock_may_run_a_little_ahead(browser, provider):
    provider.id_claims = {"iat": time.time() + 30}
    assert browser.signs_in()


def test_the_configured_issuer_must_match_exactly(browser, provider, settings):
    settings.OIDC_ISSUER = f"{provider.url}/realm"
    provider.issuer = f"{provider.url}/realm/"
    assert "RISKPORTAL_OIDC_ISSUER is" in browser.refusal()
    provider.issuer = f"{provider.url}/realm"
    assert browser.signs_in()


def test_an_issuer_that_is_not_configured_is_taken_from_discovery(browser, provider):
    provider.issuer = f"{provider.url}/tenant/v2.0"
    document = {"issuer": provider.issuer, "token_endpoint": f"{provider.url}/token"}
    provider.answers[f"/tenant/v2.0{DISCOVERY}"] = (200, document)
    assert browser.signs_in()


def test_another_tenant_of_the_same_provider_is_refused(browser, provider):
    provider.issuer = f"{provider.url}/other"
    document = {"issuer": provider.issuer, "token_endpoint": f"{provider.url}/other/token"}
    provider.answers[f"/other{DISCOVERY}"] = (200, document)
    assert "set RISKPORTAL_OIDC_ISSUER" in browser.refusal()


def test_discovery_overrules_the_address_of_the_endpoints(browser, provider):
    provider.answers[DISCOVERY] = (200, {"issuer": f"{provider.url}/realm", "token_endpoint": f"{provider.url}/token"})
    assert "set RISKPORTAL_OIDC_ISSUER" in browser.refusal()


def test_an_issuer_on_another_host_is_refused_and_never_asked(browser, provider):
    with running_provider() as other:
        other.answers[DISCOVERY] = (200, {"issuer": other.url, "token_endpoint": f"{provider.url}/token"})
        provider.issuer = other.url
        assert "set RISKPORTAL_OIDC_ISSUER" in browser.refusal()
        assert other.asked == []


@pytest.mark.parametrize(("algorithm", "key"), [("none", None), ("HS256", SECRET)])
def test_another_algorithm_is_refused(browser, provider, algorithm, key):
    provider.signing |= {"algorithm": algorithm, "key": key}
    assert "sign with RS256" in browser.refusal()


@pytest.mark.parametrize("headers", [{}, {"kid": "1"}])
@pytest.mark.parametrize("fields", [{}, {"kid": "1"}])
def test_the_key_is_found_among_others_with_or_without_a_kid(browser, provider, headers, fields):
    provider.keys = [None, {"kty": "EC"}, {"kty": "RSA", "n": 5}, public_key("old"), public_key(**fields)]
    provider.signing["headers"] = headers
    assert browser.signs_in()


@pytest.mark.parametrize("fields", [{"name": "old"}, {"kid": "2"}, {"use": "enc"}, {"alg": "RS512"}])
def test_a_signature_without_its_key_is_refused(browser, provider, fields):
    provider.keys = [public_key(**fields)]
    assert "signed by no key" in browser.refusal()


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("subject", ["8", 7, ABSENT])
def test_user_info_of_another_subject_is_refused(browser, provider, signed, subject):
    if signed:
        provider.user_info_key = private_key("current")
    provider.user_claims = {"sub": subject}
    assert "the UserInfo" in browser.refusal()


def test_signed_user_info_must_have_the_providers_signature(browser, provider):
    provider.user_info_key = private_key("old")
    assert "the UserInfo is signed by no key" in browser.refusal()
    provider.user_info_key = private_key("current")
    assert browser.signs_in()


@pytest.mark.parametrize("name", ["iss", "aud"])
@pytest.mark.parametrize("value", ["other", ABSENT])
def test_signed_user_info_must_name_issuer_and_client(browser, provider, name, value):
    provider.user_info_key = private_key("current")
    provider.user_claims = {name: value}
    assert "the UserInfo" in browser.refusal()


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "stranger@example.org"},
        {"email": ABSENT},
        {"email": [EMAIL]},
        {"email": "a\0@example.org"},
        {"email_verified": False},
        {"email_verified": "false"},
        {"email_verified": ABSENT},
    ],
)
def test_only_a_known_verified_address_signs_in(browser, provider, claims):
    provider.user_claims = claims
    assert "was refused" in browser.refusal()


def test_an_address_that_only_looks_like_a_members_is_refused(browser, provider):
    User.objects.filter(username="new").update(email="iris@example.org")
    provider.user_claims = {"email": "ırıs@example.org"}
    assert "0 active members" in browser.refusal()


@pytest.mark.parametrize("endpoint", ["/token", "/jwks", "/userinfo"])
@pytest.mark.parametrize(
    "answer",
    [
        (500, b"down"),
        (None, b""),
        (200, b"<html>\xff"),
        (200, []),
        (200, {}),
        (200, {"id_token": "a.b.c", "access_token": "a", "keys": 5}),
        (200, b"[" * 100_000),
        (200, b" " * (2**20 + 1)),
    ],
    ids=["error", "silence", "page", "list", "empty", "garbled", "deep", "large"],
)
def test_a_fault_of_the_provider_is_a_refusal(browser, provider, endpoint, answer):
    provider.answers[endpoint] = answer
    assert "was refused" in browser.refusal()


def test_the_log_names_the_providers_error_but_not_the_secret(browser, provider):
    provider.answers["/token"] = (401, {"error": "invalid_client", "error_description": SECRET})
    log = browser.refusal()
    assert "answered 401 (invalid_client)" in log
    assert SECRET not in log


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"error": "access_denied"}, "access_denied"), ({"state": "other"}, "state not found"), ({"code": ""}, "empty")],
)
def test_a_callback_that_is_not_in_order_is_refused(browser, changes, cause):
    assert cause in browser.refusal(**changes)


def test_faults_of_the_provider_lock_nobody_out(browser, provider, settings):
    provider.answers["/token"] = (503, b"")
    for _ in range(settings.AXES_FAILURE_LIMIT):
        browser.refusal()
    provider.answers.clear()
    assert browser.signs_in()


def test_the_password_form_takes_no_code(browser, provider, client):
    provider.id_claims = {"nonce": ABSENT}
    client.post("/sign-in?code=c&state=s", {"username": "new", "password": "wrong"})
    assert provider.asked == []


@pytest.mark.parametrize("written", ["login/token", "http://[", "https:///token"])
def test_an_endpoint_that_is_no_address_stops_the_start(monkeypatch, written):
    monkeypatch.setenv("RISKPORTAL_OIDC_TOKEN_URL", written)
    with pytest.raises(CannotStart, match="RISKPORTAL_OIDC_TOKEN_URL is"):
        environment.required_url("RISKPORTAL_OIDC_TOKEN_URL", "it is needed")


@pytest.mark.slow
def test_a_portal_with_the_settings_of_the_first_release_signs_in_and_checks(new_portal, provider):
    named = {"CLIENT_ID": CLIENT, "CLIENT_SECRET": SECRET}
    for name in ("authorization", "token", "userinfo", "jwks"):
        named[f"{name.upper()}_URL"] = f"{provider.url}/{name}"
    portal = new_portal(env={f"RISKPORTAL_OIDC_{name}": value for name, value in named.items()})
    administrator = portal.api("administrator")
    member = administrator.post("members", {"username": "new", "organisation": "province", "email": EMAIL})

    def signs_in(**claims):
        session = requests.Session()
        sent_to = session.get(f"{portal.url}/oidc/authenticate/", allow_redirects=False).headers["Location"]
        asked = parse_qs(urlsplit(sent_to).query)
        provider.nonce = asked["nonce"][0]
        provider.id_claims = claims
        answer = session.get(asked["redirect_uri"][0], params={"code": "c", "state": asked["state"][0]})
        assert answer.status_code == 200
        return session.get(f"{portal.url}/", allow_redirects=False).status_code == 200

    assert signs_in()
    assert not signs_in(iss=f"{provider.url}/other")
    assert not signs_in(exp=time.time() - 600)
    administrator.patch(f"members/{member['id']}", {"active": False})
    assert not signs_in()
