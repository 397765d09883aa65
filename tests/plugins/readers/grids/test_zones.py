"""Cells of polygons against GEOS, and resampling against sums."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.base.raster import ArrayRaster
from plugins.readers.grids.base.resampling import on_frame
from plugins.readers.grids.zones import zones_on

FRAME = Frame(0, 500, 10, 12.5, 40, 50)


@pytest.mark.parametrize("seed", range(5))
def test_a_cell_belongs_to_the_polygon_that_holds_its_centre(seed):
    random = np.random.default_rng(seed)
    points = shapely.multipoints(random.uniform(-100, 600, (2, 12, 2)))
    holed = shapely.difference(shapely.buffer(points[0], 90), shapely.buffer(points[1], 40))
    y, x = FRAME.centres()
    assert_array_equal(zones_on(FRAME, [holed]).mask(FRAME.whole), shapely.contains_xy(holed, x, y[:, None]))


def test_centres_on_a_shared_border_count_once():
    halves = [shapely.Polygon([(0, 0), (100, 100), corner]) for corner in ((0, 100), (100, 0))]
    frame = Frame(0, 100, 10, 10, 10, 10)
    assert_array_equal(zones_on(frame, halves).spread(frame.whole, np.ones(2)), 1)


@pytest.mark.parametrize("size", [3, 10, 37])
def test_resampling_conserves_people(size):
    count = 300 // size
    people = np.random.default_rng(0).poisson(5, (count, count))
    source = ArrayRaster("people", Frame(51, 433, size, size, count, count), people)
    shared = on_frame(source, FRAME, amounts=True)
    parts = [shared.read((rows, FRAME.whole[1])) for rows in (slice(0, 17), slice(17, 40))]
    assert_allclose(np.vstack(parts).sum(), people.sum(), rtol=1e-6)
