"""Published values are from table 2.1 of Veiligheidsbenadering regionale keringen (2024)."""

import pytest

from plugins.risk.assembly.worked_polder import RESULTS
from plugins.sdk.probability import reliability_index
from plugins.standards import ipo
from tests.support.calculating import calculate

PUBLISHED = [
    ("I", 2.0e-2, 2.05),
    ("II", 6.7e-3, 2.47),
    ("III", 2.0e-3, 2.88),
    ("IV", 6.7e-4, 3.21),
    ("V", 2.0e-4, 3.54),
]


@pytest.mark.parametrize(("name", "probability", "beta"), PUBLISHED)
def test_the_assembly_allows_the_published_probability(name, probability, beta):
    allowable = calculate("assembly", {"results": RESULTS, "ipo_class": name})["allowable_probability"]
    assert f"{allowable:.1e}" == f"{probability:.1e}"
    assert round(reliability_index(allowable), 2) == beta


@pytest.mark.parametrize("table", [ipo.LEAST_DAMAGE_EUR, ipo.DAMAGE_FACTOR, ipo.RETURN_PERIOD])
def test_each_table_rises_over_the_five_classes(table):
    assert list(table) == ["I", "II", "III", "IV", "V"]
    assert list(table.values()) == sorted(set(table.values()))


def test_a_frequency_as_people_write_it_is_its_class():
    assert ipo.is_same_norm(0.0033, ipo.norm_frequency("IV"))
    assert not ipo.is_same_norm(0.003, ipo.norm_frequency("IV"))
