"""Where to search, and whether the critical surface lies at the edge of that."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.inputs import MIN_SLIP_DEPTH
from plugins.mechanisms.macrostability.model.ground import LowSlides, Stage
from plugins.mechanisms.macrostability.model.landmarks import sloping_levees
from plugins.mechanisms.macrostability.model.lines import Array, levels_at
from plugins.mechanisms.macrostability.option_inputs import Method, SearchLimits
from plugins.mechanisms.macrostability.search import families as spaces
from plugins.mechanisms.macrostability.search.families import Span, SurfaceFamily
from plugins.mechanisms.macrostability.solver.slope import Slip, Trials

Range = tuple[float, float]
ANY: Range = (-np.inf, np.inf)
_AT_EDGE = 0.02  # m
_LONGEST_BAR = 100.0  # m past the foot of the slope, up to which an Uplift-Van surface may come out
_LAST_ENTRIES = 0.25  # m before the last entry point, where extra trials enter
_LONGEST_AT_FOOT = 25.0  # m, from entry to exit of those trials
_UNDER_LOAD = 0.25  # m before the end of a load, where extra trials have their active centre
_BESIDE = 0.001  # m, above and below a layer boundary


@dataclass(frozen=True)
class SearchRules:
    """What a surface must satisfy to count."""

    min_depth: float
    min_m_alpha: float
    min_length: float = 0.0
    entry: Range = ANY
    exit: Range = ANY
    tangent: Range = ANY
    low_slides: LowSlides | None = None

    def allow(self, trials: Trials) -> NDArray[np.bool_]:
        allowed = (trials.depth >= self.min_depth) & (trials.m_alpha >= self.min_m_alpha)
        for values, (low, high) in (
            (trials.entry, self.entry),
            (trials.exit, self.exit),
            (trials.lowest, self.tangent),
        ):
            allowed &= (values >= low - 1e-6) & (values <= high + 1e-6)
        if self.low_slides:
            allowed &= (trials.entry <= self.low_slides.first_entry) | (trials.exit <= self.low_slides.last_exit)
        return allowed & (trials.exit - trials.entry >= self.min_length)


@dataclass(frozen=True)
class SearchArea:
    """`box` has a range for each coordinate of a surface, where the search goes by centres.

    `has_bars` adds Uplift-Van surfaces at the loads and the lifted cover of whichever stage is searched.
    """

    spaces: list[SurfaceFamily]
    rules: SearchRules
    box: list[Range] = field(default_factory=list)
    has_bars: bool = False

    def within(self, stage: Stage) -> "SearchArea":
        """Return the area as it applies to one stage, with its loads and its lifted cover."""
        return self._with_trials_at_loads(stage)._up_to_last_entry(stage)._with_low_slides(stage)

    def _with_trials_at_loads(self, stage: Stage) -> "SearchArea":
        """Add surfaces whose active centre lies just under the end of a load that raises the pore pressure.

        That pressure pushes on the face under the centre, so the factor steps down there, in a narrow corner.
        """
        if not self.has_bars or stage.as_d_stability:
            return self
        families = list(self.spaces)
        for end in sorted({load.to_x for load in stage.loads if min(load.consolidation) < 1}):
            top = float(stage.surface(end))
            centres = Span(end - _UNDER_LOAD, end - _BESIDE)
            exits = Span(end, end + _LONGEST_AT_FOOT, end, MIN_SLIP_DEPTH)
            levels = Span(float(stage.bottom(end)), top, top - self.rules.min_depth, MIN_SLIP_DEPTH)
            families.append(spaces.two_circles_by_centre(stage.surface, centres, exits, levels))
        return replace(self, spaces=families)

    def _up_to_last_entry(self, stage: Stage) -> "SearchArea":
        """Return the area with entry points up to the stage's last, unless the user asks for later ones only."""
        first, last = self.rules.entry
        if not first < stage.last_entry < last:
            return self
        # The factor can fall steeply towards the last entry, in a corner that evenly spread trials miss.
        entries = Span(stage.last_entry - _LAST_ENTRIES, stage.last_entry)
        exits = Span(stage.last_entry, stage.last_entry + _LONGEST_AT_FOOT)
        families = [*self.spaces, spaces.bulging_circles(stage.surface, entries, exits)]
        return replace(self, spaces=families, rules=replace(self.rules, entry=(first, stage.last_entry)))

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
            return replace(self, spaces=[*self.spaces, _bars(stage, last_entry, far_exit)])
        corners = [_bars(stage, half_way, far_exit), _bars(stage, last_entry, min(near_exit, far_exit))]
        return replace(self, spaces=[*self.spaces, *corners], rules=replace(self.rules, low_slides=stage.low_slides))

    def edges_met(self, slip: Slip) -> Iterator[str]:
        ranges = [("entry point", slip.entry, self.rules.entry), ("exit point", slip.exit, self.rules.exit)]
        ranges.append(("deepest point", slip.lowest, self.rules.tangent))
        names = ("centre", "centre", "centre", "centre", "tangent line")
        ranges += zip(names, slip.surface, self.box, strict=False)
        for name, value, (low, high) in ranges:
            if high > low and min(value - low, high - value) < _AT_EDGE:
                yield name


