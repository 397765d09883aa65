"""Listing and unpacking a zip that may be damaged or hostile."""

import io
import re
import shutil
import stat
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from plugins.readers.core import limits
from plugins.readers.core.archive.members import Member, is_litter, normal_path
from plugins.readers.core.archive.workspace import Workspace
from plugins.readers.core.problems import Problems
from plugins.readers.core.text import first_bytes
from plugins.sdk import BadInput, File, Message, text

# The first bytes of a zip with members, and of an empty one.
_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, NotImplementedError)
# Bits of an entry's flags.
_ENCRYPTED = 0x1
_UTF8_NAME = 0x800

_LEADS_OUT = text(
    "the path {path!r} leads out of the zip; pack it with relative paths",
    "het pad {path!r} wijst naar buiten de zip; pak de bestanden in met relatieve paden",
)
_IS_A_LINK = Message("this is a link; pack the file itself", "dit is een koppeling; pak het bestand zelf in")
_HAS_A_PASSWORD = Message(
    "this file has a password; pack it without one", "dit bestand heeft een wachtwoord; pak het in zonder wachtwoord"
)
_OTHER_COMPRESSION = Message(
    "it is packed with Deflate64, BZip2 or LZMA; pack it with plain Deflate, as 7-Zip does",
    "het is ingepakt met Deflate64, BZip2 of LZMA; pak het in met gewoon Deflate, zoals 7-Zip doet",
)


def is_archive(file: File) -> bool:
    """Say whether this is a folder or a zip. An .xlsx or .stix file is a zip too."""
    return file.path.is_dir() or first_bytes(file, 4) in _SIGNATURES


def list_zip(file: File, workspace: Workspace, problems: Problems) -> Iterator[Member]:
    """Yield the files in a zip. Each that cannot be unpacked safely is noted as a problem."""
    opened = _open_zip(file)
    for entry in opened.infolist():
        written = _entry_name(entry).replace("\\", "/")
        name = normal_path(written)
        if not name or written.endswith("/") or is_litter(name):
            continue
        workspace.count(entry.file_size, file.name)
        place = f"{file.name}/{name}"
        # The upper half of the attributes holds the file's mode on Unix.
        unix_mode = entry.external_attr >> 16
        if ".." in name.split("/") or re.match("/|[A-Za-z]:/", written):
            problems.add(file.name, _LEADS_OUT.format(path=written))
        elif stat.S_ISLNK(unix_mode):
            problems.add(place, _IS_A_LINK)
        elif entry.flag_bits & _ENCRYPTED:
            problems.add(place, _HAS_A_PASSWORD)
        elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods without a bound on memory, or not at all.
            problems.add(place, _OTHER_COMPRESSION)
        else:
            yield Member(name, entry.file_size, partial(_unpack, opened, entry, place, workspace))


class _BoundedReader(io.BufferedReader):
    """Refuses a huge table of contents, which zipfile reads in one call before the members can be counted."""

    def read(self, size: int | None = -1) -> bytes:
        if size is not None and size > 1024 * limits.MAX_MEMBERS:
            cause = Message(
                "it lists more than {limit:,} files",
                "de inhoudsopgave noemt meer dan {limit:,} bestanden",
                limit=limits.MAX_MEMBERS,
            )
            raise zipfile.BadZipFile(cause)
        return super().read(size)


def _open_zip(file: File) -> zipfile.ZipFile:
    if not is_archive(file):
        message = Message(
            "this is not a zip file; pack the files as .zip (not .7z or .rar)",
            "dit is geen zipbestand; pak de bestanden in als .zip (niet als .7z of .rar)",
        )
        raise BadInput(message, file.name)
    stream = _BoundedReader(io.FileIO(file.path))
    try:
        opened = zipfile.ZipFile(stream)
    except (*_DAMAGE, OSError) as error:
        stream.close()
        message = Message(
            "the zip is damaged or incomplete ({cause}); make and send it again",
            "de zip is beschadigd of onvolledig ({cause}); maak en verstuur de zip opnieuw",
            cause=str(error),
        )
        raise BadInput(message, file.name) from None
    weakref.finalize(opened, stream.close)
    return opened


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """Return an entry's name. macOS writes names in UTF-8 without saying so, and zipfile then reads code page 437."""
    if entry.flag_bits & _UTF8_NAME:
        return entry.filename
    try:
        return entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def _unpack(opened: zipfile.ZipFile, entry: zipfile.ZipInfo, place: str, workspace: Workspace) -> Path:
    # The end of a name is kept, since libraries go by the suffix.
    safe_name = re.sub(r"[^A-Za-z0-9_.-]", "_", place.rpartition("/")[2])[-100:]
    target = workspace.new_folder() / safe_name
    if entry.file_size > shutil.disk_usage(target.parent).free:
        message = Message(
            "there is no room to unpack {size}; send less at once",
            "er is geen ruimte om {size} uit te pakken; verstuur minder tegelijk",
            size=limits.in_bytes(entry.file_size),
        )
        raise BadInput(message, place)
    try:
        if entry.header_offset < 0:
            raise zipfile.BadZipFile(Message("its start is missing", "het begin ontbreekt"))
        with opened.open(entry) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy, limits.MIB)
    except _DAMAGE as error:
        target.unlink(missing_ok=True)
        message = Message(
            "this file is damaged in the zip ({cause}); make and send it again",
            "dit bestand is in de zip beschadigd ({cause}); maak en verstuur de zip opnieuw",
            cause=str(error),
        )
        raise BadInput(message, place) from None
    return target
