"""Compiled: cut slip surfaces into slices.

A surface is (x, z) of the active centre, (x, z) of the passive centre, and the level of the bar that both circles
touch. Bishop's circle is the case in which the centres coincide. Soil slides towards +x.
"""

import math

from numba import njit

from plugins.mechanisms.macrostability.lines import Array, Indices

kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc", "arcp"})
inlined = njit(inline="always")
Surface = tuple[float, float, float, float, float]

# The rows of the table of slices, the columns of the summary of each surface, and the faults that it can have.
X, Z, WIDTH, TAN_BASE, LENGTH, EFFECTIVE, COHESION, TAN_FRICTION, TAN_LIMITED = range(9)
ENTRY, EXIT, DEPTH, LOWEST, DRIVE, FAULT = range(6)
SOUND, MISSES_GROUND, OVERHANGS, BELOW_BOTTOM, NOT_DRIVEN = range(5)
_TINY = 1e-6  # m


@inlined
def _base(surface: Surface, x: float) -> float:
    xa, za, xp, zp, bar = surface
    dx, zc = (xa - x, za) if x < xa else (max(x - xp, 0.0), zp)
    return zc - math.sqrt(max((zc - bar) ** 2 - dx * dx, 0.0))


@kernel
def _crossings(surface: Surface, x0: float, z0: float, slope: float, start: float, end: float) -> tuple[float, float]:
    """Where the surface dips under the line through (x0, z0), and where it comes up; inf if not from start to end."""
    xa, za, xp, zp, bar = surface
    down = up = math.inf
    for side in (-1.0, 1.0):
        xc, zc = (xa, za) if side < 0 else (xp, zp)
        offset, square = z0 + slope * (xc - x0) - zc, 1 + slope * slope
        discriminant = square * (zc - bar) ** 2 - offset * offset
        if discriminant > 0:
            root = math.sqrt(discriminant)
            first, second = (-slope * offset - root) / square, (-slope * offset + root) / square
            down = xc + first if side * first >= 0 and offset + slope * first <= 0 else down
            up = xc + second if side * second >= 0 and offset + slope * second <= 0 else up
    on_bar = x0 + (bar - z0) / slope if slope != 0 else math.inf
    if xa < on_bar < xp:
        down, up = (on_bar, up) if slope > 0 else (down, on_bar)
    return (down if start <= down <= end else math.inf), (up if start <= up <= end else math.inf)


@inlined
def _interval(edges: Array, x: float) -> int:
    low, high = 0, len(edges) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if edges[middle] <= x else (low, middle)
    return low


@kernel
def _sliding_mass(surface: Surface, ground: Array) -> tuple[float, float, int]:
    """Entry, exit and fault. Of several stretches under the ground, the one that drops most slides."""
    xa, za, xp, zp, bar = surface
    left, right = xa - (za - bar), xp + (zp - bar)
    if not (ground[0, 0] < left < xa <= xp < right < ground[-1, 0]):
        return 0.0, 0.0, MISSES_GROUND
    entry, best_entry, best_exit, best_drop = left, 0.0, 0.0, -math.inf
    segment = _interval(ground[:, 0], left)
    while ground[segment, 0] < right:
        x0, z0, x1, z1 = ground[segment, 0], ground[segment, 1], ground[segment + 1, 0], ground[segment + 1, 1]
        slope = (z1 - z0) / (x1 - x0)
        down, up = _crossings(surface, x0, z0, slope, x0 - 1e-9, x1 + 1e-9)
        entry = down if down < math.inf else entry
        if right <= x1 and z0 + slope * (right - x0) > zp:
            up = right
        if up < math.inf and up > entry + _TINY and (entry > left or _level(ground, left) >= za):
            drop = _base(surface, entry) - _base(surface, up)
            if drop > best_drop:
                best_entry, best_exit, best_drop = entry, up, drop
        segment += 1
    if best_drop == -math.inf:
        return 0.0, 0.0, MISSES_GROUND
    return best_entry, best_exit, OVERHANGS if best_entry == left or best_exit == right else SOUND


@kernel
def _level(ground: Array, x: float) -> float:
    at = _interval(ground[:, 0], x)
    share = (x - ground[at, 0]) / (ground[at + 1, 0] - ground[at, 0])
    return ground[at, 1] + share * (ground[at + 1, 1] - ground[at, 1])


@inlined
def _stress(cells: Array, cell: int, at: int, dx: float, depth: float) -> float:
    return cells[cell, at] + cells[cell, at + 1] * dx + (cells[cell, at + 2] + cells[cell, at + 3] * dx) * depth


