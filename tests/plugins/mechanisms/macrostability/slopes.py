"""Published slopes, an invented levee, and a plain Bishop calculation that shares no code with the plugin."""

from functools import partial

import numpy as np

from tests.support import calculating

calculate = partial(calculating.calculate, "macrostability")
refusal = partial(calculating.refusal, "macrostability")


def factor(given, **changes):
    return calculate(given, **changes)["design"]["safety_factor"]


def drained(weight, cohesion, friction_angle, **more):
    return {"unit_weight": weight, "strength": {"cohesion": cohesion, "friction_angle": friction_angle}, **more}


def lognormal(mean, sd):
    return {"distribution": "lognormal", "mean": mean, "sd": sd}


def traffic(pressure=13, **more):
    return [{"from_x": -1.25, "to_x": 1.25, "pressure": pressure, "consolidation": 1, **more}]


_ACADS = {"surface_line": [[-70, 35], [-50, 35], [-30, 25], [-20, 25]], "bottom": 20, "min_slip_depth": 0}
PUBLISHED = {
    "Fredlund and Krahn (1977), dry, given circle": (
        2.08,
        {
            "surface_line": [[0, 18.288], [18.288, 18.288], [42.672, 6.096], [54.864, 6.096]],
            "bottom": 0,
            "layers": [drained(18.8654, 28.7508, 20)],
            "circle": {"x": 36.576, "z": 27.432, "radius": 24.384},
        },
    ),
    "ACADS 1(a), Giam and Donald (1989), search": (0.987, _ACADS | {"layers": [drained(20, 3, 19.6)]}),
    "ACADS 1(c), three layers, search": (
        1.405,
        _ACADS
        | {
            "layers": [
                drained(19.5, 0, 38),
                drained(19.5, 5.3, 23, top=[[-70, 31], [-54, 31], [-50, 29], [-30, 25], [-20, 25]]),
                drained(19.5, 7.2, 20, top=[[-70, 24], [-52, 24], [-40, 27], [-30, 25], [-20, 25]]),
            ]
        },
    ),
    "Arai and Tagyo (1985), example 1 as later re-analysed, search": (
        1.409,
        {
            "surface_line": [[-66, 35], [-48, 35], [-18, 15], [0, 15]],
            "bottom": 0,
            "layers": [drained(18.82, 41.65, 15)],
            "min_slip_depth": 0,
        },
    ),
}

LEVEE = {
    "surface_line": [[-15, -2.2], [-6, -2.2], [-1.5, 0.1], [1.5, 0.1], [9, -2.4], [25, -2.4]],
    "bottom": -9,
    "layers": [
        drained(16, 3, 25, name="clay"),
        drained(10.5, 2, 20, top=-2.6, name="peat"),
        drained(15, 3, 22, top=-5.5, name="deep"),
    ],
    "phreatic_line": [[-15, -0.4], [-1.5, -0.4], [1.5, -0.7], [9, -2.5], [25, -2.7]],
    "loads": traffic(),
}
CIRCLE = {"x": 6.5, "z": 3.5, "radius": 8.8}
ON_CIRCLE = LEVEE | {"circle": CIRCLE}


def with_strengths(clay, peat):
    """The levee's layers, with (cohesion, friction angle) for the upper two."""
    return [drained(16, *clay, name="clay"), drained(10.5, *peat, top=-2.6, name="peat"), LEVEE["layers"][2]]


def plain_bishop(cohesion, friction_angle, phreatic, load, circle=CIRCLE, count=80):
    """On the levee, for rows of strengths by layer. `phreatic` gives the level at x, for one row or for each."""
    xc, zc, radius = circle["x"], circle["z"], circle["radius"]

    def ground(x):
        return np.interp(x, *np.transpose(LEVEE["surface_line"]))

    x = np.linspace(xc - radius, xc + radius, 20_001)[1:-1]
    edges = np.linspace(*x[ground(x) > zc - np.sqrt(radius**2 - (x - xc) ** 2)][[0, -1]], count + 1)
    x, b = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    base, top, level = zc - np.sqrt(radius**2 - (x - xc) ** 2), ground(x), phreatic(x)
    limits = np.clip([[9], [-2.6], [-5.5], [-9]], base, top)
    pond = 9.81 * np.maximum(level - top, 0)
    total = [16, 10.5, 15] @ -np.diff(limits, axis=0) + pond + load * np.clip((1.25 - abs(x)) / b + 0.5, 0, 1)
    moment = (total * b * (xc - x) + pond * np.diff(ground(edges)) * (zc - top)).sum(axis=-1, keepdims=True)
    effective = np.maximum(total - 9.81 * np.maximum(level - base, 0), 0)
    layer, tan_alpha = (base < -2.6) * 1 + (base < -5.5), (xc - x) / (zc - base)
    c, tan_phi = np.atleast_2d(cohesion)[:, layer], np.tan(np.radians(np.atleast_2d(friction_angle)))[:, layer]
    result = 1.0
    for _ in range(12):
        normal = np.maximum((effective - c * tan_alpha / result) / (1 + tan_alpha * tan_phi / result), 0)
        result = radius * ((c + normal * tan_phi) * b * np.hypot(1, tan_alpha)).sum(axis=1, keepdims=True) / moment
    return result[:, 0]
