import io
import json
from math import log
from statistics import NormalDist

import pytest
from matplotlib.colors import to_hex
from matplotlib.image import imread
from shapely import LineString, box
from shapely.geometry import mapping, shape

from assessments.register.geometry import to_crs84
from assessments.reports.figures import classes
from assessments.web import selections
from benchmarks import map_seed
from tests.support import deliveries
from tests.support.polder import IN_RD, add_scenario, rd_features, register_polder

WEST, SOUTH, EAST, NORTH = deliveries.BOUNDS


def view(bounds=deliveries.BOUNDS, zoom=14):
    return f"bbox={','.join(map(str, to_crs84(box(*bounds)).bounds))}&zoom={zoom}"


def features(visitor, path):
    return visitor.get(path).json()["features"]


def test_a_neighbourhood_has_its_lir_its_class_and_its_place(web, flooded):
    [found] = features(web.province, f"/results/{flooded.risk['id']}/layers/0?{view()}")
    # Deltares (2011), 2.3.2: slowly rising water of 2 m, once in 1,000 years.
    lir = 1e-3 * NormalDist().cdf((log(2) - 7.60) / 2.75)
    assert found["properties"]["text"].endswith(f"1/{round(1 / lir, -3):,.0f} per year")
    assert classes.LIR.labels[found["properties"]["rank"]] == "10⁻⁶ – 10⁻⁵"
    assert shape(found["geometry"]).bounds == pytest.approx(to_crs84(box(*deliveries.BOUNDS)).bounds, abs=3e-5)
    assert features(web.province, f"/results/{flooded.risk['id']}/layers/0?{view((0, 300000, 10, 300010))}") == []


def test_an_old_result_keeps_the_neighbourhoods_that_it_read(web, api, flooded):
    other = rd_features(({"code": "0012", "name": "Redrawn"}, box(WEST, SOUTH, WEST + 200, SOUTH + 200)))
    api.province.put(f"areas/{flooded.area}/neighbourhoods", {"file": api.province.upload("new.geojson", other)["id"]})
    [found] = features(web.province, f"/results/{flooded.risk['id']}/layers/0?{view()}")
    assert found["properties"]["title"] == "Centre (0012)"


