import json
from math import log
from statistics import NormalDist

import pytest

from assessments.api import middleware
from assessments.ledger.models import LedgerEntry
from assessments.register import files as stored_files
from tests.support import deliveries
from tests.support.deliveries import build_delivery
from tests.support.polder import register_polder


def deliver(api, delivery, expect="succeeded", **fields):
    files = [api.upload(path)["id"] for path in (delivery.archive, delivery.sheet)]
    return api.finish(api.post("deliveries", {"files": files, **fields}, 202)["id"], expect)


def mortality(depth, rise_rate):
    """Deltares (2011), section 2.3.2."""
    slow, fast = NormalDist(7.60, 2.75).cdf(log(depth)), NormalDist(1.46, 0.28).cdf(log(depth))
    return slow if depth < 2.1 else slow + min(max((rise_rate - 0.5) / 3.5, 0), 1) * (fast - slow)


def test_six_simulations_go_through_a_real_worker_to_lir(portal, tmp_path):
    province = portal.api("province")
    area = register_polder(province, "delivered")
    report = deliver(province, build_delivery(tmp_path, area="delivered"))["report"]
    assert [(row["code"], row["change"]) for row in report["records"]] == [(f"S{n}", "created") for n in range(1, 7)]
    result = province.assess("individual_risk", area=area)
    each = {n: mortality(deliveries.depth_of(n), deliveries.rise_rate_of(n)) for n in range(1, 7)}
    # Scenario n stands for n km of dike; the worst case weighs 0.4 (section 2.4.1).
    expected = 1e-3 * (0.6 * sum(n * share for n, share in each.items()) / 21 + 0.4 * max(each.values()))
    assert result["output"]["max_lir"] == pytest.approx(expected, rel=1e-5)
    assert result["version"] == 1, "the delivery had started it already"


def test_the_command_checks_and_stores(portal, tmp_path):
    area = register_polder(portal.api("province"), "by command")
    delivery = build_delivery(tmp_path, 2, area=None, suffix=".csv")
    command = ("import", delivery.sheet, delivery.archive, "--user", "province")
    assert "row 5, column Gebiedsnaam: this is empty" in portal.run(*command, expect=2).stderr
    assert "nothing was stored" in portal.run(*command, "--area", "by command", "--dry-run").stdout
    assert json.loads(portal.run(*command, "--area", "by command", "--json").stdout)["created"] == 2
    assert len(portal.api("province").list(f"scenarios?area={area}")) == 2


@pytest.fixture
def polder(api):
    return register_polder(api.province, deliveries.AREA, neighbourhoods=False)


def test_a_dry_run_reports_and_stores_nothing(api, polder, tmp_path):
    report = deliver(api.province, build_delivery(tmp_path, 2), dry_run=True)["report"]
    assert report["created"] == 2
    assert report["records"][0]["id"] is None
    assert api.auditor.list("scenarios") == []
    assert [file["name"] for file in api.auditor.list("files")] == ["delivery.zip", "delivery.xlsx"]


def test_every_problem_is_reported_at_once_and_nothing_is_stored(api, polder, tmp_path):
    changes = {1: {"Overschrijdingsfrequentie": "often"}, 2: {"Gebiedsnaam": "Atlantis"}}
    files = {"run3/dm1maxd0.asc": deliveries.ascii_grid(1)[:-40], "run4/dm1maxd0.asc": None}
    job = deliver(api.province, build_delivery(tmp_path, 5, changes=changes, files=files), "refused")
    said = [f"{problem['field']}: {problem['message']}" for problem in job["problems"]]
    for row, cause in [(5, "Overschrijdingsfrequentie"), (6, "Atlantis"), (7, "run3/dm1maxd0.asc"), (8, "has no file")]:
        assert [one for one in said if f"row {row}" in one and cause in one], said
    assert len(said) == 4
    assert api.auditor.list("scenarios") == []


