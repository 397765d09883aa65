import numpy as np
import pytest

from plugins.risk.individual_risk.survey.selection import at_and_before


@pytest.mark.parametrize(
    "kind", ["millimetres", "mostly zero", "all the same", "every magnitude", "neighbouring floats"]
)
def test_it_agrees_with_sorting(kind):
    random = np.random.default_rng(1)
    for size in (1, 2, 3, 10, 101, 5000):
        values = {
            "millimetres": random.uniform(0, 5, size).round(3),
            "mostly zero": np.maximum(random.normal(-1, 1, size), 0),
            "all the same": np.full(size, 2.1),
            "every magnitude": 10.0 ** random.uniform(-44, 38, size),
            "neighbouring floats": 1 + random.integers(0, 4, size) * 2.0**-23,
        }[kind].astype(np.float32)
        in_order = [0, *np.sort(values).tolist()]
        for place in {0, size // 2, size - 1, *random.integers(0, size, 100).tolist()}:
            assert at_and_before(values.copy(), place) == (in_order[place + 1], in_order[place])
