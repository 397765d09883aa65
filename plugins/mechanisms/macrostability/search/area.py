"""Where to search, and whether the critical surface lies at the edge of that."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.inputs import MIN_SLIP_DEPTH
from plugins.mechanisms.macrostability.model.ground import LowSlides, Stage
from plugins.mechanisms.macrostability.model.landmarks import sloping_levees
from plugins.mechanisms.macrostability.model.lines import Array, Mask, levels_at
from plugins.mechanisms.macrostability.option_inputs import Method, SearchLimits
from plugins.mechanisms.macrostability.search.families import (
    Span,
    SurfaceFamily,
    bulging_circles,
    centres_in_boxes,
    tangent_circles,
    two_circles,
    two_circles_by_centre,
)
from plugins.mechanisms.macrostability.solver.slope import Slip, Trials
from plugins.sdk import Message

Range = tuple[float, float]
ANY: Range = (-np.inf, np.inf)
_AT_EDGE = 0.02  # m
_REACH = 2.5  # times the height from bottom to crest: the room for a circle that reaches the bottom
_LONGEST_BAR = 100.0  # m past the foot of the slope, up to which an Uplift-Van surface may come out
_LAST_ENTRIES = 0.25  # m before the last entry point, where extra trials enter
_LONGEST_AT_FOOT = 25.0  # m, from entry to exit of those trials
_UNDER_LOAD = 0.25  # m before the end of a load, where extra trials have their active centre
_BESIDE = 0.001  # m, above and below a layer boundary

_ENTRY = Message("entry point", "het intredepunt")
_EXIT = Message("exit point", "het uittredepunt")
_DEEPEST = Message("deepest point", "het diepste punt")
_CENTRE = Message("centre", "het middelpunt")
_TANGENT = Message("tangent line", "de tangentlijn")


@dataclass(frozen=True)
class SearchRules:
    """What a surface must satisfy to count."""

    min_depth: float
    min_m_alpha: float
    min_length: float = 0.0
    entry: Range = ANY
    exit: Range = ANY
    tangent: Range = ANY
    """The range of the surface's lowest level."""
    low_slides: LowSlides | None = None

    def allow(self, trials: Trials) -> Mask:
        """Tell for each surface whether it counts."""
        allowed = trials.depth >= self.min_depth
        allowed &= trials.m_alpha >= self.min_m_alpha
        allowed &= trials.exit - trials.entry >= self.min_length
        allowed &= _lie_in(trials.entry, self.entry)
        allowed &= _lie_in(trials.exit, self.exit)
        allowed &= _lie_in(trials.lowest, self.tangent)
        if self.low_slides:
            allowed &= (trials.entry <= self.low_slides.first_entry) | (trials.exit <= self.low_slides.last_exit)
        return allowed


def _lie_in(values: Array, limits: Range) -> Mask:
    low, high = limits
    return (values >= low - 1e-6) & (values <= high + 1e-6)


