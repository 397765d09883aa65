"""Text with millions of numbers, turned into arrays at the speed of the disk."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numba import njit

from plugins.readers.core.text import first_bytes, marked_encoding, read_text
from plugins.sdk import BadInput, File, Message, text

HEADER_BYTES = 2**16
_CHUNK_BYTES = 2**22
_LINE_END = re.compile(rb"\r\r\n|\r\n|\n|\r")
_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*+(?:/\*|# )[^\r\n]*")
# A comma beside a space, or in one word with another comma or a point, is no decimal comma.
_SEPARATING_COMMA = re.compile(rb",[^\s;]*[,.]|\.\d*,|,\s|\s,")
_TYPOGRAPHY = {"\u00a0".encode(): b" ", "−".encode(): b"-"}

_LARGEST_EXPONENT = 300
_POWERS = 10.0 ** np.arange(-_LARGEST_EXPONENT, _LARGEST_EXPONENT + 1)
_TOO_MANY_DIGITS = 400

_TAB, _LF, _CR, _END_OF_FILE, _SPACE, _QUOTE, _PLUS, _COMMA, _MINUS, _POINT, _ZERO, _SEMICOLON = b'\t\n\r\x1a "+,-.0;'
_A, _D, _E, _N = b"aden"
_LOWER_CASE = 0x20

# The places in `state`, which the scanner carries from one chunk to the next.
_LINE = 0
_VALUES_ON_LINE = 1
_SAW_DECIMAL_POINT = 2
_SAW_DECIMAL_COMMA = 3

_MIXED_MARKS = Message(
    "it mixes decimal points and commas; use one, and no thousands separators",
    "het bevat zowel decimale punten als komma's; gebruik er één, en geen scheidingstekens voor duizendtallen",
)
_NO_WHITE_SPACE = Message(
    "it has megabytes without a space or a line end; export it again",
    "het bevat megabytes zonder spatie of regeleinde; exporteer het opnieuw",
)
_TOO_WIDE = text(
    "{word!r} marks a value too wide for its column; export it again with wider columns",
    "{word!r} staat voor een waarde die niet in de kolom paste; exporteer het opnieuw met bredere kolommen",
)
_NO_NUMBER = text(
    "{word!r} is not a number; correct it, or export the file again",
    "{word!r} is geen getal; verbeter het, of exporteer het bestand opnieuw",
)


@dataclass(frozen=True)
class Numbers:
    """A stretch of the text. `lines` are the numbers of the lines that end in it with values, `counts` how many."""

    values: np.ndarray
    lines: np.ndarray
    counts: np.ndarray


def place_of_line(name: str, line: int) -> Message:
    """Return the place of a line in the file called `name`, for a refusal."""
    return Message("{name}, line {line}", "{name}, regel {line}", name=name, line=line)


def open_bytes(file: File) -> BinaryIO:
    """Open a text file as ASCII-compatible bytes, also if it is stored as UTF-16."""
    if marked_encoding(first_bytes(file, 400)) in (None, "utf-8-sig"):
        return file.path.open("rb")
    return io.BytesIO(read_text(file).encode())


def header_lines(stream: BinaryIO) -> Iterator[tuple[int, str, int]]:
    """Yield the number, the text and the offset of each line near the start."""
    stream.seek(0)
    head = stream.read(HEADER_BYTES) + b"\n"
    start = 0
    for number, end in enumerate(_LINE_END.finditer(head), start=1):
        line = head[start : end.start()].decode(errors="replace")
        line = line.replace("\u00a0", " ").replace("−", "-")
        yield number, line.strip('\ufeff\x1a \t"'), start
        start = end.end()


def read_numbers(stream: BinaryIO, name: str, first_line: int) -> Iterator[Numbers]:
    """Yield the numbers from the stream's position on. `first_line` is that position's line, for messages."""
    state = np.zeros(4, np.int64)
    state[_LINE] = first_line
    comma_separates = None
    for chunk in _chunks(stream, name):
        if comma_separates is None:
            comma_separates = bool(_SEPARATING_COMMA.search(chunk[:HEADER_BYTES]))
        # A value takes at least two bytes: a digit and a gap.
        room = len(chunk) // 2 + 1
        values = np.empty(room, np.float32)
        lines = np.empty(room, np.int64)
        counts = np.empty(room, np.int64)
        found, ended, fault = _scan(np.frombuffer(chunk, np.uint8), comma_separates, state, values, lines, counts)
        if fault >= 0:
            position = Message(", value {value}", ", waarde {value}", value=state[_VALUES_ON_LINE] + 1)
            raise _not_a_number(chunk[fault : fault + 30], place_of_line(name, state[_LINE]) + position)
        if state[_SAW_DECIMAL_POINT] and state[_SAW_DECIMAL_COMMA]:
            raise BadInput(_MIXED_MARKS, name)
        yield Numbers(values[:found], lines[:ended], counts[:ended])


def _chunks(stream: BinaryIO, name: str) -> Iterator[bytes]:
    """Yield the text in chunks that end in white space, so that no number is cut in two."""
    rest = b""
    while block := stream.read(_CHUNK_BYTES):
        block = rest + block
        cut = _last_gap(block) + 1
        chunk = block[:cut]
        rest = block[cut:]
        if len(rest) > 2 * _CHUNK_BYTES:
            raise BadInput(_NO_WHITE_SPACE, name)
        if chunk:
            yield _plain(chunk)
    yield _plain(rest) + b"\n"


def _last_gap(block: bytes) -> int:
    """Return the offset of the last line end, or else of the last space or tab, or else -1."""
    gap = block.rfind(b"\n")
    if gap < 0:
        # A carriage return in the last two bytes may be the start of a longer line end.
        gap = block.rfind(b"\r", 0, -2)
    if gap < 0:
        gap = max(block.rfind(b" "), block.rfind(b"\t"))
    return gap


def _plain(chunk: bytes) -> bytes:
    """Return a chunk without comments, and with plain spaces and minus signs."""
    if not chunk.isascii():
        for typed, plain in _TYPOGRAPHY.items():
            chunk = chunk.replace(typed, plain)
    if b"#" in chunk or b"/" in chunk:
        return _COMMENT.sub(b"", chunk)
    return chunk


def _not_a_number(written: bytes, place: str) -> BadInput:
    words = written.split() or [written]
    word = words[0].decode(errors="replace")
    if "*" in word:
        return BadInput(_TOO_WIDE.format(word=word), place)
    return BadInput(_NO_NUMBER.format(word=word), place)


@njit(cache=True, nogil=True, inline="always")
def _is_gap(byte: int, comma_separates: bool) -> bool:
    if (byte == _SPACE) | (byte == _LF) | (byte == _CR) | (byte == _TAB):
        return True
    return (byte == _SEMICOLON) | (byte == _QUOTE) | (byte == _END_OF_FILE) | (byte == _COMMA and comma_separates)


@njit(cache=True, nogil=True, inline="always")
def _digits(chunk: np.ndarray, at: int, value: float) -> tuple[int, float]:
    """Append the digits from `at` on to `value`. Return where they end, and the new value."""
    while _ZERO <= chunk[at] <= _ZERO + 9:
        value = value * 10 + (chunk[at] - _ZERO)
        at += 1
    return at, value


@njit(cache=True, nogil=True, inline="always")
def _number(chunk: np.ndarray, at: int, comma_separates: bool, state: np.ndarray) -> tuple[int, float]:
    """Return where the number at `at` ends, and its value. The end is -1 if there is no number.

    The chunk ends in white space, so no step can pass its end.
    """
    sign = 1.0
    if chunk[at] == _MINUS:
        sign = -1.0
    at += chunk[at] == _MINUS or chunk[at] == _PLUS
    if chunk[at] | _LOWER_CASE == _N and chunk[at + 1] | _LOWER_CASE == _A and chunk[at + 2] | _LOWER_CASE == _N:
        return at + 3, np.nan

    first = at
    at, value = _digits(chunk, first, 0.0)
    digits = at - first
    exponent = 0.0

    if chunk[at] == _POINT or (chunk[at] == _COMMA and not comma_separates):
        if chunk[at] == _POINT:
            state[_SAW_DECIMAL_POINT] = 1
        else:
            state[_SAW_DECIMAL_COMMA] = 1
        first = at + 1
        at, value = _digits(chunk, first, value)
        digits += at - first
        exponent = float(first - at)

    # Fortran writes the exponent of a double with a D.
    if chunk[at] | _LOWER_CASE == _E or chunk[at] | _LOWER_CASE == _D:
        negative = chunk[at + 1] == _MINUS
        first = at + 1 + (negative or chunk[at + 1] == _PLUS)
        at, power = _digits(chunk, first, 0.0)
        if at == first:
            digits = 0
        if negative:
            exponent -= power
        else:
            exponent += power

    if not 0 < digits < _TOO_MANY_DIGITS:
        return -1, 0.0
    exponent = min(max(exponent, -float(_LARGEST_EXPONENT)), float(_LARGEST_EXPONENT))
    return at, sign * value * _POWERS[int(exponent) + _LARGEST_EXPONENT]


@njit(cache=True, nogil=True)
def _scan(
    chunk: np.ndarray,
    comma_separates: bool,
    state: np.ndarray,
    values: np.ndarray,
    lines: np.ndarray,
    counts: np.ndarray,
) -> tuple[int, int, int]:
    """Fill the three arrays of `Numbers`.

    Return how many values and ended lines there were, and the offset of the first fault, or -1.
    """
    at = 0
    found = 0
    ended = 0
    while at < chunk.size:
        byte = chunk[at]
        if _is_gap(byte, comma_separates):
            at += 1
            if byte == _LF or (byte == _CR and (at == chunk.size or (chunk[at] != _LF and chunk[at] != _CR))):
                if state[_VALUES_ON_LINE]:
                    lines[ended] = state[_LINE]
                    counts[ended] = state[_VALUES_ON_LINE]
                    ended += 1
                state[_LINE] += 1
                state[_VALUES_ON_LINE] = 0
            continue
        end, value = _number(chunk, at, comma_separates, state)
        # Fortran's fixed columns leave no space before a wide negative number.
        if end < 0 or not (_is_gap(chunk[end], comma_separates) or chunk[end] == _MINUS):
            return found, ended, at
        values[found] = value
        found += 1
        at = end
        state[_VALUES_ON_LINE] += 1
    return found, ended, -1
