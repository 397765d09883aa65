import pytest
from pytest import approx

from tests.validation import group_risk_tables as tables


@pytest.mark.parametrize("reference", [1, 2])
def test_all_c_values_of_deltares_table_4_3_within_their_rounding(reference):
    assert len(tables.C_VALUES) == 20
    for code, published in tables.C_VALUES.items():
        area = tables.area(reference, code)
        # Half a fatality changes C by 1/N of itself.
        assert area["c_value"] == approx(published[reference - 1], abs=0.5 + area["c_value"] / area["fatalities"])


@pytest.mark.parametrize("reference", [1, 2])
def test_from_100_fatalities_deltares_tables_4_1_and_4_2_are_near_the_curve_at_099(reference):
    published = [float(value) for value in tables.INDICATORS[reference][tables.TOTAL].split()]
    ours = tables.indicators(reference, 0.99, tables.TOTAL)
    assert ours[1:4] == approx(published[1:4], rel=0.25)
    assert ours[4] == approx(published[4], rel=0.1)
    assert tables.national(reference, 0.99)["taw_beta"] == approx(tables.TAW_BETAS[reference], rel=0.1)


def test_the_simplified_method_of_maaskant():
    _, by_the_paper, ours = zip(*tables.maaskant(), strict=True)
    assert ours == approx(by_the_paper)
