"""An opened zip or folder, in which a file is found by the path that a user writes."""

from collections import defaultdict
from pathlib import Path, PurePosixPath

from plugins.readers.core import limits
from plugins.readers.core.archive.members import Member, list_folder, normal_path
from plugins.readers.core.archive.workspace import Workspace
from plugins.readers.core.archive.zips import list_zip
from plugins.readers.core.problems import Problems, some
from plugins.sdk import BadInput, File, Message

_NAME_STANDS_TWICE = Message(
    "this name stands twice in the zip; keep one", "deze naam staat twee keer in de zip; houd er één over"
)


def open_archive(file: File, folder: Path | None = None, *, nested: bool = False) -> "Archive":
    """List a zip or folder. A member is unpacked when its `path` is first used, alone in a folder of its own.

    That is under `folder`, or else in a temporary folder that lasts while the archive or any of its files is held.
    With `nested`, a zip inside is listed as if it were a folder.
    """
    return Archive(file, Workspace(folder), nested=nested)


class Archive:
    """`members` maps each path inside, with forward slashes, to a File named `archive.zip/path`.

    `sizes` has the size of each member in bytes, once unpacked.
    """

    def __init__(self, file: File, workspace: Workspace, depth: int = 1, *, nested: bool = False) -> None:
        if depth > limits.MAX_ZIP_NESTING:
            message = Message(
                "zips are nested more than {limit} deep; unpack the inner ones",
                "zips zijn meer dan {limit} niveaus diep genest; pak de binnenste uit",
                limit=limits.MAX_ZIP_NESTING,
            )
            raise BadInput(message, file.name)
        self.name = file.name
        self.members: dict[str, File] = {}
        self.sizes: dict[str, int] = {}
        self._workspace = workspace
        self._depth = depth

        problems = Problems()
        if file.path.is_dir():
            listing = list_folder(file, workspace, problems)
        else:
            listing = list_zip(file, workspace, problems)
        for member in listing:
            self._add(member, nested, problems)
        problems.refuse_if_any()

        self.members = dict(sorted(self.members.items()))
        self._by_last_part: dict[str, list[str]] = defaultdict(list)
        for name in self.members:
            self._by_last_part[_last_part(name.casefold())].append(name)

    def _add(self, member: Member, nested: bool, problems: Problems) -> None:
        file = File(f"{self.name}/{member.name}", member.locate)
        if member.name in self.members:
            problems.add(file.name, _NAME_STANDS_TWICE)
        elif nested and member.name.lower().endswith(".zip"):
            inner = self.open_inner(file)
            self.members |= {f"{member.name}/{path}": found for path, found in inner.members.items()}
            self.sizes |= {f"{member.name}/{path}": size for path, size in inner.sizes.items()}
        else:
            self.members[member.name] = file
            self.sizes[member.name] = member.size

    def files(self, *suffixes: str) -> list[File]:
        """Return all members, or those whose name ends in one of these lower-case suffixes."""
        return [file for name, file in self.members.items() if not suffixes or name.lower().endswith(suffixes)]

    def resolve(self, written: str) -> str | None:
        """Return the name of the member that a user means by a path, or None. A path that fits several is refused.

        The path may be in any case, have either slash, and leave out enclosing folders.
        """
        wanted = normal_path(written)
        if wanted in self.members:
            return wanted
        folded = wanted.casefold()
        namesakes = self._by_last_part.get(_last_part(folded), [])
        found = [name for name in namesakes if name.casefold() == folded]
        if not found:
            found = [name for name in namesakes if name.casefold().endswith(f"/{folded}")]
        if not found:
            return None
        if len(found) > 1:
            message = Message(
                "{path!r} fits several files ({files}); give its whole path",
                "{path!r} past bij meerdere bestanden ({files}); geef het hele pad",
                path=written,
                files=some(found, 4),
            )
            raise BadInput(message, self.name)
        return found[0]

    def find(self, written: str) -> File | None:
        """Return the member that `resolve` names."""
        name = self.resolve(written)
        if name is None:
            return None
        return self.members[name]

    def beside(self, member: File, suffix: str) -> File | None:
        """Return the member with the same path and another suffix, such as the .prj of a shapefile."""
        path = member.name.removeprefix(f"{self.name}/")
        wanted = (path.removesuffix(PurePosixPath(path).suffix) + suffix).casefold()
        for name in self._by_last_part.get(_last_part(wanted), []):
            if name.casefold() == wanted:
                return self.members[name]
        return None

    def open_inner(self, member: File) -> "Archive":
        """Open a zip inside this one, which counts towards the same limits."""
        return Archive(member, self._workspace, self._depth + 1, nested=True)


def _last_part(path: str) -> str:
    return path.rpartition("/")[2]