@dataclass(frozen=True)
class SearchArea:
    """The families of surfaces that a search tries, and the rules by which those count."""

    families: list[SurfaceFamily]
    rules: SearchRules
    box: list[Range] = field(default_factory=list)
    """A range for each coordinate of a surface, where the search goes by centres."""
    has_bars: bool = False
    """Whether to add Uplift-Van surfaces at the loads and the lifted cover of whichever stage is searched."""

    def within(self, stage: Stage) -> "SearchArea":
        """Return the area as it applies to one stage, with its loads and its lifted cover."""
        return self._with_trials_at_loads(stage)._up_to_last_entry(stage)._with_low_slides(stage)

    def _with_trials_at_loads(self, stage: Stage) -> "SearchArea":
        """Add surfaces whose active centre lies just under the end of a load that raises the pore pressure.

        That pressure pushes on the face under the centre, so the factor steps down there, in a narrow corner.
        """
        if not self.has_bars or stage.as_d_stability:
            return self
        families = list(self.families)
        for end in sorted({load.to_x for load in stage.loads if min(load.consolidation) < 1}):
            top = float(stage.surface(end))
            centres = Span(end - _UNDER_LOAD, end - _BESIDE)
            exits = Span(end, end + _LONGEST_AT_FOOT, focus=end, scale=MIN_SLIP_DEPTH)
            levels = Span(float(stage.bottom(end)), top, focus=top - self.rules.min_depth, scale=MIN_SLIP_DEPTH)
            families.append(two_circles_by_centre(stage.surface, centres, exits, levels))
        return replace(self, families=families)

    def _up_to_last_entry(self, stage: Stage) -> "SearchArea":
        """Return the area with entry points up to the stage's last, unless the user asks for later ones only."""
        first, last = self.rules.entry
        if not first < stage.last_entry < last:
            return self
        # The factor can fall steeply towards the last entry, in a corner that evenly spread trials miss.
        entries = Span(stage.last_entry - _LAST_ENTRIES, stage.last_entry)
        exits = Span(stage.last_entry, stage.last_entry + _LONGEST_AT_FOOT)
        families = [*self.families, bulging_circles(stage.surface, entries, exits)]
        return replace(self, families=families, rules=replace(self.rules, entry=(first, stage.last_entry)))

    def _with_low_slides(self, stage: Stage) -> "SearchArea":
        """Return the area with the stage's limit on low slides, unless the user asks for low ones only.

        The weakest bar often lies in a corner of what is allowed, so each corner gets trials of its own.
        """
        if not (self.has_bars and stage.low_slides):
            return self
        half_way, near_exit = stage.low_slides
        first_entry, last_entry = self.rules.entry
        far_exit = max(self.rules.exit[1], last_entry + _LAST_ENTRIES)
        if not first_entry < half_way < last_entry:
            return replace(self, families=[*self.families, _bars(stage, last_entry, far_exit)])
        corners = [_bars(stage, half_way, far_exit), _bars(stage, last_entry, min(near_exit, far_exit))]
        rules = replace(self.rules, low_slides=stage.low_slides)
        return replace(self, families=[*self.families, *corners], rules=rules)

    def edges_met(self, slip: Slip) -> Iterator[Message]:
        """Yield the name of each part of a surface that lies at the edge of its range."""
        parts = [
            (_ENTRY, slip.entry, self.rules.entry),
            (_EXIT, slip.exit, self.rules.exit),
            (_DEEPEST, slip.lowest, self.rules.tangent),
            *zip((_CENTRE, _CENTRE, _CENTRE, _CENTRE, _TANGENT), slip.surface, self.box, strict=False),
        ]
        for name, value, (low, high) in parts:
            if high > low and min(value - low, high - value) < _AT_EDGE:
                yield name


def _bars(stage: Stage, entry_x: float, last_exit: float) -> SurfaceFamily:
    """Return the Uplift-Van surfaces that enter just before `entry_x`."""
    entries = Span(entry_x - _LAST_ENTRIES, entry_x)
    exits = Span(entry_x, last_exit)
    levels = Span(float(stage.bottom(entry_x)), float(stage.surface(entry_x)))
    return two_circles(stage.surface, entries, exits, levels, likely_levels(stage, entry_x, last_exit))


def around_slope(stage: Stage, method: Method, rules: SearchRules, limits: SearchLimits) -> SearchArea:
    """Return where to search on the inner slope. Of several ridges that can be the levee, each is searched."""
    areas = [_around_levee(stage, levee, method, rules, limits) for levee in sloping_levees(stage)]
    families = [family for area in areas for family in area.families]
    entry_range = _covering([area.rules.entry for area in areas])
    exit_range = _covering([area.rules.exit for area in areas])
    rules = replace(areas[0].rules, entry=entry_range, exit=exit_range)
    return SearchArea(families, rules, has_bars=method == "uplift_van")


