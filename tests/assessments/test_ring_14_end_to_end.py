"""Real simulations of dike ring 14 (Provincie Zuid-Holland), from upload to audit, over HTTP with a real worker."""

import pytest

LENGTHS_KM = {"18367": 4.0, "18369": 2.5, "18375": 1.5, "18377": 2.0}


def test_from_upload_to_audit(portal, shared):
    province, auditor = portal.api("province"), portal.api("auditor")

    def simulation(number):
        return province.upload(shared / f"data/public/ring14_scenario_{number}.tif")

    ring = {"code": "14", "kind": "dike_ring", "flood_probability": "1/10000", "evacuation_fraction": 0.15}
    area = province.post("areas", ring)["id"]
    tiles = province.upload(shared / "cases/files/ring14_tiles.geojson")
    province.put(f"areas/{area}/neighbourhoods", {"file": tiles["id"]})
    uploads = {number: simulation(number) for number in LENGTHS_KM}
    scenarios = {
        number: province.post(
            "scenarios",
            {"area": area, "code": number, "length_km": km, "layers": {"simulation": uploads[number]["reference"]}},
        )
        for number, km in LENGTHS_KM.items()
    }
    assert all(scenario["geometry"]["type"] == "Point" for scenario in scenarios.values()), "the tags give the breach"

    # Deltares (2011), section 2.4.1, worked out apart from this project on the same files.
    first = province.assess("individual_risk", area=area)
    lir = {row["code"]: row["lir"] for row in first["output"]["neighbourhoods"]}
    assert first["output"]["max_lir"] == pytest.approx(1.72429e-06, rel=0.005)
    assert [lir["T70-444"], lir["T72-438"], lir["T72-440"]] == pytest.approx(
        [1.17681e-06, 3.37169e-07, 8.53338e-08], rel=0.005
    )

    replacement = simulation(565)
    province.change(f"scenarios/{scenarios['18367']['id']}", layers={"simulation": replacement["reference"]})
    assert "scenarios" in province.get(f"results/{first['id']}")["stale_reason"]
    second = province.rerun(first)
    assert second["version"] == 2
    assert second["output"]["neighbourhoods"] != first["output"]["neighbourhoods"]

    versions = [
        auditor.get(f"results/{one['id']}") for one in auditor.list(f"results?assessment={first['assessment']}")
    ]
    read = [version["input"]["scenarios"][0]["simulation"]["$file"] for version in versions]
    assert read == [uploads["18367"]["sha256"], replacement["sha256"]]
    assert versions[0]["output"] == first["output"]
    auditor.post("jobs", {"assessment": first["assessment"]}, 403)
    auditor.patch(f"areas/{area}", {"revision": 1, "name": "Mine"}, 403)
    auditor.upload("depth.tif", b"x", expect=403)

    for path in (f"results/{first['id']}", f"areas/{area}", f"files/{tiles['id']}/content"):
        portal.api(None).get(path, 401)
        portal.api("other_province").get(path, 404)
    assert portal.api("other_province").list(f"results?area={area}") == []

    for job in province.list("jobs?kind=calculation"):
        if province.get(f"assessments/{job['assessment']}")["area"] == area:
            province.finish(job["id"])
    assert len(province.list(f"results?area={area}&plugin=consequences&current=true")) == 4, "these start by themselves"
