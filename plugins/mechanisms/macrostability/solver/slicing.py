"""Compiled: cut slip surfaces into slices, and add up what drives them.

An Uplift-Van surface is an active arc, a horizontal bar and a passive arc. It is given by (x, z) of the active centre,
(x, z) of the passive centre, and the level of the bar, which both circles touch. Bishop's circle is the case in which
the centres coincide. Soil slides towards +x, and the base angle α is positive where the base falls.

Each circle is in equilibrium of moments about its centre (x_c, z_c), with the force on the vertical face under that
centre. The effective part of that force acts at a third of the soil's height h, so its arm is a = R − h/3. Dividing
each circle's moments by its arm turns them into horizontal forces, which add up with those on the bar:

    Σ (R/a)·l·τ/F + Σ_bar l·τ/F = drive
    drive = Σ (W·(x_c − x) + H·(z_c − z_top))/a + Σ_bar H + M_active/a_active − M_passive/a_passive

W is the weight of a slice with its load and free water, and H the horizontal thrust of the free water on its top. M is
the moment of the pore water on a face about the point at h/3. For Bishop there are no faces and a = R. The table of
slices stores (R/a)·l as LENGTH, so `equilibrium.solve` serves both methods.

Lengths are in m, stresses in kPa, and forces in kN per m of levee. All kernels that call each other, and the columns
that they read, stand in this one file, because Numba's cache does not notice a change in another file.
"""

import math

from numba import njit

from plugins.mechanisms.macrostability.model.lines import Array, Indices

kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc", "arcp"})
inlined = njit(inline="always")
Surface = tuple[float, float, float, float, float]

# The columns of a table of surfaces.
ACTIVE_X, ACTIVE_Z, PASSIVE_X, PASSIVE_Z, BAR_LEVEL = range(5)
# The columns of `Mesh.surface`.
GROUND_X, GROUND_Z = range(2)
# The columns of `Mesh.lines` and `Mesh.water`: the value at the left of the strip, and its change per m.
AT_LEFT, GRADIENT = range(2)
# The columns of `Mesh.cells`. Each stress takes four, from the one named: a + b·dx + (c + d·dx)·depth.
TOTAL_STRESS, EFFECTIVE_STRESS, YIELD_STRESS = range(0, 12, 4)
CELL_COHESION, CELL_TAN_FRICTION, LEAST_TAN_BASE, STRENGTH_RATIO, STRENGTH_EXPONENT = range(12, 17)

# The rows of the table of slices.
X = 0  # of the middle of the base
Z = 1
WIDTH = 2
TAN_BASE = 3  # tan α
LENGTH = 4  # of the base, times R/a on an arc
EFFECTIVE = 5  # σ′ᵥ at the base, and at least 0
COHESION = 6  # c, or s_u
TAN_FRICTION = 7
TAN_LIMITED = 8  # tan α as it counts in the normal stress
Z_ACROSS = 9  # on the bar only: a level in the soil across a boundary that the bar touches, or else Z
SLICE_ROWS = 10

# The columns of the summary of each surface, and the faults that it can have.
ENTRY, EXIT, DEPTH, LOWEST, DRIVE, FAULT = range(6)
SUMMARY_COLUMNS = 6
SOUND, MISSES_GROUND, OVERHANGS, BELOW_BOTTOM, NOT_DRIVEN = range(5)

ON_BOUNDARY = 1e-3  # m: a bar this near a layer boundary was meant to lie on it
_TINY = 1e-6  # m
_ROUNDING = 1e-11  # m, by which a base that runs along the bottom of a cell stays in that cell
_LEAST_DRIVE = 1e-9  # kN/m


@inlined
def _base(surface: Surface, x: float) -> float:
    """Return the level of the slip surface at x."""
    active_x, active_z, passive_x, passive_z, bar = surface
    if x < active_x:
        dx = active_x - x
        centre_z = active_z
    else:
        dx = max(x - passive_x, 0.0)
        centre_z = passive_z
    radius = centre_z - bar
    return centre_z - math.sqrt(max(radius**2 - dx * dx, 0.0))


