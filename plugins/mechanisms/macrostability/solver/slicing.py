"""Compiled: cut slip surfaces into slices.

A surface is (x, z) of the active centre, (x, z) of the passive centre, and the level of the bar that both circles
touch. Bishop's circle is the case in which the centres coincide. Soil slides towards +x.
"""

import math

from numba import njit

from plugins.mechanisms.macrostability.model.lines import Array, Indices

kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc", "arcp"})
inlined = njit(inline="always")
Surface = tuple[float, float, float, float, float]

# The rows of the table of slices, the columns of the summary of each surface, and the faults that it can have.
# Z_ACROSS is set on the bar only: a level in the soil across a boundary that the bar touches, or else Z.
X, Z, WIDTH, TAN_BASE, LENGTH, EFFECTIVE, COHESION, TAN_FRICTION, TAN_LIMITED, Z_ACROSS = range(10)
ENTRY, EXIT, DEPTH, LOWEST, DRIVE, FAULT = range(6)
SOUND, MISSES_GROUND, OVERHANGS, BELOW_BOTTOM, NOT_DRIVEN = range(5)
# The columns of the table of cells. Each stress takes four, from the one named.
TOTAL_STRESS, EFFECTIVE_STRESS, YIELD_STRESS = 0, 4, 8
CELL_COHESION, CELL_TAN_FRICTION, LEAST_TAN_BASE, STRENGTH_RATIO, STRENGTH_EXPONENT = range(12, 17)
_TINY = 1e-6  # m
ON_BOUNDARY = 1e-3  # m: a bar this near a layer boundary was meant to lie on it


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
    # A search ends where an arc turns vertical, so rounding must not make that an overhang.
    if best_entry == left and _level(ground, left) > za + ON_BOUNDARY:
        return best_entry, best_exit, OVERHANGS
    if best_exit == right and _level(ground, right) > zp + ON_BOUNDARY:
        return best_entry, best_exit, OVERHANGS
    return best_entry, best_exit, SOUND


@kernel
def _level(ground: Array, x: float) -> float:
    at = _interval(ground[:, 0], x)
    share = (x - ground[at, 0]) / (ground[at + 1, 0] - ground[at, 0])
    return ground[at, 1] + share * (ground[at + 1, 1] - ground[at, 1])


@inlined
def _stress(cells: Array, cell: int, at: int, dx: float, depth: float) -> float:
    return cells[cell, at] + cells[cell, at + 1] * dx + (cells[cell, at + 2] + cells[cell, at + 3] * dx) * depth


@inlined
def _shansep(ratio: float, exponent: float, effective: float, yield_stress: float) -> float:
    """Return s_u = S·σ′ᵥ·OCR^m, in kPa. It takes numbers: given the table of cells, it slows `cut` by a third."""
    overconsolidation: float = max(yield_stress / effective, 1.0) ** exponent
    return ratio * effective * overconsolidation


@kernel
def _face(x: float, bar: float, edges: Array, first: Indices, lines: Array, cells: Array) -> tuple[float, float]:
    """Return the height h of the vertical face at x above the bar, in m, and its water's moment, in kNm/m.

    The moment is U·(z_U − h/3): the pore pressure integrated over the face, about the point at which the effective
    force acts. The pore pressure is not capped by the soil's weight.
    """
    strip = _interval(edges, x)
    dx = x - edges[strip]
    top = lines[first[strip], 0] + lines[first[strip], 1] * dx
    height = top - bar
    pivot = bar + height / 3
    moment = 0.0
    for cell in range(first[strip], first[strip + 1] - 1):
        if top <= bar:
            break
        bottom = max(lines[cell + 1, 0] + lines[cell + 1, 1] * dx, bar)
        thickness = top - bottom
        at_top = _stress(cells, cell, TOTAL_STRESS, dx, 0.0) - _stress(cells, cell, EFFECTIVE_STRESS, dx, 0.0)
        at_bottom = _stress(cells, cell, TOTAL_STRESS, dx, thickness)
        at_bottom -= _stress(cells, cell, EFFECTIVE_STRESS, dx, thickness)
        # A linear pressure is two triangles, each with its centroid at a third of the thickness from its base.
        moment += at_top * thickness / 2 * (top - thickness / 3 - pivot)
        moment += at_bottom * thickness / 2 * (bottom + thickness / 3 - pivot)
        top = bottom
    return height, moment


