"""Change one thing at a time: run an old calculation with each of its changed inputs as it is in the new one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from assessments.audit.comparison.changes import Steps, blend, mismatches
from assessments.audit.comparison.declared import Declared
from plugins.sdk import BadInput


@dataclass(frozen=True)
class Trial:
    """The old input with these places changed, and what came of it: an outcome, or the plugin's refusal."""

    places: list[Steps]
    outcome: Any = None
    refusal: str | None = None


def changed_places(old: dict[str, Any], new: dict[str, Any], declared: Declared, most: int) -> list[Steps]:
    """Each changed value. While there are too many, the field that holds most is taken in larger parts."""
    places = [one.steps for one in mismatches(old, new, declared)]
    while len(places) > most:
        field, count = Counter(place[0] for place in places).most_common(1)[0]
        if count == 1:
            break
        depth = max(len(place) for place in places if place[0] == field) - 1
        places = list(dict.fromkeys(place[:depth] if place[0] == field else place for place in places))
    return places


def trials(old: dict[str, Any], new: dict[str, Any], places: list[Steps], compute: Callable[[Any], Any]) -> list[Trial]:
    """One per place. Changes that are valid only together, such as shares that add up to 1, make one trial."""

    def attempt(together: list[Steps]) -> Trial:
        try:
            return Trial(together, compute(reduce(lambda given, place: blend(given, new, place), together, old)))
        except BadInput as error:
            return Trial(together, refusal=str(error.problems[0]))

    done = [attempt([place]) for place in places]
    # Partners are sought among near relatives first, and last among all refused changes and all changes.
    for depth in range(max(map(len, places), default=0) - 1, -1, -1):
        for family in dict.fromkeys(trial.places[0][:depth] for trial in done if trial.refusal):
            relatives = [trial for trial in done if all(place[:depth] == family for place in trial.places)]
            refused = [trial for trial in relatives if trial.refusal]
            for group in (refused, relatives) if len(refused) < len(relatives) else (refused,):
                if refused and len(group) > 1 and not (joint := attempt(_all_places(group))).refusal:
                    done = [trial for trial in done if trial not in group] + [joint]
                    break
    return done


def _all_places(group: list[Trial]) -> list[Steps]:
    return [place for trial in group for place in trial.places]
