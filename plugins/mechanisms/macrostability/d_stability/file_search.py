"""Where a D-Stability calculation searches: its grid or swarm areas, and its constraints.

A `direction` of −1 mirrors the file's x, so that the soil slides to the right.
"""

from dataclasses import dataclass, replace

import numpy as np

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.option_inputs import Method, SearchLimits
from plugins.mechanisms.macrostability.search.area import ANY, Range, SearchArea, SearchRules, around_slope, in_boxes
from plugins.mechanisms.macrostability.search.families import one_surface
from plugins.mechanisms.macrostability.search.strategy import Search
from plugins.mechanisms.macrostability.solver.slope import Slip, Slope
from plugins.readers.levees.stix import Settings
from plugins.readers.levees.stix.results import Surface

SHALLOWEST = 0.5
"""The least slip depth in m where the file sets none. A grid of circles steps over the slivers, centimetres thick, that
a continuous search finds on every bump of a surveyed slope."""
_MARGIN = 0.1  # m, around a stored surface that lies outside the file's area
_IN_ZONE = 0.01  # m, by which a stored surface may miss the zone that D-Stability kept it in
_MOST_GROWTH = 12
_GROWTH = 0.25  # of a side's length, and at least a metre
_AT_EDGE = 0.02  # of a side's length

Box = list[Range]
"""A range for x and z of one centre or of two, and one for the tangent level."""


@dataclass(frozen=True)
class FileSearch:
    """The file's search, for the stage that it is made in."""

    stage: Stage
    box: Box
    rules: SearchRules

    @classmethod
    def of(
        cls, settings: Settings, direction: int, stage: Stage, given: SlopeInput, stored: Slip | None
    ) -> "FileSearch":
        """Make the search of a calculation. The `stored` surface, if any, shows which of its two zones is the entry."""
        *sides, tangent = settings.box
        # The centre on the left comes first, since that is the active one.
        centres = sorted((_turned_range(x, direction), z) for x, z in zip(sides[::2], sides[1::2], strict=True))
        box = [side for centre in centres for side in centre]
        min_depth = given.min_slip_depth
        if min_depth is None:
            min_depth = settings.min_depth or SHALLOWEST
        entry_zone, exit_zone = _zones(settings, direction, stored)
        rules = SearchRules(
            min_depth,
            given.min_m_alpha,
            settings.min_length,
            entry=_within_model(entry_zone, stage),
            exit=_within_model(exit_zone, stage),
        )
        return cls(stage, [*box, tangent], rules)

    def area(self, start: Array | None = None) -> SearchArea:
        """Return the area, in which the search also sets out from the surface `start`."""
        area = in_boxes(self.stage, self.box, self.rules)
        if start is None:
            return area
        families = [replace(family, start=self._coordinates(start)) for family in area.families]
        return replace(area, families=families)

    def reaching(self, surface: Array) -> "FileSearch":
        """Return the search with its box stretched to a surface that D-Stability found outside it."""
        box = []
        for (low, high), value in zip(self.box, self._coordinates(surface), strict=True):
            if value < low - 1e-6:
                low = value - _MARGIN
            if value > high + 1e-6:
                high = value + _MARGIN
            box.append((low, high))
        return replace(self, box=box)

    def grown(self, slope: Slope) -> "FileSearch":
        """Return the search with its box moved out, as D-Stability does while the weakest surface lies at its edge."""
        search = self
        result = Search(slope, self.area()).critical()
        for _ in range(_MOST_GROWTH):
            box = [_grown(side, at) for side, at in zip(search.box, result.unit, strict=True)]
            if box == search.box:
                break
            search = replace(search, box=box)
            area = search.area(result.surface)
            [family] = area.families
            result = Search(slope, area).refine([replace(result, family=family, unit=family.start_unit())])
        return search

    def whole_slope(self, method: Method, min_depth: float) -> SearchArea:
        """Return the area of the whole slope, with the file's constraints but without its box."""
        start, end = self.stage.stack.edges[[0, -1]]
        limits: dict[str, float] = {}
        for name, (low, high) in (("entry", self.rules.entry), ("exit", self.rules.exit)):
            if low > start or high < end:
                limits |= {f"{name}_from_x": low, f"{name}_to_x": high}
        rules = replace(self.rules, min_depth=min_depth)
        # A zone in the file may have no width, which a user's limits must have.
        return around_slope(self.stage, method, rules, SearchLimits.model_construct(None, **limits))

    def _coordinates(self, surface: Array) -> Array:
        """Return a surface's value for each side of the box. A circle has its one centre twice."""
        return surface[-len(self.box) :]


def with_surface(area: SearchArea, surface: Array) -> SearchArea:
    """Return the area with one more surface, which counts whatever the area's rules are."""
    return replace(area, families=[*area.families, one_surface(surface)])


def turned(surface: Surface, direction: int) -> Array:
    """Return the file's surface with its active centre first."""
    if direction > 0:
        return np.array(surface)
    left_x, left_z, right_x, right_z, tangent = surface
    return np.array([-right_x, right_z, -left_x, left_z, tangent])


def _turned_range(side: Range, direction: int) -> Range:
    if direction > 0:
        return side
    return -side[1], -side[0]


def _within_model(zone: Range, stage: Stage) -> Range:
    low, high = zone
    return max(low, stage.stack.edges[0]), min(high, stage.stack.edges[-1])


def _zones(settings: Settings, direction: int, stored: Slip | None) -> tuple[Range, Range]:
    """Return the zones of entry and exit: A and B, unless their order or the stored surface shows the reverse."""
    zone_a = _turned_range(settings.entry or ANY, direction)
    zone_b = _turned_range(settings.exit or ANY, direction)
    is_reversed = zone_b[1] < zone_a[0]
    if stored and not _joins(stored, zone_a, zone_b):
        is_reversed = is_reversed or _joins(stored, zone_b, zone_a)
    if is_reversed:
        return zone_b, zone_a
    return zone_a, zone_b


def _joins(slip: Slip, entry_zone: Range, exit_zone: Range) -> bool:
    ends = [(slip.entry, entry_zone), (slip.exit, exit_zone)]
    return all(low - _IN_ZONE <= x <= high + _IN_ZONE for x, (low, high) in ends)


def _grown(side: Range, at: float) -> Range:
    """Return a side of the box, moved out at the end where the weakest surface lies. `at` runs from 0 to 1."""
    low, high = side
    step = max(_GROWTH * (high - low), 1.0)
    if at < _AT_EDGE:
        low -= step
    if at > 1 - _AT_EDGE:
        high += step
    return low, high
