import json
import subprocess
import sys
from pathlib import Path

import pytest

from assessments.api.views.description import openapi_document
from tests.support.polder import add_scenario, register_polder
from tests.support.portal import ROOT

REMEDY = "the API has changed; run: bin/riskportal openapi > docs/openapi.json"
MOSTLY_REAL_IDS = """
[dictionaries.ids]
values = [1, 2, 3, 4, 5]
[parameters]
"path.id" = { dictionary = "ids", probability = 0.8 }
"""


def test_the_committed_document_is_the_one_that_is_served():
    openapi_document.cache_clear()
    is_same = json.loads((ROOT / "docs/openapi.json").read_text()) == json.loads(openapi_document())
    assert is_same, REMEDY


@pytest.mark.slow
@pytest.mark.timeout(1800)
def test_schemathesis_finds_no_server_error_and_no_mismatch(new_portal, tmp_path):
    portal = new_portal(env={"RISKPORTAL_REQUESTS_PER_MINUTE": "0"})
    province, board, administrator = (portal.api(name) for name in ("province", "waterboard", "administrator"))
    area = register_polder(province, "P")
    add_scenario(province, area)
    province.review(province.assess("individual_risk", area=area), "submit")
    section = board.post("sections", {"area": area, "code": "S", "length_m": 100})
    board.review(board.assess("freeboard", {"crest_level": 1, "water_level": 0}, section=section["id"]), "submit")
    # As an administrator of the province it reaches most; it cannot take away its own access.
    administrator.patch(f"members/{administrator.list('members')[-1]['id']}", {"organisation": "province"})
    (tmp_path / "schemathesis.toml").write_text(MOSTLY_REAL_IDS)
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    command = [Path(sys.executable).with_name("schemathesis"), "run", ROOT / "docs/openapi.json", f"--url={portal.url}"]
    command += [f"--checks={checks}", "--phases=coverage,fuzzing", "--max-examples=15", "--seed=1", "--workers=1"]
    command += ["--suppress-health-check=all", "--generation-database=none", "--request-timeout=120", "--no-color"]
    # Revoking a token would lock it out.
    command += [f"--header=Authorization: Bearer {administrator.token}", "--exclude-operation-id=tokens_destroy"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-12000:] + done.stderr[-2000:]
    portal.run("verify")
