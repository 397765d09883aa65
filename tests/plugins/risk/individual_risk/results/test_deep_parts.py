"""A deep part behind a shallow fringe, in an invented village. Values follow by hand from Deltares (2011), 2.3.2."""

import pytest
from pytest import approx

from tests.plugins.risk.individual_risk.polder import calculate
from tests.support.calculating import warns
from tests.support.grids import cells, neighbourhoods, tif
from tests.support.grids import reference_mortality as m


@pytest.fixture
def village(tmp_path):
    def flood(depths, rates=None, size=100, **changes):
        layers = [[depths], [rates or [0] * len(depths)]]
        simulation = tif(tmp_path / "flood.tif", layers, size=size, names=["depth", "rise rate"])
        shape = cells(0, len(depths) * size / 100, 0, size / 100)
        given = {"flood_probability": "1/500", "neighbourhoods": neighbourhoods(tmp_path, village=(shape, 100))}
        return calculate(given, scenarios=[{"name": "a", "simulation": simulation}], **changes)

    return flood


@pytest.mark.parametrize(("fringe", "count"), [(0.05, 3), (0.05, 200), (0.8, 3), (2.0, 5)])
def test_the_deep_part_keeps_its_lir_whatever_the_fringe(village, fringe, count):
    result = village([3, 3] + [fringe] * count, [4, 4] + [0] * count)
    assert result["max_lir"] == approx(m(fringe) / 500, rel=1e-5)
    assert result["max_deep_part_lir"] == approx(m(3, 4) / 500, rel=1e-4)
    assert result["deep_parts"][0]["area_m2"] == 20_000


def test_the_warning_names_the_neighbourhood_and_the_verdict_follows_the_median(village):
    result = village([3, 3, 0.05, 0.05, 0.05])
    assert warns(result, "1.81e-05 a year in village")
    assert result["neighbourhoods"][0]["deep_part_lir"] == approx(m(3) / 500, rel=1e-4)
    assert result["meets_limit"] is True


def test_a_small_difference_is_named_only_if_it_crosses_the_limit(village):
    depths = [2, 2, 1.2, 1.2, 1.2]
    assert village(depths, lir_limit=1e-5)["deep_parts"][0]["above_limit"] is True
    assert village(depths, lir_limit=1e-4)["deep_parts"] == []


@pytest.mark.parametrize("depths", [[3] * 5, [3, 3, 3, 0.05, 0.05], [2.1] * 3, [0, 0, 3], [14, 14]])
def test_a_median_in_the_deep_part_hides_nothing(village, depths):
    assert village(depths)["deep_parts"] == []


def test_a_ditch_is_no_deep_part(village):
    assert village([3] * 5 + [0.5] * 95, size=5)["deep_parts"] == []


def test_a_tunnel_does_not_hide_fast_water(village):
    result = village([9, 4, 4, 4] + [0.3] * 9, [0, 4, 4, 4] + [0] * 9)
    assert result["max_deep_part_lir"] == approx((m(9) + 3 * m(4, 4)) / 4 / 500, rel=1e-4)


def test_counting_dry_cells_can_hide_a_deep_part_too(village):
    result = village([3, 0, 0], include_dry_cells=True)
    assert result["max_lir"] == 0
    assert result["max_deep_part_lir"] == approx(m(3) / 500, rel=1e-4)


def test_it_is_named_without_a_flood_probability(village):
    assert warns(village([3, 0.1, 0.1], flood_probability=None), "far higher mortality in village")


@pytest.mark.parametrize(("fringe", "include_dry_cells"), [(0.1, False), (0, True)])
def test_a_fringe_that_is_the_smaller_part_hides_fast_water(village, fringe, include_dry_cells):
    """The median depth stays 3 m, but the median rise rate falls from 3 to 0.45 m/h."""
    rates = [0.4, 0.5, 3, 3, 4, 4]
    result = village([3] * 6 + [fringe] * 4, rates + [0] * 4, include_dry_cells=include_dry_cells)
    assert result["max_lir"] == approx(m(3) / 500, rel=1e-5)
    assert result["max_deep_part_lir"] == approx(sum(m(3, rate) for rate in rates) / 6 / 500, rel=1e-4)


@pytest.mark.parametrize(("slow", "fringe"), [(19, 2), (30, 0)])
def test_fast_water_is_named_without_much_of_a_fringe(village, slow, fringe):
    result = village([4] * (20 + slow) + [0.1] * fringe, [4] * 20 + [0.3] * slow + [0] * fringe)
    assert result["max_lir"] == approx(m(4) / 500, rel=1e-5)
    assert result["max_deep_part_lir"] == approx((20 * m(4, 4) + slow * m(4)) / (20 + slow) / 500, rel=1e-4)


def test_a_deep_part_of_less_than_a_hectare_keeps_its_lir(village):
    result = village([5] * 14 + [0.05] * 300, [4] * 14 + [0] * 300, size=25)
    assert result["max_deep_part_lir"] == approx(m(5, 4) / 500, rel=1e-4)