@kernel
def cut(
    surfaces: Array,
    count: float,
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
    moments are divided by the arm of the effective force that it passes to the bar, at a third of the soil's height,
    so that DRIVE and LENGTH times shear stress add up as horizontal forces. The water on those two faces acts at its
    own centroid, which adds U_a·(z_Ua − h_a/3)/(R_a − h_a/3) − U_p·(z_Up − h_p/3)/(R_p − h_p/3) to DRIVE.
    """
    used = 0
    for n in range(len(surfaces)):
        surface = xa, za, xp, zp, bar = surfaces[n, 0], surfaces[n, 1], surfaces[n, 2], surfaces[n, 3], surfaces[n, 4]
        entry, leave, fault = _sliding_mass(surface, ground)
        arm_a, arm_p = za - bar, zp - bar
        drive = 0.0
        if fault == SOUND and (xp > xa or zp != za):
            if entry < xa < leave:
                height, water_moment = _face(xa, bar, edges, first, lines, cells)
                arm_a -= height / 3
                drive += water_moment / arm_a
            if entry < xp < leave:
                height, water_moment = _face(xp, bar, edges, first, lines, cells)
                arm_p -= height / 3
                drive -= water_moment / arm_p
            fault = SOUND if min(arm_a, arm_p) > 0 else OVERHANGS
        x, z, deepest, strip = entry, _base(surface, entry), 0.0, _interval(edges, entry + _TINY)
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
                weight = _stress(cells, cell, TOTAL_STRESS, dx, depth) * width
                thrust = (water[strip, 0] + water[strip, 1] * dx) * lines[top, 1] * width
                drive += thrust if on_bar else (weight * (xc - x_mid) + thrust * (zc - z_top)) / arm
                effective = max(_stress(cells, cell, EFFECTIVE_STRESS, dx, depth), 0.0)
                cohesion = cells[cell, CELL_COHESION]
                ratio = cells[cell, STRENGTH_RATIO]
                if ratio > 0 and effective > 0:
                    yield_stress = _stress(cells, cell, YIELD_STRESS, dx, depth)
                    cohesion = _shansep(ratio, cells[cell, STRENGTH_EXPONENT], effective, yield_stress)
                slices[X, used], slices[Z, used], slices[WIDTH, used] = x_mid, z_mid, width
                slices[TAN_BASE, used], slices[TAN_LIMITED, used] = tan_base, max(tan_base, cells[cell, LEAST_TAN_BASE])
                slices[LENGTH, used] = math.sqrt(width * width + (z - z_next) ** 2) * leverage
                slices[EFFECTIVE, used], slices[COHESION, used] = effective, cohesion
                slices[TAN_FRICTION, used] = cells[cell, CELL_TAN_FRICTION]
                x, z, used, deepest = x + width, z_next, used + 1, max(deepest, z_top - z_mid)
        fault = NOT_DRIVEN if fault == SOUND and drive < 1e-9 else fault
        ends[n + 1] = used = used if fault == SOUND else ends[n]
        summary[n, ENTRY], summary[n, EXIT], summary[n, DEPTH] = entry, leave, deepest
        summary[n, LOWEST], summary[n, DRIVE], summary[n, FAULT] = _base(surface, min(xa, leave)), drive, fault
    return len(surfaces)


@kernel
def weaken_bars(
    surfaces: Array, edges: Array, first: Indices, lines: Array, cells: Array, slices: Array, ends: Indices
) -> None:
    """Give each slice that `cut` made on a bar the weakest soil within ON_BOUNDARY of its base."""
    for n in range(len(surfaces)):
        active_x = surfaces[n, 0]
        passive_x = surfaces[n, 2]
        if passive_x <= active_x:
            continue
        for at in range(ends[n], ends[n + 1]):
            if not active_x < slices[X, at] < passive_x:
                continue
            strip = _interval(edges, slices[X, at])
            dx = slices[X, at] - edges[strip]
            bar = slices[Z, at]
            slices[Z_ACROSS, at] = bar
            weakest_other = math.inf
            for cell in range(first[strip], first[strip + 1] - 1):
                top = lines[cell, 0] + lines[cell, 1] * dx
                bottom = lines[cell + 1, 0] + lines[cell + 1, 1] * dx
                upper = min(top, bar + ON_BOUNDARY)
                lower = max(bottom, bar - ON_BOUNDARY)
                if upper - lower < _TINY or bottom + _TINY < bar < top - _TINY:
                    continue
                level = (upper + lower) / 2
                effective = max(_stress(cells, cell, EFFECTIVE_STRESS, dx, top - level), 0.0)
                # On a level base the normal stress is the vertical one, so the strength does not depend on F.
                strength = cells[cell, CELL_COHESION] + effective * cells[cell, CELL_TAN_FRICTION]
                ratio = cells[cell, STRENGTH_RATIO]
                if ratio > 0 and effective > 0:
                    yield_stress = _stress(cells, cell, YIELD_STRESS, dx, top - level)
                    strength = _shansep(ratio, cells[cell, STRENGTH_EXPONENT], effective, yield_stress)
                if strength < weakest_other:
                    weakest_other = strength
                    slices[Z_ACROSS, at] = level
            if weakest_other < slices[COHESION, at] + slices[EFFECTIVE, at] * slices[TAN_FRICTION, at]:
                slices[COHESION, at] = weakest_other
                slices[TAN_FRICTION, at] = 0.0
