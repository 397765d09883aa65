"""With `Accept-Language: nl`, every message in an answer is Dutch, whether it is new or was stored."""

import pytest

from plugins.sdk import registry

DUTCH = {"headers": {"Accept-Language": "nl-NL,nl;q=0.9,en;q=0.8"}}


def test_a_negative_length_is_refused_in_dutch(api, area):
    body = {"area": area["id"], "code": "S1", "length_m": -600}
    refusal = api.waterboard.post("sections", body, 400, **DUTCH)
    assert refusal["errors"] == [{"field": "length_m", "message": "de invoer moet groter zijn dan 0 (gegeven: '-600')"}]
    assert refusal["detail"] == "length_m: de invoer moet groter zijn dan 0 (gegeven: '-600')"


@pytest.mark.parametrize("headers", [{}, {"Accept-Language": "de"}, {"Accept-Language": "en,nl;q=0.5"}])
def test_any_other_client_gets_english_also_after_a_dutch_one(api, area, headers):
    body = {"area": area["id"], "code": "S1", "length_m": -600}
    api.waterboard.post("sections", body, 400, **DUTCH)
    refusal = api.waterboard.post("sections", body, 400, headers=headers)
    assert refusal["detail"] == "length_m: input should be greater than 0 (got '-600')"


@pytest.mark.parametrize(
    ("member", "method", "path", "body", "status", "detail"),
    [
        ("province", "GET", "results/999999", None, 404, "Dit bestaat niet, of u mag het niet zien."),
        ("province", "GET", "no-such-route", None, 404, "Op dit adres staat niets."),
        ("province", "GET", "areas?cod=1", None, 400, "cod: onbekende parameter; bedoelt u code?"),
        ("province", "POST", "areas", [], 400, "het bericht moet een JSON-object zijn"),
        ("province", "POST", "areas", {"nam": "x"}, 400, "code: dit veld is verplicht (en nog 1)"),
        ("province", "GET", "plugins/pipng", None, 404, "er is geen plug-in 'pipng'; bedoelt u piping?"),
        ("anonymous", "GET", "areas", None, 401, "Authenticatiegegevens zijn niet opgegeven."),
    ],
)
def test_each_kind_of_refusal_is_dutch(api, member, method, path, body, status, detail):
    response = getattr(api, member).call(method, path, body, status, **DUTCH)
    assert response.json()["detail"] == detail
    assert response["Content-Language"] == "nl"
    assert "Accept-Language" in response["Vary"]


def test_a_readers_refusal_and_its_place_are_dutch(api, area):
    file = api.waterboard.upload("vakken.csv", b"code;lengte\nA;veel\n")
    body = {"kind": "sections", "files": [file["id"]], "area": area["id"]}
    [problem] = api.waterboard.post("imports", body, 400, **DUTCH)["errors"]
    assert "rij 2" in problem["field"]
    assert "getal" in problem["message"]


def test_a_stored_result_gives_its_warnings_and_left_out_in_both_languages(api, section):
    parameters = registry.get("piping").example_input()
    del parameters["water_levels"]
    english = api.waterboard.assess("piping", parameters, section=section["id"])
    dutch = api.waterboard.get(f"results/{english['id']}", **DUTCH)
    assert "The annual probability: give water_levels." in english["output"]["left_out"]
    for name in ("warnings", "left_out"):
        assert english["output"][name]
        assert len(dutch["output"][name]) == len(english["output"][name])
        assert not set(dutch["output"].pop(name)) & set(english["output"].pop(name))
    assert dutch["output"] == english["output"]
    assert dutch["output_hash"] == english["output_hash"]
    defaults = [{one["default"] for one in shown["caveats"]["unverified_defaults"]} for shown in (english, dutch)]
    assert defaults[0]
    assert not defaults[0] & defaults[1]


def test_a_copied_result_keeps_its_dutch(api, section):
    parameters = registry.get("piping").example_input()
    first = api.waterboard.assess("piping", parameters, section=section["id"])
    copied = api.waterboard.assess("piping", parameters, section=section["id"], variant="again")
    assert copied["reused"]
    warnings = api.waterboard.get(f"results/{copied['id']}", **DUTCH)["output"]["warnings"]
    assert warnings == api.waterboard.get(f"results/{first['id']}", **DUTCH)["output"]["warnings"]
    assert warnings != first["output"]["warnings"]


def test_a_plain_string_from_an_outside_plugin_stays_as_it_is(api, section):
    result = api.waterboard.assess("freeboard", {"crest_level": -0.2}, section=section["id"])
    shown = api.waterboard.get(f"results/{result['id']}", **DUTCH)
    assert shown["output"]["warnings"] == ["The freeboard is under 0.1 m."]


