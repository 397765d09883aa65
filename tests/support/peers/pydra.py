"""Overtopping discharges of random loads, as computed by pydra-core 0.0.12 (HKV) with Deltares's kernel.

They are stored, so that the tests need no pydra-core. With the extra `benchmark` installed,
`python -m tests.support.peers.pydra` computes them again.
"""

from pathlib import Path

import numpy as np

_STORED = Path(__file__).with_suffix(".csv")
_COLUMNS = "slope,water_level_m,wave_height_m,wave_period_s,wave_angle_degrees,discharge_m3_s_m"
_CREST_LEVEL = 6.0
_LOADS_PER_SLOPE = 200
# The points of each outer slope, and the roughness factor of each of its segments.
SLOPES = [
    ([(0.0, -2.0), (12.0, 6.0)], [0.6]),
    ([(0.0, -2.0), (6.0, 4.0), (20.0, 6.0)], [0.6, 0.9]),
    ([(0.0, -2.0), (24.0, 4.0), (26.0, 4.1), (32.0, 6.0)], [0.55, 0.7, 0.9]),
]


def stored(points, roughness):
    """Return the water levels, the waves (rows of height, period and angle) and the discharges of one of `SLOPES`."""
    table = np.loadtxt(_STORED, delimiter=",", skiprows=1)
    rows = table[table[:, 0] == SLOPES.index((points, roughness))]
    assert len(rows) == _LOADS_PER_SLOPE
    _, level, height, period, angle, discharge = rows.T.copy()
    return level, np.array([height, period, angle]), discharge


def main():
    from pydra_core.location.profile.profile import Profile

    loads = np.random.default_rng(1).uniform([3, 1, 0.01, 0], [6, 3, 0.05, 95], (_LOADS_PER_SLOPE, 4))
    level, height, steepness, angle = loads.T
    waves = np.array([height, np.sqrt(2 * np.pi * height / (9.81 * steepness)), angle])
    lines = [_COLUMNS]
    for number, (points, roughness) in enumerate(SLOPES):
        peer = Profile("peer", _CREST_LEVEL, 0.0)
        peer.set_dike_geometry(*map(list, zip(*points, strict=True)), roughness)
        discharge = peer.calculate_overtopping(level, *waves)
        lines += [",".join(map(str, [number, *row])) for row in zip(level, *waves, discharge, strict=True)]
    _STORED.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
