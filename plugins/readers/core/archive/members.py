"""The members of an archive and their names, and the listing of a folder."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from plugins.readers.core.archive.workspace import Workspace
from plugins.readers.core.problems import Problems
from plugins.readers.core.text import as_seen
from plugins.sdk import File, Message

# What macOS, Windows and Office leave behind in a folder.
_LITTER = {"__macosx", ".ds_store", "thumbs.db", "desktop.ini"}
_LITTER_PREFIXES = ("._", "~$")


class Member(NamedTuple):
    """`name` is its path inside the archive, and `size` is in bytes. `locate` unpacks it if needed."""

    name: str
    size: int
    locate: Callable[[], Path]


def normal_path(written: str) -> str:
    """Return a path with forward slashes, and without empty steps or "."."""
    parts = as_seen(written).replace("\\", "/").split("/")
    return "/".join(part for part in parts if part not in ("", "."))


def is_litter(name: str) -> bool:
    return any(part in _LITTER or part.startswith(_LITTER_PREFIXES) for part in name.lower().split("/"))


def list_folder(folder: File, workspace: Workspace, problems: Problems) -> Iterator[Member]:
    """Yield the files in a folder and below it. A link that leads out of the folder is noted as a problem."""
    root = folder.path.resolve()
    for path in root.rglob("*"):
        name = normal_path(path.relative_to(root).as_posix())
        if is_litter(name):
            continue
        if path.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(root):
            message = Message(
                "this link leads out of the folder; put the file itself there",
                "deze koppeling wijst naar buiten de map; zet het bestand zelf erin",
            )
            problems.add(f"{folder.name}/{name}", message)
        elif path.is_file():
            size = path.stat().st_size
            workspace.count(size, folder.name)
            yield Member(name, size, partial(Path, path))
