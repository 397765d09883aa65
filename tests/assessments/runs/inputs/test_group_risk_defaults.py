import pytest

COST = {"fixed_cost": 10, "cost_per_metre": 100, "alpha": 4}


@pytest.fixture
def polder(api):
    part = {"kind": "dike_ring_part", "flood_probability": "1/2000", "inputs": {"cost": COST, "max_lir": 2e-5}}
    for code, fatalities in (("15-1", 1253), ("16-1", 2026)):
        api.province.post("areas", part | {"code": code, "fatalities": fatalities})
    return api.province.post("areas", {"code": "P", "flood_probability": "1/100", "fatalities": 3})


def test_without_a_subject_the_dike_ring_parts_are_taken(api, polder):
    for plugin in ("group_risk", "cheapest_protection"):
        assert [area["code"] for area in api.province.assess(plugin)["output"]["areas"]] == ["15-1", "16-1"]


def test_an_area_gets_its_own_curve(api, polder):
    assert api.province.assess("group_risk", area=polder["id"])["output"]["pll"] == pytest.approx(0.03)
