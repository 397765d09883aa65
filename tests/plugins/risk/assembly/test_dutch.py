import pytest

from plugins.sdk import BadInput
from tests.support.calculating import outcome


def test_a_remark_names_its_places_and_counts_the_rest_in_dutch():
    sections = [{"code": f"14.{number}"} for number in range(4)]
    result = outcome("assembly", {"sections": sections, "ipo_class": "III"})
    [warning] = result.output["warnings"]
    assert warning.endswith("14.2 (overtopping), 14.2 (macrostability) and 4 more.")
    assert result.dutch[warning].startswith("Er is geen overstromingskans")
    assert result.dutch[warning].endswith("14.2 (hoogte), 14.2 (macrostabiliteit) en nog 4.")


def test_a_refusal_names_its_result_in_dutch():
    row = {"section": "a", "mechanism": "STBI", "probability": 1e-5, "length_m": 100, "negligible_length_m": 120.5}
    with pytest.raises(BadInput) as caught:
        outcome("assembly", {"results": [row]})
    [problem] = caught.value.problems
    assert problem.message.nl == "120,5 m is meer dan de 100 m van a (macrostabiliteit); verbeter een van beide"
