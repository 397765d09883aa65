"""Warnings are stored in English. They are put into Dutch by matching them with the messages of warnings.po."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from gettext import GNUTranslations
from pathlib import Path

CATALOGUE = Path(__file__).parents[1] / "web" / "locale" / "nl" / "LC_MESSAGES" / "warnings.mo"
PLACEHOLDER = re.compile(r"\{(\d+)(?::(\w+))?\}")
_NUMBER = r"-?\d(?:[-+\d.,/e]*\d)?%?"
_MORE = re.compile(r"(.*?)(?: and ([\d,]+) more)?", re.DOTALL)
_SWAP_MARKS = str.maketrans(",.", ".,")
_LONGEST = 5000  # characters; the time to match grows faster than the length


@dataclass(frozen=True)
class _Entry:
    pattern: re.Pattern[str]
    clue: str  # its longest fixed text, which rules out nearly every message without a match
    dutch: str
    is_part: bool

    def applied_to(self, message: str) -> str | None:
        found = self.pattern.fullmatch(message)
        if not found or (self.is_part and found.groups() and message.count(self.clue) > self._clues()):
            return None  # A name that holds the clue, such as "and", could be cut in the wrong place.
        values = {at: _WRITERS[kind](found[int(at) + 1]) for at, kind in PLACEHOLDER.findall(self.dutch)}
        return None if None in values.values() else PLACEHOLDER.sub(lambda place: values[place[1]] or "", self.dutch)

    def _clues(self) -> int:
        return self.pattern.pattern.count(re.escape(self.clue))


@cache
def _entries() -> list[_Entry]:
    """Those with a fixed start come first, so that "Base: " is not taken for the start of a file's name."""
    with CATALOGUE.open("rb") as stream:
        catalogue: dict[str, str] = vars(GNUTranslations(stream))["_catalog"]  # gettext has no public way to list it
    ranked = []
    for key, dutch in catalogue.items():
        context, _, english = key.rpartition("\x04")
        if english:
            fixed, kinds = re.split(r"\{\d+\}", english), dict(PLACEHOLDER.findall(dutch))
            values = [f"({_NUMBER})" if kinds[str(at)] == "number" else "(.*?)" for at in range(len(fixed) - 1)]
            pattern = "".join(re.escape(text) + value for text, value in zip(fixed, [*values, ""], strict=True))
            entry = _Entry(re.compile(pattern, re.DOTALL), max(fixed, key=len), dutch, context == "part")
            ranked.append(((not fixed[0], -len("".join(fixed))), entry))
    return [entry for _, entry in sorted(ranked, key=lambda pair: pair[0])]


@lru_cache(maxsize=1024)
def _dutch(message: str, with_parts: bool) -> str | None:
    candidates = (entry for entry in _entries() if entry.clue in message and (with_parts or not entry.is_part))
    return next(filter(None, (entry.applied_to(message) for entry in candidates)), None)


def _number(text: str) -> str:
    """In a Dutch sentence, an English 1,229 would be read as a thousand times less."""
    return text.translate(_SWAP_MARKS) if re.fullmatch(_NUMBER, text) else text


def _text(text: str) -> str | None:
    return _dutch(text, True) if re.search(r"\w", text) else text


def _items(text: str, write: Callable[[str], str | None], between: str = ", ", dutch_between: str = "") -> str:
    found = _MORE.fullmatch(text)
    items, more = found.groups() if found else (text, None)
    written = (dutch_between or between).join(write(item) or item for item in items.split(between))
    return f"{written} en nog {_number(more)}" if more else written


_WRITERS: dict[str, Callable[[str], str | None]] = {
    "": str,
    "number": _number,
    "numbers": lambda text: _items(text, _number, dutch_between="; "),
    "names": lambda text: _items(text, str),
    "fields": lambda text: text.replace(" and ", " en "),
    "text": _text,
    "list": lambda text: _items(text, _text),
    "phrases": lambda text: _items(text, _text, "; "),
}


def in_dutch(warning: str) -> str:
    """A text that the catalogue does not know stays as it is."""
    return (_dutch(warning, False) if len(warning) <= _LONGEST else None) or warning
