"""Change one thing at a time: run an old calculation with each of its changed inputs as it is in the new one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from assessments.audit.comparison.changes import Steps, blend, mismatches
from assessments.audit.comparison.declared import Declared
from plugins.sdk import BadInput

T = TypeVar("T")
Input = dict[str, Any]


@dataclass(frozen=True)
class Trial(Generic[T]):
    """The old input with these places changed, and what came of it: an outcome, or the plugin's refusal."""

    places: list[Steps]
    outcome: T | None = None
    refusal: str | None = None


def changed_places(old: Input, new: Input, declared: Declared, most: int) -> list[Steps]:
    """Return the place of each changed value.

    Each place costs a run. So while there are more than `most`, the field that holds most of them is taken in larger
    parts: whole rows in place of values, and then the whole list. Two top-level fields are never taken together.
    """
    places = [mismatch.steps for mismatch in mismatches(old, new, declared)]
    while len(places) > most:
        field, count = Counter(place[0] for place in places).most_common(1)[0]
        if count == 1:
            break
        depth = max(len(place) for place in places if place[0] == field) - 1
        for position, place in enumerate(places):
            if place[0] == field:
                places[position] = place[:depth]
        places = list(dict.fromkeys(places))
    return places


def trials(old: Input, new: Input, places: list[Steps], compute: Callable[[Input], T]) -> list[Trial[T]]:
    """Return one trial per place. Changes that are valid only together, such as shares that add up to 1, make one."""

    def attempt(together: list[Steps]) -> Trial[T]:
        given = old
        for place in together:
            given = blend(given, new, place)
        try:
            return Trial(together, compute(given))
        except BadInput as error:
            return Trial(together, refusal=str(error.problems[0]))

    done = [attempt([place]) for place in places]
    # A refused change is tried again with others: first with those in its own row, and last with the whole input.
    deepest = max(map(len, places), default=0)
    for depth in reversed(range(deepest)):
        for parent in dict.fromkeys(trial.places[0][:depth] for trial in done if trial.refusal):
            done = _joined_under(parent, done, attempt)
    return done


def _joined_under(parent: Steps, done: list[Trial[T]], attempt: Callable[[list[Steps]], Trial[T]]) -> list[Trial[T]]:
    """Return the trials, with the refused ones under `parent` replaced by one joint trial if the plugin accepts that.

    The refused changes are first tried with each other, and then with all other changes under the parent.
    """
    depth = len(parent)
    relatives = [trial for trial in done if all(place[:depth] == parent for place in trial.places)]
    refused = [trial for trial in relatives if trial.refusal]
    if not refused:
        return done
    groups = [refused]
    if len(relatives) > len(refused):
        groups.append(relatives)
    for group in groups:
        if len(group) == 1:
            continue
        joint = attempt([place for trial in group for place in trial.places])
        if not joint.refusal:
            return [trial for trial in done if trial not in group] + [joint]
    return done
