"""A damaged file is never given as whole, and storing the good content again repairs it."""

import io
import os
import socket
import uuid

import pytest
from django.utils import translation

from assessments.audit.verification.installation import verify
from assessments.common.errors import StoreFailure
from assessments.register import blobs
from assessments.register.damage import BLOCK_BYTES, DamagedFile
from assessments.runs.jobs.part_cache import PartCache
from plugins.sdk import BadInput, registry
from riskportal import environment
from tests.assessments.web.maps.test_maps import view
from tests.assessments.web.visitor import Visitor
from tests.support import deliveries
from tests.support.polder import add_scenario, register_polder
from tests.support.services.stores import DAMAGES, Bucket, Folder, mock_s3


@pytest.fixture(scope="module")
def s3_address():
    with mock_s3() as address:
        yield address


def use(store, settings, monkeypatch):
    for name, value in store.environment.items():
        monkeypatch.setenv(name, value)
    settings.STORAGES = settings.STORAGES | {"default": environment.file_store()}
    return store


@pytest.fixture
def folder(tmp_path, settings, monkeypatch):
    return use(Folder(tmp_path / "store"), settings, monkeypatch)


@pytest.fixture
def bucket(s3_address, settings, monkeypatch):
    return use(Bucket(s3_address, uuid.uuid4().hex), settings, monkeypatch)


@pytest.fixture(params=["folder", "bucket"])
def store(request):
    return request.getfixturevalue(request.param)


def content_of(client, file):
    return client.call("GET", f"files/{file['id']}/content").content


@pytest.mark.parametrize("how", DAMAGES)
def test_it_is_refused_until_any_organisation_uploads_it_again(store, api, how):
    file = api.province.upload("terms.txt", b"1 2 3")
    store.damage(file["sha256"], how)
    refusal = api.province.get(f"files/{file['id']}/content", 507)["detail"]
    fault = {"missing": "is missing", "unreadable": "cannot be read"}.get(how, "has been altered")
    assert refusal.startswith(f"The stored file terms.txt {fault}.")
    api.waterboard.upload("another name.txt", b"1 2 3")
    assert content_of(api.province, file) == b"1 2 3"


def test_no_kind_of_request_gets_round_the_check(folder, api, users):
    file = api.province.upload("terms.txt", b"1 2 3")
    folder.damage(file["sha256"], "changed")
    routes = {f"/api/v1/files/{file['id']}/content": api.province.client}
    routes[f"/files/{file['id']}"] = Visitor(users.province).client
    for path, client in routes.items():
        assert client.get(path).status_code == 507
        assert client.head(path).status_code == 507
        assert client.get(path, headers={"Range": "bytes=0-1"}).status_code == 507
        assert client.get(path, headers={"If-None-Match": f'"{file["sha256"]}"'}).status_code == 507


def test_a_whole_file_keeps_its_length_and_its_tag(store, api):
    file = api.province.upload("terms.txt", b"1 2 3")
    path = f"files/{file['id']}/content"
    headers = api.province.call("GET", path).headers
    assert headers["Content-Length"] == "5"
    api.province.call("GET", path, expect=304, headers={"If-None-Match": headers["ETag"]})


@pytest.mark.parametrize("how", ["changed", "truncated"])
def test_damage_during_a_download_leaves_the_body_too_short(folder, api, how):
    file = api.province.upload("large.bin", b"x" * 3 * BLOCK_BYTES)
    response = api.province.client.get(f"/api/v1/files/{file['id']}/content")
    folder.damage(file["sha256"], how)
    received = io.BytesIO()
    with pytest.raises(DamagedFile):
        received.writelines(response.streaming_content)
    assert received.tell() < int(response["Content-Length"])


def test_a_pipe_in_place_of_a_file_holds_nothing_up(folder, api):
    file = api.province.upload("terms.txt", b"1 2 3")
    folder.remove(file["sha256"])
    os.mkfifo(folder.path(file["sha256"]))
    assert "cannot be read" in api.province.get(f"files/{file['id']}/content", 507)["detail"]


def test_a_whole_file_is_not_written_again(folder, api):
    path = folder.path(api.province.upload("terms.txt", b"1 2 3")["sha256"])
    before = path.stat().st_ino
    api.province.upload("terms.txt", b"1 2 3")
    assert path.stat().st_ino == before


def test_a_bucket_that_is_out_of_reach_is_no_damage(bucket, settings, monkeypatch):
    blob = blobs.put("terms.txt", io.BytesIO(b"1 2 3"))
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        bucket.environment["AWS_ENDPOINT_URL"] = f"http://127.0.0.1:{not_listening.getsockname()[1]}"
        use(bucket, settings, monkeypatch)
        with pytest.raises(StoreFailure, match="the bucket is out of reach"):
            blobs.damage_to(blob.sha256)


