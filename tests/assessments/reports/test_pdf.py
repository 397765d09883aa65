import io

from pypdf import PdfReader

from tests.support.polder import add_scenario, register_polder

MARKUP = '#read("content.json") *bold* $x$ <label> // \\'


def report(client, result, query=""):
    response = client.call("GET", f"results/{result['id']}/report{query}", headers={"Accept": "application/pdf"})
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages).split())


def test_a_report_has_the_figure_input_method_approval_and_hashes(api, section):
    result = api.waterboard.assess("freeboard", section=section["id"], name=MARKUP)
    assert "This result has not been approved." in report(api.waterboard, result)
    api.other_province.get(f"results/{result['id']}/report", 404)
    api.waterboard.review(result, "submit")
    api.province.review(result, "approve", reason=MARKUP)

    text = report(api.other_province, result)
    assert "not been approved" not in text
    assert text.count(MARKUP) == 2
    for part in ("1/1,000 per year", "−0.25 m NAP", "from section:inputs.test_level", "Every quarter metre"):
        assert part in text
    assert all(result[name] in text for name in ("hash", "input_hash", "output_hash"))


def test_a_report_in_dutch_draws_its_maps_and_charts(api):
    area = register_polder(api.province, "P")
    add_scenario(api.province, area)
    risk = report(api.province, api.province.assess("individual_risk", area=area), "?language=nl")
    for part in ("Hoogste LIR", "RD x (km)", "geen waarde", "Aandeel (%)", "dm1maxd0.asc"):
        assert part in risk
    [flood] = api.province.list("results?plugin=consequences")
    assert "Maximale waterdiepte" in report(api.province, flood, "?language=nl")
    api.province.get(f"results/{flood['id']}/report?language=fr", 400)
