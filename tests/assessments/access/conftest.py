from types import SimpleNamespace

import pytest
from shapely import box

from assessments.register.models import Revision
from assessments.runs.models import Setup
from tests.support import deliveries
from tests.support.levee_chain import approve
from tests.support.polder import add_scenario, rd_features, register_polder


@pytest.fixture
def drafts(api, users):
    """The ids of unreviewed work of the province and its water board. Whatever has HIDDEN in its name is private."""
    province, board = api.province, api.waterboard
    area = register_polder(province, "POLDER")
    scenario = add_scenario(province, area, "HIDDEN-scenario")["id"]
    first = province.assess("individual_risk", area=area)
    province.change(f"areas/{area}", flood_probability="1/300")
    result = province.rerun(first)
    inputs = {"freeboard": {"crest_level": 0.5, "water_level": 0}}
    section = board.post("sections", {"area": area, "code": "HIDDEN-section", "length_m": 600, "inputs": inputs})["id"]
    grid = province.upload("HIDDEN-depth.asc", deliveries.ascii_grid(1.0).encode())["id"]
    outlines = rd_features(({"code": "new", "inhabitants": 5}, box(*deliveries.BOUNDS)))
    checked = province.finish(province.post("deliveries", {"files": [grid], "area": area, "dry_run": True}, 202)["id"])
    removed = province.assess("total", variant="removed")
    approve(province, api.reviewer, removed)
    province.call("DELETE", f"assessments/{removed['assessment']}?revision=1", expect=204)
    # This comes last, so that its job is still open.
    batch = province.post("batches", {"area": area, "plugins": ["individual_risk"]}, 202)["id"]
    return SimpleNamespace(
        area=area,
        empty_area=province.post("areas", {"code": "empty"})["id"],
        scenario=scenario,
        section=section,
        neighbourhood_set=province.list("neighbourhood-sets")[0]["id"],
        revision=Revision.objects.get(record=scenario).pk,
        file=grid,
        outlines=province.upload("HIDDEN-outlines.geojson", outlines)["id"],
        assessment=result["assessment"],
        removed=removed["assessment"],
        removal=Setup.objects.get(assessment=removed["assessment"], withdrawn=True).pk,
        result=result["id"],
        first=first["id"],
        chart=[figure["name"] for figure in result["figures"]].index("highest_lir"),
        batch=batch,
        job=province.list(f"jobs?batch={batch}")[0]["id"],
        dry_run=checked["id"],
        entry=province.list("ledger?action=scenario.revised")[0]["sequence"],
        organisation=users.province.organisation_id,
        member=users.reviewer.pk,
        token=province.token[:15],
    )
