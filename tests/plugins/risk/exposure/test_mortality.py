import numpy as np
import pytest
from numpy.testing import assert_allclose

from plugins.risk.exposure.mortality import breach_zone, cell_mortality, mortality
from tests.support.grids import reference_mortality


def test_both_forms_follow_the_formula():
    random = np.random.default_rng(0)
    h = np.exp(random.uniform(np.log(0.002), np.log(100), 5000)).astype(np.float32)
    w = random.uniform(0, 5, h.size).astype(np.float32)
    expected = list(map(reference_mortality, h.tolist(), w.tolist()))
    assert_allclose(mortality(h, w), expected, rtol=1e-9)
    assert_allclose(cell_mortality(h, w), expected, rtol=1e-5)


def test_a_threshold_as_a_grid_stores_it_is_reached():
    h = np.float32([0.01, 2.1, np.nan, 3])
    w = np.float32([0, 4, 4, np.nan])
    expected = [reference_mortality(0.01), reference_mortality(2.1, 4), 0, reference_mortality(3)]
    assert_allclose(cell_mortality(h, w), expected, rtol=1e-5)
    assert_allclose(mortality(h[:3], w[:3]), expected[:3], rtol=1e-5)


def test_pernis_in_table_3_2():
    assert mortality(4.9, 3.5) == pytest.approx(0.58, abs=0.005)


def test_the_breach_zone_needs_both_speed_and_discharge():
    assert breach_zone(np.float32([3.5, 3.4, 5]), np.float32([2, 2, 1.9])).tolist() == [True, False, False]
