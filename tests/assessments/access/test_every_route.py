"""Every route, tried by an anonymous caller, each role, and members of other organisations."""

import json
import re
from contextlib import contextmanager

import pytest
from django.conf import settings
from django.db import transaction
from django.test import Client
from django.urls import get_resolver, resolve

from assessments.ledger.models import LedgerEntry
from tests.assessments.access import rules

# What each may not find in any answer.
PRIVATE = dict.fromkeys(rules.ANYONE - rules.AUDITOR, "HIDDEN-")
PRIVATE |= dict.fromkeys(rules.PROVINCE, "HIDDEN-section") | {"waterboard": "HIDDEN-(?!section)"}


def routes(patterns=None, namespace="", prefix=""):
    """(name, pattern, view) of each."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(entry, "url_patterns"):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry.url_patterns, inner, prefix + str(entry.pattern))
        else:
            yield f"{namespace}{entry.name}", prefix + str(entry.pattern), entry.callback


def filled(template, drafts):
    """A string that is only `{name}` becomes the number itself."""
    text = re.sub(r'"\{(\w+)\}"', r"{\1}", json.dumps(template))
    return json.loads(re.sub(r"\{(\w+)\}", lambda found: str(getattr(drafts, found[1])), text))


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def signed_in(users, name):
    client = Client()
    if name != "anonymous":
        client.force_login(getattr(users, name), settings.AUTHENTICATION_BACKENDS[-1])
    return client


def faults_in(table, drafts, send):
    for rule in table:
        path, body = filled([rule.path, rule.body], drafts)
        assert resolve(path.split("?")[0]).view_name == rule.route
        for name in sorted(rules.ANYONE):
            with undone():
                entries = LedgerEntry.objects.count()
                response = send(name, rule.method, path, body)
                wrote = LedgerEntry.objects.count() != entries
            content = b"".join(response.streaming_content) if getattr(response, "streaming", 0) else response.content
            is_sent_away = response.headers.get("Location", "").startswith("/sign-in?next=")
            is_refused = is_sent_away or response.status_code in (401, 403, 404)
            # Naming something that one may not see, in a body, is bad input.
            is_refused |= response.status_code == 400 and b"you may" in content
            is_served = not is_refused and response.status_code < 400
            # An empty form comes back with its errors, and no worker runs here.
            is_served |= (rule.route.startswith("web:"), rule.method, response.status_code) == (True, "POST", 400)
            is_served |= (rule.route, response.status_code) == ("readiness", 503)
            if not (is_served and not is_refused if name in rule.who else is_refused and not wrote):
                yield f"{name}: {rule.method} {path} gave {response.status_code} {content[:250]}"
            if name in PRIVATE and re.search(PRIVATE[name].encode(), content):
                yield f"{name}: {rule.method} {path} shows a draft"


def test_every_route_has_a_rule():
    ruled = {(rule.route, rule.method) for rule in rules.API + rules.WEB}
    missing = []
    for name, _pattern, view in routes():
        methods = {method.upper() for method in getattr(view, "actions", ())} - {"HEAD"}
        missing += [(name, method) for method in methods if (name, method) not in ruled]
        if not name.startswith("admin:") and name not in {route for route, _ in ruled}:
            missing.append(name)
    assert missing == []


@pytest.mark.slow
@pytest.mark.timeout(1200)
def test_the_api_serves_exactly_those_whom_the_rules_name(api, drafts):
    def send(name, method, path, body):
        file = ("new.txt", b"new") if (method, path) == ("POST", "/api/v1/files") else None
        return getattr(api, name).send(method, path, body, file=file)

    faults = list(faults_in(rules.API, drafts, send))
    assert not faults, "\n".join(faults)


@pytest.mark.slow
@pytest.mark.timeout(1200)
def test_the_pages_serve_exactly_those_whom_the_rules_name(users, drafts):
    def send(name, method, path, body):
        client = signed_in(users, name)
        return client.get(path) if method == "GET" else client.post(path, body)

    faults = list(faults_in(rules.WEB, drafts, send))
    assert not faults, "\n".join(faults)


def test_the_admin_is_for_administrators_alone(users):
    paths = {"/" + re.sub(r"\(.*\)|<.*?>|[$^]", "1", pattern) for name, pattern, _ in routes() if "admin:" in name}
    for name in rules.ANYONE - rules.ADMINISTRATOR:
        client = signed_in(users, name)
        for path in paths - {"/admin/login/", "/admin/logout/"}:
            assert client.get(path).url.startswith("/admin/login/"), (name, path)
    assert signed_in(users, "administrator").get("/admin/").status_code == 200


@pytest.mark.parametrize(
    "source",
    [
        "files/{file}",
        "areas/{area}:flood_probability",
        "scenarios/{scenario}:code",
        "sections/{section}:length_m",
        "assessments/{assessment}:max_lir",
        "results/{result}:max_lir",
    ],
)
def test_a_reference_reaches_no_draft_of_another_organisation(api, drafts, source):
    body = {"plugin": "total", "parameters": {"terms": [{"$from": filled(source, drafts)}]}}
    for outsider in (api.other_province, api.other_waterboard):
        assert "you may" in json.dumps(outsider.post("assessments", body, 400)["errors"])
        # It has stored nothing, and sees only the one approved assessment.
        assert [one["id"] for one in outsider.list("assessments")] == [drafts.removed]
