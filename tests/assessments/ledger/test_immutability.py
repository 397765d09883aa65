import pytest
from django.db import DatabaseError, connection, transaction

from assessments.ledger.models import GENESIS, LedgerEntry

TABLES = ["audit_ledgerentry", "runs_result", "runs_edge", "runs_review", "runs_setup", "runs_assessment"]
TABLES += ["runs_job", "register_record", "register_revision", "register_storedfile"]


@pytest.fixture
def stored(api, area):
    api.province.review(api.province.assess("total", {"terms": [1]}, area=area["id"]), "submit")
    with connection.cursor() as cursor:
        # Otherwise PostgreSQL refuses a TRUNCATE for a reason of its own.
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")


@pytest.mark.parametrize("statement", ["UPDATE {0} SET {1} = {1}", "DELETE FROM {0}", "TRUNCATE {0} CASCADE"])
def test_the_database_refuses_to_change_records(stored, statement):
    for table in TABLES:
        column = "sequence" if table == "audit_ledgerentry" else "id"
        with pytest.raises(DatabaseError, match=f"pgtrigger: Cannot .* {table}"), transaction.atomic():
            connection.cursor().execute(statement.format(table, column))


def test_every_write_is_in_one_chain(stored):
    entries = list(LedgerEntry.objects.order_by("sequence"))
    assert [entry.previous_hash for entry in entries] == [GENESIS, *(entry.computed_hash() for entry in entries[:-1])]
    assert {"area.revised", "job.accepted", "result.stored", "review.submitted"} <= {one.action for one in entries}
