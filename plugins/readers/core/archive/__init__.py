"""Zips and folders, as a set of files that can be trusted to lie inside them."""

from plugins.readers.core.archive.contents import Archive, open_archive
from plugins.readers.core.archive.members import normal_path
from plugins.readers.core.archive.workspace import UNPACKS_TO_MORE
from plugins.readers.core.archive.zips import is_archive

__all__ = ["UNPACKS_TO_MORE", "Archive", "is_archive", "normal_path", "open_archive"]
