"""Text with millions of numbers, turned into arrays at the speed of the disk."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numba import njit

from plugins.readers.core.text import first_bytes, marked_encoding, read_text
from plugins.sdk import BadInput, File

HEADER_BYTES = 2**16
_CHUNK_BYTES = 2**22
_LINE_END = re.compile(rb"\r\r\n|\r\n|\n|\r")
_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*+(?:/\*|# )[^\r\n]*")
_POWERS = 10.0 ** np.arange(-300, 301)
_TYPOGRAPHY = {"\u00a0".encode(): b" ", "−".encode(): b"-"}

_TAB, _LF, _CR, _END_OF_FILE, _SPACE, _QUOTE, _PLUS, _COMMA, _MINUS, _POINT, _ZERO, _SEMICOLON = b'\t\n\r\x1a "+,-.0;'
_A, _D, _E, _N = b"aden"
_LOWER_CASE = 0x20


@dataclass(frozen=True)
class Numbers:
    """A stretch of the text. `lines` are the numbers of the lines that end in it with values, `counts` how many."""

    values: np.ndarray
    lines: np.ndarray
    counts: np.ndarray


def open_bytes(file: File) -> BinaryIO:
    """The file as ASCII-compatible bytes."""
    if marked_encoding(first_bytes(file, 400)) in (None, "utf-8-sig"):
        return file.path.open("rb")
    return io.BytesIO(read_text(file).encode())


def header_lines(stream: BinaryIO) -> Iterator[tuple[int, str, int]]:
    """Each line near the start, with its number and the offset at which it begins."""
    stream.seek(0)
    head = stream.read(HEADER_BYTES) + b"\n"
    start = 0
    for number, end in enumerate(_LINE_END.finditer(head), start=1):
        line = head[start : end.start()].decode(errors="replace")
        yield number, line.replace("\u00a0", " ").replace("−", "-").strip('\ufeff\x1a \t"'), start
        start = end.end()


def read_numbers(stream: BinaryIO, name: str, first_line: int) -> Iterator[Numbers]:
    """From the stream's position on. `first_line` is that position's line, for messages."""
    # The current line, its values so far, and whether a decimal point and a decimal comma were seen.
    state = np.array([first_line, 0, 0, 0])
    comma_separates = None
    for chunk in _chunks(stream, name):
        if comma_separates is None:
            comma_separates = bool(re.search(rb",[^\s;]*[,.]|\.\d*,|,\s|\s,", chunk[:HEADER_BYTES]))
        room = len(chunk) // 2 + 1
        values, lines, counts = np.empty(room, np.float32), np.empty(room, np.int64), np.empty(room, np.int64)
        found, ended, fault = _scan(np.frombuffer(chunk, np.uint8), comma_separates, state, values, lines, counts)
        if fault >= 0:
            raise _not_a_number(chunk[fault : fault + 30], f"{name}, line {state[0]}, value {state[1] + 1}")
        if state[2] and state[3]:
            raise BadInput("it mixes decimal points and commas; use one, and no thousands separators", name)
        yield Numbers(values[:found], lines[:ended], counts[:ended])


def _chunks(stream: BinaryIO, name: str) -> Iterator[bytes]:
    """Each ends in white space: at the end of a line, where lines are shorter than a chunk."""
    rest = b""
    while block := stream.read(_CHUNK_BYTES):
        block = rest + block
        cut = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, -2) + 1 or max(map(block.rfind, (b" ", b"\t"))) + 1
        chunk, rest = block[:cut], block[cut:]
        if len(rest) > 2 * _CHUNK_BYTES:
            raise BadInput("it has megabytes without a space or a line end; export it again", name)
        if chunk:
            yield _plain(chunk)
    yield _plain(rest) + b"\n"


def _plain(chunk: bytes) -> bytes:
    if not chunk.isascii():
        for typed, plain in _TYPOGRAPHY.items():
            chunk = chunk.replace(typed, plain)
    return _COMMENT.sub(b"", chunk) if b"#" in chunk or b"/" in chunk else chunk


def _not_a_number(text: bytes, place: str) -> BadInput:
    word = (text.split() or [text])[0].decode(errors="replace")
    if "*" in word:
        return BadInput(f"{word!r} marks a value too wide for its column; export it again with wider columns", place)
    return BadInput(f"{word!r} is not a number; correct it, or export the file again", place)


@njit(cache=True, nogil=True, inline="always")
def _is_gap(byte: int, comma_separates: bool) -> bool:
    if (byte == _SPACE) | (byte == _LF) | (byte == _CR) | (byte == _TAB):
        return True
    return (byte == _SEMICOLON) | (byte == _QUOTE) | (byte == _END_OF_FILE) | (byte == _COMMA and comma_separates)


@njit(cache=True, nogil=True, inline="always")
def _digits(text: np.ndarray, at: int, value: float) -> tuple[int, float]:
    while _ZERO <= text[at] <= _ZERO + 9:
        value = value * 10 + (text[at] - _ZERO)
        at += 1
    return at, value


@njit(cache=True, nogil=True, inline="always")
def _number(text: np.ndarray, at: int, comma_separates: bool, state: np.ndarray) -> tuple[int, float]:
    """Where the number ends and its value; the end is -1 if there is no number. `text` ends in white space."""
    sign = -1.0 if text[at] == _MINUS else 1.0
    first = at = at + (text[at] == _MINUS or text[at] == _PLUS)
    if text[at] | _LOWER_CASE == _N and text[at + 1] | _LOWER_CASE == _A and text[at + 2] | _LOWER_CASE == _N:
        return at + 3, np.nan
    at, value = _digits(text, at, 0.0)
    digits, exponent = at - first, 0.0
    if text[at] == _POINT or (text[at] == _COMMA and not comma_separates):
        state[2 if text[at] == _POINT else 3] = 1
        first = at + 1
        at, value = _digits(text, first, value)
        digits, exponent = digits + at - first, float(first - at)
    if text[at] | _LOWER_CASE == _E or text[at] | _LOWER_CASE == _D:
        negative = text[at + 1] == _MINUS
        first = at + 1 + (negative or text[at + 1] == _PLUS)
        at, power = _digits(text, first, 0.0)
        digits, exponent = digits if at > first else 0, exponent + (-power if negative else power)
    if not 0 < digits < 400:
        return -1, 0.0
    return at, sign * value * _POWERS[int(min(max(exponent, -300.0), 300.0)) + 300]


@njit(cache=True, nogil=True)
def _scan(
    text: np.ndarray,
    comma_separates: bool,
    state: np.ndarray,
    values: np.ndarray,
    lines: np.ndarray,
    counts: np.ndarray,
) -> tuple[int, int, int]:
    """How many values and ended lines there were, and the offset of the first fault or -1."""
    at = found = ended = 0
    while at < text.size:
        byte = text[at]
        if _is_gap(byte, comma_separates):
            at += 1
            if byte == _LF or (byte == _CR and (at == text.size or (text[at] != _LF and text[at] != _CR))):
                if state[1]:
                    lines[ended], counts[ended] = state[0], state[1]
                    ended += 1
                state[0], state[1] = state[0] + 1, 0
            continue
        end, value = _number(text, at, comma_separates, state)
        # Fortran's fixed columns leave no space before a wide negative number.
        if end < 0 or not (_is_gap(text[end], comma_separates) or text[end] == _MINUS):
            return found, ended, at
        values[found] = value
        found, at = found + 1, end
        state[1] += 1
    return found, ended, -1
