"""The HDF5 library can crash or hang on a damaged table of contents, so a child process reads that first."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import h5py

_PATIENCE_S = 30


def is_sound(path: Path) -> bool:
    # As a script, so that the child loads nothing but h5py.
    command = [sys.executable, "-P", __file__, str(path.absolute())]
    try:
        return subprocess.run(command, capture_output=True, timeout=_PATIENCE_S, check=False).returncode >= 0
    except subprocess.TimeoutExpired:
        return False


def _look_at(member: h5py.Group | h5py.Dataset, depth: int) -> None:
    """An ordinary error is left for the reader to meet and report. Links are not followed."""
    with suppress(Exception):
        for name in member.attrs:
            with suppress(Exception):
                member.attrs[name]
    with suppress(Exception):
        if isinstance(member, h5py.Dataset):
            _ = member.chunks, member.dtype, member.is_virtual, member.external
        elif depth:
            for name in member:
                if isinstance(member.get(name, getlink=True), h5py.HardLink):
                    _look_at(member[name], depth - 1)


if __name__ == "__main__":
    with h5py.File(sys.argv[1], "r", locking=False) as root:
        _look_at(root, 2)