def _covering(ranges: list[Range]) -> Range:
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def _around_levee(
    stage: Stage, levee: Landmarks, method: Method, rules: SearchRules, limits: SearchLimits
) -> SearchArea:
    """Return the area of one ridge: a surface enters before the foot of its slope, and comes out past its crest."""
    ground = stage.surface
    bottom = float(stage.bottom.z.min())
    crest_x = levee.inner_crest.x
    toe_x = levee.inner_toe.x
    foot_x = levee.inner_foot.x
    reach = _REACH * (levee.crest_level - bottom)
    # The size of a typical slide, within which the trials lie densest.
    height = levee.crest_level - levee.lowest_level + rules.min_depth
    length = (foot_x - crest_x) / 2 + height

    entry_range = _range(limits.entry_from_x, limits.entry_to_x, (crest_x - reach, foot_x), reach)
    usual_exits = (crest_x - 5 * _AT_EDGE, max(foot_x, entry_range[1]) + reach)
    exit_range = _range(limits.exit_from_x, limits.exit_to_x, usual_exits, reach)
    usual_levels = (bottom, levee.crest_level - rules.min_depth)
    level_range = _range(limits.tangent_from_z, limits.tangent_to_z, usual_levels, height)

    entries = Span(*entry_range, focus=crest_x, scale=length)
    exits = Span(*exit_range, focus=toe_x, scale=length)
    levels = Span(*level_range, focus=levee.lowest_level, scale=height)
    likely = likely_levels(stage, crest_x, toe_x + height)
    families = [bulging_circles(ground, entries, exits), tangent_circles(ground, entries, exits, levels, likely)]
    if method == "uplift_van":
        families.append(two_circles(ground, entries, exits, levels, likely))
        first_exit, last_exit = exit_range
        far_x = foot_x + _LONGEST_BAR
        if limits.exit_to_x is None and far_x > last_exit:
            # A bar along a weak layer or a lifting aquifer costs little strength, and can run on to a far ditch.
            far_exits = Span(last_exit, far_x, focus=last_exit, scale=length)
            families.append(two_circles(ground, entries, far_exits, levels, likely_levels(stage, toe_x, far_x)))
            exit_range = (first_exit, far_x)
    tangent_range = _range(limits.tangent_from_z, limits.tangent_to_z, ANY, height)
    return SearchArea(families, replace(rules, entry=entry_range, exit=exit_range, tangent=tangent_range))


def _range(low: float | None, high: float | None, usual: Range, room: float) -> Range:
    """Return the user's ends, and else the usual ones. A usual end that is in the way moves `room` past the other."""
    usual_low, usual_high = usual
    if low is None:
        low = usual_low
        if high is not None and high <= usual_low:
            low = high - room
    if high is None:
        high = usual_high
        if usual_high <= low:
            high = low + room
    return low, high


def in_boxes(stage: Stage, box: list[Range], rules: SearchRules) -> SearchArea:
    """Return the area of a search by centres. `box` has ranges for x and z of each centre, and the tangent level."""
    first_x, first_z = box[:2]
    last_x, last_z, tangent = box[-3:]
    likely = likely_levels(stage, first_x[0], last_x[1])
    family = centres_in_boxes([Span(*side) for side in box], likely)
    return SearchArea([family], rules, box=[first_x, first_z, last_x, last_z, tangent])


def likely_levels(stage: Stage, start: float, end: float) -> Array:
    """Return the levels just above and below each layer boundary and reference line, from x = `start` to `end`.

    Critical surfaces tend to run along the underside of a weak layer, or the top of an aquifer.
    """
    lines = [*stage.stack.boundaries[1:], *(reference.line for reference in stage.water.reference_lines)]
    levels = np.unique(levels_at(lines, np.linspace(start, end, 3)))
    return np.concatenate([levels + _BESIDE, levels - _BESIDE])