def test_sending_it_twice_changes_nothing(api, polder, tmp_path):
    delivery = build_delivery(tmp_path, 2)
    deliver(api.province, delivery)
    before = LedgerEntry.objects.count()
    assert deliver(api.province, delivery)["report"]["unchanged"] == 2
    assert [entry.action for entry in LedgerEntry.objects.order_by("pk")[before:]] == ["job.accepted", "job.succeeded"]


def test_a_second_delivery_revises_what_differs_and_keeps_what_it_does_not_tell(api, polder, tmp_path):
    second = deliver(api.province, build_delivery(tmp_path / "a", 2))["report"]["records"][1]["id"]
    api.province.change(f"scenarios/{second}", evacuation_fraction=0.3)
    deeper = build_delivery(tmp_path / "b", 2, files={"run2/dm1maxd0.asc": deliveries.ascii_grid(2.25)})
    assert [row["change"] for row in deliver(api.province, deeper)["report"]["records"]] == ["unchanged", "revised"]
    scenario = api.province.get(f"scenarios/{second}")
    assert scenario["evacuation_fraction"] == 0.3
    assert scenario["findings"]["simulation"]["max_depth"] == 2.25


def test_a_sheet_for_another_area_than_was_chosen_is_refused(api, polder, area, tmp_path):
    job = deliver(api.province, build_delivery(tmp_path, 1), "refused", area=area["id"])
    assert "but the delivery is for area P1" in job["error"]


def test_of_two_areas_with_one_name_the_chosen_one_counts(api, tmp_path):
    _, second = (api.province.post("areas", {"code": code, "name": "Twin"})["id"] for code in ("T1", "T2"))
    delivery = build_delivery(tmp_path, 1, area="Twin")
    assert "fits the areas with the codes T1, T2" in deliver(api.province, delivery, "refused")["error"]
    assert deliver(api.province, delivery, area=second)["report"]["records"][0]["area"] == second


def test_loose_layers_make_one_scenario(api, polder):
    files = [
        api.province.upload(name, deliveries.ascii_grid(1).encode())["id"] for name in ("grid_dh.asc", "dm1maxd0.asc")
    ]
    api.province.finish(api.province.post("deliveries", {"files": files, "area": polder, "code": "West"}, 202)["id"])
    [scenario] = api.province.list("scenarios")
    assert scenario["code"] == "West"
    assert set(scenario["layers"]) == {"max_depth", "rise_rate"}


@pytest.mark.parametrize(("name", "load"), [("West_TP-1D.asc", "below_design"), ("West_TP.asc", "design")])
def test_the_name_of_a_loose_file_tells_its_load(api, name, load):
    area = register_polder(api.province, "loose")
    grid = api.province.upload(name, deliveries.ascii_grid(1.5).encode())
    api.province.finish(api.province.post("deliveries", {"files": [grid["id"]], "area": area}, 202)["id"], "succeeded")
    assert api.province.list("scenarios")[0]["load"] == load


def test_tags_fill_a_scenario_by_themselves(api, area, shared):
    file = api.province.upload(shared / "data/public/ring14_scenario_620.tif")
    api.province.finish(api.province.post("deliveries", {"files": [file["id"]], "area": area["id"]}, 202)["id"])
    [scenario] = api.province.list("scenarios")
    assert scenario["load"] == "above_design"
    assert scenario["geometry"]["type"] == "Point"
    assert scenario["name"] != scenario["code"]


@pytest.mark.parametrize(("checker", "size", "status"), [(middleware, 3_000_000, 413), (stored_files, 2000, 400)])
def test_an_upload_past_the_limit_is_refused(api, monkeypatch, checker, size, status):
    monkeypatch.setattr(checker, "MAX_UPLOAD_BYTES", 1000)
    assert "GiB" in json.dumps(api.province.upload("delivery.zip", bytes(size), expect=status))
    assert api.auditor.list("files") == []
