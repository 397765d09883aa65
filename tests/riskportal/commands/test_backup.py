import json
import shutil
import threading

import pytest

from tests.support.harness.migrated import migrated_portal

pytestmark = pytest.mark.slow


def test_backup_wipe_restore_verify(tmp_path):
    home, backup = tmp_path / "home", tmp_path / "backup"
    home.mkdir()
    with migrated_portal(home) as portal:
        api = portal.api("province")
        result = api.assess("total", {"file": api.upload("terms.txt", b"1 2 3")["reference"]})
        done = threading.Event()

        def keep_uploading():
            for number in range(2000):
                if not done.wait(0.02):
                    api.upload(f"during-{number}.txt", str(number).encode())

        writer = threading.Thread(target=keep_uploading)
        writer.start()
        try:
            portal.run("backup", backup)
        finally:
            done.set()
            writer.join()
        assert "in use" in portal.run("restore", backup, expect=2).stderr
        portal.stop()
        shutil.rmtree(home)

        manifest = json.loads((backup / "manifest.json").read_text())
        shutil.copytree(backup, tmp_path / "damaged")
        (tmp_path / "damaged" / "files" / manifest["files"][0]).write_text("other")
        assert "missing or altered" in portal.run("restore", tmp_path / "damaged", expect=2).stderr

        portal.run("restore", backup)
        portal.start()
        portal.run("verify")
        assert api.get(f"results/{result['id']}") == result
        assert api.get("ledger/head")["hash"] == manifest["ledger_head"]["hash"]
        files = api.list("files")
        assert sorted(file["sha256"] for file in files) == manifest["files"]
        assert len(files) > 2, "uploads went on during the backup"
        assert (
            api.assess("total", {"terms": [{"$from": f"results/{result['id']}:total"}]}, variant="after")["output"][
                "total"
            ]
            == 6
        )
