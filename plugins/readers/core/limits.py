"""How large an input may be. Each limit lies well above what provinces and water boards deliver."""

from plugins.sdk import BadInput, File, Message

MIB = 1024**2
GIB = 1024**3

MAX_UPLOAD_BYTES = 4 * GIB
MAX_UNPACKED_BYTES = 32 * GIB
"""The size of a zip and the zips inside it together, once unpacked."""
MAX_MEMBERS = 50_000
MAX_ZIP_NESTING = 3
MAX_TEXT_BYTES = 512 * MIB
"""The size of a text file that is read whole, such as GeoJSON."""
MAX_TABLE_BYTES = 128 * MIB
"""The size of a CSV file, or of an Excel workbook once unpacked."""
MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
MAX_SCENARIOS = 5_000
"""The number of scenarios on one delivery sheet."""
MAX_FEATURES = 200_000
MAX_VECTOR_BYTES = 2 * GIB
MAX_NESTING = 64
"""How deep lists and objects may be nested in JSON."""
MAX_PROBLEMS = 1_000
"""The number of problems that one refusal lists. The rest is only counted."""


def in_bytes(size: int) -> Message:
    """Return a number of bytes as a user reads it, such as "1.5 GiB"."""
    if size >= GIB:
        return Message("{size:.3g} GiB", "{size:.3g} GiB", size=size / GIB)
    return Message("{size:.3g} MiB", "{size:.3g} MiB", size=size / MIB)


def check_size(file: File, limit: int) -> None:
    """Refuse what is no ordinary file, is empty, or is larger than `limit` bytes."""
    if not file.path.is_file():
        if file.path.is_dir():
            raise BadInput(Message("this is a folder; give one file", "dit is een map; geef één bestand"), file.name)
        raise BadInput(Message("there is no such file", "dit bestand bestaat niet"), file.name)
    size = file.path.stat().st_size
    if size == 0:
        message = Message(
            "the file is empty; save or export it again",
            "het bestand is leeg; sla het opnieuw op of exporteer het opnieuw",
        )
        raise BadInput(message, file.name)
    if size > limit:
        message = Message(
            "the file has {size}, and the limit is {limit}; split it",
            "het bestand is {size} groot, en de limiet is {limit}; splits het",
            size=in_bytes(size),
            limit=in_bytes(limit),
        )
        raise BadInput(message, file.name)
