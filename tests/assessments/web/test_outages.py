"""What a client hears when the write lock is taken, or the database is full or out of reach."""

import threading

import psycopg
import pytest
from django.db import connection

from assessments.common.errors import WriteLockTimeout
from assessments.ledger import ledger, write_lock
from riskportal.services import addresses
from tests.support.portal import PASSWORD

TYPED = {"r.code": "P9", "r.name": 'A "long" <story>'}


@pytest.fixture
def other_writer(db, settings):
    """Holds the write lock until it is closed."""
    settings.WRITE_WAIT_SECONDS = 0.1
    with psycopg.connect(addresses.database_url()) as other:
        other.execute("SELECT pg_advisory_xact_lock(%s)", [write_lock.KEY])
        yield other


def fail_writes(condition):
    """Let PostgreSQL raise this condition at every write, until the test is rolled back."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE {condition}; END';"
            "CREATE TRIGGER fail BEFORE INSERT ON audit_ledgerentry EXECUTE FUNCTION fail()"
        )


def test_a_page_keeps_what_was_typed_while_the_lock_is_taken(web, api, other_writer):
    busy = web.province.press(web.province.open("/areas/new"), "Save", TYPED, expect=503)
    assert busy.response["Retry-After"] == "5"
    assert api.province.list("areas") == []
    other_writer.rollback()
    web.province.press(busy, "Send it again")
    assert [area["name"] for area in api.province.list("areas")] == [TYPED["r.name"]]


def test_a_password_is_not_written_into_the_page(web, other_writer):
    new = "another password for tests"
    sent = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    response = web.province.client.post("/account/password", sent)
    assert response.status_code == 503
    assert new not in response.content.decode()


def test_a_page_that_stays_gets_a_sentence(web, other_writer):
    response = web.province.client.post("/areas/new", TYPED | {"submit": ""}, headers={"HX-Request": "true"})
    assert response.content.decode().startswith("The portal is busy")


def test_a_job_or_command_waits_beyond_the_limit(other_writer):
    release = threading.Timer(0.5, other_writer.rollback)
    release.start()
    with ledger.writing() as write:
        release.join()
    assert write.moment is not None


def test_a_request_that_has_stored_something_waits_to_store_the_rest(other_writer, django_capture_on_commit_callbacks):
    with write_lock.waiting_at_most(0.1):
        with pytest.raises(WriteLockTimeout), ledger.writing():
            pass
        with django_capture_on_commit_callbacks(execute=True):
            write_lock.note_stored()
        release = threading.Timer(0.5, other_writer.rollback)
        release.start()
        with ledger.writing():
            release.join()


def test_the_api_names_a_full_database_disk(api):
    fail_writes("disk_full")
    assert "database's disk is full" in api.province.post("areas", {"code": "P9"}, 507)["detail"]


@pytest.mark.parametrize(
    ("condition", "status", "words"),
    [("disk_full", 507, "database's disk is full"), ("connection_failure", 503, "out of reach")],
)
def test_a_page_names_the_databases_trouble(web, condition, status, words):
    fail_writes(condition)
    page = web.province.press(web.province.open("/areas/new"), "Save", TYPED, expect=status)
    assert words in page.text
    assert page.values["r.name"] == TYPED["r.name"]
