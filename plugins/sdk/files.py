"""Files in a plugin's input: local paths for `calc`, stored files in the portal."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import model_validator
from pydantic_core import core_schema

from plugins.sdk.messages import Message
from plugins.sdk.models import Model, field

STORED = "$file"
NO_FILE = Message("expected a file", "hier hoort een bestand")
_NO_PATHS = Message(
    'a path is not accepted here; upload the file and give {{"$from": "files/ID"}}',
    'een pad kan hier niet; upload het bestand en geef {{"$from": "files/ID"}}',
)


class File:
    """A file that the user gave. Read it at `path`, and call it `name` in messages. Locally it may be a folder."""

    def __init__(self, name: str, locate: Callable[[], Path], sha256: str = "") -> None:
        self.name = name
        self._locate = locate
        self._sha256 = sha256

    @classmethod
    def at(cls, path: Path | str, name: str = "") -> "File":
        return cls(name or Path(path).name, lambda: Path(path))

    @cached_property
    def path(self) -> Path:
        return self._locate()

    @cached_property
    def sha256(self) -> str:
        return self._sha256 or _digest(self.path)

    def __repr__(self) -> str:
        return f"File({self.name!r})"

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        as_name = core_schema.plain_serializer_function_ser_schema(_name_of, when_used="json")
        return core_schema.no_info_plain_validator_function(_to_file, serialization=as_name)

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        return {"type": ["string", "object"], "x-type": "file"}


def _name_of(value: Any) -> Any:
    # In a union, pydantic offers every member's value to this serialiser.
    if isinstance(value, File):
        return value.name
    return value


def _digest(path: Path) -> str:
    if path.is_dir():
        members = sorted(member for member in path.rglob("*") if member.is_file())
        listing = "\n".join(f"{_digest(member)} {member.relative_to(path)}" for member in members)
        return hashlib.sha256(listing.encode(errors="replace")).hexdigest()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


FileSource = Callable[[Any], File]


def local_files(folder: Path) -> FileSource:
    """Read inputs as paths, relative to `folder`."""

    def find(given: Any) -> File:
        if isinstance(given, dict):
            raise ValueError(
                Message(
                    "a stored file can only be used in the portal; give a path",
                    "een opgeslagen bestand is alleen in het portaal te gebruiken; geef een pad",
                )
            )
        path = folder / Path(given).expanduser()
        try:
            found = given != "" and path.exists()
        except OSError as error:
            raise ValueError(
                Message(
                    "cannot open {name}: {cause}",
                    "{name} is niet te openen: {cause}",
                    name=str(given)[:200],
                    cause=error.strerror,
                )
            ) from None
        if not found:
            raise ValueError(Message("there is no file {path}", "er is geen bestand {path}", path=path))
        return File.at(path)

    return find


def stored_files(locate: Callable[[str, str], Path]) -> FileSource:
    """Accept only stored files, which `locate(sha256, name)` finds, so that no input can name a path on the server."""

    def find(given: Any) -> File:
        if not isinstance(given, dict):
            raise ValueError(_NO_PATHS)
        return File(given["name"], lambda: locate(given[STORED], given["name"]), given[STORED])

    return find


_source: ContextVar[FileSource | None] = ContextVar("file source", default=None)


@contextmanager
def files_from(source: FileSource) -> Iterator[None]:
    """Every `File` validated inside this block comes from `source`."""
    token = _source.set(source)
    try:
        yield
    finally:
        _source.reset(token)


def is_file(given: Any) -> bool:
    """Tell whether raw input stands for a file, for a field that takes either a file or the values themselves."""
    return isinstance(given, File | str | Path) or (isinstance(given, dict) and STORED in given)


def _to_file(given: Any) -> File:
    if isinstance(given, File):
        return given
    if not is_file(given):
        raise ValueError(NO_FILE)
    return (_source.get() or local_files(Path()))(given)


class Grid(Model):
    """One band of a raster. A bare file stands for its only band, or the one that its field's name suggests."""

    model_config = Model.model_config | {"json_schema_extra": {"x-type": "grid"}, "coerce_numbers_to_str": False}

    path: File = field("File", "Bestand")
    band: int | str | None = field(
        "Band",
        "Band",
        None,
        description="Its number, from 1, or its name.",
        description_nl="Het nummer, vanaf 1, of de naam.",
    )

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_file(cls, given: Any) -> Any:
        if is_file(given):
            return {"path": given}
        return given
