"""With include_dry_cells, land that was not simulated counts as dry. The polder is invented."""

import numpy as np
import pytest

from tests.plugins.risk.individual_risk.polder import calculate
from tests.support.calculating import warns
from tests.support.grids import cells, neighbourhoods, tif

WARNING = "land outside the models counts as dry, which lowers the medians of: A."
MOSTLY_FLOODED = [3, 3, 3, 3, 0, 0]


def result_of(folder, depths, **options):
    """The neighbourhood is ten cells long."""
    given = {
        "flood_probability": "1/300",
        "neighbourhoods": neighbourhoods(folder, A=(cells(0, 10), 100)),
        "scenarios": [{"name": "a", "max_depth": tif(folder / "depth.tif", [depths])}],
    }
    return calculate(given, **options)


@pytest.mark.parametrize("rest", [[], [np.nan] * 4], ids=["beyond the grid", "without data"])
def test_land_outside_the_model_that_lowers_a_median_is_named(tmp_path, rest):
    assert warns(result_of(tmp_path, MOSTLY_FLOODED + rest, include_dry_cells=True), WARNING)


@pytest.mark.parametrize(
    ("depths", "options"),
    [
        (MOSTLY_FLOODED + [0] * 4, {"include_dry_cells": True}),
        ([0] * 6, {"include_dry_cells": True}),
        (MOSTLY_FLOODED, {"include_dry_cells": True, "outside_grids": "dry"}),
        (MOSTLY_FLOODED, {}),
    ],
    ids=["all simulated", "not flooded", "declared dry", "only wet cells count"],
)
def test_otherwise_nothing_is_said_of_it(tmp_path, depths, options):
    assert not warns(result_of(tmp_path, depths, **options), WARNING)
