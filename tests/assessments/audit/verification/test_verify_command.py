"""`riskportal verify` as operators and auditors run it."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.bundles import edited, packed, unpacked, with_new_manifest
from tests.support.harness.clean_venv import clean_venv  # noqa: F401
from tests.support.levee_chain import approve, assess_levees

pytestmark = pytest.mark.slow


def as_superuser(portal, statement):
    portal.python(
        "from django.db import connection\n"
        f"connection.cursor().execute({'SET session_replication_role = replica; ' + statement!r})"
    )


def test_it_passes_while_the_portal_writes_and_catches_each_tampering(new_portal):
    portal = new_portal()
    province = portal.api("province")
    file = province.upload("terms.txt", b"1 2")
    result = province.assess("total", {"file": file["reference"]})
    with ThreadPoolExecutor() as pool:
        running, written = pool.submit(portal.run, "verify"), 0
        while not running.done():
            written += 1
            province.post(
                "assessments", {"plugin": "total", "parameters": {"factor": written}, "variant": str(written)}
            )
    noted = running.result().stdout.split()[-1]
    assert "History has only grown" in portal.run("verify", "--head", noted).stdout

    def first_fault():
        return portal.run("verify", expect=1).stdout.splitlines()[0]

    stored = next((portal.home / "files").rglob(file["sha256"]))
    stored.chmod(0o600)
    stored.write_bytes(b"1 3")
    assert (
        first_fault()
        == f"FAULT: the stored file terms.txt (sha256/{stored.parent.name}/{stored.name}) has been altered"
    )
    as_superuser(
        portal, f"UPDATE runs_result SET output = jsonb_set(output, '{{total}}', '4') WHERE id = {result['id']}"
    )
    assert first_fault() == f"FAULT: runs.result {result['id']} has been changed in its output"
    as_superuser(portal, "DELETE FROM audit_ledgerentry WHERE sequence = 5")
    assert first_fault() == "FAULT: ledger entry 5 is missing"


@pytest.mark.timeout(1800)
def test_a_bundle_recomputes_in_a_clean_venv_without_services(portal, clean_venv, tmp_path):  # noqa: F811
    province, waterboard = portal.api("province"), portal.api("waterboard")
    polder = assess_levees(province, waterboard, "bundled")
    approve(waterboard, province, polder.assembly)
    lir = province.assess("individual_risk", area=polder.area)
    content = portal.api("auditor").call("GET", f"results/{lir['id']}/bundle").content
    (tmp_path / "bundle.zip").write_bytes(content)

    said = clean_venv.run("verify", "bundle.zip", cwd=tmp_path).stdout
    assert said.count(": identical.") == 4
    assert "4 of its 4 results were recomputed and agree" in said
    assert not (tmp_path / ".local" / "share" / "riskportal").exists()

    altered = edited(unpacked(content), f"results/{lir['id']}/output.json", max_lir=1e-9)
    for members in (altered, with_new_manifest(altered)):
        packed(members, tmp_path / "altered.zip")
        assert "output.json has been altered" in clean_venv.run("verify", "altered.zip", cwd=tmp_path, expect=1).stdout
