"""Zips and folders, as a set of files that can be trusted to lie inside them."""

import io
import os
import re
import shutil
import stat
import tempfile
import weakref
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from plugins.readers.core import limits
from plugins.readers.core.problems import Problems, some
from plugins.readers.core.text import as_seen, first_bytes
from plugins.sdk import BadInput, File

_LITTER = {"__macosx", ".ds_store", "thumbs.db", "desktop.ini"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, NotImplementedError)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


def is_archive(file: File) -> bool:
    """Whether this is a folder or a zip. An .xlsx or .stix file is a zip too."""
    return file.path.is_dir() or first_bytes(file, 4) in (b"PK\x03\x04", b"PK\x05\x06")


def open_archive(file: File, folder: Path | None = None, *, nested: bool = False) -> "Archive":
    """List a zip or folder. A member is unpacked when its `path` is first used, alone in a folder of its own.

    That is under `folder`, or else in a temporary folder that lasts while the archive or any of its files is held.
    With `nested`, a zip inside is listed as if it were a folder.
    """
    return Archive(file, _Workspace(folder), nested=nested)


@dataclass
class _Workspace:
    """Where an archive and the zips inside it are unpacked, and how much of the limits they have used."""

    folder: Path | None
    size: int = 0
    members: int = 0

    def new_folder(self) -> Path:
        if self.folder is None:
            self.folder = Path(tempfile.mkdtemp(prefix="riskportal-"))
            weakref.finalize(self, _remove, self.folder, os.getpid())
        self.folder.mkdir(parents=True, exist_ok=True)
        return Path(tempfile.mkdtemp(dir=self.folder))

    def count(self, size: int, place: str) -> None:
        self.size += size
        self.members += 1
        if self.members > limits.MAX_MEMBERS:
            raise BadInput(f"it holds more than {limits.MAX_MEMBERS:,} files; split it", place)
        if self.size > limits.MAX_UNPACKED_BYTES:
            raise BadInput(f"it unpacks to more than {limits.in_bytes(limits.MAX_UNPACKED_BYTES)}; split it", place)


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # A forked child leaves its parent's files alone.
        shutil.rmtree(folder, ignore_errors=True)


class Archive:
    """`members` maps each path inside, with forward slashes, to a File named `archive.zip/path`."""

    def __init__(self, file: File, workspace: _Workspace, depth: int = 1, *, nested: bool = False) -> None:
        if depth > limits.MAX_ZIP_NESTING:
            raise BadInput(f"zips are nested more than {limits.MAX_ZIP_NESTING} deep; unpack the inner ones", file.name)
        self.name = file.name
        self.members: dict[str, File] = {}
        self.sizes: dict[str, int] = {}
        self._workspace, self._depth = workspace, depth
        problems = Problems()
        for name, size, locate in (_in_folder if file.path.is_dir() else _in_zip)(file, workspace, problems):
            member = File(f"{file.name}/{name}", locate)
            if name in self.members:
                problems.add(member.name, "this name stands twice in the zip; keep one")
            elif nested and name.lower().endswith(".zip"):
                inner = Archive(member, workspace, depth + 1, nested=True)
                self.members |= {f"{name}/{path}": found for path, found in inner.members.items()}
                self.sizes |= {f"{name}/{path}": size for path, size in inner.sizes.items()}
            else:
                self.members[name], self.sizes[name] = member, size
        problems.refuse_if_any()
        self.members = dict(sorted(self.members.items()))
        self._by_last_part: dict[str, list[str]] = defaultdict(list)
        for name in self.members:
            self._by_last_part[name.casefold().rpartition("/")[2]].append(name)

    def files(self, *suffixes: str) -> list[File]:
        """All members, or those whose name ends in one of these lower-case suffixes."""
        return [file for name, file in self.members.items() if not suffixes or name.lower().endswith(suffixes)]

    def resolve(self, written: str) -> str | None:
        """The member that a user means by this path: in any case, with either slash, under any enclosing folders."""
        wanted = normal_path(written)
        if wanted in self.members:
            return wanted
        folded = wanted.casefold()
        namesakes = self._by_last_part.get(folded.rpartition("/")[2], [])
        found = [name for name in namesakes if name.casefold() == folded] or [
            name for name in namesakes if name.casefold().endswith(f"/{folded}")
        ]
        if len(found) > 1:
            raise BadInput(f"{written!r} fits several files ({some(found, 4)}); give its whole path", self.name)
        return found[0] if found else None

    def find(self, written: str) -> File | None:
        name = self.resolve(written)
        return None if name is None else self.members[name]

    def beside(self, member: File, suffix: str) -> File | None:
        """The member with the same path and another suffix, such as the .prj of a shapefile."""
        path = member.name.removeprefix(f"{self.name}/")
        wanted = (path.removesuffix(PurePosixPath(path).suffix) + suffix).casefold()
        namesakes = self._by_last_part.get(wanted.rpartition("/")[2], [])
        return next((self.members[name] for name in namesakes if name.casefold() == wanted), None)

    def open_inner(self, member: File) -> "Archive":
        """A zip inside this one, which counts towards the same limits."""
        return Archive(member, self._workspace, self._depth + 1, nested=True)


