"""Suggestions for a name that is not known. A wrong suggestion is worse than none, since people follow it."""

import difflib
import re
from collections.abc import Iterable

from plugins.sdk.messages import Message

# Below this likeness, difflib pairs words that share little more than their vowels.
_LEAST_LIKENESS = 0.6
_LONGEST_NAME = 200
# Names that differ in such a word are alike in spelling, and stand for different things.
_CONTRASTS = (
    {"inner", "outer"},
    {"inward", "outward"},
    {"inside", "outside"},
    {"min", "max"},
    {"minimum", "maximum"},
    {"lower", "upper"},
    {"low", "high"},
    {"left", "right"},
    {"top", "bottom"},
    {"above", "below"},
    {"from", "to"},
    {"entry", "exit"},
    {"dry", "wet", "saturated"},
    {"drained", "undrained"},
    {"x", "y", "z"},
    {"mean", "median"},
    {"level", "depth", "height", "width", "length"},
    {"period", "frequency"},
)
_UNITS = {"mm", "cm", "dm", "m", "km", "ft", "m2", "ha", "km2", "s", "h", "hours", "days", "years", "kpa", "percent"}


def nearest_name(name: str, known: Iterable[str]) -> str:
    """Return a closing phrase that suggests the name in `known` that was probably meant, or nothing."""
    written = name[:_LONGEST_NAME].lower()
    by_lower_case = {other.lower(): other for other in sorted(known) if other != name}
    for close in difflib.get_close_matches(written, by_lower_case, n=5, cutoff=_LEAST_LIKENESS):
        if _means_something_else(written, close):
            continue
        hint = Message("; did you mean {name}?", "; bedoelt u {name}?", name=by_lower_case[close])
        unit = _words(close)[-1]
        if unit in _UNITS and _words(written)[-1] in _UNITS - {unit}:
            return hint + Message(" Convert the value to {unit}", " Reken de waarde om naar {unit}", unit=unit)
        return hint
    return ""


def _words(name: str) -> list[str]:
    return re.split(r"[\W_]+", name)


def _means_something_else(written: str, close: str) -> bool:
    # d50 is no slip of the pen for d70, nor is ring 14-2 for 14-1.
    numbers = [re.findall(r"[1-9][0-9]*", name) for name in (written, close)]
    if all(numbers) and "".join(numbers[0]) != "".join(numbers[1]):
        return True
    dropped = set(_words(written)) - set(_words(close))
    added = set(_words(close)) - set(_words(written))
    return any(dropped & contrast and added & contrast for contrast in _CONTRASTS)
