"""Tampering as the database's superuser, with the triggers off."""

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection

from assessments.audit.verification.installation import MOST_FAULTS, Head, verify
from assessments.common.hashing import digest
from assessments.ledger import ledger
from assessments.ledger.models import LedgerEntry
from assessments.register import blobs
from assessments.runs.models import Result
from tests.support.polder import register_polder

LAST = "(SELECT max(sequence) FROM audit_ledgerentry)"
COPY_OF_A_REVIEW = """
    INSERT INTO runs_review (created_at, hash, result_id, organisation_id, author_id, status, reason)
    SELECT created_at, hash, result_id, organisation_id, author_id, status, reason FROM runs_review LIMIT 1"""
# Each statement, and a part of the first fault that it causes.
TAMPERING = {
    "UPDATE runs_result SET output = jsonb_set(output, '{total}', '9')": "has been changed in its output",
    "UPDATE runs_result SET input = input || '{\"factor\": 5}'": "has been changed in its input",
    "UPDATE runs_result SET figures = '[{}]'": "has been changed in its figures",
    "UPDATE runs_result SET headline = '[]'": "does not match its hash",
    "UPDATE runs_result SET output = jsonb_set(output, '{total}', '1e999')": "a value in runs.result",
    "UPDATE runs_result SET created_at = 'infinity'": "a value in runs.result",
    "DELETE FROM runs_result WHERE id = (SELECT max(id) FROM runs_result)": "has been removed",
    "DELETE FROM runs_edge WHERE upstream_id IS NOT NULL": "has been changed in its edges",
    "INSERT INTO runs_edge (result_id, use, field, reference) VALUES (0, 'read', '', '')": "which is not there",
    "UPDATE runs_review SET status = 'approved'": "runs.review",
    "DELETE FROM runs_stalemark": "has been removed",
    COPY_OF_A_REVIEW: "has no ledger entry",
    "UPDATE runs_setup SET seed = 1": "runs.setup",
    "UPDATE register_revision SET geometry = ST_Translate(geometry, 1, 0)": "register.revision",
    "UPDATE register_neighbourhood SET inhabitants = 1": "the neighbourhoods of",
    "DELETE FROM register_neighbourhood": "the neighbourhoods of",
    "UPDATE register_storedfile SET size = 1": "register.storedfile",
    "DELETE FROM audit_ledgerentry WHERE sequence = 3": "ledger entry 3 is missing",
    "DELETE FROM audit_ledgerentry WHERE sequence = 1": "ledger entry 1 is missing",
    f"DELETE FROM audit_ledgerentry WHERE sequence = {LAST}": "has not ended as the ledger says",
    "UPDATE audit_ledgerentry SET actor_name = 'x' WHERE sequence = 4": "ledger entry 4 has been changed",
    "UPDATE accounts_user SET is_superuser = true WHERE username = 'auditor'": "back: administrator",
    "UPDATE accounts_organisation SET role = 'auditor'": "back: role",
    "DELETE FROM accounts_organisation_supervisors": "back: supervisors",
    "DELETE FROM accounts_user WHERE username = 'reviewer'": "has been removed",
    "INSERT INTO accounts_organisation (code, name, role) VALUES ('x', 'x', 'auditor')": "has been added",
    "UPDATE knox_authtoken SET user_id = (SELECT min(id) FROM accounts_user)": "a token of",
    "UPDATE knox_authtoken SET expiry = NULL": "last longer",
    "UPDATE runs_job SET report = '{\"verdict\": \"different\"}' WHERE kind = 'replay'": "the report of",
}


def tamper(statement, parameters=None):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(statement, parameters)


def head():
    return Head(ledger.head().sequence, ledger.head().hash)


def test_every_kind_of_tampering_is_named(api, chain):
    register_polder(api.province, "P2")
    api.waterboard.review(chain.total, "submit")
    api.waterboard.change(f"sections/{chain.section['id']}", inputs={"test_level": 0})
    api.auditor.finish(api.auditor.post(f"results/{chain.total['id']}/replay", expect=202)["id"])
    sound = verify()
    assert sound.faults == []
    assert sound.head == head()
    assert sound.files == 4
    for statement, expected in TAMPERING.items():
        savepoint = connection.savepoint()
        tamper(statement)
        faults = verify().faults
        connection.savepoint_rollback(savepoint)
        assert expected in "".join(faults[:1]), (statement, faults)


def test_mending_the_hashes_of_a_changed_result_does_not_hide_it(chain):
    result = Result.objects.get(pk=chain.total["id"])
    result.output_hash = digest({"total": 9, "warnings": []})
    change = """UPDATE runs_result SET output = '{"total": 9, "warnings": []}', output_hash = %s, hash = %s"""
    tamper(f"{change} WHERE id = %s", [result.output_hash, result.computed_hash(), result.pk])
    assert verify().faults == [f"runs.result {result.pk} has been changed: its hash is not the one in the ledger"]


@pytest.mark.parametrize(("content", "expected"), [(b"1 3", "has been altered"), (None, "is missing")])
def test_a_stored_file_is_checked(api, chain, content, expected):
    key = blobs.key_of(chain.file["sha256"])
    default_storage.save(key, ContentFile(content)) if content else default_storage.delete(key)
    try:
        [fault] = verify().faults
        api.auditor.get(f"results/{chain.total['id']}/bundle", expect=507)
    finally:
        default_storage.save(key, ContentFile(b"1 2"))
    assert fault.startswith(f"the stored file terms.txt ({key}) {expected}")


def test_a_noted_head_proves_that_history_only_grew(api):
    noted = head()
    api.province.post("areas", {"code": "later"})
    assert verify(noted).faults == []
    assert "cut short" in verify(Head(head().sequence + 1, noted.hash)).faults[0]


def test_only_a_noted_head_shows_a_ledger_that_was_rewritten_whole(area):
    noted, previous = head(), None
    for entry in LedgerEntry.objects.order_by("sequence"):
        entry.actor_name, entry.previous_hash = "forged", previous or entry.previous_hash
        previous = entry.computed_hash()
        change = "UPDATE audit_ledgerentry SET actor_name = 'forged', previous_hash = %s, hash = %s WHERE sequence = %s"
        tamper(change, [entry.previous_hash, previous, entry.sequence])
    assert verify().faults == []
    assert "history has been rewritten" in verify(noted).faults[0]


def test_the_check_stops_after_the_first_faults(area):
    tamper("UPDATE audit_ledgerentry SET actor_name = 'x'")
    faults = verify().faults
    assert len(faults) == MOST_FAULTS
    assert faults[0].startswith("ledger entry 1 ")
    assert ledger.head() is not None
