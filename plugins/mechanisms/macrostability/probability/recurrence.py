"""How often the situations have less than a required safety factor, which decides whether a class stays met."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from plugins.mechanisms.macrostability.design.conditions import lowest_elsewhere
from plugins.mechanisms.macrostability.outputs import Situation
from plugins.mechanisms.macrostability.probability.situation_analysis import ComputedSituation, SituationAnalysis
from plugins.mechanisms.macrostability.schematisation.situations import LoadCombination, curve_levels
from plugins.mechanisms.macrostability.search.slope_model import is_clearly_lower
from plugins.mechanisms.macrostability.soil_inputs import FragilityLevel
from plugins.reliability import exceedance
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Message

_CLOSE_ENOUGH = 0.01  # m, between a level that passes and one that fails
_TOO_RARE = 5e-5  # per year: a twentieth of the strictest norm

_WEAKER_ELSEWHERE = Message(
    "In a case or at a level, a clearly weaker surface lies outside the file's or the given surfaces. It counts for "
    "the classes, but the factors and any probability leave it out. An empty search shows it.",
    "In een situatie of bij een waterstand ligt een duidelijk zwakker glijvlak buiten de glijvlakken uit het bestand "
    "of de invoer. Het telt mee voor de klassen, maar niet in de stabiliteitsfactoren en een eventuele faalkans. Geef "
    "een lege search op om het te zien.",
)


class Recurrence:
    """The design factors of the reported situations, and of any more that it takes to judge the classes.

    `table` has the reported ones, with a row for each of the `combinations` and a column for each of the `levels`.
    """

    def __init__(
        self,
        analysis: SituationAnalysis,
        combinations: list[LoadCombination],
        levels: list[FragilityLevel],
        statistics: Quantity | None,
        table: list[list[ComputedSituation]],
    ) -> None:
        self._analysis = analysis
        self._combinations = combinations
        self._levels = levels
        self._statistics = statistics
        self._table = table

    def frequency_below(self, required: float) -> float:
        """Return the annual probability of a safety factor below `required`, over all load combinations."""
        frequency = 0.0
        for combination, row in zip(self._combinations, self._judged_situations, strict=True):
            self._narrow_down(required, combination, row)
            frequency += combination.weight * _probability_below(required, row, self._statistics)
        return frequency

    @cached_property
    def _judged_situations(self) -> list[list[Situation]]:
        """The situations of each combination, with the lowest factor of all surfaces that count for the classes."""
        if self._levels and self._statistics is None:
            # Nothing tells how often a level comes, so each combination counts at its own water.
            return [[self._judged(self._analysis.design_only(each, None))] for each in self._combinations]
        more_levels = self._levels_beyond_the_given()
        table = []
        for combination, row in zip(self._combinations, self._table, strict=True):
            more = [self._analysis.design_only(combination, level) for level in more_levels]
            judged = [self._judged(each) for each in [*row, *more]]
            table.append(sorted(judged, key=_level))
        return table

    def _levels_beyond_the_given(self) -> list[FragilityLevel]:
        """Return derived levels below and above the input's own, which may miss the common or the rare years."""
        given = self._analysis.given
        if not given.fragility_levels:
            return []
        without_levels = given.model_copy(update={"fragility_levels": []})
        try:
            derived = curve_levels(self._analysis.model.stage, without_levels, self._statistics, Context())
        except BadInput:
            return []
        return [each for each in derived if not self._levels[0].level <= each.level <= self._levels[-1].level]

    def _narrow_down(self, required: float, combination: LoadCombination, row: list[Situation]) -> None:
        """Add situations to the row where its factor falls below `required`: that is a step if a cover lifts there."""
        has_own_lines = any(each.phreatic_line is not None or each.head_lines is not None for each in self._levels)
        if self._statistics is None or has_own_lines:
            return
        while (level := _level_in_doubt(required, row, self._statistics)) is not None:
            row.append(self._judged(self._analysis.design_only(combination, FragilityLevel(level=level))))
            row.sort(key=_level)

    def _judged(self, computed: ComputedSituation) -> Situation:
        """Return a situation with the lower of its own factor and that of the other surfaces that count."""
        model = self._analysis.model
        own = computed.row.safety_factor
        elsewhere = lowest_elsewhere(computed.stage, model, self._analysis.given)
        if computed.stage != model.stage and is_clearly_lower(elsewhere, own):
            self._analysis.context.warn(_WEAKER_ELSEWHERE)
        return computed.row.model_copy(update={"safety_factor": min(own, elsewhere)})


def _level(situation: Situation) -> float:
    return situation.level or 0.0


def _first_failing(required: float, situations: Sequence[Situation]) -> int | None:
    for index, situation in enumerate(situations):
        if situation.safety_factor < required:
            return index
    return None


def _level_in_doubt(required: float, situations: Sequence[Situation], statistics: Quantity) -> float | None:
    """Return the level midway between the first situation that fails and the one before, if that gap matters."""
    first = _first_failing(required, situations)
    if first is None or first == 0:
        return None
    low = _level(situations[first - 1])
    high = _level(situations[first])
    if high - low < _CLOSE_ENOUGH or exceedance(statistics, low) - exceedance(statistics, high) < _TOO_RARE:
        return None
    return (low + high) / 2


def _probability_below(required: float, situations: Sequence[Situation], statistics: Quantity | None) -> float:
    """Return the annual probability that one load combination has a lower factor, as far as its situations show.

    The situations are those at rising water levels, or a single one without a level.
    """
    first = _first_failing(required, situations)
    if first is None:
        return 0.0
    if first == 0 or statistics is None:
        return 1.0  # Nothing shows that lower water is safe.
    failing = situations[first]
    last_safe = situations[first - 1]
    level = np.interp(required, [failing.safety_factor, last_safe.safety_factor], [_level(failing), _level(last_safe)])
    return float(exceedance(statistics, float(level)))
