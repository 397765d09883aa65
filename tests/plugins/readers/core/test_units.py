"""Units in tags, names and notes. A foot is 0.3048 m by definition."""

import pytest

from plugins.readers.core import units
from plugins.readers.core.table_units import DEPTHS, stated_unit
from tests.support.files import refusal


@pytest.mark.parametrize(
    ("written", "symbol"),
    [("Metres hour-1", "m/h"), ("m s^-1", "m/s"), ("cm +NAP", "cm"), ("[mNAP]", "m"), ("US survey foot", "ft")],
)
def test_a_unit_has_one_spelling(written, symbol):
    assert units.symbol(written) == symbol


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("level (cm NAP)", {"cm"}),
        ("waterstand_cmNAP", {"cm"}),
        ("depth_T100_dm", {"dm"}),
        ("depth_2050_cm", {"cm"}),
        ("WaterDepthFt", {"ft"}),
        ("Depths in feet", {"ft"}),
        ("#UNIT=ft", {"ft"}),
        ("Euro per square metre, depths in feet", {"ft"}),
        ("dm1maxd0", set()),
        ("depth_rain_70mm", set()),
        ("depth_rain_70_mm", set()),
        ("diepte aan de voet", set()),
        ("rise_cm_per_hour", set()),
    ],
)
def test_the_unit_of_length_in_a_name(name, expected):
    assert units.units_in(name) == expected


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("people/km²", "km2"),
        ("persons km-2", "km2"),
        ("inwoners_per_hectare", "ha"),
        ("people per square kilometre", "km2"),
        ("euro/m^2", "m2"),
        ("inwoners_1km2", None),
        ("inwoners_per_1km2", "km2"),
        ("inwoners_2020_km2", "km2"),
        ("inwoners_100_m2", None),
        ("people/cell", None),
    ],
)
def test_the_area_that_an_amount_is_per(name, area):
    assert units.area_in(name) == area


def test_a_header_wins_from_a_title_but_not_from_a_declaration():
    assert stated_unit("depth", ["Depths in feet"], "t.csv", quantity=DEPTHS) == "ft"
    assert stated_unit("depth (m)", ["Converted from feet"], "t.csv") == "m"
    assert "several units" in refusal(stated_unit, "depth (m)", ["#UNIT=ft"], "t.csv")
