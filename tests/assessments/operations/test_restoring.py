"""What `restore` refuses before it stores anything."""

import json
import shutil

import pytest
from django.db import connection

from assessments.operations import restoring
from assessments.operations.backup_format import read_manifest
from plugins.sdk import BadInput
from riskportal.services.running import client_program
from tests.support.portal import ROOT


@pytest.fixture
def backup(tmp_path):
    return shutil.copytree(ROOT / "tests" / "riskportal" / "stored_by_1.0.0", tmp_path / "backup")


@pytest.mark.parametrize(
    "change",
    [{"created_at": None}, {"ledger_head": {"sequence": 65}}, {"files": ["../database.dump"]}, {"format": "1"}],
    ids=str,
)
def test_a_manifest_with_a_damaged_field_is_refused(backup, change):
    path = backup / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(BadInput, match="no complete backup"):
        read_manifest(backup)


def test_a_damaged_dump_cannot_be_skipped(db, backup):
    with connection.cursor() as cursor:
        # Until the test's rollback, the database passes for an empty one.
        cursor.execute("ALTER TABLE django_migrations RENAME TO set_aside")
    (backup / "database.dump").write_bytes(b"PGDMP")
    with pytest.raises(BadInput, match=r"database\.dump: this part of the backup is missing or altered"):
        restoring.restore(backup, client_program, skip_damaged=True)
