"""The one place where a file's bytes become text."""

import codecs
import re
import unicodedata

from plugins.readers.core import limits
from plugins.readers.core.problems import Warn
from plugins.sdk import BadInput, File, Message

# UTF-32 first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_MIXED_ENCODING = Message("UTF-8 mixed with Windows-1252", "UTF-8 gemengd met Windows-1252")
_USUAL_IN_DUTCH = "áàâäéèêëíîïóôöúûüçñÉË€°²³µ±–—‘’“”…\u00a0"
# Python's "surrogateescape" keeps a byte that is no UTF-8 as U+DC00 plus that byte.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)}
# Spaces that do not break become plain ones. Soft hyphens and spaces without width are dropped.
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\u00ad\u200b\ufeff")
# Text that was copied from a web page or a chat can stand in a Markdown code block.
_FENCE = re.compile(r"```\w*(?=\n)")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def first_bytes(file: File, count: int = 8) -> bytes:
    """Return the start of a file, which tells its kind better than its name does."""
    limits.check_size(file, limits.MAX_UPLOAD_BYTES)
    try:
        with file.path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        message = Message(
            "the file cannot be opened: {cause}", "het bestand kan niet worden geopend ({cause})", cause=error.strerror
        )
        raise BadInput(message, file.name) from None


def first_character(file: File) -> str:
    """Return a file's first character that is not white space. That is enough to tell JSON from a table."""
    start = first_bytes(file, 4096)
    encoding = marked_encoding(start) or "utf-8"
    return start.decode(encoding, errors="replace").lstrip()[:1]


def read_text(file: File, warn: Warn | None = None, *, limit: int = limits.MAX_TEXT_BYTES) -> str:
    """Return a file's text, with \\n for line ends.

    `warn` hears when a code page had to be inferred. A file of more than `limit` bytes is refused.
    """
    limits.check_size(file, limit)
    # This turns a file that cannot be opened into a refusal.
    first_bytes(file)
    return decode(file.path.read_bytes(), file.name, warn)


def decode(data: bytes, name: str, warn: Warn | None = None) -> str:
    """Return the bytes of the file `name` as text, as `read_text` does."""
    # DOS ends a file with Ctrl-Z, and some programs pad it with zeros.
    text = _in_its_encoding(data, name, warn).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text or _CONTROL.search(text, 0, 4096):
        message = Message(
            "this is not a text file; check that it is the file you meant",
            "dit is geen tekstbestand; controleer of dit het bestand is dat u bedoelt",
        )
        raise BadInput(message, name)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if fence := _FENCE.match(text):
        text = text[fence.end() :].rstrip().removesuffix("```")
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text)


def _in_its_encoding(data: bytes, name: str, warn: Warn | None) -> str:
    marked = marked_encoding(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            message = Message(
                "the text breaks off or is damaged at byte {byte:,}; save it again as UTF-8",
                "de tekst breekt af of is beschadigd bij byte {byte:,}; sla het bestand opnieuw op als UTF-8",
                byte=error.start,
            )
            raise BadInput(message, name) from None
    text, encoding = _infer_encoding(data)
    if warn:
        warn(
            Message(
                "{file} is not UTF-8 and was read as {encoding}; check the accents in its names.",
                "{file} is geen UTF-8 en is gelezen als {encoding}; controleer de accenten in de namen.",
                file=name,
                encoding=encoding,
            )
        )
    return text


def as_seen(text: str) -> str:
    """Return a text without what cannot be seen of it, so that codes that look the same are the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return text.replace("\x00", "").strip()


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a file's first bytes reveal, by a byte-order mark or by the zeros of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even_bytes = start[0:400:2]
    odd_bytes = start[1:400:2]
    if _are_latin_letters(low=even_bytes, high=odd_bytes):
        return "utf-16-le"
    if _are_latin_letters(low=odd_bytes, high=even_bytes):
        return "utf-16-be"
    return None


def _are_latin_letters(low: bytes, high: bytes) -> bool:
    """Say whether these are the two halves of Latin letters in UTF-16, whose high byte is zero."""
    return high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low)


def _infer_encoding(data: bytes) -> tuple[str, str]:
    """Return the text and the name of the encoding that gives it the most letters that Dutch uses."""
    # A file that was edited in two programs can hold both encodings.
    if any(letter.encode() in data for letter in _USUAL_IN_DUTCH):
        return data.decode(errors="surrogateescape").translate(_STRAY_BYTES), _MIXED_ENCODING
    page = max(_CODE_PAGES, key=lambda page: _count_usual_characters(data, page))
    return data.decode(page, errors="replace"), _CODE_PAGES[page]


def _count_usual_characters(data: bytes, page: str) -> int:
    return sum(data.count(byte) for byte in _USUAL_IN_DUTCH.encode(page, errors="ignore"))
