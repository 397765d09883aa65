import hashlib
import json
import random
import zipfile
from urllib.parse import unquote

import pytest

from assessments.common.hashing import digest
from riskportal.cli import main
from tests.support.bundles import MANIFEST, edited, packed, unpacked, with_new_manifest


def download(client, result):
    return client.call("GET", f"results/{result['id']}/bundle", headers={"Accept": "application/zip"}).content


@pytest.fixture
def members(api, chain, approve):
    approve(chain.double, with_upstream=True)
    return unpacked(download(api.auditor, chain.double))


@pytest.fixture
def verify(tmp_path, capsys):
    def verify(members, *options):
        status = main(["verify", str(packed(members, tmp_path / "bundle.zip")), *options])
        return status, "".join(capsys.readouterr())

    return verify


def test_a_bundle_holds_the_lineage_and_recomputes(chain, members, verify):
    status, said = verify(members)
    assert status == 0
    assert said.count(": identical.") == 3
    assert all(part in said for part in ("Made by waterboard", "approved by province", chain.double["hash"]))
    assert members[f"files/{chain.file['sha256']}/terms.txt"] == b"1 2"
    assert verify(members, "--recompute=result")[1].count(": identical.") == 1


def test_the_crate_describes_every_member_and_has_no_loose_ends(members):
    graph = {entity["@id"]: entity for entity in json.loads(members["ro-crate-metadata.json"])["@graph"]}
    parts = {unquote(part["@id"]): graph[part["@id"]]["sha256"] for part in graph["./"]["hasPart"]}
    described = members.keys() - {MANIFEST, "ro-crate-metadata.json"}
    assert parts == {name: hashlib.sha256(members[name]).hexdigest() for name in described}
    values = [one for entity in graph.values() for value in entity.values() for one in listed(value)]
    assert {one["@id"] for one in values if isinstance(one, dict)} - graph.keys() == {"https://w3id.org/ro/crate/1.2"}


def listed(value):
    return value if isinstance(value, list) else [value]


def test_no_member_can_be_altered_or_removed(members, verify):
    for name in members:
        altered, removed = members | {name: members[name] + b" x"}, {n: c for n, c in members.items() if n != name}
        for status, said in (verify(altered), verify(removed)):
            assert status == 1, said
            assert name in said, said
    assert "FAULT: ../extra has been added" in verify(members | {"../extra": b""})[1]


def test_a_new_manifest_does_not_hide_a_change(chain, members, verify):
    total, file = f"results/{chain.total['id']}", f"files/{chain.file['sha256']}/terms.txt"
    review = next(name for name in members if "runs.review" in name)
    content = json.loads(members[review])["content"] | {"status": "rejected"}
    forgeries = [
        edited(members, f"{total}/output.json", total=4),
        edited(members, f"{total}/input.json", factor=4),
        edited(members, f"{total}/edges.json", edges=[]),
        edited(members, review, content=content),
        edited(members, review, content=content, hash=digest(content)),
        members | {file: b"1 3"},
        {name: content for name, content in members.items() if "register.revision" not in name},
    ]
    for forged in forgeries:
        status, said = verify(with_new_manifest(forged))
        assert status == 1, said
        assert said[:6] == "FAULT:", said


def test_an_output_with_all_hashes_forged_fails_its_recomputation(chain, members, verify):
    output, record = f"results/{chain.double['id']}/output.json", f"records/runs.result/{chain.double['id']}.json"
    forged = edited(members, output, total=8)
    content = json.loads(members[record])["content"] | {"output_hash": digest(json.loads(forged[output]))}
    status, said = verify(
        with_new_manifest(edited(forged, record, content=content, hash=digest(content), ledger_entry=None))
    )
    assert status == 1
    assert "total was 8 and is now 7.5" in said


def test_a_bundle_leaves_drafts_out_and_says_so(api, chain, approve, verify):
    approve(chain.double)
    members = unpacked(download(api.other_province, chain.double))
    assert {name.split("/")[1] for name in members if name.startswith("results/")} == {str(chain.double["id"])}
    assert not any(chain.file["sha256"].encode() in content for content in members.values())
    status, said = verify(members)
    assert status == 0
    assert "Incomplete: 1 of its sources" in said
    assert ", 0 ledger entries" in said
    api.other_province.get(f"results/{chain.total['id']}/bundle", expect=404)


def test_another_plugin_version_is_no_pass(members, verify, reinstall):
    reinstall("freeboard", version="1.1.0")
    status, said = verify(members)
    assert status == 1
    assert "freeboard 1.0.0 is not installed; 1.1.0 is" in said
    assert verify(members, "--recompute=none")[0] == 0


def test_a_bundle_that_was_zipped_again_on_a_desktop_passes(members, verify):
    litter = {"audit/": b"", "audit/.DS_Store": b"x", "__MACOSX/audit/._bundle.json": b"x"}
    assert verify({f"audit/{name}": content for name, content in members.items()} | litter)[0] == 0


@pytest.mark.parametrize("content", [b"[" * 100_000, b"\xff", b'{"result": NaN}', b"[]", b'{"a": 1, "a": 2}'])
def test_broken_json_is_a_fault(members, verify, content):
    status, said = verify(with_new_manifest(members | {"bundle.json": content}))
    assert status == 1
    assert said.startswith("FAULT: bundle.json")


def test_damage_anywhere_in_the_zip_gives_no_traceback(api, chain, tmp_path):
    content, chance, statuses = download(api.auditor, chain.margin), random.Random(1), set()
    for _ in range(150):
        damaged = bytearray(content)
        damaged[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
        (tmp_path / "damaged.zip").write_bytes(damaged)
        statuses.add(status := main(["verify", str(tmp_path / "damaged.zip"), "--recompute=none"]))
        if status == 0:
            assert unpacked(bytes(damaged)) == unpacked(content), "only a date or the like may have been hit"
    assert 1 in statuses


def test_a_member_that_stands_twice_is_a_fault(members, tmp_path, capsys):
    with zipfile.ZipFile(packed(members, tmp_path / "twice.zip"), "a") as archive, pytest.warns(match="Duplicate"):
        archive.writestr("bundle.json", b"{}")
    assert main(["verify", str(tmp_path / "twice.zip")]) == 1
    assert "stands twice" in capsys.readouterr().out


def test_what_is_no_bundle_is_bad_input(tmp_path, verify, capsys):
    (tmp_path / "text.zip").write_text("no zip")
    for arguments in ([tmp_path / "text.zip"], [tmp_path / "none.zip"], [tmp_path], ["--head=12"], ["--recompute=all"]):
        assert main(["verify", *map(str, arguments)]) == 2
        assert capsys.readouterr().err.startswith("riskportal: ")
    status, said = verify({"depth.asc": b"1"})
    assert status == 2
    assert "no audit bundle" in said
