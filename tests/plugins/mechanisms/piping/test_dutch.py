import pytest

from plugins.sdk import BadInput
from tests.plugins.mechanisms.piping.boezem import BOEZEM
from tests.support.calculating import outcome


def test_the_warnings_and_what_is_left_out_have_their_dutch():
    result = outcome("piping", BOEZEM, water_levels=None, design_level=-0.12, survived_level=-0.3)
    assert result.output["left_out"]
    assert result.dutch.keys() >= {*result.output["warnings"], *result.output["left_out"]}
    said = "\n".join(result.dutch.values())
    assert "standaardwaarde: de creepfactor van Bligh van 15, gekozen op grond van d70." in said
    assert "geef survived_on en survived_evidence op." in said


def test_a_slip_of_the_unit_is_refused_in_dutch():
    with pytest.raises(BadInput) as caught:
        outcome("piping", BOEZEM, d70=200)
    [problem] = caught.value.problems
    assert "geef meters, dus 0,0002 voor 200 µm of 0,2 mm" in problem.message.nl
