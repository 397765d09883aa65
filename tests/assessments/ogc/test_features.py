import jsonschema
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessments.ogc.purpose_built import COLLECTIONS
from assessments.register.geometry import CRS84, RD
from tests.support.levee_chain import approve
from tests.support.polder import IN_RD

SECTIONS = "/ogc/collections/sections/items"


def add_section(api, area, code, x, probability):
    line = {"type": "LineString", "coordinates": [[x, 463_000], [x, 463_200]]}
    body = {"area": area["id"], "code": code, "geometry": line, "mechanisms": ["freeboard"], "ipo_class": "III"}
    section = api.waterboard.post("sections", body, headers=IN_RD)
    # The test plugin gives 10^(−4 × freeboard).
    level = {1e-2: 0.5, 1e-8: 2}[probability]
    api.waterboard.assess("freeboard", {"crest_level": level, "water_level": 0}, section=section["id"])
    return section


@pytest.fixture
def assembly(api, area):
    add_section(api, area, "weak", 155_000, 1e-2)
    add_section(api, area, "strong", 165_000, 1e-8)
    return api.waterboard.assess("assembly", {"ipo_class": "III"}, area=area["id"])


def properties(client, path=SECTIONS):
    return {feature["properties"]["code"]: feature["properties"] for feature in client.get(path)["features"]}


def test_sections_have_the_verdicts_of_their_assembly(api, assembly):
    weak, strong = properties(api.waterboard).values()
    assert weak["verdict"] == "fails"
    assert strong["verdict"] == "meets"
    assert strong["probability"] == pytest.approx(1e-8, abs=0)
    assert weak["assembly_result"] == assembly["id"]
    assert weak["assembly_status"] == "draft"
    assert weak["assembly_stale"] is False
    polder = properties(api.waterboard, "/ogc/collections/areas/items")["P1"]
    assert polder["flood_probability"] == assembly["output"]["flood_probability"]
    assert polder["max_lir"] is None


def test_drafts_stay_hidden_and_anonymous_callers_get_nothing(api, area, assembly):
    assert properties(api.other_province) == {}
    assert "extent" not in api.other_province.get("/ogc/collections/sections")
    api.other_province.get(f"{SECTIONS}/{api.auditor.get(SECTIONS)['features'][0]['id']}", expect=404)
    assert properties(api.province, "/ogc/collections/areas/items")["P1"]["assembly_result"] is None
    approve(api.waterboard, api.province, assembly)
    api.waterboard.assess("assembly", {"ipo_class": "I"}, area=area["id"], variant="what if")
    api.waterboard.finish(api.waterboard.change(f"assessments/{assembly['assessment']}", seed=1)["job"])
    shown = properties(api.other_province)["weak"]
    assert shown["assembly_result"] == assembly["id"]
    assert shown["assembly_status"] == "approved"
    assert shown["assembly_stale"] is True
    for path in ("/ogc", "/ogc/", "/ogc/api", "/ogc/collections", SECTIONS):
        api.anonymous.get(path, expect=401)


def test_a_withdrawn_assembly_gives_no_verdict_except_back_in_time(api, assembly):
    api.waterboard.call("DELETE", f"assessments/{assembly['assessment']}?revision=1", expect=204)
    assert properties(api.auditor)["weak"]["verdict"] is None
    assert properties(api.auditor, f"{SECTIONS}?as_of={assembly['created_at']}")["weak"]["verdict"] == "fails"