def test_a_grid_is_drawn_where_it_lies_in_the_colour_of_its_legend(web, api):
    add_scenario(api.province, register_polder(api.province, "P"), depth=2.2)
    api.province.let_jobs_run()
    result = api.province.get(f"results/{api.province.list('results')[0]['id']}")
    number, figure = next(one for one in enumerate(result["figures"]) if one[1]["name"] == "depth")
    # The polder fills the south-west quarter of this view.
    wider = view((WEST, SOUTH, EAST + 1000, NORTH + 1000))
    picture = imread(io.BytesIO(web.province.get(f"/results/{result['id']}/layers/{number}?{wider}").content))
    height, width, _ = picture.shape
    assert picture[height // 2 + 3 : -3, 3 : width // 2 - 3, 3].min() == 1
    assert picture[: height // 2 - 3, :, 3].max() == picture[:, width // 2 + 3 :, 3].max() == 0
    scale = classes.of_figure(figure)
    assert to_hex(picture[3 * height // 4, width // 4]) == scale.colours[scale.index(2.2)]
    far = web.province.get(f"/results/{result['id']}/layers/{number}?bbox=-170,-80,-160,80&zoom=5").content
    assert imread(io.BytesIO(far))[..., 3].max() == 0


def test_a_section_takes_the_colour_of_what_counts(web, api, area):
    wavy = LineString([(WEST + x, SOUTH + x % 2) for x in range(1000)])
    section = api.waterboard.post(
        "sections", {"area": area["id"], "code": "S", "geometry": mapping(wavy)}, headers=IN_RD
    )
    path = f"/layers/sections?{view(zoom=9)}"
    assert features(web.waterboard, path)[0]["properties"]["text"] == "no result"
    api.waterboard.assess("freeboard", {"crest_level": 1, "water_level": 0}, section=section["id"])
    low = {"crest_level": 0.25, "water_level": 0}
    api.waterboard.assess("freeboard", low, section=section["id"], variant="low", exploratory=True)
    [found] = features(web.waterboard, path)
    assert found["properties"]["text"] == "Highest failure probability: 1/10,000 per year"
    assert len(found["geometry"]["coordinates"]) == 2
    assert features(web.province, path) == []


def test_an_assembly_with_gaps_is_not_covered_by_the_registered_probability(web, api):
    area, path = register_polder(api.province, "P", neighbourhoods=False), f"/layers/flood-probability?{view()}"
    assert "1/1,000" in features(web.waterboard, path)[0]["properties"]["text"]
    assessed, _ = (api.waterboard.post("sections", {"area": area, "code": code}) for code in "AB")
    api.waterboard.assess("freeboard", {"crest_level": 1, "water_level": 0}, section=assessed["id"])
    api.waterboard.assess("assembly", area=area)
    assert features(web.waterboard, path)[0]["properties"]["text"] == "no result"


def test_a_scenarios_map_has_its_own_breach_only(web, api, flooded):
    for code, y in (("B2", SOUTH + 100), ("B3", SOUTH + 900)):
        scenario = add_scenario(api.province, flooded.area, code)
        place = {"revision": 1, "geometry": {"type": "Point", "coordinates": [WEST + 10, y]}}
        api.province.patch(f"scenarios/{scenario['id']}", place, headers=IN_RD)
    api.province.let_jobs_run()
    layer = f"/layers/breach?of={scenario['id']}"
    assert layer in web.province.open(f"/scenarios/{scenario['id']}").html
    assert [one["properties"]["title"] for one in features(web.province, f"{layer}&{view()}")] == ["B3"]
    assert len(features(web.province, f"/layers/breaches?of={flooded.area}&{view()}")) == 2


def test_the_view_bounds_what_is_sent_of_many_detailed_neighbourhoods(web, api):
    area = register_polder(api.province, "P", neighbourhoods=False)
    corners = [(x, y) for x in range(WEST, EAST, 100) for y in range(SOUTH, NORTH, 100)]
    squares = [({"code": f"{x}-{y}"}, box(x, y, x + 100, y + 100).segmentize(1)) for x, y in corners]
    file = api.province.upload("buurten.geojson", rd_features(*squares))
    api.province.put(f"areas/{area}/neighbourhoods", {"file": file["id"]})
    add_scenario(api.province, area)
    layer = f"/results/{api.province.assess('individual_risk', area=area)['id']}/layers/0"
    # At zoom 8 the polder is under three pixels wide.
    assert 1 <= len(features(web.province, f"{layer}?{view(zoom=8)}")) <= 4
    near = features(web.province, f"{layer}?{view(zoom=14)}")
    assert [len(one["geometry"]["coordinates"][0]) for one in near] == [5] * 100
    assert len(features(web.province, f"{layer}?{view((WEST + 10, SOUTH + 10, WEST + 190, SOUTH + 90), 18)}")) == 2


def test_sections_that_are_too_small_to_draw_keep_their_highest_class_on_top(web, users):
    map_seed.seed(rings=1)
    country = (0, 300_000, 300_000, 620_000)
    far, near = (features(web.waterboard, f"/layers/sections?{view(country, zoom)}") for zoom in (5, 12))
    # The ring is 27 km across, which is 9 pixels at zoom 5, or at most 4 by 4 specks.
    assert len(near) == map_seed.SECTIONS_PER_RING
    assert len(far) <= 16
    assert far[-1]["properties"]["rank"] == max(one["properties"]["rank"] for one in near)

    # A planner that expects one row joins in quadratic time: minutes for a country's results.
    [plan] = json.loads(selections.effective_results(users.auditor).explain(format="json"))
    assert plan["Plan"]["Plan Rows"] > selections.effective_results(users.auditor).count() / 10
