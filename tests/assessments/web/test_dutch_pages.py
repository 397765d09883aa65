"""What plugins and services say reaches a Dutch user in Dutch: on pages, in the report and in the downloads."""

import pytest

from assessments.ledger.models import LedgerEntry
from tests.assessments.reports.test_pdf import report
from tests.assessments.web.visitor import Visitor


@pytest.fixture
def dutch(api, users):
    return Visitor(users.waterboard, "nl")


@pytest.fixture
def screening(api):
    """A result with warnings, things left out, choices and landmarks."""
    body = api.waterboard.post("plugins/profile_screening/example", expect=200)
    return api.waterboard.assess("profile_screening", body["parameters"])


def test_a_results_page_report_and_table_have_none_of_its_english(api, dutch, screening):
    output = screening["output"]
    english = [*output["warnings"], *output["left_out"]]
    assert english
    page = dutch.open(f"/results/{screening['id']}").text
    printed = report(api.waterboard, screening, "?language=nl")
    summary = dutch.get(f"/results/{screening['id']}/table?table=summary&format=csv").content.decode()
    for text in (page, printed, summary):
        assert [sentence for sentence in english if sentence[:40] in text] == []
    assert "Teen dijk buitenwaarts (outer_toe)" in page
    assert "stabiliteit" in page


def test_a_form_refuses_in_dutch(dutch, section):
    form = dutch.open(f"/sections/{section['id']}/edit")
    refused = dutch.press(form, "Opslaan", {"r.length_m": "-5", "r.metadata": "{"})
    assert "dit is geen geldige JSON: zie regel 1, kolom 2" in refused.text
    assert "moet groter zijn dan 0" in dutch.press(form, "Opslaan", {"r.length_m": "-5"}).text


@pytest.mark.parametrize(
    ("path", "status", "reason"),
    [
        ("/results?organisation=x", 400, "geef een geheel getal"),
        ("/layers/sections", 400, "bbox=west,zuid,oost,noord"),
        ("/results/999999", 404, "bestaat niet"),
    ],
)
def test_a_bad_address_is_refused_in_dutch(dutch, path, status, reason):
    assert reason in dutch.open(path, status).text


def test_a_table_that_is_not_there_is_refused_in_dutch(dutch, screening):
    page = dutch.open(f"/results/{screening['id']}/table?table=streets&format=csv", 404)
    assert "Dit resultaat heeft de tabellen summary" in page.text


def test_the_ledger_says_in_dutch_what_each_action_is(dutch, users, screening):
    page = dutch.get("/ledger").content.decode()
    assert "Resultaat opgeslagen <code>result.stored</code>" in page
    for action in LedgerEntry.objects.values_list("action", flat=True):
        assert f"<td> <code>{action}" not in page
    assert "opgeslagen" not in Visitor(users.waterboard, "en").open("/ledger").text
