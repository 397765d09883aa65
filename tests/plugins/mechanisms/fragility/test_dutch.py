from tests.support.calculating import outcome


def test_a_list_of_levels_has_decimal_commas():
    curve = [{"level": level, "beta": beta} for level, beta in [(0, 4), (0.25, 3), (0.5, 3.1), (1, 1.5)]]
    result = outcome("fragility", {"curve": curve})
    assert result.dutch.keys() >= {*result.output["warnings"], *result.output["left_out"]}
    assert "De faalkans daalt terwijl het water stijgt tot 0,5 m NAP. Is dat de bedoeling?" in result.dutch.values()
