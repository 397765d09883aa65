"""The one place where bytes become text, and text becomes numbers or JSON."""

import codecs
import json
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from plugins.readers.core import limits
from plugins.readers.core.problems import Warn
from plugins.sdk import BadInput, File

# UTF-32 first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_USUAL_IN_DUTCH = "áàâäéèêëíîïóôöúûüçñÉË€°²³µ±–—‘’“”…\u00a0"
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)}
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\u00ad\u200b\ufeff")
_FENCE = re.compile(r"```\w*(?=\n)")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def first_bytes(file: File, count: int = 8) -> bytes:
    """The start of a file, which tells its kind better than its name does."""
    limits.check_size(file, limits.MAX_UPLOAD_BYTES)
    try:
        with file.path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        raise BadInput(f"the file cannot be opened: {error.strerror}", file.name) from None


def first_character(file: File) -> str:
    """The first that is not white space, in whichever encoding: enough to tell JSON from a table."""
    start = first_bytes(file, 4096)
    return start.decode(marked_encoding(start) or "utf-8", errors="replace").lstrip()[:1]


def read_text(file: File, warn: Warn | None = None, *, limit: int = limits.MAX_TEXT_BYTES) -> str:
    """A file's text, with \\n for line ends. `warn` hears when a code page had to be inferred."""
    limits.check_size(file, limit)
    first_bytes(file)
    return decode(file.path.read_bytes(), file.name, warn)


def decode(data: bytes, name: str, warn: Warn | None = None) -> str:
    marked = marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            message = f"the text breaks off or is damaged at byte {error.start:,}; save it again as UTF-8"
            raise BadInput(message, name) from None
        text, encoding = _inferred(data)
        if warn:
            warn(f"{name} is not UTF-8 and was read as {encoding}; check the accents in its names.")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text or _CONTROL.search(text, 0, 4096):
        raise BadInput("this is not a text file; check that it is the file you meant", name)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if fence := _FENCE.match(text):
        text = text[fence.end() :].rstrip().removesuffix("```")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def as_seen(text: str) -> str:
    """Texts that look the same become the same, so that they match as codes."""
    plain = text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return plain.replace("\x00", "").strip()


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes reveal: by a byte-order mark, or by the zeros of UTF-16."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:400:2], start[1:400:2]
    for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _inferred(data: bytes) -> tuple[str, str]:
    """The text and the name of its encoding, by the letters that Dutch uses."""
    if any(letter.encode() in data for letter in _USUAL_IN_DUTCH):  # As after edits in two programs.
        return data.decode(errors="surrogateescape").translate(_STRAY_BYTES), "UTF-8 mixed with Windows-1252"
    page = max(_CODE_PAGES, key=lambda page: _usual_characters(data, page))
    return data.decode(page, errors="replace"), _CODE_PAGES[page]


def _usual_characters(data: bytes, page: str) -> int:
    return sum(data.count(byte) for byte in _USUAL_IN_DUTCH.encode(page, errors="ignore"))


_PLAIN = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eEdD][+-]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]*)?")
_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")
_LONGEST_NUMBER = 100


def parse_number(written: str, decimal: str | None = None) -> float:
    """A finite number in any usual style: 1234.5, 1.234,5, 1 234,5 or 1.2D+3. Raises ValueError.

    Only 1.234 and 1,234 can be read in two ways. They need `decimal`, the file's decimal mark.
    """
    text = (written if written.isascii() else written.translate(_TYPOGRAPHY)).strip()
    if len(text) > _LONGEST_NUMBER:
        raise ValueError(f"{text[:40]!r}... is not a number")
    if match := _AMBIGUOUS.fullmatch(text):
        whole = text.replace(match[1], "")
        if decimal is None:
            raise ValueError(f"{text!r} can be read in two ways; write {whole}, or {text}0 if these are decimals")
        return float(text.replace(",", ".") if match[1] == decimal else whole)
    if not _PLAIN.fullmatch(text):
        if not (match := _GROUPED.fullmatch(text)):
            raise ValueError(f"{text[:40]!r} is not a number; write digits only, such as 12.5")
        text = text.replace(match[1], "")
    value = float(text.replace(",", ".").lower().replace("d", "e"))
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is too large a number")
    return value


def decimal_marks(values: Iterable[Any]) -> set[str]:
    """The decimal marks that these texts prove to be in use: 0,5 and 1.234.567 prove a comma; 1.234 proves nothing."""
    marks: set[str] = set()
    for value in values:
        if not isinstance(value, str) or len(value) > _LONGEST_NUMBER or _AMBIGUOUS.fullmatch(value):
            continue
        if "." not in value and "," not in value:
            continue
        if _PLAIN.fullmatch(value):
            marks.add("." if "." in value else ",")
        elif match := _GROUPED.fullmatch(value):
            marks.add(match[2] or ("," if match[1] == "." else "."))
    return marks


def decimal_mark(values: Iterable[Any]) -> str | None:
    """The `decimal` for `parse_number`, or None where the texts do not settle it."""
    marks = decimal_marks(values)
    return marks.pop() if len(marks) == 1 else None


_JSON_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_BRACKET_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NO_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def read_json(file: File, *, nan_as_null: bool = False) -> Any:
    return parse_json(read_text(file), file.name, nan_as_null=nan_as_null)


def parse_json(text: str, name: str, *, nan_as_null: bool = False) -> Any:
    """JSON without what would hide a fault: a key given twice, NaN, or nesting without end."""

    def constant(word: str) -> None:
        if not (nan_as_null and word == "NaN"):
            raise BadInput(f"{word} is not a number in JSON; give a number or null", name)

    def without_doubles(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise BadInput(f"the key {key[:60]!r} stands twice in one object; keep one", name)
        return members

    if _nesting(text) > limits.MAX_NESTING:
        raise BadInput(f"lists and objects are nested more than {limits.MAX_NESTING} deep", name)
    try:
        return json.loads(text, object_pairs_hook=without_doubles, parse_constant=constant)
    except json.JSONDecodeError as error:
        cause = "it breaks off here" if error.pos >= len(text.rstrip()) else error.msg.lower()
        raise BadInput(
            f"this is not valid JSON: {cause}", f"{name}, line {error.lineno}, column {error.colno}"
        ) from None
    except BadInput:
        raise
    except ValueError:
        raise BadInput("a number has thousands of digits", name) from None


def _nesting(text: str) -> int:
    steps = _JSON_STRING.sub(b"", text.encode(errors="replace")).translate(_BRACKET_STEPS, _NO_BRACKETS)
    return int(np.frombuffer(steps, np.int8).cumsum(dtype=np.int32).max(initial=0))