@kernel
def _crossings(surface: Surface, x0: float, z0: float, slope: float, start: float, end: float) -> tuple[float, float]:
    """Return the x at which the surface dips under the line through (x0, z0), and the x at which it comes up again.

    Each is inf if it does not lie from `start` to `end`.
    """
    active_x, active_z, passive_x, passive_z, bar = surface
    down = math.inf
    up = math.inf
    for side in (-1.0, 1.0):
        if side < 0:
            centre_x = active_x
            centre_z = active_z
        else:
            centre_x = passive_x
            centre_z = passive_z
        # Seen from the centre the line is z = offset + slope·x, which meets the circle where x² + z² = R².
        offset = z0 + slope * (centre_x - x0) - centre_z
        square = 1 + slope * slope
        discriminant = square * (centre_z - bar) ** 2 - offset * offset
        if discriminant > 0:
            root = math.sqrt(discriminant)
            first = (-slope * offset - root) / square
            second = (-slope * offset + root) / square
            # Only the quarter of the circle below the centre, and on this side of it, belongs to the surface.
            if side * first >= 0 and offset + slope * first <= 0:
                down = centre_x + first
            if side * second >= 0 and offset + slope * second <= 0:
                up = centre_x + second
    if slope != 0:
        on_bar = x0 + (bar - z0) / slope
        if active_x < on_bar < passive_x:
            if slope > 0:
                down = on_bar
            else:
                up = on_bar
    if not start <= down <= end:
        down = math.inf
    if not start <= up <= end:
        up = math.inf
    return down, up


@inlined
def _interval(edges: Array, x: float) -> int:
    """Return the number of the interval between rising `edges` in which x lies, by bisection."""
    low = 0
    high = len(edges) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if edges[middle] <= x:
            low = middle
        else:
            high = middle
    return low


@kernel
def _ground_level(ground: Array, x: float) -> float:
    at = _interval(ground[:, GROUND_X], x)
    share = (x - ground[at, GROUND_X]) / (ground[at + 1, GROUND_X] - ground[at, GROUND_X])
    return ground[at, GROUND_Z] + share * (ground[at + 1, GROUND_Z] - ground[at, GROUND_Z])


@kernel
def _sliding_mass(surface: Surface, ground: Array) -> tuple[float, float, int]:
    """Return the x of entry and exit, and the fault. Of several stretches underground, that which drops most slides."""
    active_x, active_z, passive_x, passive_z, bar = surface
    # The arcs end where they turn vertical.
    left = active_x - (active_z - bar)
    right = passive_x + (passive_z - bar)
    if not (ground[0, GROUND_X] < left < active_x <= passive_x < right < ground[-1, GROUND_X]):
        return 0.0, 0.0, MISSES_GROUND
    entry = left
    best_entry = 0.0
    best_exit = 0.0
    best_drop = -math.inf
    segment = _interval(ground[:, GROUND_X], left)
    while ground[segment, GROUND_X] < right:
        x0 = ground[segment, GROUND_X]
        z0 = ground[segment, GROUND_Z]
        x1 = ground[segment + 1, GROUND_X]
        z1 = ground[segment + 1, GROUND_Z]
        slope = (z1 - z0) / (x1 - x0)
        down, up = _crossings(surface, x0, z0, slope, x0 - 1e-9, x1 + 1e-9)
        if down < math.inf:
            entry = down
        if right <= x1 and z0 + slope * (right - x0) > passive_z:
            # The passive arc ends under the ground.
            up = right
        if up < math.inf and up > entry + _TINY and (entry > left or _ground_level(ground, left) >= active_z):
            drop = _base(surface, entry) - _base(surface, up)
            if drop > best_drop:
                best_entry = entry
                best_exit = up
                best_drop = drop
        segment += 1
    if best_drop == -math.inf:
        return 0.0, 0.0, MISSES_GROUND
    # A search ends where an arc turns vertical, so rounding must not make that an overhang.
    if best_entry == left and _ground_level(ground, left) > active_z + ON_BOUNDARY:
        return best_entry, best_exit, OVERHANGS
    if best_exit == right and _ground_level(ground, right) > passive_z + ON_BOUNDARY:
        return best_entry, best_exit, OVERHANGS
    return best_entry, best_exit, SOUND


@inlined
def _along(table: Array, row: int, dx: float) -> float:
    """Return a cell's top or a strip's water pressure, at `dx` from the left of the strip."""
    return table[row, AT_LEFT] + table[row, GRADIENT] * dx