def normal_path(written: str) -> str:
    parts = as_seen(written).replace("\\", "/").split("/")
    return "/".join(part for part in parts if part not in ("", "."))


def _is_litter(name: str) -> bool:
    return any(part in _LITTER or part.startswith(("._", "~$")) for part in name.lower().split("/"))


_Listing = Iterator[tuple[str, int, Callable[[], Path]]]


def _in_folder(folder: File, workspace: _Workspace, problems: Problems) -> _Listing:
    root = folder.path.resolve()
    for path in root.rglob("*"):
        name = normal_path(path.relative_to(root).as_posix())
        if _is_litter(name):
            continue
        if path.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(root):
            problems.add(f"{folder.name}/{name}", "this link leads out of the folder; put the file itself there")
        elif path.is_file():
            workspace.count(path.stat().st_size, folder.name)
            yield name, path.stat().st_size, partial(Path, path)


class _BoundedReader(io.BufferedReader):
    """zipfile reads a zip's whole table of contents in one call, before its members can be counted."""

    def read(self, size: int | None = -1) -> bytes:
        if size is not None and size > 1024 * limits.MAX_MEMBERS:
            raise zipfile.BadZipFile(f"it lists more than {limits.MAX_MEMBERS:,} files")
        return super().read(size)


def _open_zip(file: File) -> zipfile.ZipFile:
    if not is_archive(file):
        raise BadInput("this is not a zip file; pack the files as .zip (not .7z or .rar)", file.name)
    stream = _BoundedReader(io.FileIO(file.path))
    try:
        opened = zipfile.ZipFile(stream)
    except (*_DAMAGE, OSError) as error:
        stream.close()
        raise BadInput(f"the zip is damaged or incomplete ({error}); make and send it again", file.name) from None
    weakref.finalize(opened, stream.close)
    return opened


def _in_zip(file: File, workspace: _Workspace, problems: Problems) -> _Listing:
    opened = _open_zip(file)
    for entry in opened.infolist():
        written = _entry_name(entry).replace("\\", "/")
        name = normal_path(written)
        if not name or written.endswith("/") or _is_litter(name):
            continue
        workspace.count(entry.file_size, file.name)
        place = f"{file.name}/{name}"
        if ".." in name.split("/") or re.match("/|[A-Za-z]:/", written):
            problems.add(file.name, f"the path {written!r} leads out of the zip; pack it with relative paths")
        elif stat.S_ISLNK(entry.external_attr >> 16):
            problems.add(place, "this is a link; pack the file itself")
        elif entry.flag_bits & _ENCRYPTED:
            problems.add(place, "this file has a password; pack it without one")
        elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods without a bound on memory, or not at all.
            problems.add(place, "it is packed with Deflate64, BZip2 or LZMA; pack it with plain Deflate, as 7-Zip does")
        else:
            yield name, entry.file_size, partial(_unpack, opened, entry, place, workspace)


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 names without saying so."""
    try:
        return entry.filename if entry.flag_bits & _UTF8_NAME else entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def _unpack(opened: zipfile.ZipFile, entry: zipfile.ZipInfo, place: str, workspace: _Workspace) -> Path:
    target = workspace.new_folder() / re.sub(r"[^A-Za-z0-9_.-]", "_", place.rpartition("/")[2])[-100:]
    if entry.file_size > shutil.disk_usage(target.parent).free:
        raise BadInput(f"there is no room to unpack {limits.in_bytes(entry.file_size)}; send less at once", place)
    try:
        if entry.header_offset < 0:
            raise zipfile.BadZipFile("its start is missing")
        with opened.open(entry) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy, limits.MIB)
    except _DAMAGE as error:
        target.unlink(missing_ok=True)
        raise BadInput(f"this file is damaged in the zip ({error}); make and send it again", place) from None
    return target
