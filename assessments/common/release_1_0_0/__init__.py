"""The Dutch of the messages that release 1.0.0 stored, which kept only their English.

`messages.json` lists that release's sentences, so it never grows: every later message is stored with its Dutch. In a
sentence, `{0}` stands for a value. In its Dutch, `{0:number}` says how to write that value; see `_WRITERS`. A `part`
occurs only inside another sentence.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from plugins.sdk.messages import Message

_PLACEHOLDER = re.compile(r"\{(\d+)(?::(\w+))?\}")
_NUMBER = r"-?\d(?:[-+\d.,/e]*\d)?%?"
_LIST_WITH_REST = re.compile(r"(.*) and ([\d,]+) more", re.DOTALL)
_SWAP_MARKS = str.maketrans(",.", ".,")
# In characters. The time to match grows faster than the length.
_LONGEST = 5000


def with_dutch(value: Any) -> Any:
    """Return a JSON value in which each sentence of release 1.0.0 is a message. Any other string stays as it is."""
    if isinstance(value, dict):
        return {key: with_dutch(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_dutch(item) for item in value]
    if isinstance(value, str) and len(value) <= _LONGEST and (dutch := _dutch(value, with_parts=False)):
        return Message.verbatim(value, dutch)
    return value


@dataclass(frozen=True)
class _Sentence:
    pattern: re.Pattern[str]
    clue: str
    """Its longest fixed text, which rules out nearly every message without a match."""
    dutch: str
    is_part: bool

    def translate(self, message: str) -> str | None:
        found = self.pattern.fullmatch(message)
        if not found:
            return None
        # A name that holds the clue, such as "and", could be cut in the wrong place.
        own_clues = self.pattern.pattern.count(re.escape(self.clue))
        if self.is_part and found.groups() and message.count(self.clue) > own_clues:
            return None
        values = {}
        for position, kind in _PLACEHOLDER.findall(self.dutch):
            written = _WRITERS[kind](found[int(position) + 1])
            if written is None:
                return None
            values[position] = written
        return _PLACEHOLDER.sub(lambda place: values[place[1]], self.dutch)


@cache
def _sentences() -> list[_Sentence]:
    """Return the sentences in the order of the file, which has the most specific first."""
    catalogue = json.loads((files(__package__) / "messages.json").read_text(encoding="utf-8"))
    return [_sentence(entry["en"], entry["nl"], entry.get("part", False)) for entry in catalogue]


def _sentence(english: str, dutch: str, is_part: bool) -> _Sentence:
    fixed_texts = re.split(r"\{\d+\}", english)
    kinds = dict(_PLACEHOLDER.findall(dutch))
    pattern = re.escape(fixed_texts[0])
    for position, fixed in enumerate(fixed_texts[1:]):
        if kinds[str(position)] == "number":
            pattern += f"({_NUMBER})"
        else:
            pattern += "(.*?)"
        pattern += re.escape(fixed)
    return _Sentence(re.compile(pattern, re.DOTALL), max(fixed_texts, key=len), dutch, is_part)


@lru_cache(maxsize=4096)
def _dutch(message: str, *, with_parts: bool) -> str | None:
    for sentence in _sentences():
        may_match = sentence.clue in message and (with_parts or not sentence.is_part)
        if may_match and (dutch := sentence.translate(message)):
            return dutch
    return None


def _number(text: str) -> str:
    if re.fullmatch(_NUMBER, text):
        return text.translate(_SWAP_MARKS)
    return text


def _phrase(text: str) -> str | None:
    if not re.search(r"\w", text):
        return text
    return _dutch(text, with_parts=True)


def _items(text: str, write: Callable[[str], str | None], between: str = ", ", dutch_between: str = "") -> str:
    ending = ""
    if found := _LIST_WITH_REST.fullmatch(text):
        text = found[1]
        ending = f" en nog {_number(found[2])}"
    items = [write(item) or item for item in text.split(between)]
    return (dutch_between or between).join(items) + ending


# English only: the words that release 1.0.0 put between values.
_WRITERS: dict[str, Callable[[str], str | None]] = {
    "": str,
    "number": _number,
    "numbers": lambda text: _items(text, _number, dutch_between="; "),
    "names": lambda text: _items(text, str),
    "fields": lambda text: text.replace(" and ", " en "),
    "inputs": lambda text: _items(text, lambda name: name.replace(" (from ", " (uit ")),
    "text": _phrase,
    "cause": lambda text: _phrase(text) or text,
    "list": lambda text: _items(text, _phrase),
    "phrases": lambda text: _items(text, _phrase, "; "),
}
