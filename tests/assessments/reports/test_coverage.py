"""Neighbourhoods outside every grid have no value wherever a result is shown, also in one of release 1.0.0."""

import csv
import io
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import pytest
from pydantic import create_model
from shapely import box

from assessments.reports.figures import classes
from plugins.risk.individual_risk.outputs import IndividualRiskOutput
from plugins.sdk import NeighbourhoodLayer, Output, registry, text
from tests.assessments.reports.test_pdf import report
from tests.assessments.web.maps.test_maps import features, view
from tests.assessments.web.visitor import Visitor
from tests.support import deliveries
from tests.support.grids import tif
from tests.support.polder import add_scenario, rd_features, register_polder

WEST, SOUTH, EAST, NORTH = deliveries.BOUNDS
# More than the eight that a warning names.
FAR = [f"far{number}" for number in range(11)]
ADDED_SINCE = (
    "verdict",
    "neighbourhoods_not_simulated",
    "neighbourhoods_without_data",
    "max_deep_part_lir",
    "deep_parts",
)


def as_in_the_first_release(plugin):
    """The plugin with the answers of 1.0.0, which took all that lies outside the grids for dry."""
    kept = {name: (one.annotation, one) for name, one in IndividualRiskOutput.model_fields.items()}
    kept["neighbourhoods"] = (list[dict[str, Any]], ...)
    model = create_model("Old", __base__=Output, **{name: kept[name] for name in kept if name not in ADDED_SINCE})

    def compute(given, context):
        output = plugin.compute(given.model_copy(update={"outside_grids": "dry"}), context)
        left_out = dict.fromkeys(ADDED_SINCE, True) | {"neighbourhoods": {"__all__": {"coverage", "deep_part_lir"}}}
        return model(**output.model_dump(exclude=left_out))

    layer = NeighbourhoodLayer(name="lir", title=text("LIR"), rows="neighbourhoods", value="lir", class_limits=[1e-5])
    return replace(plugin, compute=compute, output_model=model, headline=("max_lir",), figures=lambda *_: [layer])


@pytest.fixture(params=["current", "1.0.0"])
def gaps(request, api, users, monkeypatch):
    area = register_polder(api.province, "P", neighbourhoods=False)
    shapes = [({"code": "wet", "people": 9}, box(*deliveries.BOUNDS))]
    for number, code in enumerate(FAR):
        shapes.append(({"code": code, "people": 1}, box(EAST + 200 * number, SOUTH, EAST + 200 * (number + 1), NORTH)))
    file = api.province.upload("buurten.geojson", rd_features(*shapes))
    api.province.put(f"areas/{area}/neighbourhoods", {"file": file["id"]})
    add_scenario(api.province, area)
    if request.param == "1.0.0":
        get = registry.get
        old = as_in_the_first_release(get("individual_risk"))
        monkeypatch.setattr(registry, "get", lambda name: old if name == old.name else get(name))
    result = api.province.assess("individual_risk", area=area)
    assert ("verdict" in result["output"]) == (request.param == "current")
    return SimpleNamespace(area=area, result=result, visitor=Visitor(users.province))


def test_the_pages_give_no_tick_and_the_map_no_class(gaps):
    page = gaps.visitor.open(f"/areas/{gaps.area}")
    assert "Incomplete: some neighbourhoods were not simulated" in page.text
    assert "verdict meets" not in page.html
    assert "Neighbourhoods not simulated 11" in gaps.visitor.open(f"/results/{gaps.result['id']}").text

    wide = view((WEST, SOUTH, EAST + 3000, NORTH))
    drawn = [one["properties"] for one in features(gaps.visitor, f"/results/{gaps.result['id']}/layers/0?{wide}")]
    assert {one["title"] for one in drawn if one["colour"] == classes.NO_VALUE} == set(FAR)
    [area] = features(gaps.visitor, f"/layers/highest-lir?{wide}")
    assert "Incomplete" in area["properties"]["text"]


def test_the_report_the_export_and_the_ogc_api_give_no_value(api, gaps):
    assert "Neighbourhoods not simulated" in report(api.province, gaps.result)

    table = api.province.call("GET", f"results/{gaps.result['id']}/tables/neighbourhoods.csv").content
    rows = list(csv.DictReader(io.StringIO(table.decode("utf-8-sig"))))
    assert [row["code"] for row in rows if row["lir"] == row["mortality"] == ""] == FAR

    listed = api.province.get("/ogc/collections/neighbourhoods/items?limit=20")["features"]
    assert {one["properties"]["code"] for one in listed if one["properties"]["lir"] is None} == set(FAR)
    [area] = api.province.get("/ogc/collections/areas/items")["features"]
    assert area["properties"]["meets_limit"] is None
    assert area["properties"]["neighbourhoods_not_simulated"] == len(FAR)


def test_a_tick_without_simulations_says_what_it_rests_on(api, users):
    area = register_polder(api.province, "P")
    api.province.assess("individual_risk", area=area)
    assert "Meets the limit by rule of thumb" in Visitor(users.province).open(f"/areas/{area}").text


def test_a_norm_says_that_its_lir_is_incomplete(api, gaps):
    norm = api.province.assess("acceptable_risk", area=gaps.area)
    assert norm["caveats"]["lir_leaves_out"] == ["not_simulated"]
    assert "It rests on an incomplete LIR" in gaps.visitor.open(f"/results/{norm['id']}").text
    assert "It rests on an incomplete LIR" in gaps.visitor.open(f"/areas/{gaps.area}").text
    assert "It rests on an incomplete LIR" in report(api.province, norm)


@pytest.mark.parametrize(("other_lir", "left_out"), [(1e-8, []), (1e-4, ["other_threats"])])
def test_a_norm_says_that_other_threats_pass_the_limit(api, other_lir, left_out):
    area = register_polder(api.province, "P")
    add_scenario(api.province, area)
    api.province.assess("individual_risk", {"other_areas": [{"name": "ring", "lir": other_lir}]}, area=area)
    assert api.province.assess("acceptable_risk", area=area)["caveats"]["lir_leaves_out"] == left_out


def test_a_norm_says_that_a_deep_part_passes_the_limit(api, tmp_path):
    area = register_polder(api.province, "P")
    depths = tif(tmp_path / "depth.tif", [[5] * 10] + [[0.1] * 10] * 9, (EAST - WEST) / 10, WEST, NORTH)
    grid = api.province.upload("depth.tif", depths.read_bytes())
    api.province.post("scenarios", {"area": area, "code": "B1", "layers": {"max_depth": grid["reference"]}})
    api.province.assess("individual_risk", area=area)
    assert api.province.assess("acceptable_risk", area=area)["caveats"]["lir_leaves_out"] == ["deep_part"]


@pytest.mark.parametrize("gaps", ["current"], indirect=True)
def test_the_map_of_fatalities_has_no_value_outside_the_grid(api, gaps):
    scenario = add_scenario(api.province, gaps.area, "second")
    result = api.province.assess("consequences", scenario=scenario["id"])
    index = len(result["output"]["grids"])
    wide = view((WEST, SOUTH, EAST + 3000, NORTH))
    drawn = [one["properties"] for one in features(gaps.visitor, f"/results/{result['id']}/layers/{index}?{wide}")]
    assert {one["title"] for one in drawn if one["colour"] == classes.NO_VALUE} == set(FAR)
