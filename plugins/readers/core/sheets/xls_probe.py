"""Opens an .xls file with little room: its library lays out every cell up to the furthest, and aborts if it cannot."""

import resource
import sys
from pathlib import Path

from python_calamine import CalamineWorkbook

_ROOM_BYTES = 2**29

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (_ROOM_BYTES, _ROOM_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with Path(sys.argv[1]).open("rb") as stream:
        CalamineWorkbook.from_filelike(stream)
