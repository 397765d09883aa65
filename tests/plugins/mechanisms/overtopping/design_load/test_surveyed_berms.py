"""An invented slope with a berm that is just too wide to count, as drawn and as surveyed at every metre."""

import re

import numpy as np
import pytest

from tests.support.calculating import calculate, warns

DRAWN = [[0, -1.88], [3.97, -0.31], [11.56, -0.12], [18.03, 2.44]]
LOAD = {"water_level": 0, "wave_height": 1.3, "wave_period": 4.1, "allowable_discharge_l_s_m": 1}
NARROWED = "may have narrowed a berm"


def survey(drawn):
    x, z = np.array([[-20, drawn[0][1]], *drawn, [24, 2.44], [34, -1], [60, -1]]).T
    steps = np.arange(-19.9, 60)
    return np.column_stack([steps, np.interp(steps, x, z).round(2)]).tolist()


def test_a_verdict_that_rests_on_a_narrowed_berm_comes_with_the_discharge_of_the_drawn_slope():
    drawn = calculate("overtopping", {"profile": DRAWN, "design": LOAD})
    surveyed = calculate("overtopping", {"profile": survey(DRAWN), "design": LOAD})
    (warning,) = [text for text in surveyed["warnings"] if NARROWED in text]
    other = float(re.search(r"([\d.]+) l/s/m", warning)[1])
    assert other == pytest.approx(drawn["design"]["discharge_l_s_m"], rel=0.2)


@pytest.mark.parametrize(
    ("profile", "limit"),
    [(DRAWN, 1), (survey(DRAWN), 30), (survey([DRAWN[0], DRAWN[-1]]), 1)],
    ids=["drawn", "meets either way", "no berm"],
)
def test_no_warning_where_no_verdict_rests_on_a_surveyed_berm(profile, limit):
    output = calculate("overtopping", {"profile": profile, "design": LOAD | {"allowable_discharge_l_s_m": limit}})
    assert not warns(output, NARROWED)


def test_a_probability_that_rests_on_a_narrowed_berm_says_so():
    site = {
        "profile": survey(DRAWN),
        "orientation": 270,
        "wind": [{"direction": 270, "probability": 1, "speed": 24, "fetch": 12000, "depth": 7}],
        "water_levels": {"distribution": "gumbel", "location": -0.2, "scale": 0.1},
        "critical_discharge_l_s_m": 1,
    }
    assert warns(calculate("overtopping", site), NARROWED)