def test_a_stale_reason_is_dutch_in_a_list_in_a_result_and_as_of_a_moment(api, section):
    result = api.waterboard.assess("freeboard", section=section["id"])
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    reason = "de invoer is gewijzigd: water_level (uit section:inputs.test_level)"
    assert api.waterboard.get("results")["results"][0]["stale_reason"].startswith("its input has changed")
    assert api.waterboard.get("results", **DUTCH)["results"][0]["stale_reason"] == reason
    assert api.waterboard.get("results?as_of=2999-01-01", **DUTCH)["results"][0]["stale_reason"] == reason
    assert api.waterboard.get(f"results/{result['id']}", **DUTCH)["stale_reason"] == reason
    assert api.waterboard.get(f"results/{result['id']}/approval", **DUTCH)["stale_reason"] == reason
    assert api.waterboard.get("results")["results"][0]["stale_reason"].startswith("its input has changed")


def test_a_refused_job_tells_why_in_dutch(api, area, section):
    batch = api.waterboard.post("batches", {"area": area["id"], "plugins": ["piping"]}, 202)
    api.waterboard.finish_batch(batch)
    [listed] = api.waterboard.get(f"jobs?batch={batch['id']}", **DUTCH)["results"]
    assert listed == api.waterboard.get(f"jobs/{listed['id']}", **DUTCH)
    assert listed["problems"][0]["message"].startswith("dit veld is verplicht")
    assert "dit veld is verplicht" in listed["error"]
    assert [line["message"] for line in listed["log"]] == ["Gestart.", f"Geweigerd. {listed['error']}"]


def test_a_batchs_note_is_dutch(api, section, monkeypatch):
    api.waterboard.assess("freeboard", section=section["id"])
    api.waterboard.change(f"sections/{section['id']}", inputs={"test_level": 0})
    monkeypatch.setattr(registry, "available", list)
    batch = api.waterboard.post("batches/refresh", {}, 202)
    assert batch["skipped"][0]["reason"] == "Its plugin is not installed."
    [listed] = api.waterboard.get("batches", **DUTCH)["results"]
    assert listed["skipped"][0]["reason"] == "De plug-in ervan is niet geïnstalleerd."


def test_a_records_findings_are_dutch(api, area):
    line = {"type": "LineString", "coordinates": [[5.0, 52.0], [5.0, 52.01]]}
    stored = api.waterboard.post("sections", {"area": area["id"], "code": "S1", "length_m": 50, "geometry": line})
    [english] = stored["findings"]["warnings"]
    [dutch] = api.waterboard.get(f"sections/{stored['id']}", **DUTCH)["findings"]["warnings"]
    assert "line" in english
    assert "lijn" in dutch
    assert api.waterboard.get("sections", **DUTCH)["results"][0]["findings"]["warnings"] == [dutch]


@pytest.mark.parametrize(
    ("body", "english", "dutch"),
    [(b"{", "Expecting property name", "zie regel 1, kolom 2"), (b'"\xff"', "invalid start byte", "zie byte 2")],
)
def test_a_body_that_is_no_json_is_refused_without_pythons_english(api, body, english, dutch):
    client = api.province.client
    assert english in client.post("/api/v1/areas", body, "application/json").json()["detail"]
    assert client.post("/api/v1/areas", body, "application/json", **DUTCH).json()["detail"].endswith(dutch)


def test_a_shape_that_crosses_itself_is_refused_in_dutch(api):
    bow_tie = {"type": "Polygon", "coordinates": [[[5, 52], [5.1, 52.1], [5.1, 52], [5, 52.1], [5, 52]]]}
    body = {"code": "P9", "name": "Bow tie", "kind": "polder", "geometry": bow_tie}
    assert "it is not valid: Self-intersection[" in api.province.post("areas", body, 400)["detail"]
    assert "ongeldig: de vorm snijdt zichzelf bij RD " in api.province.post("areas", body, 400, **DUTCH)["detail"]


@pytest.mark.parametrize(("chosen", "options", "expected"), [("nl", {}, "en"), ("en", DUTCH, "nl")])
def test_the_language_chosen_for_the_pages_does_not_hold_for_the_api(api, settings, chosen, options, expected):
    api.province.client.cookies[settings.LANGUAGE_COOKIE_NAME] = chosen
    response = api.province.call("GET", "results/999999", None, 404, **options)
    assert response["Content-Language"] == expected
    assert response.json()["detail"].startswith({"en": "There is no such", "nl": "Dit bestaat niet"}[expected])