@inlined
def _stress(cells: Array, cell: int, kind: int, dx: float, depth: float) -> float:
    """Return one `kind` of stress in a cell, at `dx` from the left of its strip and `depth` under its top."""
    at_top = cells[cell, kind] + cells[cell, kind + 1] * dx
    per_depth = cells[cell, kind + 2] + cells[cell, kind + 3] * dx
    return at_top + per_depth * depth


@inlined
def _shansep(ratio: float, exponent: float, effective: float, yield_stress: float) -> float:
    """Return the undrained strength by SHANSEP, in kPa: s_u = S·σ′ᵥ·OCR^m, with OCR = σ′y/σ′ᵥ and at least 1."""
    # It takes numbers: given the table of cells, it slows `cut` by a third.
    ocr = max(yield_stress / effective, 1.0)
    overconsolidation: float = ocr**exponent
    return ratio * effective * overconsolidation


@kernel
def _face(x: float, bar: float, edges: Array, first: Indices, lines: Array, cells: Array) -> tuple[float, float]:
    """Return the height h of the vertical face at x above the bar, in m, and its water's moment M, in kNm/m.

    M = U·(z_U − h/3): the pore pressure integrated over the face, about the point at which the effective force acts.
    The pore pressure is not capped by the soil's weight.
    """
    strip = _interval(edges, x)
    dx = x - edges[strip]
    top = _along(lines, first[strip], dx)
    height = top - bar
    pivot = bar + height / 3
    moment = 0.0
    for cell in range(first[strip], first[strip + 1] - 1):
        if top <= bar:
            break
        bottom = max(_along(lines, cell + 1, dx), bar)
        thickness = top - bottom
        # u = σᵥ − σ′ᵥ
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
    """Cut each surface into `count` slices or more until the table `slices` is full, and return how many were done.

    `ground` to `cells` are the tables of a `Mesh`. Slice edges stand at every cell boundary. The slices of surface n
    end at `ends[n + 1]`, and row n of `summary` describes it. A surface with a fault gets no slices.
    """
    used = 0
    for n in range(len(surfaces)):
        active_x = surfaces[n, ACTIVE_X]
        active_z = surfaces[n, ACTIVE_Z]
        passive_x = surfaces[n, PASSIVE_X]
        passive_z = surfaces[n, PASSIVE_Z]
        bar = surfaces[n, BAR_LEVEL]
        surface = (active_x, active_z, passive_x, passive_z, bar)
        entry_x, exit_x, fault = _sliding_mass(surface, ground)

        # The arms a, and the water on Uplift-Van's two faces.
        active_arm = active_z - bar
        passive_arm = passive_z - bar
        drive = 0.0
        if fault == SOUND and (passive_x > active_x or passive_z != active_z):
            if entry_x < active_x < exit_x:
                height, water_moment = _face(active_x, bar, edges, first, lines, cells)
                active_arm -= height / 3
                drive += water_moment / active_arm
            if entry_x < passive_x < exit_x:
                height, water_moment = _face(passive_x, bar, edges, first, lines, cells)
                passive_arm -= height / 3
                drive -= water_moment / passive_arm
            if not min(active_arm, passive_arm) > 0:
                fault = OVERHANGS

        # Follow the surface from entry to exit, in stretches that each lie in one cell and on one arc or the bar.
        x = entry_x
        z = _base(surface, entry_x)
        deepest = 0.0
        strip = _interval(edges, entry_x + _TINY)
        while fault == SOUND and x < exit_x - _TINY:
            # Find the cell that the base runs into.
            while edges[strip + 1] < x + _TINY:
                strip += 1
            strip_x = edges[strip]
            top_cell = first[strip]
            under_bottom = first[strip + 1] - 1
            z_ahead = _base(surface, x + _TINY)
            cell = top_cell
            while cell < under_bottom and _along(lines, cell + 1, x + _TINY - strip_x) > z_ahead + _ROUNDING:
                cell += 1
            if cell == under_bottom:
                fault = BELOW_BOTTOM
                break

            # The stretch ends with the strip, the arc or the bar, or where the base leaves the cell.
            if x + _TINY < active_x:
                part_end = active_x
            elif x + _TINY < passive_x:
                part_end = passive_x
            else:
                part_end = exit_x
            end = min(edges[strip + 1], exit_x, part_end)
            _, through_top = _crossings(surface, strip_x, lines[cell, AT_LEFT], lines[cell, GRADIENT], x + _TINY, end)
            end = min(end, through_top)
            bottom = lines[cell + 1, AT_LEFT] - _ROUNDING
            through_bottom, _ = _crossings(surface, strip_x, bottom, lines[cell + 1, GRADIENT], x + _TINY, end)
            end = min(end, through_bottom)

            # It gets its share of the slices by width, and at least one.
            parts = max(math.ceil((end - x) / (exit_x - entry_x) * count - 1e-6), 1)
            if used + parts > slices.shape[1]:
                return n
            middle = (x + end) / 2
            on_bar = active_x <= middle <= passive_x and passive_x > active_x
            if middle < active_x:
                centre_x = active_x
                centre_z = active_z
                arm = active_arm
            else:
                centre_x = passive_x
                centre_z = passive_z
                arm = passive_arm
            width = (end - x) / parts
            if on_bar:
                leverage = 1.0
            else:
                leverage = (centre_z - bar) / arm  # R/a

            for _part in range(parts):
                # The base is the chord from (x, z) to the next edge.
                z_next = _base(surface, x + width)
                x_mid = x + width / 2
                z_mid = (z + z_next) / 2
                tan_base = (z - z_next) / width
                dx = x_mid - strip_x
                z_top = _along(lines, top_cell, dx)
                depth = _along(lines, cell, dx) - z_mid

                # W = σᵥ·b, and H = p·Δz: the pressure of the free water times the rise of the slice's top.
                weight = _stress(cells, cell, TOTAL_STRESS, dx, depth) * width
                thrust = _along(water, strip, dx) * lines[top_cell, GRADIENT] * width
                if on_bar:
                    push = thrust
                else:
                    push = (weight * (centre_x - x_mid) + thrust * (centre_z - z_top)) / arm
                drive += push

                effective = max(_stress(cells, cell, EFFECTIVE_STRESS, dx, depth), 0.0)
                cohesion = cells[cell, CELL_COHESION]
                ratio = cells[cell, STRENGTH_RATIO]
                if ratio > 0 and effective > 0:
                    yield_stress = _stress(cells, cell, YIELD_STRESS, dx, depth)
                    cohesion = _shansep(ratio, cells[cell, STRENGTH_EXPONENT], effective, yield_stress)

                slices[X, used] = x_mid
                slices[Z, used] = z_mid
                slices[WIDTH, used] = width
                slices[TAN_BASE, used] = tan_base
                slices[TAN_LIMITED, used] = max(tan_base, cells[cell, LEAST_TAN_BASE])
                slices[LENGTH, used] = math.sqrt(width * width + (z - z_next) ** 2) * leverage
                slices[EFFECTIVE, used] = effective
                slices[COHESION, used] = cohesion
                slices[TAN_FRICTION, used] = cells[cell, CELL_TAN_FRICTION]
                x = x + width
                z = z_next
                used += 1
                deepest = max(deepest, z_top - z_mid)

        if fault == SOUND and drive < _LEAST_DRIVE:
            fault = NOT_DRIVEN
        if fault != SOUND:
            used = ends[n]
        ends[n + 1] = used
        summary[n, ENTRY] = entry_x
        summary[n, EXIT] = exit_x
        summary[n, DEPTH] = deepest
        summary[n, LOWEST] = _base(surface, min(active_x, exit_x))
        summary[n, DRIVE] = drive
        summary[n, FAULT] = fault
    return len(surfaces)


@kernel
def weaken_bars(
    surfaces: Array, edges: Array, first: Indices, lines: Array, cells: Array, slices: Array, ends: Indices
) -> None:
    """Give each slice that `cut` made on a bar the weakest soil within ON_BOUNDARY of its base."""
    for n in range(len(surfaces)):
        active_x = surfaces[n, ACTIVE_X]
        passive_x = surfaces[n, PASSIVE_X]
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
                top = _along(lines, cell, dx)
                bottom = _along(lines, cell + 1, dx)
                upper = min(top, bar + ON_BOUNDARY)
                lower = max(bottom, bar - ON_BOUNDARY)
                # Skip a cell that lies too far from the bar, and the one that the bar runs through.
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
