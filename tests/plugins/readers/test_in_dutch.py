"""What the readers say of a file reaches a Dutch user in Dutch: the place as well as the cause."""

import re
import warnings

import pytest
import shapely

from plugins.readers.core import limits
from plugins.readers.core.json_text import read_json
from plugins.readers.core.problems import Problems
from plugins.readers.deliveries.delivery import read_delivery
from plugins.readers.levees.dam import read_cross_sections
from plugins.readers.levees.fragility_curves import read_fragility_curve
from plugins.readers.levees.hydra import read_water_levels
from plugins.readers.levees.sections import read_sections
from plugins.readers.vector.areas import read_areas
from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.sdk import BadInput, File, Message
from plugins.sdk.messages import dutch
from tests.fuzz import targets
from tests.fuzz.mutators import mutated
from tests.support.files import geojson, no_warning, square, text_file, workbook, zip_file

# Grids, D-Stability's files and the input of `calc` have readers and tests of their own.
_OF_OTHER_READERS = ("depth", "fls_h", "simulation", "results_3di", "terrain", "levee", "input")
_SAMPLES = [name for name in targets.NAMES if not name.startswith(_OF_OTHER_READERS)]
_DAMAGED_COPIES = 12
_ENGLISH_PLACE = re.compile(r"(?:^|, )(?:(?:row|line|feature) \d|column [A-Z\d]|field |sheet ')")
# A message in which a library's own English stands quotes it between brackets, and the user's words stand in quotes.
_QUOTED = re.compile(r"\(.*\)|'.*'|\".*\"", re.DOTALL)
_ENGLISH_WORDS = re.compile(r"\b(?:the|this|and|give|with|not|must|than|above|below|more|row|column)\b")


def dutch_refusal(read, *arguments):
    with pytest.raises(BadInput) as caught:
        read(*arguments)
    return str(caught.value).nl


def dutch_warnings(read, file):
    said = []
    read(file, said.append)
    return [warning.nl for warning in said]


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    targets.write_samples(folder)
    return folder


@pytest.mark.parametrize("name", _SAMPLES)
def test_all_that_is_said_of_a_damaged_file_has_its_dutch(samples, tmp_path, name):
    whole = (samples / name).read_bytes()
    # Every reader refuses the last of these, so that no sample passes without a refusal.
    copies = [*(mutated(whole, seed) for seed in range(_DAMAGED_COPIES)), b"\x00\x01\x02"]
    problems = []
    said = []
    for content in copies:
        (tmp_path / name).write_bytes(content)
        try:
            with warnings.catch_warnings(action="ignore"):
                targets.read(name, File.at(tmp_path / name), samples, said.append)
        except BadInput as error:
            problems += error.problems

    assert problems
    for problem in problems:
        assert not _ENGLISH_PLACE.search(dutch(problem.field))
    for message in [*said, *(problem.message for problem in problems)]:
        assert isinstance(message, Message), message
        assert message.nl != message.en
        assert not _ENGLISH_WORDS.search(_QUOTED.sub("", message.nl))


def test_a_cell_of_a_workbook(tmp_path):
    file = workbook(tmp_path, {"Noord": [["code", "lengte_m"], ["V1", 100], ["V2", -2.5]], "Uitleg": [["tekst"]]})
    assert dutch_refusal(read_sections, file, no_warning) == (
        "table.xlsx, werkblad 'Noord', rij 3, kolom B (lengte_m): -2,5 is kleiner dan 0,1; "
        "geef de lengte van het dijkvak, of laat de cel leeg"
    )


def test_a_field_of_a_feature(tmp_path):
    file = geojson(tmp_path, [(square(0), {"code": "A"}), (square(1), {"code": "A"})])
    assert dutch_refusal(read_neighbourhoods, file, no_warning) == (
        "layer.geojson, object 2, veld code: 'A' staat ook in object 1; geef elk object een eigen code"
    )


