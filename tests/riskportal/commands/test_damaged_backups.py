"""The commands `backup` and `restore` with damaged files. The data is that which release 1.0.0 stored."""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.portal import Portal
from tests.support.services.stores import Bucket, Folder, mock_s3

pytestmark = pytest.mark.slow
EARLIER = Path(__file__).parents[1] / "stored_by_1.0.0"
FILES = json.loads((EARLIER / "manifest.json").read_text())["files"]


def installation(home, store):
    home.mkdir()
    return Portal(home, env=store.environment, cast=False)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def faults_in(backup):
    return {one["sha256"]: one["fault"] for one in json.loads((backup / "manifest.json").read_text())["damaged"]}


def test_the_rest_is_backed_up_and_restored_and_an_earlier_backup_repairs_it(tmp_path):
    folder = Folder(tmp_path / "store")
    first = installation(tmp_path / "first", folder)
    first.run("restore", EARLIER)
    for sha256, how in zip(FILES, ["truncated", "missing", "unreadable"], strict=False):
        folder.damage(sha256, how)

    earlier = shutil.copytree(EARLIER, tmp_path / "earlier")
    before = contents(earlier)
    first.run("backup", earlier, expect=2)
    assert contents(earlier) == before

    backup = tmp_path / "backup"
    said = first.run("backup", backup, expect=1).stderr
    assert faults_in(backup) == {FILES[0]: "altered", FILES[1]: "missing", FILES[2]: "unreadable"}
    assert sorted(path.name for path in (backup / "files").iterdir()) == FILES[3:]
    [name, *_] = json.loads((backup / "manifest.json").read_text())["damaged"][0]["names"]
    assert f"DAMAGED: {folder.place(FILES[0])} has been altered: {name['name']} (files/{name['id']} of " in said

    with mock_s3() as address:
        bucket = Bucket(address, "restored")
        second = installation(tmp_path / "second", bucket)
        # The operator has found one good copy.
        shutil.copy(EARLIER / "files" / FILES[2], backup / "files")
        restored = second.run("restore", backup)
        assert "Restored the backup" in restored.stdout
        assert [sha256 for sha256 in FILES if f"{bucket.place(sha256)} is missing" in restored.stderr] == FILES[:2]
        assert second.run("verify", expect=1).stdout.count("FAULT") == 2, "nothing else is wrong"

        bucket.damage(FILES[2], "grown")
        bucket.damage(FILES[3], "unreadable")
        second.run("backup", tmp_path / "of the bucket", expect=1)
        assert list(faults_in(tmp_path / "of the bucket").values()) == ["missing", "missing", "altered", "unreadable"]

        assert "Repaired 4 of 4" in second.run("restore", "--files-only", EARLIER).stdout
        assert [bucket.read(sha256) for sha256 in FILES] == [(EARLIER / "files" / one).read_bytes() for one in FILES]


def test_a_backup_that_was_damaged_afterwards_stores_nothing_until_the_operator_accepts_the_loss(tmp_path):
    folder = Folder(tmp_path / "store")
    portal = installation(tmp_path / "home", folder)
    backup = shutil.copytree(EARLIER, tmp_path / "backup")
    (backup / "files" / FILES[1]).unlink()
    (backup / "files" / FILES[4]).write_bytes(b"other")

    refusal = portal.run("restore", backup, expect=2).stderr
    assert [sha256 for sha256 in FILES if sha256 in refusal] == [FILES[1], FILES[4]]
    assert contents(folder.folder) == {}

    said = portal.run("restore", "--skip-damaged", backup, expect=1).stderr
    assert [sha256 for sha256 in FILES if f"{sha256} is missing" in said] == [FILES[1], FILES[4]]
    assert sorted(path.name for path in contents(folder.folder)) == [FILES[0], FILES[2], FILES[3]]
