from django.contrib import admin
from django.test import Client

from assessments.accounts.models import Organisation, User
from tests.support.portal import PASSWORD


def entries(api, object_type, pk):
    found = api.auditor.list(f"ledger?object_type=accounts.{object_type}&object_id={pk}")
    return [(entry["actor_name"], entry["details"]) for entry in found]


def test_an_administrator_manages_organisations_and_members_in_the_ledger(api, users):
    body = {"code": "rijn", "name": "Rijn", "role": "water_board", "supervisors": [users.province.organisation_id]}
    board = api.administrator.post("organisations", body)
    member = api.administrator.post("members", {"username": "new", "organisation": "rijn", "password": PASSWORD})
    api.administrator.patch(f"members/{member['id']}", {"active": False})
    assert entries(api, "organisation", board["id"])[-1] == ("administrator", body)
    assert [(who, state["active"]) for who, state in entries(api, "user", member["id"])] == [
        ("administrator", True),
        ("administrator", False),
    ]
    assert User.objects.get(username="new").check_password(PASSWORD)


def test_what_makes_no_sense_is_refused_by_field(api, users):
    def field(path, body, call=api.administrator.post):
        return call(path, body, 400)["errors"][0]["field"]

    assert field("members", {"username": "province"}) == "username"
    assert field("members", {"username": "a", "password": "short"}) == "password"
    assert field("members", {"username": "a", "organisation": "nowhere"}) == "organisation"
    assert field("organisations", {"code": "a b", "name": "A", "role": "auditor"}) == "code"
    assert (
        field(f"organisations/{users.province.organisation_id}", {"role": "auditor"}, api.administrator.patch) == "role"
    )
    api.administrator.patch(f"members/{users.administrator.pk}", {"administrator": False}, 409)


def test_a_member_who_is_switched_off_loses_access_at_once(api, users):
    api.administrator.patch(f"members/{users.waterboard.pk}", {"active": False})
    assert api.waterboard.get("me", 401)["status"] == 401


def test_the_django_admin_knows_no_records_and_logs_its_changes(api, users):
    assert {model for model in admin.site._registry if model.__module__.startswith("assessments")} == {
        Organisation,
        User,
    }
    browser, pk = Client(), users.auditor.organisation_id
    browser.force_login(users.administrator, "django.contrib.auth.backends.ModelBackend")
    assert (
        browser.post(f"/admin/accounts/organisation/{pk}/change/", {"code": "auditor", "name": "Audit"}).status_code
        == 302
    )
    who, state = entries(api, "organisation", pk)[-1]
    assert who == "administrator"
    assert state["name"] == "Audit"
    assert browser.post(f"/admin/accounts/organisation/{pk}/delete/", {"post": "yes"}).status_code == 403


def test_guessing_passwords_locks_the_sign_in(db, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    user = User.objects.get(username="administrator")
    user.set_password(PASSWORD)
    user.save()
    browser = Client()
    tries = [*5 * ["a guess"], PASSWORD]
    statuses = [
        browser.post("/admin/login/", {"username": "administrator", "password": one}).status_code for one in tries
    ]
    assert statuses == [200, 200, 200, 200, 429, 429]
