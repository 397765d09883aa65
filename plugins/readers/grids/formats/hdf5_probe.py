"""The HDF5 library can crash or hang on a damaged table of contents, so a child process reads that first."""

import sys
from contextlib import suppress

import h5py


def _look_at(member: h5py.Group | h5py.Dataset, depth: int) -> None:
    """Touch all that the reader will ask of a member, and of those up to `depth` levels under it.

    An ordinary error is left for the reader to meet and report. Links are not followed.
    """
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
