"""What the survey tells: where the levee is, how low its hinterland, and how long its base."""

import numpy as np

from plugins.mechanisms.profile_screening.fitting import Surface
from plugins.mechanisms.profile_screening.inputs import ProfileScreeningInput
from plugins.sdk import BadInput, Context

_TILT = 1e-10  # m, for vertical faces
_OFF_SURFACE = 0.25  # m
_ABOVE_GROUND = 0.1  # m, so that a hinterland that falls slowly is not taken for the slope
_TOES = ("outer_toe", "inner_toe")


def surface_of(given: ProfileScreeningInput, water_level: float, context: Context) -> Surface:
    x, z = np.array(given.surface_line, dtype=float).T
    surface = Surface(x + _TILT * np.arange(len(x)) * max(1, np.abs(x).max() / 100), z, x[0], x[-1])
    if toes := toes_of(given, surface, context):
        surface = Surface(surface.x, z, *toes)
    elif np.count_nonzero(np.diff((z > water_level).astype(int), prepend=0) == 1) > 1:
        context.warn(
            "The surface rises above the water in more than one place, and the profile may stand on any of them. "
            "Check the chart, or give outer_toe and inner_toe."
        )
    if z[-1] >= water_level:
        context.warn(
            "The surface line ends above the water level, and is taken to run on at that height. "
            "Check that it covers the inner slope, with the polder on the right."
        )
    return surface


def toes_of(given: ProfileScreeningInput, surface: Surface, context: Context) -> tuple[float, float] | None:
    """In the portal they may be those of another surface line, so they count only where they lie on this one."""
    points = given.characteristic_points
    for name in _TOES if points else ():
        if name not in points:
            context.warn(f"The characteristic points are not used, for lack of {name}.")
            return None
        x, z = points[name]
        nearby = np.interp(x + _OFF_SURFACE * np.array([-1, 0, 1]), surface.x, surface.z)
        on_line = surface.x[0] - _OFF_SURFACE <= x <= surface.x[-1] + _OFF_SURFACE
        if not (on_line and nearby.min() - _OFF_SURFACE <= z <= nearby.max() + _OFF_SURFACE):
            context.warn(f"The characteristic points are not used, since {name} lies off the surface line.")
            return None
    if points and points["outer_toe"][0] >= points["inner_toe"][0]:
        raise BadInput("outer_toe must lie left of inner_toe; put the water on the left", "characteristic_points")
    return (points["outer_toe"][0], points["inner_toe"][0]) if points else None


def highest_point(surface: Surface) -> int:
    return int(np.where((surface.x >= surface.start) & (surface.x <= surface.end), surface.z, -np.inf).argmax())


def lowest_hinterland(surface: Surface) -> float:
    return float(surface.z[highest_point(surface) :].min())


def available_seepage_length(given: ProfileScreeningInput, surface: Surface, context: Context) -> float:
    if given.available_seepage_length is not None:
        return given.available_seepage_length
    if toes := toes_of(given, surface, context):
        return toes[1] - toes[0]
    top = highest_point(surface)
    level = max(surface.z[: top + 1].min(), surface.z[-1]) + _ABOVE_GROUND
    context.warn(
        f"Without toes, the seepage length is the levee's width at {level:.2f} m NAP. "
        "Give outer_toe and inner_toe, or available_seepage_length."
    )
    if surface.z[top] <= level:
        return 0.0
    return _first_at(surface.x[top:], surface.z[top:], level) - _first_at(surface.x[top::-1], surface.z[top::-1], level)


def _first_at(x: np.ndarray, z: np.ndarray, level: float) -> float:
    """Going down from the top."""
    under = int(np.argmax(z <= level))
    return float(np.interp(level, z[[under, under - 1]], x[[under, under - 1]]))