def _bars(stage: Stage, entry_x: float, last_exit: float) -> SurfaceFamily:
    """Return the Uplift-Van surfaces that enter just before `entry_x`."""
    entries = Span(entry_x - _LAST_ENTRIES, entry_x)
    exits = Span(entry_x, last_exit)
    levels = Span(float(stage.bottom(entry_x)), float(stage.surface(entry_x)))
    return spaces.two_circles(stage.surface, entries, exits, levels, likely_levels(stage, entry_x, last_exit))


def around_slope(stage: Stage, method: Method, rules: SearchRules, limits: SearchLimits) -> SearchArea:
    """Return where to search on the inner slope. Of several ridges that can be the levee, each is searched."""
    areas = [_around_levee(stage, levee, method, rules, limits) for levee in sloping_levees(stage)]
    entry = (min(area.rules.entry[0] for area in areas), max(area.rules.entry[1] for area in areas))
    leave = (min(area.rules.exit[0] for area in areas), max(area.rules.exit[1] for area in areas))
    families = [family for area in areas for family in area.spaces]
    return SearchArea(families, replace(areas[0].rules, entry=entry, exit=leave), has_bars=method == "uplift_van")


def _around_levee(
    stage: Stage, levee: Landmarks, method: Method, rules: SearchRules, limits: SearchLimits
) -> SearchArea:
    """Entry before the slope's foot and exit past the crest, each with room for a circle that reaches the bottom."""
    bottom = float(stage.bottom.z.min())
    crest_x = levee.inner_crest.x
    toe_x = levee.inner_toe.x
    foot_x = levee.inner_foot.x
    reach = 2.5 * (levee.crest_level - bottom)
    scale = levee.crest_level - levee.lowest_level + rules.min_depth
    entry = _range(limits.entry_from_x, limits.entry_to_x, crest_x - reach, foot_x, reach)
    leave = _range(limits.exit_from_x, limits.exit_to_x, crest_x - 5 * _AT_EDGE, max(foot_x, entry[1]) + reach, reach)
    levels = _range(limits.tangent_from_z, limits.tangent_to_z, bottom, levee.crest_level - rules.min_depth, scale)
    along = (foot_x - crest_x) / 2 + scale
    ends = stage.surface, Span(*entry, crest_x, along), Span(*leave, toe_x, along)
    deep = *ends, Span(*levels, levee.lowest_level, scale), likely_levels(stage, crest_x, toe_x + scale)
    families = [spaces.bulging_circles(*ends), spaces.tangent_circles(*deep)]
    if method == "uplift_van":
        families.append(spaces.two_circles(*deep))
        far_x = foot_x + _LONGEST_BAR
        if limits.exit_to_x is None and far_x > leave[1]:
            # A bar along a weak layer or a lifting aquifer costs little strength, and can run on to a far ditch.
            surface, entries, _, tangents, _ = deep
            likely = likely_levels(stage, toe_x, far_x)
            families.append(
                spaces.two_circles(surface, entries, Span(leave[1], far_x, leave[1], along), tangents, likely)
            )
            leave = (leave[0], far_x)
    tangent = _range(limits.tangent_from_z, limits.tangent_to_z, *ANY, scale)
    return SearchArea(families, replace(rules, entry=entry, exit=leave, tangent=tangent))


def _range(low: float | None, high: float | None, usual_low: float, usual_high: float, room: float) -> Range:
    """The user's ends where given; the usual ones make way for them."""
    if low is None:
        low = usual_low if high is None or high > usual_low else high - room
    return low, high if high is not None else usual_high if usual_high > low else low + room


def in_boxes(stage: Stage, box: list[Range], rules: SearchRules) -> SearchArea:
    """`box` has ranges for x and z of one centre or two, and for the tangent level."""
    likely = likely_levels(stage, box[0][0], box[-3][1])
    return SearchArea([spaces.centres_in_boxes([Span(*each) for each in box], likely)], rules, [*box[:2], *box[-3:]])


def likely_levels(stage: Stage, start: float, end: float) -> Array:
    """Critical surfaces tend to run along the underside of a weak layer, or the top of an aquifer."""
    lines = [*stage.stack.boundaries[1:], *(reference.line for reference in stage.water.reference_lines)]
    levels = np.unique(levels_at(lines, np.linspace(start, end, 3)))
    return np.concatenate([levels + _BESIDE, levels - _BESIDE])
