"""The Dutch of what release 1.0.0 stored, which is found by matching that release's sentences."""

import json
import re
from importlib.resources import files

import pytest
from django.utils import translation

from assessments.common import release_1_0_0
from assessments.common.language import in_language, stored_messages
from plugins.sdk.messages import dutch

ENTRIES = json.loads((files(release_1_0_0) / "messages.json").read_text(encoding="utf-8"))
PLACEHOLDER = re.compile(r"\{(\d+)(?::(\w+))?\}")


def in_dutch(stored):
    return dutch(release_1_0_0.with_dutch(stored))


def test_a_translation_keeps_its_placeholders_and_its_own_numbers():
    for entry in ENTRIES:
        placeholders = sorted(position for position, _ in PLACEHOLDER.findall(entry["nl"]))
        assert placeholders == re.findall(r"\{(\d)\}", entry["en"]), entry
        ours = re.findall(r"\d+(?:[.,]\d+)*", PLACEHOLDER.sub("", entry["nl"]))
        theirs = re.findall(r"\d+(?:[.,]\d+)*", PLACEHOLDER.sub("", entry["en"]))
        assert sorted(ours) == sorted(one.translate(str.maketrans(",.", ".,")) for one in theirs), entry


def test_each_warning_finds_its_own_translation_with_names_and_numbers_intact():
    samples = {"number": ("-1,234.5", "-1.234,5"), "numbers": ("1.5, 2", "1,5; 2"), "text": ("depth", "waterdiepte")}
    for entry in (entry for entry in ENTRIES if not entry.get("part")):
        kinds = dict(PLACEHOLDER.findall(entry["nl"]))
        said, meant = zip(*(samples.get(kinds.get(str(at)), (f"Vak {at}.1,5",) * 2) for at in range(9)), strict=True)
        assert in_dutch(entry["en"].format(*said)) == PLACEHOLDER.sub(r"{\1}", entry["nl"]).format(*meant)


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            "Base: Scenarios 1.1, 1.2 and 1,200 more: 2.5.tif has 1,229 negative depths; they are read as dry.",
            "Basis: Scenario's 1.1, 1.2 en nog 1.200: 2.5.tif heeft 1.229 negatieve waterdiepten; die zijn gelezen als "
            "droog.",
        ),
        ("Scenario 1.tif: there is no outline for depth.", "Scenario 1.tif: er is geen omtrek voor depth."),
        (
            "a.shp: there is a gap between: 1.1 and 1.2 (30 m); Up and Down and 1.3 (4 m).",
            "a.shp: er zit een gat tussen: 1.1 en 1.2 (30 m); Up and Down and 1.3 (4 m).",
        ),
        (
            "Stability: Unverified default: the model factor. Check it against the guideline that applies.",
            "Stabiliteit: Niet-geverifieerde standaardwaarde: de modelfactor. Controleer die aan de geldende leidraad.",
        ),
        ("The sampling error of the probability is 12%.", "De steekproeffout van de kans is 12%."),
        (
            "its input has changed: length_m (from section:length_m), d70 and 2 more",
            "de invoer is gewijzigd: length_m (uit section:length_m), d70 en nog 2",
        ),
        ("The design check: give design.", "De ontwerptoets: geef design."),
        ("Refused. this field is required", "Geweigerd. dit veld is verplicht"),
    ],
)
def test_a_warning_is_translated_with_what_it_holds(english, expected):
    with translation.override("nl"):
        assert in_language(stored_messages(english, None)) == expected
    with translation.override("en"):
        assert in_language(stored_messages(english, None)) == english


def test_a_row_with_its_own_dutch_is_not_matched():
    with translation.override("nl"):
        assert in_language(stored_messages("Started.", {"Finished.": "Voltooid."})) == "Started."


@pytest.mark.parametrize("text", ["", "depth", "this and that", "The breach is 1.5 m wide.", "Base: 1,229 {0} %s"])
def test_an_unknown_text_stays_as_it_is(text):
    assert in_dutch(text) == text
