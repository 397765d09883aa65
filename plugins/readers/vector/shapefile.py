"""A shapefile in a zip or folder. GDAL gets only its three checked parts."""

import codecs
import re
import shutil
import struct
import tempfile
from pathlib import Path

from plugins.readers.core import limits
from plugins.readers.core.archive import Archive
from plugins.readers.core.coordinates import crs_from_wkt
from plugins.readers.core.problems import Warn
from plugins.readers.core.text import first_bytes, read_text
from plugins.readers.vector.layer import Layer, read_checked
from plugins.sdk import BadInput, File

SIGNATURE = struct.pack(">i", 9994) + bytes(4)
_HEADER_BYTES, _INDEX_ENTRY_BYTES = 100, 8


def read_shapefile(archive: Archive, shapes: File, warn: Warn) -> Layer:
    index, attributes = (_part(archive, shapes, suffix) for suffix in (".shx", ".dbf"))
    _check_geometry_part(shapes)
    _check_geometry_part(index)
    _check_attributes(attributes, (index.path.stat().st_size - _HEADER_BYTES) // _INDEX_ENTRY_BYTES)
    wkt = _small_text(archive.beside(shapes, ".prj"))
    crs = crs_from_wkt(wkt, shapes.name) if wkt else None
    encoding = _encoding(_small_text(archive.beside(shapes, ".cpg")), attributes)
    with tempfile.TemporaryDirectory(prefix="riskportal-") as folder:
        for suffix, part in ((".shp", shapes), (".shx", index), (".dbf", attributes)):
            shutil.copyfile(part.path, Path(folder, f"layer{suffix}"))
        return read_checked(Path(folder, "layer.shp"), crs, shapes.name, warn, encoding=encoding)


def _part(archive: Archive, shapes: File, suffix: str) -> File:
    part = archive.beside(shapes, suffix)
    if part is None:
        raise BadInput(f"its {suffix} file is missing; zip the .shp, .shx, .dbf and .prj together", shapes.name)
    return part


def _small_text(file: File | None) -> str:
    return read_text(file, limit=limits.MIB).strip() if file and file.path.stat().st_size else ""


def _check_geometry_part(file: File) -> None:
    limits.check_size(file, limits.MAX_VECTOR_BYTES)
    header = first_bytes(file, _HEADER_BYTES)
    if len(header) < _HEADER_BYTES or not header.startswith(SIGNATURE):
        raise BadInput("this is not part of a shapefile; export the layer again", file.name)
    if 2 * struct.unpack_from(">I", header, 24)[0] > file.path.stat().st_size:
        raise BadInput("the file is cut short; export the layer again", file.name)


def _check_attributes(file: File, shapes: int) -> None:
    """GDAL would drop or blank the features that the table lacks."""
    limits.check_size(file, limits.MAX_VECTOR_BYTES)
    records, header_size, record_size = struct.unpack("<4xIHH", first_bytes(file, 12).ljust(12, b"\0"))
    if records != shapes or header_size + records * record_size > file.path.stat().st_size:
        raise BadInput(f"it does not hold a row for each of the {shapes:,} shapes; export the layer again", file.name)


def _encoding(declared: str, attributes: File) -> str:
    if re.fullmatch(r"(ANSI |OEM |CP|WINDOWS-)?(437|85[02]|125[0-8])", declared.upper()):
        return "cp" + re.sub(r"\D", "", declared)
    header_size = struct.unpack("<8xH", first_bytes(attributes, 10))[0]
    decoder = codecs.getincrementaldecoder("utf-8")()
    with attributes.path.open("rb") as stream:
        stream.seek(header_size)
        try:
            while block := stream.read(limits.MIB):
                decoder.decode(block)
        except UnicodeDecodeError:
            return "cp1252"
    return "utf-8"
