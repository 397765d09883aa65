"""Tables in other units give the clean table's values, or are refused. A foot is 0.3048 m."""

import pytest
import shapely

from plugins.readers.damage.damage_table import read_damage_table
from plugins.readers.deliveries.delivery_sheet import read_sheet
from plugins.readers.levees.hydra import read_water_levels
from plugins.readers.levees.sections import read_sections
from plugins.readers.levees.soil_table import read_soil_table
from tests.support.files import geojson, no_warning, refusal, text_file

AMOUNTS = "object_type,damage\n7,100\n"


def curve(tmp_path, content, amounts=None):
    second = text_file(tmp_path, amounts, "max.csv") if amounts else None
    return read_damage_table(text_file(tmp_path, content), [].append, second)[7]


@pytest.mark.parametrize(
    ("content", "amounts"),
    [
        ("#UNIT=ft\n#METHOD,mean\nwater depth,7\n5,0.4\n10,1\n", AMOUNTS),
        ("Depths in feet\n,7\n5,0.4\n10,1\n", AMOUNTS),
        ("depth [ft],7\n5,0.4\n10,1\n", "Damage in euro per ha\nobject_type,damage\n7,1000000\n"),
        ("diepte_dm,7\n15.24,0.4\n30.48,1\n", AMOUNTS),
        ("depth (in),7\n60,0.4\n120,1\n", AMOUNTS),
        ("code,max_damage,depth (ft),factor\n7,100,5,0.4\n7,100,10,1\n", None),
        ("code,max_damage,depth,factor\n# depths in feet\n7,100,5,0.4\n7,100,10,1\n", None),
        ("code,max_damage,depth,unit,factor\n7,100,5,ft,0.4\n7,100,10,,1\n", None),
        ("code,max_damage,5 ft,10 ft\n7,100,0.4,1\n", None),
        ("code,max_damage,eenheid,152.4cm,304.8cm\n7,1000000,euro/ha,0.4,1\n", None),
    ],
)
def test_a_damage_curve_in_any_unit(tmp_path, content, amounts):
    assert curve(tmp_path, content, amounts).damage([1.524, 2.286]) == pytest.approx([40, 70])


@pytest.mark.parametrize(
    ("content", "amounts", "cause"),
    [
        ("#UNIT=ft\ndepth (m),7\n1,0.4\n2,1\n", AMOUNTS, "several units"),
        ("#UNIT=fathom\ndepth,7\n1,0.4\n2,1\n", AMOUNTS, "no unit of depth"),
        ("water level,7\n1,0.4\n2,1\n", AMOUNTS, "it is the water level"),
        ("duration (days),7\n1,0.4\n2,1\n", AMOUNTS, "it is the flood duration"),
        ("code,max_damage,unit,1,2\n7,100,euro/object,0.4,1\n", None, "not per area"),
        ("Bedragen x 1000\ncode,max_damage,1,2\n7,100,0.4,1\n", None, "whole euros"),
    ],
)
def test_a_damage_curve_of_something_else_is_refused(tmp_path, content, amounts, cause):
    assert cause in refusal(curve, tmp_path, content, amounts)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("code,max_damage,1 cm,2 cm\n7,1,0.6,1\n", "only up to 0.02 m"),
        ("code,max_damage,1,2\n7,1,0.6,0.06\n", "does less damage"),
        ("code,max_damage,1,24\n7,1,0.6,1\n", "feet"),
    ],
)
def test_an_odd_damage_curve_is_flagged(tmp_path, content, doubt):
    warnings = []
    read_damage_table(text_file(tmp_path, content), warnings.append)
    assert doubt in str(warnings)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("code;yd;ys;phi;c\nklei;1.4;1.5;25;2\nzand;1.8;2.0;30;0\n", "look like t/m³"),
        ("Cohesion in t/m²\ncode;yd;ys;phi;c\nklei;14;15;25;0.2\n", "'t/m2'"),
    ],
)
def test_soils_in_other_units_are_refused(tmp_path, content, cause):
    assert cause in refusal(read_soil_table, text_file(tmp_path, content), no_warning)