def test_coordinates_come_in_degrees_or_in_rd(api, assembly):
    # RD's origin at (155000, 463000) is the tower in Amersfoort.
    for query, crs, point in (("", CRS84, [5.38720, 52.15517]), (f"?crs={RD}", RD, [155_000, 463_000])):
        response = api.auditor.call("GET", SECTIONS + query, headers={"Accept": "application/geo+json"})
        assert response["Content-Crs"] == f"<{crs}>"
        assert response["Content-Type"] == "application/geo+json"
        assert response.json()["features"][0]["geometry"]["coordinates"][0][0] == pytest.approx(point, abs=2e-5)


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ("bbox=5.3,52.1,5.4,52.2", ["weak"]),
        ("bbox=5.3,52.1,-9,5.4,52.2,9", ["weak"]),
        ("bbox=170,50,5.4,55", ["weak"]),
        (f"bbox=160000,0,170000,500000&bbox-crs={RD}", ["strong"]),
        ("bbox=-180,-90,180,90&datetime=2020-01-01T00:00:00Z/..&limit=99999", ["weak", "strong"]),
        ("offset=1", ["strong"]),
        ("area=0", []),
    ],
)
def test_filters(api, assembly, query, codes):
    assert list(properties(api.auditor, f"{SECTIONS}?{query}")) == codes


def test_pages_follow_each_other(api, assembly):
    first = api.auditor.get(f"{SECTIONS}?limit=1")
    second = api.auditor.get(next(link["href"] for link in first["links"] if link["rel"] == "next"))
    assert [page["features"][0]["properties"]["code"] for page in (first, second)] == ["weak", "strong"]
    assert second["numberMatched"] == 2
    assert [link["rel"] for link in second["links"]] == ["self"]


def test_a_bad_parameter_is_named(api):
    bad = ["limit=0", "limit=x", "bbox=1,2,3", "bbox=nan,1,2,3", "bbox=inf,1,2,3", "bbox=1,53,2,52", "crs=EPSG:4326"]
    for query in [*bad, "bbox-crs=", "datetime=..", "datetime=soon", "as_of=%00", "f=html", "after=-1", "nearby=1"]:
        assert api.auditor.get(f"{SECTIONS}?{query}", expect=400)["errors"][0]["field"] == query.split("=")[0]
    api.auditor.get("/ogc/collections/dikes/items", expect=404)


def test_features_follow_the_schema_that_describes_them(api, assembly):
    for name in ("areas", "sections"):
        schema = api.auditor.get(f"/ogc/collections/{name}/schema")
        feature = api.auditor.get(f"/ogc/collections/{name}/items")["features"][0]
        known = {name: value for name, value in feature["properties"].items() if value is not None}
        jsonschema.validate(feature | {"properties": known}, schema)
        assert feature["properties"].keys() == schema["properties"]["properties"]["properties"].keys()


def test_every_computed_property_is_an_output_of_its_plugin():
    from assessments.audit.comparison.declared import Declared
    from plugins.sdk import registry

    for part in (part for collection in COLLECTIONS.values() for part in collection.computed):
        output = Declared.by(registry.get(part.plugin).output_schema)
        holder = output.member(part.rows).item() if part.rows else output
        for column in part.columns:
            assert column.type in [form.get("type") for form in holder.member(column.output).forms], column.name


def test_more_features_take_no_more_queries(api, area, assembly):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            api.waterboard.get(SECTIONS)
        return len(captured)

    few = queries()
    for number in range(3):
        add_section(api, area, f"S{number}", 170_000 + number, 1e-8)
    assert queries() == few


def test_a_bad_parameter_is_refused_in_dutch(api):
    expected = {
        "f=html": "geef json of geojson",
        "limit=0": "geef een geheel getal vanaf 1",
        "limt=5": "onbekende parameter; bedoelt u limit?",
    }
    for query, message in expected.items():
        refusal = api.auditor.get(f"{SECTIONS}?{query}", expect=400, headers={"Accept-Language": "nl"})
        assert refusal["errors"][0]["message"] == message


@pytest.mark.parametrize("path", ["/ogc", *(f"/ogc/collections/{name}" for name in COLLECTIONS)])
def test_the_service_and_its_layers_are_described_in_the_language_that_is_asked_for(api, path):
    dutch = api.waterboard.get(path, headers={"Accept-Language": "nl"})
    english = api.waterboard.get(path)
    assert ", met " in dutch["description"]
    assert ", with " in english["description"]
    assert dutch.get("id") == english.get("id")
    if path != "/ogc":
        assert dutch["title"] != english["title"]
