"""The standing tables can be written to, so `verify` must find every change to them."""

import pytest
from django.db import connection

from assessments.audit.verification.installation import verify
from assessments.ledger import rehearsals
from assessments.runs.models import Result, Review
from assessments.runs.standing import standing_tables
from assessments.standing import DERIVATIONS

# By a column's type, an expression that gives it another value.
OTHER_VALUE = {
    "bigint": "coalesce({0}, 0) + 1000000",
    "integer": "{0} + 1",
    "smallint": "{0} + 1",
    "boolean": "NOT {0}",
    "character varying": "'other'",
    "ARRAY": "{0} || ARRAY['own:1']",
}


@pytest.fixture
def result(api, section):
    file = api.waterboard.upload("terms.txt", b"1 2")
    return api.waterboard.assess("total", {"file": file["reference"]}, section=section["id"])


def run(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def columns_of(table):
    with connection.cursor() as cursor:
        cursor.execute("SELECT column_name, data_type FROM information_schema.columns WHERE table_name = %s", [table])
        return cursor.fetchall()


def test_a_change_to_any_column_is_found(result):
    for derivation in DERIVATIONS:
        for column, kind in columns_of(derivation.table):
            savepoint = connection.savepoint()
            run(f"UPDATE {derivation.table} SET {column} = {OTHER_VALUE[kind].format(column)}")
            assert list(standing_tables.differences()) != [], f"{derivation.table}.{column}"
            connection.savepoint_rollback(savepoint)


def test_verify_names_a_draft_that_passes_for_approved(result):
    run("UPDATE runs_resultstanding SET status = 'approved'")

    assert verify().faults == [
        f"the standing of runs.result {result['id']} does not follow from the records: "
        "status is 'approved' and should be 'draft'; run `riskportal rebuild`"
    ]


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("DELETE FROM runs_resultstanding", "is missing"),
        ("INSERT INTO runs_filestanding (file_id, organisation_id, openings, reach) VALUES (0, 1, '{}', 0)", "surplus"),
        ("UPDATE runs_revisionstanding SET record_id = 0, reach = 2", "reach is 2 and should be 0"),
    ],
)
def test_rebuilding_mends_what_verify_finds(result, statement, fault):
    run(statement)
    assert fault in verify().faults[0]

    standing_tables.rebuild()

    assert verify().faults == []


def test_verify_finds_a_review_that_the_trigger_missed(api, result):
    run("SET LOCAL session_replication_role = replica")
    api.waterboard.review(result, "submit")

    assert "status is 'draft' and should be 'submitted'" in verify().faults[-1]


def test_a_rehearsed_review_stands_only_in_its_rehearsal(users, result):
    step = Review(
        result_id=result["id"], organisation=users.waterboard.organisation, author=users.waterboard, status="submitted"
    )
    with rehearsals.as_if_stored([step]):
        assert Result.objects.current_for(users.province).with_status().get().status == "submitted"
    assert not Result.objects.visible_to(users.province).exists()
