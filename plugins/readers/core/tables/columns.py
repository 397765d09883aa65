"""Recognising a table's columns by their names."""

import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from plugins.sdk import text

Columns = Mapping[str, Sequence[str]]
"""For each column that a reader knows, its other names, best first. Case, accents, spaces and signs do not count."""
Required = Sequence[str | tuple[str, ...]]
"""Columns that must be there; of a tuple, one is enough."""

COLUMN_STANDS_TWICE = text(
    "the column {name!r} stands twice; keep one", "de kolom {name!r} staat er twee keer in; houd er één over"
)


@lru_cache(maxsize=4096)
def simplified(name: str) -> str:
    """Return only the letters and digits of a name, in lower case: "Lengte (m)" and "lengte_m" are both "lengtem"."""
    # Decomposed, an accent is a character of its own, and no letter.
    decomposed = unicodedata.normalize("NFKD", name[:200]).casefold()
    return "".join(letter for letter in decomposed if letter.isalnum())


def match_columns(header: Sequence[object], known: Columns) -> dict[str, int]:
    """Return the position of each known column that the header has. No position serves two columns."""
    positions: dict[str, int] = {}
    for index, title in enumerate(header):
        if isinstance(title, str):
            positions.setdefault(simplified(title), index)
    found: dict[str, int] = {}
    for key, aliases in known.items():
        for name in map(simplified, (key, *aliases)):
            if name in positions:
                found[key] = positions.pop(name)
                break
    return found


def missing_columns(found: Mapping[str, int], required: Required) -> list[tuple[str, ...]]:
    """Return, for each requirement that is not met, the columns that would meet it."""
    missing = []
    for keys in required:
        if isinstance(keys, str):
            keys = (keys,)
        if not any(key in found for key in keys):
            missing.append(keys)
    return missing
