"""A form that meets a full database disk can be sent again once there is room."""

from contextlib import contextmanager

import psycopg


@contextmanager
def full_disk(portal, member):
    address = portal.python("from riskportal.services import addresses; print(addresses.database_url())")
    with psycopg.connect(address.strip(), autocommit=True) as database:
        database.execute(
            "CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';"
            "CREATE TRIGGER fail BEFORE INSERT ON audit_ledgerentry EXECUTE FUNCTION fail()"
        )
        try:
            yield
        finally:
            database.execute("DROP FUNCTION fail CASCADE")
    # Chromium reports each refused request in its console.
    member.faults[:] = [fault for fault in member.faults if "507" not in fault]


def test_nothing_typed_or_chosen_is_lost(portal, sign_in):
    province = sign_in("province")
    page = province.page
    with full_disk(portal, province):
        page.goto("/upload")
        page.locator("input[type=file]").set_input_files({"name": "a.asc", "mimeType": "text/plain", "buffer": b"1"})
        province.press("Upload and check")
        province.sees("The database's disk is full")
        province.sees("a.asc")

        page.goto("/areas/new")
        page.locator("[name='r.code']").fill("SENT-AGAIN")
        province.press("Save")
        province.sees("This page keeps what you filled in")
        province.check_access()
    province.press("Send it again")
    province.sees("Saved.")