def test_a_calculation_on_it_fails_and_names_it(store, api):
    file = api.province.upload("terms.txt", b"1 2 3")
    store.damage(file["sha256"], "changed")
    made = api.province.post("assessments", {"plugin": "total", "parameters": {"file": file["reference"]}})
    assert "The stored file terms.txt" in api.province.finish(made["job"], "failed")["error"]
    assert api.province.list("results") == []


def test_a_reader_that_tries_again_and_gives_up_quietly_does_not_hide_it(store):
    blob = blobs.put("terms.txt", io.BytesIO(b"1 2 3"))
    store.damage(blob.sha256, "unreadable")
    with pytest.raises(DamagedFile), blobs.workspace() as space:
        for _ in range(2):
            with pytest.raises(DamagedFile):
                space.locate(blob.sha256, blob.name)


@pytest.mark.parametrize("reader_refuses", [False, True])
def test_damage_while_a_calculation_reads_is_the_stores_fault(folder, reader_refuses):
    blob = blobs.put("terms.txt", io.BytesIO(b"1 2 3"))
    with pytest.raises(DamagedFile), blobs.workspace() as space:
        space.locate(blob.sha256, blob.name)
        folder.damage(blob.sha256, "truncated")
        if reader_refuses:
            raise BadInput("a value is missing")


def test_no_part_that_was_computed_from_it_is_kept(folder, outside_plugins):
    blob = blobs.put("terms.txt", io.BytesIO(b"1 2 3"))
    with pytest.raises(DamagedFile), blobs.workspace() as space:
        path = space.locate(blob.sha256, blob.name)
        folder.damage(blob.sha256, "truncated")
        cache = PartCache(registry.get("total"), None, space)
        cache.put(blob.sha256, path.read_text())
        kept_at_first = cache.get(blob.sha256)
    assert kept_at_first == "1 2 "
    assert cache.get(blob.sha256) is None


@pytest.fixture
def spoiled(folder, api):
    """A result whose file is damaged."""
    result = api.province.assess("total", {"terms": [20, 22]})
    folder.damage(result["files"][0]["sha256"], "changed")
    return result


def test_running_again_repairs_what_a_job_wrote(api, spoiled):
    assert "total.txt has been altered" in api.province.get(f"results/{spoiled['id']}/bundle", 507)["detail"]
    assert api.province.rerun(spoiled)["id"] == spoiled["id"]
    assert content_of(api.province, spoiled["files"][0]) == b"42.0"


def test_another_organisation_computes_it_and_does_not_copy_it(api, spoiled):
    result = api.other_province.assess("total", {"terms": [20, 22]})
    assert content_of(api.other_province, result["files"][0]) == b"42.0"


def test_a_replay_repairs_what_an_old_version_wrote(api, spoiled):
    api.province.finish(api.province.change(f"assessments/{spoiled['assessment']}", parameters={"terms": [1]})["job"])
    api.auditor.finish(api.auditor.post(f"results/{spoiled['id']}/replay", expect=202)["id"])
    assert content_of(api.province, spoiled["files"][0]) == b"42.0"


def test_delivering_again_repairs_a_file_from_the_zip(folder, api, tmp_path):
    register_polder(api.province, deliveries.AREA, neighbourhoods=False)
    delivery = deliveries.build_delivery(tmp_path / "delivery", 1)
    sent = [api.province.upload(path)["id"] for path in (delivery.sheet, delivery.archive)]
    api.province.finish(api.province.post("deliveries", {"files": sent}, 202)["id"])
    [scenario] = api.province.list("scenarios")
    folder.damage(api.province.get(scenario["layers"]["max_depth"]["$from"])["sha256"], "truncated")
    report = api.province.finish(api.province.post("deliveries", {"files": sent}, 202)["id"])["report"]
    assert report["unchanged"] == 1
    assert verify().faults == []


def test_a_damaged_grid_is_not_drawn_until_it_is_computed_again(folder, api, users):
    add_scenario(api.province, register_polder(api.province, "P"), depth=2.345)
    api.province.let_jobs_run()
    result = api.province.get(f"results/{api.province.list('results?plugin=consequences')[0]['id']}")
    number, figure = next(one for one in enumerate(result["figures"]) if one[1]["name"] == "depth")
    for file in result["files"]:
        folder.damage(file["sha256"], "changed")
    visitor = Visitor(users.province)
    layer = f"/results/{result['id']}/layers/{number}"
    assert layer in visitor.open(f"/results/{result['id']}").html, "the page keeps its map, which says that it failed"
    assert f"{figure['file']} has been altered" in visitor.open(f"{layer}?{view()}", 507).text
    api.province.get(f"results/{result['id']}/report", 507)
    api.province.rerun(result)
    visitor.get(f"{layer}?{view()}")
    assert verify().faults == []


def test_the_refusal_is_in_dutch_too(folder, api, users):
    file = api.province.upload("terms.txt", b"1 2 3")
    folder.damage(file["sha256"], "missing")
    with translation.override("en"):
        page = Visitor(users.province, "nl").open(f"/files/{file['id']}", 507)
    assert "Het opgeslagen bestand terms.txt ontbreekt." in page.text
