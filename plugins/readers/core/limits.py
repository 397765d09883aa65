"""How large an input may be. Each limit lies well above what provinces and water boards deliver."""

from plugins.sdk import BadInput, File

MIB = 1024**2
GIB = 1024**3

MAX_UPLOAD_BYTES = 4 * GIB
MAX_UNPACKED_BYTES = 32 * GIB
"""Of a zip and the zips inside it together."""
MAX_MEMBERS = 50_000
MAX_ZIP_NESTING = 3
MAX_TEXT_BYTES = 512 * MIB
"""Of a text file that is read whole, such as GeoJSON."""
MAX_TABLE_BYTES = 128 * MIB
"""Of a CSV file, or of an Excel workbook once unpacked."""
MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
MAX_SCENARIOS = 5_000
"""Of one delivery sheet."""
MAX_FEATURES = 200_000
MAX_VECTOR_BYTES = 2 * GIB
MAX_NESTING = 64
"""Of lists and objects in JSON."""
MAX_PROBLEMS = 1_000
"""That one refusal lists; the rest is counted."""


def in_bytes(size: int) -> str:
    return f"{size / GIB:.3g} GiB" if size >= GIB else f"{size / MIB:.3g} MiB"


def check_size(file: File, limit: int) -> None:
    """Refuse what is no ordinary file, is empty, or is larger than `limit` bytes."""
    if not file.path.is_file():
        raise BadInput("this is a folder; give one file" if file.path.is_dir() else "there is no such file", file.name)
    size = file.path.stat().st_size
    if size == 0:
        raise BadInput("the file is empty; save or export it again", file.name)
    if size > limit:
        raise BadInput(f"the file has {in_bytes(size)}, and the limit is {in_bytes(limit)}; split it", file.name)
