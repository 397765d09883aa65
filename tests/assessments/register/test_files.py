import hashlib

from django.core.files.storage import default_storage

from assessments.register.blobs import key_of


def test_a_file_is_stored_once_under_its_hash(api):
    first, again = (api.province.upload("terms.txt", b"1 2 3") for _ in range(2))
    assert first["id"] == again["id"]
    assert first["sha256"] == hashlib.sha256(b"1 2 3").hexdigest()
    assert default_storage.open(key_of(first["sha256"])).read() == b"1 2 3"
    assert api.province.call("GET", f"files/{first['id']}/content").content == b"1 2 3"


def test_an_empty_file_is_refused(api):
    assert "is empty" in api.province.upload("depth.tif", b"", expect=400)["detail"]


def test_another_organisation_cannot_read_or_use_a_file(api):
    file = api.province.upload("terms.txt", b"4 5")
    api.other_province.get(f"files/{file['id']}/content", 404)
    for given in (file["reference"], {"$file": file["sha256"], "name": "terms.txt"}):
        api.other_province.post("assessments", {"plugin": "total", "parameters": {"file": given}}, 400)
    assert api.province.assess("total", {"file": file["reference"]})["output"]["total"] == 9


def test_an_input_cannot_name_a_path_on_the_server(api, tmp_path):
    (tmp_path / "terms.txt").write_text("1")
    body = {"plugin": "total", "parameters": {"file": str(tmp_path / "terms.txt")}}
    assert "a path is not accepted" in api.province.post("assessments", body, 400)["detail"]


def test_an_unreadable_simulation_stores_no_scenario(api, area):
    file = api.province.upload("depth.tif", b"not a grid")
    body = {"area": area["id"], "code": "B1", "layers": {"max_depth": file["reference"]}}
    assert "depth.tif" in api.province.post("scenarios", body, 400)["detail"]
    assert api.auditor.list("scenarios") == []
