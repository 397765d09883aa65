import gc
import zipfile

import pytest

from plugins.readers.core import limits
from plugins.readers.core.archive import open_archive
from plugins.sdk import File
from tests.support.files import refusal, text_file, zip_file


def test_members_are_found_as_users_write_them(tmp_path):
    members = {"Levering\\Run 1\\DEPTH.asc": "1", "Levering/Run 2/depth.asc": "2", "Levering/Run 2/depth.PRJ": "RD"}
    litter = {"__MACOSX/Levering/._depth.asc": "", "Levering/.DS_Store": "", "Levering/": "", "~$sheet.xlsx": ""}
    archive = open_archive(zip_file(tmp_path, members | litter), tmp_path / "out")
    assert len(archive.members) == 3
    found = archive.find("\\run 1\\depth.asc")
    assert found.name == "files.zip/Levering/Run 1/DEPTH.asc"
    assert found.path.read_text() == "1"
    assert found.path.is_relative_to(tmp_path / "out")
    assert archive.beside(found, ".prj") is None
    assert archive.beside(archive.find("./Run 2/depth.asc"), ".prj").path.read_text() == "RD"
    assert archive.find("un 1/depth.asc") is None
    assert "fits several files" in refusal(archive.find, "depth.asc")


@pytest.mark.parametrize("name", ["../out.txt", "a/../../out.txt", "/out.txt", "C:\\out.txt", "..\\out.txt"])
def test_paths_stay_inside(tmp_path, name):
    assert "leads out of the zip" in refusal(open_archive, zip_file(tmp_path, {name: "x"}))


def test_links_are_refused(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = 0o120777 << 16
    assert "this is a link" in refusal(open_archive, zip_file(tmp_path, {link: "elsewhere"}))
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder" / "link").symlink_to(tmp_path / "files.zip")
    assert "leads out of the folder" in refusal(open_archive, File.at(tmp_path / "folder"))


def test_a_folder_is_an_archive(tmp_path):
    (tmp_path / "run").mkdir()
    text_file(tmp_path / "run", "1", "Depth.asc")
    assert open_archive(File.at(tmp_path)).find("depth.ASC").path.read_text() == "1"


def test_limits_count_inner_zips_too(tmp_path, monkeypatch):
    inner = zip_file(tmp_path, {"a": "0" * 6000, "b": ""}, "inner.zip").path.read_bytes()
    outer = zip_file(tmp_path, {"one.zip": inner, "two.zip": inner})
    assert list(open_archive(outer, nested=True).members) == ["one.zip/a", "one.zip/b", "two.zip/a", "two.zip/b"]
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    assert "unpacks to more than" in refusal(open_archive, outer, nested=True)
    monkeypatch.setattr(limits, "MAX_MEMBERS", 3)
    assert "more than 3 files" in refusal(open_archive, outer, nested=True)


def test_nesting_is_bounded(tmp_path):
    file = zip_file(tmp_path, {"a": "1"})
    for _ in range(limits.MAX_ZIP_NESTING):
        file = zip_file(tmp_path, {"inner.zip": file.path.read_bytes()})
    assert "nested more than" in refusal(open_archive, file, nested=True)


def test_damage_is_named(tmp_path):
    data = zip_file(tmp_path, {"a.txt": "0123456789"}, method=zipfile.ZIP_STORED).path.read_bytes()
    assert "damaged or incomplete" in refusal(open_archive, text_file(tmp_path, data[:-30]))
    member = open_archive(text_file(tmp_path, data.replace(b"0123", b"9999"))).find("a.txt")
    assert "a.txt: this file is damaged" in refusal(lambda: member.path)
    assert "not a zip file" in refusal(open_archive, text_file(tmp_path, "7z..."))


def test_temporary_files_last_as_long_as_a_member_is_held(tmp_path):
    member = open_archive(zip_file(tmp_path, {"a": "1"})).find("a")
    path = member.path
    gc.collect()
    assert path.exists()
    del member
    gc.collect()
    assert not path.exists()
