"""Keep a small invented installation of this release, with its API's answers, for `test_upgrade`."""

import json
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.support.polder import add_scenario, register_polder
from tests.support.portal import Portal

LISTS = ("areas", "scenarios", "sections", "neighbourhood-sets", "files", "assessments", "results")


def fill(portal):
    province, board = portal.api("province"), portal.api("waterboard")
    area = register_polder(province, "invented")
    add_scenario(province, area)
    first = province.assess("individual_risk", area=area)
    province.review(first, "submit")
    portal.api("reviewer").review(first, "reject", reason="The evacuation fraction is missing.")
    province.change(f"areas/{area}", evacuation_fraction=0.5)
    province.rerun(first)

    inputs = {"piping": board.post("plugins/piping/example", expect=200)["parameters"]}
    section = board.post("sections", {"area": area, "code": "S1", "length_m": 600, "inputs": inputs})
    withdrawn = board.post("sections", {"area": area, "code": "S2"})
    board.call("DELETE", f"sections/{withdrawn['id']}?revision=1", expect=204)
    piping = board.assess("piping", section=section["id"])
    board.review(piping, "submit")
    province.review(piping, "approve")
    for job in portal.api("auditor").list("jobs"):
        portal.api("auditor").finish(job["id"])


def answers(auditor):
    moment = auditor.get("ledger/head")["created_at"]
    paths = [f"{name}?as_of={moment}" for name in LISTS]
    for result in auditor.list("results"):
        paths += [f"results/{result['id']}{part}?as_of={moment}" for part in ("", "/lineage", "/reviews")]
    return {path: auditor.get(path) for path in paths}


def main():
    folder = Path(__file__).resolve().with_name(f"stored_by_{version('riskportal')}")
    with tempfile.TemporaryDirectory() as home, Portal(Path(home), env={"PYTHONPATH": ""}) as portal:
        fill(portal)
        given = answers(portal.api("auditor"))
        portal.run("backup", folder)
        (folder / "answers.json").write_text(json.dumps(given, indent=1) + "\n")


if __name__ == "__main__":
    main()
