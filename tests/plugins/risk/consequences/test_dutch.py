"""Warnings that are put together from several parts come out whole in Dutch."""

from plugins.risk.consequences.plugin import plugin
from plugins.sdk import run
from tests.support.files import text_file
from tests.support.grids import tif

TABLE = "code,name,max_damage,0,1,2\n1,Houses,400,0,0.5,1\n"


def test_land_use_without_a_curve_is_reported_in_dutch(tmp_path):
    given = {
        "max_depth": tif(tmp_path / "depth.tif", [[0.5, 0.5]]),
        "land_use": tif(tmp_path / "land_use.tif", [[1, 7]]),
        "damage_table": text_file(tmp_path, TABLE, "curves.csv"),
    }
    outcome = run(plugin, given)
    assert set(outcome.dutch) == set(outcome.output["warnings"])
    assert (
        "In curves.csv ontbreekt landgebruik zoals 7, op 1,00 ha (50,0% van de overstroming). Daar is geen schade "
        "gerekend." in outcome.dutch.values()
    )


def test_unused_fields_are_joined_in_dutch(tmp_path):
    table = text_file(tmp_path, TABLE, "curves.csv")
    given = {"max_depth": tif(tmp_path / "depth.tif", [[0.5]]), "damage_table": table, "max_damage_table": table}
    dutch = run(plugin, given).dutch.values()
    assert any(warning.startswith("Niet gebruikt: damage_table en max_damage_table. ") for warning in dutch)
