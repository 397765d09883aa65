import re

import pytest
from django.urls import get_resolver

from assessments.ledger.models import LedgerEntry
from tests.assessments.web.visitor import Page, Visitor
from tests.support.portal import PASSWORD

PUBLIC = {"/sign-in", "/sign-out", "/language", "/favicon.ico"}
VIEW = "?bbox=5,51.9,5.6,52.2&zoom=12&table=summary&format=csv"


def routes():
    [site] = [entry for entry in get_resolver().url_patterns if getattr(entry, "app_name", "") == "web"]
    return [f"/{entry.pattern}" for entry in site.url_patterns]


@pytest.fixture
def drafts(api, users, flooded):
    """Every route that names something, filled in with unreviewed work of the province and its water board."""
    from assessments.register.models import Revision
    from assessments.runs.models import Setup

    section = api.waterboard.post("sections", {"area": flooded.area, "code": "SECRET"})
    batch = api.province.post("batches", {"area": flooded.area, "plugins": ["individual_risk"]}, 202)
    ids = {
        "areas": flooded.area,
        "scenarios": flooded.scenario,
        "records": flooded.scenario,
        "sections": section["id"],
        "neighbourhood-sets": api.province.list("neighbourhood-sets")[0]["id"],
        "revisions": Revision.objects.get(record=flooded.scenario).pk,
        "files": api.province.list("files")[0]["id"],
        "assessments": flooded.risk["assessment"],
        "removals": Setup.objects.get(assessment=flooded.risk["assessment"]).pk,
        "jobs": api.province.list("jobs")[0]["id"],
        "batches": batch["id"],
        "results": flooded.risk["id"],
    }
    named = [route for route in routes() if "<id:pk>" in route and not route.endswith("/activity")]
    return [route.replace("<id:pk>", str(ids[route.split("/")[1]])).replace("<id:number>", "0") for route in named]


def test_every_page_asks_an_anonymous_visitor_to_sign_in(db):
    client = Visitor().client
    for path in {re.sub("<[^>]+>", "1", route) for route in routes()} - PUBLIC:
        for response in (client.get(path), client.post(path)):
            assert response.url.startswith("/sign-in?next="), path


def test_no_route_gives_a_draft_to_an_outsider_or_lets_them_change_it(web, drafts):
    entries = LedgerEntry.objects.count()
    for outsider in (web.other_province, web.other_waterboard, web.administrator):
        for path in drafts:
            answers = {outsider.client.get(path + VIEW).status_code, outsider.client.post(path).status_code}
            assert answers <= {403, 404, 405}, path
    assert LedgerEntry.objects.count() == entries


def test_lists_searches_and_maps_leave_drafts_out(web, drafts):
    layers = [f"/layers/{name}{VIEW}" for name in ("flood-probability", "highest-lir")]
    for path in ("/areas", "/results?versions=1", "/search?q=floo", "/jobs", *layers):
        assert b"FLOOD" in web.auditor.get(path).content, path
        assert b"FLOOD" not in web.other_province.get(path).content, path
    assert "SECRET" not in web.province.open("/search?q=secr").text
    assert "scenario.revised" not in web.other_province.open("/ledger").text


def test_an_auditor_reads_all_and_changes_nothing(web, drafts):
    entries = LedgerEntry.objects.count()
    sent = {"action": "submit", "revision": "1", "submit": ""}
    for path in [*drafts, "/refresh", "/upload", "/upload/confirm?kind=areas", "/areas/new", "/assessments/new/total"]:
        if not path.endswith(("/replay", "/explain")):
            assert web.auditor.client.post(path, sent).status_code in (403, 405), path
    assert LedgerEntry.objects.count() == entries


def test_signing_in_and_out(users):
    visitor = Visitor()
    form = visitor.open("/sign-in?next=/areas")
    assert "is wrong" in visitor.press(form, "Sign in", {"username": "auditor", "password": "no"}).text
    areas = visitor.press(form, "Sign in", {"username": "auditor", "password": PASSWORD})
    assert areas.path == "/areas"
    assert visitor.press(areas, "Sign out").path == "/sign-in"
    visitor.get("/areas", 302)


def test_repeated_wrong_passwords_give_the_lockout_page(users, settings):
    settings.AXES_FAILURE_LIMIT = 1
    visitor = Visitor()
    page = visitor.press(visitor.open("/sign-in"), "Sign in", {"username": "nobody", "password": "no"}, expect=429)
    assert "Too many attempts" in page.text


def test_changing_the_password_keeps_the_member_signed_in(web, users):
    new = "another long password"
    sent = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    assert "has changed" in web.province.press(web.province.open("/account/password"), "Save", sent).text
    users.province.refresh_from_db()
    assert users.province.check_password(new)


def test_a_token_is_shown_once_and_works_until_it_is_revoked(web):
    page = web.auditor.press(web.auditor.open("/account"), "Make a token")
    secret = re.search(r'id="secret"[^>]*>(\w+)', page.html)[1]
    script = {"headers": {"Authorization": f"Bearer {secret}"}}
    assert "no-store" in page.response["Cache-Control"]
    assert Visitor().get("/api/v1/me", **script).json()["username"] == "auditor"
    assert secret not in web.auditor.open("/account").html
    web.auditor.press(page, "Revoke")
    Visitor().get("/api/v1/me", 401, **script)


def test_only_an_administrator_is_offered_the_admin(web):
    assert "/admin/" in web.administrator.open("/").links
    assert "/admin/" not in web.province.open("/").links


def test_the_policy_allows_no_inline_code_and_only_the_tile_host(web, settings):
    policy = web.province.get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "unsafe" not in policy and "http" not in policy
    settings.MAP_TILES = "https://{s}.tiles.example/{z}/{x}/{y}.png"
    assert "img-src 'self' data: https://*.tiles.example;" in web.province.get("/areas")["Content-Security-Policy"]


def test_a_poll_after_the_session_has_ended_leads_to_the_sign_in_page(db):
    assert Visitor().get("/jobs/1", headers={"HX-Request": "true"})["HX-Redirect"].startswith("/sign-in")


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/results?organisation=x", 400),
        ("/search?q=%00", 400),
        ("/layers/sections?bbox=nan,1,2,3&zoom=3", 400),
        ("/layers/sections?bbox=1,1,2,3&zoom=99", 400),
        ("/layers/nothing", 404),
        ("/assessments/new/nothing", 404),
        ("/upload/check?kind=nothing", 404),
        ("/upload/check?kind=areas&file=x", 400),
        ("/results/99999999999999999999999", 404),
        ("/no/such/page", 404),
    ],
)
def test_a_bad_address_gets_a_page_that_says_so(web, path, status):
    assert "To the overview" in Page(web.province.get(path, status)).text
