"""JSON without what would hide a fault: a key given twice, NaN, or nesting without end."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from plugins.readers.core import limits, places
from plugins.readers.core.text import read_text
from plugins.sdk import BadInput, File, Message

_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
# As signed bytes, an opening bracket becomes +1 and a closing one −1.
_BRACKET_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
# English only: the keys are the words in which Python names a fault.
_DUTCH_BY_FAULT = {
    "expecting value": "hier hoort een waarde",
    "expecting ':' delimiter": "hier hoort een dubbele punt",
    "expecting ',' delimiter": "hier hoort een komma",
    "expecting property name enclosed in double quotes": "hier hoort een naam tussen dubbele aanhalingstekens",
    "unterminated string starting at": "de tekst die hier begint, is niet gesloten",
    "extra data": "na het einde staat nog meer",
}


def read_json(file: File, *, nan_as_null: bool = False) -> Any:
    """Return the value in a JSON file, as `parse_json` reads it."""
    return parse_json(read_text(file), file.name, nan_as_null=nan_as_null)


def parse_json(text: str, name: str, *, nan_as_null: bool = False) -> Any:
    """Return the value in a JSON text. `name` is its place, for a refusal.

    NaN is refused, or read as None with `nan_as_null`. Infinity is always refused.
    """

    def read_constant(word: str) -> None:
        if nan_as_null and word == "NaN":
            return
        message = Message(
            "{word} is not a number in JSON; give a number or null",
            "{word} is in JSON geen getal; geef een getal of null",
            word=word,
        )
        raise BadInput(message, name)

    def read_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            raise _refuse_repeated_key(pairs, name)
        return members

    _check_nesting(text, name)
    try:
        return json.loads(text, object_pairs_hook=read_object, parse_constant=read_constant)
    except json.JSONDecodeError as error:
        raise _refuse_syntax(error, text, name) from None
    except BadInput:
        raise
    except ValueError:
        # Python limits the digits of an integer that it converts.
        message = Message("a number has thousands of digits", "een getal heeft duizenden cijfers")
        raise BadInput(message, name) from None


def _refuse_repeated_key(pairs: list[tuple[str, Any]], name: str) -> BadInput:
    [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
    message = Message(
        "the key {key!r} stands twice in one object; keep one",
        "de sleutel {key!r} staat twee keer in één object; houd er één over",
        key=key[:60],
    )
    return BadInput(message, name)


def _refuse_syntax(error: json.JSONDecodeError, text: str, name: str) -> BadInput:
    if error.pos >= len(text.rstrip()):
        message = Message(
            "this is not valid JSON: it breaks off here", "dit is geen geldige JSON: de tekst breekt hier af"
        )
    else:
        fault = error.msg.lower()
        cause = Message.verbatim(fault, _DUTCH_BY_FAULT.get(fault, "dit teken kan hier niet staan"))
        message = Message("this is not valid JSON: {cause}", "dit is geen geldige JSON ({cause})", cause=cause)
    column = Message("column {number}", "kolom {number}", number=error.colno)
    return BadInput(message, places.within(places.on_line(name, error.lineno), column))


def _check_nesting(text: str, name: str) -> None:
    """Refuse deep nesting before the parser meets it, since that would run out of stack."""
    outside_strings = _STRING.sub(b"", text.encode(errors="replace"))
    steps = outside_strings.translate(_BRACKET_STEPS, _ALL_BUT_BRACKETS)
    depths = np.frombuffer(steps, np.int8).cumsum(dtype=np.int32)
    if depths.max(initial=0) > limits.MAX_NESTING:
        message = Message(
            "lists and objects are nested more than {limit} deep",
            "lijsten en objecten zijn meer dan {limit} niveaus diep genest",
            limit=limits.MAX_NESTING,
        )
        raise BadInput(message, name)