def test_a_line_of_a_text_file(tmp_path):
    file = text_file(tmp_path, "2\n1.5 0.001\n2.5 0.1\n", "hfreq.txt")
    said = dutch_refusal(read_water_levels, file, no_warning)
    assert said.startswith("hfreq.txt, regel 3: 2,5 m wordt vaker overschreden dan 1,5 m;")


def test_a_cross_section_is_placed_by_its_row_and_its_code(tmp_path):
    file = text_file(tmp_path, "LOCATIONID;X1;Y1;Z1;X2;Y2;Z2\np;0;0;1;0.05;0;2\n")
    said = dutch_refusal(read_cross_sections, file, no_warning)
    assert said.startswith("table.csv, rij 2 (p): de uiteinden liggen 0,05 m uit elkaar;")


def test_the_english_of_a_library_stands_inside_a_dutch_sentence(tmp_path):
    said = dutch_refusal(read_json, text_file(tmp_path, '{"a": 1,\n "b" 2}', "input.json"))
    assert said == "input.json, regel 2, kolom 6: dit is geen geldige JSON (hier hoort een dubbele punt)"


def test_a_probability_that_the_sdk_refuses(tmp_path):
    said = dutch_refusal(read_areas, text_file(tmp_path, "code;overstromingskans\na;1/x\n"), no_warning)
    assert said.startswith("table.csv, rij 2, kolom B (overstromingskans): '1/x' is geen kans;")


def test_a_refusal_inside_a_refusal(tmp_path):
    sheet = text_file(tmp_path, "Scenarionaam;Maximale waterdiepte\nS1;diepte.asc\n")
    archive = zip_file(tmp_path, {"diepte.asc": ""})
    [problem] = read_delivery(sheet, archive, tmp_path / "unpacked", no_warning).problems
    assert problem.field.nl == "table.csv, rij 2, kolom B (Maximale waterdiepte)"
    assert problem.message.nl.startswith("files.zip/diepte.asc: het bestand is leeg;")


def test_a_refusal_inside_a_warning(tmp_path):
    file = text_file(tmp_path, "code;lengte_m;van_m;tot_m\nV1;100;begin;100\n")
    [warning] = dutch_warnings(read_sections, file)
    assert warning.startswith("Er is niet gezocht naar overlap en gaten. table.csv, rij 2, kolom C (van_m): 'begin' is")


def test_numbers_with_a_decimal_comma_are_listed_with_semicolons(tmp_path):
    file = text_file(tmp_path, "level;beta\n1;3\n1.5;3.1\n2.5;3.2\n3;1\n")
    [warning] = dutch_warnings(read_fragility_curve, file)
    assert "stijgt tot 1,5; 2,5 m NAP" in warning


def test_the_fault_in_a_repaired_geometry(tmp_path):
    bow_tie = shapely.Polygon([(150_000, 450_000), (150_101, 450_101), (150_101, 450_000), (150_000, 450_101)])
    [warning] = dutch_warnings(read_areas, geojson(tmp_path, [(bow_tie, {"code": "A"})]))
    assert "object 1 (de vorm snijdt zichzelf bij RD 150050,5 450050,5)" in warning


def test_the_count_of_problems_that_are_not_listed():
    problems = Problems()
    for _ in range(limits.MAX_PROBLEMS + 1500):
        problems.add("", "fault")
    assert problems.listed()[-1].message.nl == "en nog 1.500 problemen"


def test_no_place_is_put_into_words_for_a_table_without_faults(tmp_path, monkeypatch):
    """A message for each cell would make a large table slow to read."""
    made = []
    make = Message.__new__

    def counted(cls, *wordings, **values):
        made.append(wordings)
        return make(cls, *wordings, **values)

    file = text_file(tmp_path, "level;return_period\n" + "".join(f"{row / 100};{row + 2}\n" for row in range(500)))
    monkeypatch.setattr(Message, "__new__", counted)
    assert len(read_water_levels(file, no_warning)) == 500
    assert len(made) < 10
