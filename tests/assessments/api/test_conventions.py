"""The Dutch government's API Design Rules, and clear errors."""

import pytest

RD = "http://www.opengis.net/def/crs/EPSG/0/28992"


def test_anonymous_callers_get_only_the_description_and_health(api):
    assert api.anonymous.get("/healthz")["status"] == "ok"
    assert "/api/v1/results/{id}" in api.anonymous.get("openapi.json")["paths"]
    assert api.anonymous.get("areas", 401)["status"] == 401


def test_the_documentation_loads_nothing_from_elsewhere(api):
    page = api.anonymous.call("GET", "docs").content.decode()
    assert "/static/drf_spectacular_sidecar/" in page
    assert "https://" not in page


def test_all_faulty_fields_are_named_at_once(api):
    body = {"code": "A", "flood_probability": 1250, "evacuation_fractoin": 0.1}
    response = api.province.call("POST", "areas", body, 400)
    assert response.headers["Content-Type"] == "application/problem+json"
    assert response.headers["API-Version"] == "1.0.0"
    errors = {error["field"]: error["message"] for error in response.json()["errors"]}
    assert '"1/1250"' in errors["flood_probability"]
    assert "did you mean evacuation_fraction" in errors["evacuation_fractoin"]


def test_a_trailing_slash_is_explained(api):
    assert "trailing slash" in api.province.get("areas/", 404)["detail"]


def test_a_misspelt_filter_is_refused(api):
    assert "did you mean plugin" in api.province.get("results?plugn=total", 400)["detail"]


@pytest.mark.parametrize(
    "body", ["{", "[]", '{"code": "a", "code": "b"}', '{"code": "a\\u0000"}', '{"fatalities": NaN}']
)
def test_a_body_that_cannot_be_stored_is_refused(api, body):
    assert api.province.client.post("/api/v1/areas", body, "application/json").status_code == 400


def test_geometry_is_crs84_unless_rd_is_asked(api):
    # The origin of RD, the Onze Lieve Vrouwetoren in Amersfoort, as the Kadaster gives it.
    body = {"code": "A", "geometry": {"type": "Point", "coordinates": [155000, 463000]}}
    made = api.province.post("areas", body, headers={"Content-Crs": RD})
    assert made["geometry"]["coordinates"] == pytest.approx([5.38721, 52.15517], abs=2e-5)
    assert api.province.get(f"areas/{made['id']}", headers={"Accept-Crs": RD})["geometry"] == body["geometry"]
    assert len(api.province.list("areas?bbox=5.3,52.1,5.4,52.2")) == 1
    assert api.province.list("areas?bbox=4.3,52.1,4.4,52.2") == []


def test_swapped_coordinates_are_refused(api):
    body = {"code": "A", "geometry": {"type": "Point", "coordinates": [52.15, 5.38]}}
    assert "longitude before latitude" in api.province.post("areas", body, 400)["detail"]


def test_a_write_between_two_pages_shifts_nothing(api):
    for code in "ABC":
        api.province.post("areas", {"code": code})
    first = api.province.get("areas?limit=2")
    api.province.change(f"areas/{first['results'][0]['id']}", name="Renamed")
    assert [area["code"] for area in first["results"] + api.province.list(first["next"])] == ["A", "B", "C"]


def test_an_unchanged_resource_answers_not_modified(api, area):
    tag = api.province.call("GET", f"areas/{area['id']}").headers["ETag"]
    api.province.call("GET", f"areas/{area['id']}", expect=304, headers={"If-None-Match": tag})
    assert api.province.patch(f"areas/{area['id']}", {"name": "New"}, headers={"If-Match": tag})["revision"] == 2
    api.province.call("GET", f"areas/{area['id']}", expect=200, headers={"If-None-Match": tag})
