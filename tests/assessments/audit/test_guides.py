"""The commands in the documentation run as they are written."""

import subprocess
import sys
import zipfile
from io import BytesIO

from tests.support.manual import blocks, run_commands


def test_the_guide_for_auditors(portal, tmp_path):
    province = portal.api("province")
    province.post("areas", {"code": "guide"})
    first = province.assess("total", {"terms": [1, 2]}, variant="guide, first")
    terms = [{"$from": f"assessments/{first['assessment']}:total"}]
    second = province.assess("total", {"terms": terms}, variant="guide, second")
    province.finish(province.change(f"assessments/{first['assessment']}", parameters={"terms": [1, 5]})["job"])
    given = {"PORTAL": portal.url, "TOKEN": portal.api("auditor").token, "RESULT": str(province.rerun(second)["id"])}

    said = run_commands("".join(blocks("docs/guides/auditors.md", "sh")), portal, tmp_path, **given)
    for expected in (
        '"author":"province"',
        '{"path":"terms[1]","old":2,"new":5,"ratio":2.5}',
        '"share": 1',
        '"verdict":"identical"',
        "2 of its 2 results were recomputed and agree",
        "History has only grown",
        '"stated_flood_probability"',
    ):
        assert expected in said


def test_the_hashes_can_be_checked_as_the_format_describes(api, chain, tmp_path):
    terms = [{"$from": f"assessments/{chain.total['assessment']}:total"}, 1e22, 1e-5, 2.0]
    result = api.waterboard.assess("total", {"terms": terms}, variant="Súdwest")
    zipfile.ZipFile(BytesIO(api.auditor.call("GET", f"results/{result['id']}/bundle").content)).extractall(tmp_path)
    said = subprocess.check_output(
        [sys.executable, "-I", "-c", *blocks("docs/formats/bundle.md", "python")], cwd=tmp_path
    )
    assert said.count(b"intact: records/runs.result/") == 3
    assert subprocess.run(["sha256sum", "--check", "--quiet", "manifest-sha256.txt"], cwd=tmp_path).returncode == 0
