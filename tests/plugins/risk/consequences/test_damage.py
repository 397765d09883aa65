"""Damage by hand, and by brute force on a common fine grid."""

import numpy as np
import pytest

from plugins.readers.damage.damage_table import read_damage_table
from plugins.readers.grids.base import frame
from plugins.risk.consequences.plugin import plugin
from plugins.sdk import run
from tests.support.files import public, refusal, text_file
from tests.support.grids import NORTH, WEST, cells, neighbourhoods, tif

TABLE = "code,name,max_damage,0,1,2\n1,Houses,100,0,0.4,1\n2,Grass,2,0,1,1\n"


def calculate(**given):
    return run(plugin, given).output


@pytest.fixture
def given(tmp_path):
    return {
        "max_depth": tif(tmp_path / "d.tif", [[0.5, 1.5], [0, 5]]),
        "land_use": tif(tmp_path / "use.tif", [[1, 1], [1, 2]], dtype="uint8"),
        "damage_table": text_file(tmp_path, TABLE),
    }


def test_damage_by_land_use_and_neighbourhood(given, tmp_path):
    file = neighbourhoods(tmp_path, west=(cells(0, 1, 0, 2), 1), east=(cells(1, 2, 0, 2), 1))
    result = calculate(**given, neighbourhoods=file)
    assert result["damage"] == pytest.approx(1e4 * (20 + 70 + 2))
    assert [row["damage"] for row in result["neighbourhoods"]] == pytest.approx([2e5, 7.2e5])
    assert [(row["name"], row["flooded_area_m2"]) for row in result["land_use"]] == [("Houses", 2e4), ("Grass", 1e4)]


@pytest.mark.parametrize("size", [3, 10, 27])
def test_land_use_on_any_cells_is_overlaid_exactly(given, tmp_path, monkeypatch, size):
    monkeypatch.setattr(frame, "_BLOCK_CELLS", (1, 100))
    random = np.random.default_rng(size)
    depth = random.uniform(0.1, 3, (20, 20))
    codes = random.integers(1, 3, (220 // size + 1,) * 2)
    given["max_depth"] = tif(tmp_path / "d.tif", depth, 10)
    given["land_use"] = tif(tmp_path / "use.tif", codes, size, WEST - 7, NORTH + 4)
    h = np.kron(depth, np.ones((10, 10)))
    code = np.kron(codes, np.ones((size, size)))[4:204, 7:207]
    per_m2 = np.where(code == 1, np.interp(h, [0, 1, 2], [0, 40, 100]), np.interp(h, [0, 1], [0, 2]))
    assert calculate(**given)["damage"] == pytest.approx(per_m2.sum(), rel=1e-6)


def test_land_use_without_a_curve_or_data_is_named(given, tmp_path):
    result = calculate(**given | {"land_use": tif(tmp_path / "gaps.tif", [[1, 9], [1, np.nan]])})
    assert result["damage"] == pytest.approx(2e5)
    assert "lacks land use such as 9, on 1.00 ha" in str(result["warnings"])
    assert "has no data on 1.00 ha" in str(result["warnings"])
    assert "codes (7) are not in" in refusal(calculate, **given | {"land_use": tif(tmp_path / "7.tif", [[7]], 200)})


def test_delivered_damage_yields_to_a_table(given, tmp_path):
    delivered = tif(tmp_path / "euro.tif", [[10, 20], [5, np.nan]])
    result = calculate(**given | {"land_use": None}, damage=delivered)
    assert result["damage"] == 35
    assert result["damage_from"] == "delivered"
    assert "Not used: damage_table" in str(result["warnings"])
    result = calculate(**given, damage=delivered)
    assert result["damage_from"] == "damage_table"
    assert "delivered damage is not used" in str(result["warnings"])


@pytest.mark.parametrize(
    "names", [["waterschadeschatter_dt.cfg"], ["damagescanner_curves.csv", "damagescanner_maxdam.csv"]]
)
def test_every_curve_of_the_public_tables(shared, tmp_path, names):
    files = [public(shared, name) for name in names]
    table = read_damage_table(files[0], print, *files[1:])
    depths = [0.03, 0.2, 1.3, 12]
    result = calculate(
        max_depth=tif(tmp_path / "d.tif", [depths] * len(table)),
        land_use=tif(tmp_path / "use.tif", [[code] * 4 for code in table]),
        **dict(zip(("damage_table", "max_damage_table"), files, strict=False)),
    )
    expected = {code: 1e4 * curve.damage(depths).sum() for code, curve in table.items()}
    assert {row["code"]: row["damage"] for row in result["land_use"]} == pytest.approx(expected, rel=1e-6)
