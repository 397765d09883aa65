from plugins.readers.levees.soil_table import Soil, read_soil_table
from tests.support.files import no_warning, public, refusal, text_file


def test_unit_slips_are_refused_together(tmp_path):
    file = text_file(tmp_path, "code;yd;ys;phi;cohesie\nklei;1400;14;25;2000\nklei;14;14;25;2\n")
    said = refusal(read_soil_table, file, no_warning)
    assert all(part in said for part in ("also stands in row 2", "give kN/m³", "give kPa"))


def test_swapped_weights_and_radians_are_reported(tmp_path):
    warnings = []
    read_soil_table(text_file(tmp_path, "Grondsoort;γd;γs;φ (deg);c (kPa)\nzand;20;18;0,56;0\n"), warnings.append)
    assert "swapped" in warnings[0]
    assert "radians" in warnings[1]


def test_the_real_table(shared):
    soils = read_soil_table(public(shared, "soilparameters.csv"), no_warning)
    assert len(soils) == 10
    assert soils[3] == Soil("Klei siltig 14,5-16,5", 15.4, 15.4, 26.8, 2.8, {})