@kernel
def cut(
    surfaces: Array,
    count: int,
    ground: Array,
    edges: Array,
    first: Indices,
    lines: Array,
    water: Array,
    cells: Array,
    slices: Array,
    ends: Indices,
    summary: Array,
) -> int:
    """Cut surfaces into `count` slices or more until `slices` is full, and return how many were done.

    Slice edges stand at every cell boundary. `ends[n + 1]` is where the slices of surface n end. Each circle's
    moments are divided by the arm of the force that it passes to the bar, at a third of the soil's height, so that
    DRIVE and LENGTH times shear stress add up as horizontal forces.
    """
    used = 0
    for n in range(len(surfaces)):
        surface = xa, za, xp, zp, bar = surfaces[n, 0], surfaces[n, 1], surfaces[n, 2], surfaces[n, 3], surfaces[n, 4]
        entry, leave, fault = _sliding_mass(surface, ground)
        arm_a, arm_p = za - bar, zp - bar
        if fault == SOUND and (xp > xa or zp != za):
            arm_a -= (_level(ground, xa) - bar) / 3 if entry < xa < leave else 0.0
            arm_p -= (_level(ground, xp) - bar) / 3 if entry < xp < leave else 0.0
            fault = SOUND if min(arm_a, arm_p) > 0 else OVERHANGS
        x, z, drive, deepest, strip = entry, _base(surface, entry), 0.0, 0.0, _interval(edges, entry + _TINY)
        while fault == SOUND and x < leave - _TINY:
            while edges[strip + 1] < x + _TINY:
                strip += 1
            x0, top, cell, last = edges[strip], first[strip], first[strip], first[strip + 1] - 1
            ahead = _base(surface, x + _TINY)
            while cell < last and lines[cell + 1, 0] + lines[cell + 1, 1] * (x + _TINY - x0) > ahead + 1e-11:
                cell += 1
            if cell == last:
                fault = BELOW_BOTTOM
                break
            end = min(edges[strip + 1], leave, xa if x + _TINY < xa else xp if x + _TINY < xp else leave)
            end = min(end, _crossings(surface, x0, lines[cell, 0], lines[cell, 1], x + _TINY, end)[1])
            end = min(end, _crossings(surface, x0, lines[cell + 1, 0] - 1e-11, lines[cell + 1, 1], x + _TINY, end)[0])
            parts = max(math.ceil((end - x) / (leave - entry) * count - 1e-6), 1)
            if used + parts > slices.shape[1]:
                return n
            on_bar = xa <= (x + end) / 2 <= xp and xp > xa
            xc, zc, arm = (xa, za, arm_a) if (x + end) / 2 < xa else (xp, zp, arm_p)
            width, leverage = (end - x) / parts, 1.0 if on_bar else (zc - bar) / arm
            for _ in range(parts):
                z_next = _base(surface, x + width)
                x_mid, z_mid, tan_base = x + width / 2, (z + z_next) / 2, (z - z_next) / width
                dx = x_mid - x0
                z_top, depth = lines[top, 0] + lines[top, 1] * dx, lines[cell, 0] + lines[cell, 1] * dx - z_mid
                weight = _stress(cells, cell, 0, dx, depth) * width
                thrust = (water[strip, 0] + water[strip, 1] * dx) * lines[top, 1] * width
                drive += thrust if on_bar else (weight * (xc - x_mid) + thrust * (zc - z_top)) / arm
                effective, cohesion = max(_stress(cells, cell, 4, dx, depth), 0.0), cells[cell, 12]
                if cells[cell, 15] > 0 and effective > 0:
                    ocr = max(_stress(cells, cell, 8, dx, depth) / effective, 1.0)
                    cohesion = cells[cell, 15] * effective * ocr ** cells[cell, 16]
                slices[X, used], slices[Z, used], slices[WIDTH, used] = x_mid, z_mid, width
                slices[TAN_BASE, used], slices[TAN_LIMITED, used] = tan_base, max(tan_base, cells[cell, 14])
                slices[LENGTH, used] = math.sqrt(width * width + (z - z_next) ** 2) * leverage
                slices[EFFECTIVE, used], slices[COHESION, used] = effective, cohesion
                slices[TAN_FRICTION, used] = cells[cell, 13]
                x, z, used, deepest = x + width, z_next, used + 1, max(deepest, z_top - z_mid)
        fault = NOT_DRIVEN if fault == SOUND and drive < 1e-9 else fault
        ends[n + 1] = used = used if fault == SOUND else ends[n]
        summary[n, ENTRY], summary[n, EXIT], summary[n, DEPTH] = entry, leave, deepest
        summary[n, LOWEST], summary[n, DRIVE], summary[n, FAULT] = _base(surface, min(xa, leave)), drive, fault
    return len(surfaces)
