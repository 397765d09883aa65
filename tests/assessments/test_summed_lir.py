"""Individual risk and consequences on what the register holds."""

import pytest

from tests.support.files import geojson
from tests.support.grids import cells, neighbourhoods, reference_mortality, tif


def test_a_polder_adds_the_lir_of_its_dike_ring(api, tmp_path):
    province = api.province
    shapes = province.upload(neighbourhoods(tmp_path, A=(cells(0, 2), 100)).path)
    lake = province.upload(geojson(tmp_path, [(cells(1, 2), {})]).path)
    ring = province.post("areas", {"code": "ring", "kind": "dike_ring", "flood_probability": "1/2000"})["id"]
    fields = {"code": "polder", "flood_probability": "1/500", "inputs": {"excluded_water": lake["reference"]}}
    polder = province.post("areas", fields)["id"]
    for area in (ring, polder):
        province.put(f"areas/{area}/neighbourhoods", {"file": shapes["id"]})
    depth = province.upload(tif(tmp_path / "depth.tif", [[1.5, 6]]))
    province.post("scenarios", {"area": polder, "code": "a", "layers": {"max_depth": depth["reference"]}})

    province.assess("individual_risk", area=ring)
    other = {"name": "ring", "neighbourhoods": {"$from": f"areas/{ring}:results.individual_risk.neighbourhoods"}}
    result = province.assess("individual_risk", {"other_areas": [other]}, area=polder)
    own = reference_mortality(1.5) / 500
    assert result["output"]["combined"]["max_lir"] == pytest.approx(own + 0.01 / 2000)

    (automatic,) = province.list(f"results?area={polder}&plugin=consequences")
    fatalities = province.get(f"results/{automatic['id']}")["output"]["fatalities"]
    assert fatalities == pytest.approx(result["output"]["expected_fatalities"])
    assert fatalities == pytest.approx(100 * reference_mortality(1.5), rel=1e-5)

    province.change(f"areas/{ring}", flood_probability="1/4000")
    assert province.get(f"results/{result['id']}")["stale_reason"]
