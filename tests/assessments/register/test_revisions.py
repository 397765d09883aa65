def test_a_change_adds_a_revision_and_keeps_the_old_one(api, area):
    api.province.change(f"areas/{area['id']}", flood_probability="1/300")
    history = api.auditor.list(f"areas/{area['id']}/revisions")
    assert [(one["revision"], one["flood_probability"]) for one in history] == [(1, 1 / 1000), (2, 1 / 300)]


def test_sending_back_what_was_read_adds_no_revision(api):
    made = api.province.post("areas", {"code": "A", "geometry": {"type": "Point", "coordinates": [5.1, 52.1]}})
    assert api.province.put(f"areas/{made['id']}", made)["revision"] == 1


def test_the_second_of_two_editors_gets_a_conflict(api, area):
    api.province.patch(f"areas/{area['id']}", {"revision": 1, "name": "First"})
    assert (
        "province has made revision 2"
        in api.reviewer.patch(f"areas/{area['id']}", {"revision": 1, "name": "B"}, 409)["detail"]
    )
    assert api.province.get(f"areas/{area['id']}")["name"] == "First"


def test_a_change_must_say_what_it_is_based_on(api, area):
    assert "revision" in api.province.patch(f"areas/{area['id']}", {"name": "New"}, 428)["detail"]


def test_a_code_stands_once(api, area):
    assert str(area["id"]) in api.province.post("areas", {"code": area["code"]}, 409)["detail"]


def test_withdrawing_is_a_revision(api, area):
    api.province.call("DELETE", f"areas/{area['id']}?revision=1&note=twice", expect=204)
    assert api.province.list("areas") == []
    assert [one["withdrawn"] for one in api.province.list(f"areas/{area['id']}/revisions")] == [False, True]
    assert api.province.get(f"areas/{area['id']}?as_of={area['created_at']}")["name"] == "Test polder"


def test_an_area_with_sections_cannot_be_withdrawn(api, area, section):
    assert "still has" in api.province.call("DELETE", f"areas/{area['id']}?revision=1", expect=409).json()["detail"]


def test_each_role_registers_its_own_kind_of_record(api, area):
    api.waterboard.post("areas", {"code": "A"}, 403)
    api.auditor.post("areas", {"code": "A"}, 403)
    api.province.post("sections", {"area": area["id"], "code": "S"}, 403)
    api.other_waterboard.post("sections", {"area": area["id"], "code": "S"}, 400)
    assert api.waterboard.post("sections", {"area": area["id"], "code": "S"})["organisation"] == "waterboard"


def test_a_stored_input_that_no_plugin_reads_is_refused(api, area):
    body = {"area": area["id"], "code": "S", "inputs": {"freebord": {}, "freeboard": {"crest": 1}}}
    errors = {one["field"]: one["message"] for one in api.waterboard.post("sections", body, 400)["errors"]}
    assert "did you mean freeboard" in errors["inputs.freebord"]
    assert "did you mean crest_level" in errors["inputs.freeboard.crest"]


def test_a_refusal_names_the_record_in_dutch(api, area):
    refusal = api.province.post("areas", {"code": area["code"]}, 409, headers={"Accept-Language": "nl"})
    assert refusal["detail"].startswith(f"Er is al een gebied {area['code']} (id {area['id']}).")


def test_a_refusal_names_the_role_in_dutch(api):
    refusal = api.waterboard.post("areas", {"code": "A"}, 403, headers={"Accept-Language": "nl"})
    assert refusal["detail"] == "Alleen een medewerker van een provincie mag dit doen."
