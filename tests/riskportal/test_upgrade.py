"""What a release stored opens in this one, and a program written against it gets the same answers.

`python -m tests.riskportal.store_release` adds the folder of a new release. Never make an old one again.
"""

import hashlib
import json
from pathlib import Path

import pytest

from tests.support.manual import blocks, run_commands
from tests.support.portal import Portal

RELEASES = sorted(Path(__file__).parent.glob("stored_by_*"))
DUTCH = {"Accept-Language": "nl"}


def limited_to(now, then):
    """Later releases may add fields."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {name: limited_to(now[name], value) for name, value in then.items() if name in now}
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [limited_to(*pair) for pair in zip(now, then, strict=True)]
    return now


def test_the_first_release_is_among_them():
    assert RELEASES[0].name == "stored_by_1.0.0"


@pytest.mark.slow
@pytest.mark.parametrize("stored", RELEASES, ids=lambda folder: folder.name)
def test_its_database_is_upgraded_whole(stored, tmp_path):
    portal = Portal(tmp_path, cast=False)
    portal.run("restore", stored)
    with portal:
        auditor, province = portal.api("auditor"), portal.api("province")
        for path, then in json.loads((stored / "answers.json").read_text()).items():
            assert limited_to(auditor.get(path), then) == then, path
        for file in auditor.list("files"):
            content = auditor.call("GET", f"files/{file['id']}/content").content
            assert hashlib.sha256(content).hexdigest() == file["sha256"]
        for result in auditor.list("results"):
            assert auditor.call("GET", f"results/{result['id']}/report").content.startswith(b"%PDF")
            stored_words = [auditor.get(f"results/{result['id']}", headers=asked) for asked in ({}, DUTCH)]
            english, dutch = (one["output"]["warnings"] + one["output"].get("left_out", []) for one in stored_words)
            assert not set(english) & set(dutch)

        [risk] = province.list("results?plugin=individual_risk&current=true")
        before = province.get(f"results/{risk['id']}")
        province.change(f"areas/{risk['area']}", evacuation_fraction=0.75)
        after = province.rerun(risk)
        assert after["version"] == before["version"] + 1
        assert after["output"]["max_lir"] == pytest.approx(before["output"]["max_lir"] / 2)
        portal.run("verify")


@pytest.mark.slow
def test_the_manuals_steps_refresh_what_the_first_release_computed(tmp_path):
    portal = Portal(tmp_path, cast=False)
    portal.run("restore", RELEASES[0])
    # No worker has run yet.
    fresh = portal.python("from assessments.runs.models import Result; print(Result.objects.fresh().count())")
    assert fresh.strip() == "0"
    with portal:
        auditor = portal.api("auditor")
        old = auditor.list("results?current=true")
        [piping] = [result for result in old if result["plugin"] == "piping"]
        assert piping["stale_reason"].startswith("it was made with piping 1.0.0")
        assert piping["status"] == "approved"
        for member in ("waterboard", "province"):
            script = "".join(blocks("docs/upgrading.md", "sh"))
            run_commands(script, portal, tmp_path, URL=portal.url, TOKEN=portal.api(member).token)
        new = [auditor.get(f"results/{result['id']}") for result in auditor.list("results?current=true")]
        assert len(new) == len(old)
        assert not any(result["stale"] for result in new)
        assert not any(result["reused"] for result in new)
        portal.run("verify")
