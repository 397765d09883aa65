from tests.support.calculating import outcome


def test_the_warnings_and_what_is_left_out_have_their_dutch():
    result = outcome("regional_norm", {"direct_damage_eur": 30e6, "ipo_class": "V"})
    assert result.dutch.keys() >= {*result.output["warnings"], *result.output["left_out"]}
    assert "De geldende norm, 1/1.000, is strenger dan klasse III, die uit de schade volgt." in result.dutch.values()