def test_lengths_without_a_unit_follow_their_lines(tmp_path):
    line = shapely.LineString([(100_000, 450_000), (101_200, 450_000)])
    warnings = []
    [section] = read_sections(geojson(tmp_path, [(line, {"code": "a", "lengte": 1.2})]), warnings.append)
    assert section.length_m == 1200
    assert "read as kilometres" in warnings[0]


def test_lengths_without_a_unit_or_lines_follow_a_note(tmp_path):
    table = "code,lengte\na,1.2\nb,0.8\n"
    assert "may be kilometres" in refusal(read_sections, text_file(tmp_path, table), no_warning)
    warnings = []
    sections = read_sections(text_file(tmp_path, "Lengte in km\n" + table), warnings.append)
    assert [section.length_m for section in sections] == [1200, 800]
    assert "read in km" in warnings[0]


def test_an_input_column_with_a_unit_is_not_passed_over(tmp_path):
    file = text_file(tmp_path, "code,length_m,piping.d70.mean (mm)\na,100,0.2\n")
    assert "name the column piping.d70.mean" in refusal(read_sections, file, no_warning)


def test_a_delivery_column_may_name_its_own_unit_only(tmp_path):
    sheet = "Naam;Waterdiepte (m);Stijgsnelheid ({})\na;d.tif;w.tif\n"
    assert "rise_rate" in read_sheet(text_file(tmp_path, sheet.format("m/uur")), no_warning)[0].columns
    assert "cannot set a grid's unit" in refusal(read_sheet, text_file(tmp_path, sheet.format("cm/uur")), no_warning)


CURVE = "code,max_damage,0,2\n7,100,0,1\n"


@pytest.mark.parametrize(
    "title",
    [
        "Polder Noord (1200 ha): schade per landgebruik",
        "Omgerekend van euro/ha naar euro/m2",
        "Converted from feet to metres",
        "Totale schade 35 miljoen bij T100",
        "# units: SI",
        "# Business unit: Water",
        "Drempelhoogte (cm),15",
        "Woningen per ha: 35",
        "Totale schade in miljoenen: 35",
        "Depths in feet, converted to metres",
        "# Unit costs of 2020",
        "Gewasschade per hectare omgerekend naar m2",
    ],
)
def test_what_a_title_says_in_passing_changes_no_curve(tmp_path, title):
    table = read_damage_table(text_file(tmp_path, f"{title}\n{CURVE}"), no_warning)
    assert table[7].damage(1.0) == pytest.approx(50)


def test_an_area_that_only_a_title_gives_is_reported(tmp_path):
    warnings = []
    read_damage_table(text_file(tmp_path, f"Schade per ha\n{CURVE}"), warnings.append)
    assert "declares its unit as €/ha" in str(warnings)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"Schade per ha en bebouwing per m2\n{CURVE}", "several units of area"),
        (f"Bedragen in duizenden euro\n{CURVE}", "whole euros"),
        (f"Bedragen x 1 miljoen\n{CURVE}", "whole euros"),
        (f"Damage in 1000 euro per ha\n{CURVE}", "whole euros"),
        ("code,max_damage,unit,0,2\n7,100,k€/m2,0,1\n", "whole euros"),
        ("code,max_damage,unit,0,2\n7,100,1000 euro/ha,0,1\n", "whole euros"),
        ("code,max_damage,unit,0,2\n7,100,€/m,0,1\n", "not per area"),
    ],
)
def test_an_unclear_maximum_damage_is_refused(tmp_path, content, cause):
    assert cause in refusal(curve, tmp_path, content)


@pytest.mark.parametrize(
    "title",
    [
        "Vakindeling met een lengte van 12 km",
        "Lengte van km 12 tot km 15",
        "Trajectlengte (km);24,3",
        "Totale lengte in km: 12,5",
        "Vaklengte volgens km-raai",
        "Lengte gemeten langs de dijkpalen (km)",
        "Lengte van de vakken; zie metrering (km)",
        "Lengteprofiel (km)",
        "Lengte in km, omgerekend naar m",
        "Lengte in m; metrering in km",
    ],
)
def test_a_length_in_a_title_is_no_unit_of_sections(tmp_path, title):
    sections = read_sections(text_file(tmp_path, f"{title}\nvak;lengte\na;300\nb;500\n"), no_warning)
    assert [section.length_m for section in sections] == [300, 500]


