"""Slips of typing and saving that would otherwise change a result without a word."""

import pytest

from plugins.readers.core.text import decode
from plugins.readers.damage.damage_table import read_damage_table
from plugins.readers.levees.dam import read_cross_sections
from plugins.readers.levees.fragility_curves import read_fragility_curve
from plugins.readers.levees.hydra import read_water_levels
from plugins.readers.levees.sections import read_sections
from plugins.readers.vector.areas import read_areas
from riskportal.commands.input_file import read_input
from tests.support.files import no_warning, refusal, text_file, workbook


def ignore(_):
    pass


def test_the_numbers_of_areas_follow_their_table(tmp_path):
    content = "code;Overstromingskans;evacuatiefractie;slachtoffers;IPO-klasse\na;0,0005;15%;1.250;3\nb;1/1.250;n/a;;\n"
    first, second = read_areas(text_file(tmp_path, content), ignore)
    assert first.facts == {
        "flood_probability": 5e-4,
        "evacuation_fraction": 0.15,
        "fatalities": 1250,
        "ipo_class": "III",
    }
    assert second.facts == {"flood_probability": 0.0008}
    assert "two ways" in refusal(read_areas, text_file(tmp_path, "code;slachtoffers\na;1.250\n"), ignore)


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (read_areas, "code;slachtoffers\na;10\nTotaal;10\n"),
        (read_cross_sections, "LOCATIONID;X1;Y1;Z1;X2;Y2;Z2\np;0;0;1;9;0;2\nTotal;0;0;1;9;0;2\n"),
    ],
)
def test_a_total_is_no_record(tmp_path, read, content):
    assert "row 3: this is a total" in refusal(read, text_file(tmp_path, content), ignore)


def test_a_percent_sign_in_the_name_of_a_column(tmp_path):
    damage = text_file(tmp_path, "code;max_damage;depth;factor (%)\n1;100;0,5;0,5\n1;100;2;20\n")
    assert read_damage_table(damage, no_warning)[1].factors == (0, 0.005, 0.2)
    curve = text_file(tmp_path, "waterstand;faalkans [%]\n1;0,01\n2;0,5\n")
    assert "0.01 may be a share or a percentage" in refusal(read_fragility_curve, curve, no_warning)


@pytest.mark.parametrize("name", ["", "ca. 0.5", "#REF!"])
def test_factors_under_no_depth_are_not_dropped(tmp_path, name):
    table = text_file(tmp_path, f"code,max_damage,0,{name},2,note\n1,100,0,0.9,1,seen\n")
    assert "column D" in refusal(read_damage_table, table, no_warning)


def test_a_row_under_the_header_that_is_no_data(tmp_path):
    table = "waterstand;terugkeertijd\n{}\n1;10\n2;100\n"
    assert read_water_levels(text_file(tmp_path, table.format("-;-")), no_warning) == [(10, 1), (100, 2)]
    with_units = text_file(tmp_path, table.format("[cm];jaar"))
    assert "row 2: this row holds units" in refusal(read_water_levels, with_units, no_warning)


def test_load_groups_that_look_alike_are_one(tmp_path):
    groups = ["Fryslân boezem", "Frysla\u0302n\u00a0boezem", "FRYSLÂN BOEZEM.", "rivier"]
    rows = [["code", "length_m", "load_group"], *([f"V{at}", 100, group] for at, group in enumerate(groups))]
    warnings = []
    sections = read_sections(workbook(tmp_path, {"vakken": rows}), warnings.append)
    assert [section.load_group for section in sections] == [groups[0]] * 3 + ["rivier"]
    assert "'FRYSLÂN BOEZEM.' as 'Fryslân boezem'" in warnings[0]


def test_one_letter_from_another_editor_leaves_the_rest_intact():
    assert decode("Fryslân, ".encode() + "één".encode("cp1252"), "names.csv") == "Fryslân, één"


def test_input_copied_from_a_web_page(tmp_path):
    copied = text_file(tmp_path, "```yaml\nuncertainty:\n\u00a0\u00a0mortality:\u00a03\n```\n", "input.yaml")
    assert read_input(str(copied.path)) == {"uncertainty": {"mortality": 3}}
    tabbed = text_file(tmp_path, "uncertainty:\n\tmortality: 3\n", "input.yaml")
    assert "line 2: this is not valid YAML: indent with spaces" in refusal(read_input, str(tabbed.path))


def test_faulty_geojson_is_not_taken_for_a_table(tmp_path):
    assert "not GeoJSON" in refusal(read_areas, text_file(tmp_path, '// areas\n{"type": "x"}', "a.geojson"), ignore)
