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
from plugins.readers.vector.layer import Layer, read_with_gdal
from plugins.sdk import BadInput, File, Message

# The .shp and the .shx start with the same header.
SIGNATURE = struct.pack(">i", 9994) + bytes(4)
_HEADER_BYTES = 100
_LENGTH_OFFSET = 24
_INDEX_ENTRY_BYTES = 8


def read_shapefile(archive: Archive, shapes: File, warn: Warn) -> Layer:
    """Return the layer of which `shapes` is the .shp file. Its other parts lie beside it in the archive."""
    index = _required_part(archive, shapes, ".shx")
    attributes = _required_part(archive, shapes, ".dbf")
    _check_geometry_part(shapes)
    _check_geometry_part(index)
    shape_count = (index.path.stat().st_size - _HEADER_BYTES) // _INDEX_ENTRY_BYTES
    _check_attributes(attributes, shape_count)

    crs = None
    if wkt := _optional_text(archive, shapes, ".prj"):
        crs = crs_from_wkt(wkt, shapes.name)
    encoding = _encoding(_optional_text(archive, shapes, ".cpg"), attributes)
    with tempfile.TemporaryDirectory(prefix="riskportal-") as folder:
        for suffix, part in ((".shp", shapes), (".shx", index), (".dbf", attributes)):
            shutil.copyfile(part.path, Path(folder, f"layer{suffix}"))
        return read_with_gdal(Path(folder, "layer.shp"), crs, shapes.name, warn, encoding=encoding)


def _required_part(archive: Archive, shapes: File, suffix: str) -> File:
    part = archive.beside(shapes, suffix)
    if part is None:
        message = Message(
            "its {suffix} file is missing; zip the .shp, .shx, .dbf and .prj together",
            "het {suffix}-bestand ontbreekt; zip de .shp, .shx, .dbf en .prj samen",
            suffix=suffix,
        )
        raise BadInput(message, shapes.name)
    return part


def _optional_text(archive: Archive, shapes: File, suffix: str) -> str:
    part = archive.beside(shapes, suffix)
    if part is None or part.path.stat().st_size == 0:
        return ""
    return read_text(part, limit=limits.MIB).strip()


def _check_geometry_part(file: File) -> None:
    limits.check_size(file, limits.MAX_VECTOR_BYTES)
    header = first_bytes(file, _HEADER_BYTES)
    if len(header) < _HEADER_BYTES or not header.startswith(SIGNATURE):
        message = Message(
            "this is not part of a shapefile; export the layer again",
            "dit is geen onderdeel van een shapefile; exporteer de laag opnieuw",
        )
        raise BadInput(message, file.name)
    # The header gives the file's length in words of two bytes.
    [stated_words] = struct.unpack_from(">I", header, _LENGTH_OFFSET)
    if 2 * stated_words > file.path.stat().st_size:
        message = Message(
            "the file is cut short; export the layer again", "het bestand is afgekapt; exporteer de laag opnieuw"
        )
        raise BadInput(message, file.name)


def _check_attributes(file: File, shape_count: int) -> None:
    """Refuse a .dbf file without a whole row for each shape, since GDAL would drop or blank those features."""
    limits.check_size(file, limits.MAX_VECTOR_BYTES)
    records, header_size, record_size = _dbf_sizes(file)
    if records != shape_count or header_size + records * record_size > file.path.stat().st_size:
        message = Message(
            "it does not hold a row for each of the {count:,} shapes; export the layer again",
            "het bestand heeft niet voor elk van de {count:,} geometrieën een rij; exporteer de laag opnieuw",
            count=shape_count,
        )
        raise BadInput(message, file.name)


def _dbf_sizes(file: File) -> tuple[int, int, int]:
    """Return the number of records, and the bytes of the header and of one record, as a .dbf file states them."""
    return struct.unpack("<4xIHH", first_bytes(file, 12).ljust(12, b"\0"))


def _encoding(declared: str, attributes: File) -> str:
    """Return the code page that the .cpg file declares. Otherwise it is UTF-8 if the records are, or Windows-1252."""
    if re.fullmatch(r"(ANSI |OEM |CP|WINDOWS-)?(437|85[02]|125[0-8])", declared.upper()):
        return "cp" + re.sub(r"\D", "", declared)
    _, header_size, _ = _dbf_sizes(attributes)
    decoder = codecs.getincrementaldecoder("utf-8")()
    with attributes.path.open("rb") as stream:
        stream.seek(header_size)
        try:
            while block := stream.read(limits.MIB):
                decoder.decode(block)
        except UnicodeDecodeError:
            return "cp1252"
    return "utf-8"