def test_the_weight_of_the_grains_is_not_the_saturated_weight(tmp_path):
    file = text_file(tmp_path, "code;γs;gamma_dry;gamma_sat;phi;c\nsand;26.5;18;20;30;0\n")
    assert read_soil_table(file, no_warning)[0].unit_weight_wet == 20


@pytest.mark.parametrize(
    "title", ["Lengte per vak; hoogtes in cm", "Vakken met lengte en d70 in mm", "Lengte en kruinhoogte (cm NAP)"]
)
def test_the_unit_of_another_column_does_not_shorten_sections(tmp_path, title):
    sections = read_sections(text_file(tmp_path, f'"{title}"\ncode,lengte\na,800\nb,1200\n'), no_warning)
    assert [section.length_m for section in sections] == [800, 1200]


def test_sections_under_a_note_of_centimetres_are_refused(tmp_path):
    file = text_file(tmp_path, "# eenheid: cm\ncode,lengte\na,800\nb,1200\n")
    assert "name it length_m" in refusal(read_sections, file, no_warning)


def test_a_soil_as_heavy_as_its_grains_is_reported(tmp_path):
    warnings = []
    read_soil_table(text_file(tmp_path, "naam,γd,γs,phi,c\nklei,12,26.5,20,2\n"), warnings.append)
    assert "weight of its grains" in warnings[0]


def test_a_second_column_of_damage_is_reported(tmp_path):
    warnings = []
    table = "code,max_damage,max_damage_inboedel,schadetype,0,1,2\n7,400,300,direct,0,0.5,1\n"
    read_damage_table(text_file(tmp_path, table), warnings.append)
    assert warnings[0].endswith("so max_damage_inboedel is not counted.")


@pytest.mark.parametrize(
    "title",
    ["Vaklengtes (km)", "Lengte: km", "Lengths are in kilometres", "Lengte, in km", "Lengte km", "Lengte in km 2024"],
)
def test_a_title_gives_the_unit_of_long_sections(tmp_path, title):
    sections = read_sections(text_file(tmp_path, f"{title}\nvak;lengte\na;25\nb;30\n"), [].append)
    assert [section.length_m for section in sections] == [25_000, 30_000]


def test_a_former_unit_of_soils_is_passed_over(tmp_path):
    file = text_file(tmp_path, "Omgerekend van t/m3 naar kN/m3\ncode;yd;ys;phi;c\nsand;18;20;30;0\n")
    assert read_soil_table(file, no_warning)[0].unit_weight_wet == 20


@pytest.mark.parametrize(
    "title", ["Opgesteld door MM", "Neerslag in mm", "Oorspronkelijke dieptes in ft", "Op basis van het saldo per ha"]
)
def test_a_unit_that_a_title_only_mentions_is_named_and_not_applied(tmp_path, title):
    warnings = []
    table = read_damage_table(text_file(tmp_path, f"{title}\n{CURVE}"), warnings.append)
    assert table[7].damage(1.0) == pytest.approx(50)
    assert "a note mentions" in warnings[0]


@pytest.mark.parametrize(
    "title",
    ["Hazus, depths in feet", "Hazus (depth in ft)", "# depth_unit = ft", "Depths in feet; prices converted to euro"],
)
def test_a_clause_about_the_depths_gives_their_unit(tmp_path, title):
    assert curve(tmp_path, f"{title}\n{CURVE}").damage(0.3048) == pytest.approx(50)


def test_a_unit_of_something_else_does_not_refuse_soils(tmp_path):
    file = text_file(tmp_path, "Afgeleid uit qc in MPa\ncode;yd;ys;phi;c\nklei;14;15;25;2\n")
    assert read_soil_table(file, [].append)[0].cohesion == 2


LEVELS = "Terugkeertijd;Waterstand\n10;2\n100;3\n"


def test_a_setting_in_centimetres_does_not_lower_water_levels(tmp_path):
    plain = read_water_levels(text_file(tmp_path, LEVELS), no_warning)
    assert read_water_levels(text_file(tmp_path, f"Zeespiegelstijging (cm): 35\n{LEVELS}"), no_warning) == plain


def test_water_levels_under_a_unit_of_something_else_are_refused(tmp_path):
    file = text_file(tmp_path, f"Golfhoogte in cm\n{LEVELS}")
    assert "unit in its header" in refusal(read_water_levels, file, no_warning)
