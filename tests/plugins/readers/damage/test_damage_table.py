import pytest

from plugins.readers.damage.damage_table import read_damage_table
from tests.support.files import no_warning, public, refusal, text_file, workbook

CFG = """[algemeen]
inundatiediepte = [0, 1, 2]
[7]
omschrijving = Gras
direct_eenheid = /ha
direct_gem = 1000
gamma_inundatiediepte = [0, 0.5, 2]
gamma_inundatieduur = [0.1, 0.8]
gamma_maand = [0.1, 0.5, 0.2]
"""


@pytest.mark.parametrize(
    "content",
    [
        "code,max_damage,depth,factor\n7,200,2,1\n7,,0.5,0.4\n",
        "Landgebruik;Schade (€/ha);Diepte (cm);Schadefactor\n7;€ 2.000.000;50;40%\n7;2.000.000;200;100%\n",
        "code;name;max_damage;0;0,5;1;2\n7;Houses;200;0;0,4;;1\n",
    ],
)
def test_our_own_layouts(tmp_path, content):
    curve = read_damage_table(text_file(tmp_path, content), no_warning)[7]
    assert curve.damage([-1, 0, 0.25, 1.25, 9]) == pytest.approx([0, 0, 40, 140, 200])


def test_two_files_and_excel(tmp_path):
    curves = workbook(tmp_path, {"Curves": [["Title"], ["depth (cm)", 7, 8], [0, 0, 0], [100, 0.5, 0]]})
    table = read_damage_table(curves, no_warning, text_file(tmp_path, "landuse,damage\n7,10\n"))
    assert table[7].damage(0.5) == 2.5
    assert table[8].max_damage == 0
    assert "curves only" in refusal(read_damage_table, curves, no_warning)
    assert "7 has a curve but no maximum" in refusal(
        read_damage_table, curves, no_warning, text_file(tmp_path, "code,damage\n8,1\n")
    )
    assert "9 has a maximum damage but no curve" in refusal(
        read_damage_table, curves, no_warning, text_file(tmp_path, "code,damage\n7,1\n9,1\n")
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("code,max_damage,depth,factor\n7,1,0,0\n7,1,150,1\n", "name the column depth_cm"),
        ("code,max_damage,depth,factor\n7,1,0,0\n7,1,1,100\n", "or as 40%"),
        ("code,max_damage,depth,factor\n7,1,0,0\n7,2,1,1\n", "2 maximum damages"),
        ("code,max_damage,depth,factor\n7,1,1,0\n7,1,1,1\n", "stands twice"),
        ("code,max_damage,factor\n7,1,0\n7,1,1\n", "no column for depth"),
        ("code,max_damage\n7,1\n", "add columns depth and factor"),
        ("a,b\nc,d\n", "not a damage table"),
        (CFG.replace("/ha", "/wegvak"), "[7], direct_eenheid: the unit '/wegvak' is not per area"),
        (CFG.replace("0.5, 2]", "0,5, 2]"), "4 factors for 3 depths"),
        (CFG + "[7]\n", "already exists"),
    ],
    ids=lambda value: value[-25:],
)
def test_faults(tmp_path, content, message):
    assert message in refusal(read_damage_table, text_file(tmp_path, content), no_warning)


def test_waterschadeschatter_units_duration_and_month(tmp_path):
    warnings = []
    curve = read_damage_table(text_file(tmp_path, CFG), warnings.append)[7]
    assert curve.damage(2) == pytest.approx(1000 / 10_000 * 2 * 0.8 * 0.5)
    assert "longest flood in the worst month" in warnings[0]


def test_the_real_waterschadeschatter_table(shared):
    table = read_damage_table(public(shared, "waterschadeschatter_dt.cfg"), [].append)
    assert len(table) == 71
    # As the file has them: homes 293 per m² with factor 2.75 at 1 m; beet 4830 per hectare.
    assert table[2].name == "Woonfunctie"
    assert table[2].damage(1.0) == pytest.approx(293 * 2.75)
    assert table[50].damage(1.0) == pytest.approx(0.483)


def test_the_real_damagescanner_tables(shared):
    curves, amounts = (public(shared, f"damagescanner_{part}.csv") for part in ("curves", "maxdam"))
    table = read_damage_table(curves, no_warning, amounts)
    assert len(table) == 52
    assert table[111].damage([0.1, 5]) == pytest.approx([1600 * 0.05, 1600 * 0.6])
    assert table[650].damage(5) == 0
