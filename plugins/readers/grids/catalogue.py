"""Open grid files by what they hold, whatever they are called, and pick layers from them.

The readers of NetCDF and HDF5 are imported where they are needed, since most simulations do without h5py.
"""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from plugins.readers.core.archive import Archive, is_archive, open_archive
from plugins.readers.core.problems import Warn, some
from plugins.readers.core.text import first_bytes, marked_encoding, read_text
from plugins.readers.grids.base import limits
from plugins.readers.grids.base.cleaning import Cleaned, NotNegative, PerCell
from plugins.readers.grids.base.crs import epsg_of_wkt, in_rd
from plugins.readers.grids.base.identity import check_given_as, layer_of_band, names_of, unit_in_file_tags
from plugins.readers.grids.base.layer_units import AMOUNTS, conversion
from plugins.readers.grids.base.names import GRID_SUFFIXES, is_no_maximum, label, layer_in_file_name, layer_named
from plugins.readers.grids.base.raster import Band, GridFile, Raster
from plugins.readers.grids.base.scanning import HEADER_BYTES
from plugins.readers.grids.formats.esri_ascii import open_ascii
from plugins.readers.grids.formats.geotiff import gdal_settings, open_geotiff
from plugins.sdk import BadInput, File, Grid, Message, text

if TYPE_CHECKING:
    from plugins.readers.grids.formats.variables import Variable

# The first bytes of the binary formats, and a word that starts a line in the header of the others.
_SIGNATURES = {
    "geotiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "netcdf": (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"),
}
_KEYWORDS = {"incremental": r"MAIN\s+DIMENSIONS", "ascii": r"N(COL|ROW)S\b"}
_MOST_BANDS_NAMED = 12

_NUMBER_OF_GRIDS = text(
    "it holds {count:,} grid files; give one simulation, with 1 to {most:,} files ending in {suffixes}",
    "het bevat {count:,} rasterbestanden; geef één simulatie, met 1 tot {most:,} bestanden die eindigen op {suffixes}",
)
_IS_INCREMENTAL = Message(
    "this is an incremental file; give it as incremental or as simulation",
    "dit is een incrementeel bestand; geef het op als incremental of als simulation",
)
_UNKNOWN_FORMAT = Message(
    "this is no GeoTIFF, ESRI ASCII grid (which starts with ncols and nrows), NetCDF or incremental file; save it as "
    "a GeoTIFF",
    "dit is geen GeoTIFF, ESRI ASCII-raster (dat begint met ncols en nrows), NetCDF of incrementeel bestand; sla het "
    "op als GeoTIFF",
)
_NO_MAXIMUM = text(
    "The name of {name} suggests that it is no maximum; it is used as the {layer}.",
    "De naam van {name} wijst erop dat het geen maximum is; het raster is gebruikt als {layer}.",
)
_WHICH_FILE = text(
    "it is unclear which file holds the {layer} ({files}); give that one",
    "het is onduidelijk welk bestand de laag {layer} bevat ({files}); geef alleen dat bestand",
)
_WHICH_BAND = text(
    "it is unclear which band holds the {layer}; give one of {bands}",
    "het is onduidelijk welke band de laag {layer} bevat; kies uit {bands}",
)
_NO_SUCH_BAND = text(
    "it has no single band {wanted!r}; give one of {bands}",
    "het heeft niet precies één band {wanted!r}; kies uit {bands}",
)


def format_of(file: File) -> str | None:
    """Return geotiff, netcdf, incremental or ascii by a file's content, or None if it is no grid."""
    head = first_bytes(file, HEADER_BYTES)
    for name, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return name
    header = head.decode(marked_encoding(head) or "utf-8", errors="replace").upper()
    for name, keyword in _KEYWORDS.items():
        if re.search(rf'(^|[\r\n])[ \t"\xa0]*{keyword}', header):
            return name
    return None


@contextmanager
def open_catalogue(warn: Warn) -> Iterator["Catalogue"]:
    """Open a catalogue, whose rasters can be read inside this block and in this thread."""
    with gdal_settings(), ExitStack() as resources:
        yield Catalogue(resources, warn)


class Catalogue:
    """Opens each file once, so that the bands of one file are also unpacked once."""

    def __init__(self, resources: ExitStack, warn: Warn) -> None:
        self.warn = warn
        self._resources = resources
        self._files: dict[Path, GridFile] = {}
        self._archives: dict[Path, Archive] = {}
        self._variables: dict[Path, dict[str, Variable]] = {}
        self._projections: dict[str, File] = {}

    def members(self, file: File) -> list[File]:
        """Return the grid files in a zip or folder, or else the file itself."""
        if not is_archive(file):
            return [file]
        if file.path not in self._archives:
            self._archives[file.path] = open_archive(file, nested=True)
        archive = self._archives[file.path]
        self._projections |= {_without_suffix(member.name): member for member in archive.files(".prj")}
        found = archive.files(*GRID_SUFFIXES)
        most = limits.MOST_GRID_FILES
        if not 0 < len(found) <= most:
            suffixes = ", ".join(GRID_SUFFIXES)
            raise BadInput(_NUMBER_OF_GRIDS.format(count=len(found), most=most, suffixes=suffixes), file.name)
        return found

    def variables(self, file: File) -> "dict[str, Variable]":
        """Return the variables of a NetCDF or HDF5 file."""
        from plugins.readers.grids.formats.variables import open_variables

        if file.path not in self._variables:
            self._variables[file.path] = open_variables(file, self._resources)
        return self._variables[file.path]

    def open(self, file: File) -> GridFile:
        """Return the bands that a GeoTIFF, an ASCII grid or a NetCDF file offers."""
        if file.path not in self._files:
            self._files[file.path] = self._open(file)
        return self._files[file.path]

    def _open(self, file: File) -> GridFile:
        match format_of(file):
            case "geotiff":
                return open_geotiff(file, self._resources)
            case "ascii":
                return open_ascii(file, self._resources, self._epsg_beside(file))
            case "netcdf":
                from plugins.readers.grids.formats.netcdf import open_netcdf

                return open_netcdf(file.name, self.variables(file), self._resources)
            case "incremental":
                raise BadInput(_IS_INCREMENTAL, file.name)
        raise BadInput(_UNKNOWN_FORMAT, file.name)

    def _epsg_beside(self, file: File) -> int | None:
        """Return the code in the .prj file of the same name, if the grid's zip has one."""
        projection = self._projections.get(_without_suffix(file.name))
        if not projection:
            return None
        return epsg_of_wkt(read_text(projection), projection.name)

    def raster(self, band: Band, file: GridFile, layer: str) -> Raster:
        """Return a band as this layer: without nodata values, in the layer's unit, and in RD New."""
        stored = band.open()
        names = names_of(band, file, layer)
        tag = stored.unit or unit_in_file_tags(file, layer)
        unit = conversion(layer, tag, names, stored.name, self.warn)
        if layer in ("max_depth", "rise_rate", "max_velocity") and any(map(is_no_maximum, names)):
            self.warn(_NO_MAXIMUM.format(name=stored.name, layer=label(layer)))
        cleaned: Raster = Cleaned(stored, unit.factor, file.name, self.warn)
        if layer in AMOUNTS:
            cleaned = NotNegative(cleaned, label(layer), self.warn)
        raster = in_rd(cleaned, file.name, self.warn, amounts=layer in AMOUNTS and not unit.is_density)
        raster.unit_from_name = unit.from_name and unit.factor != 1
        raster.time_step_h = stored.time_step_h
        if unit.is_density:
            return PerCell(raster)
        return raster

    def pick(self, grid: Grid, layer: str) -> tuple[Band, GridFile]:
        """Return the band that the user means by giving `grid` as this layer, and its file."""
        file = self.open(self._member_for(grid.path, layer))
        if grid.band is None:
            band = _band_for(file, layer)
        else:
            band = _band_called(file, grid.band)
        check_given_as(layer, band, file, self.warn, confirmed=grid.band is not None)
        return band, file

    def layer(self, grid: Grid, layer: str) -> Raster:
        """Return the raster of a grid that the user gives as this layer."""
        band, file = self.pick(grid, layer)
        return self.raster(band, file, layer)

    def _member_for(self, file: File, layer: str) -> File:
        members = self.members(file)
        candidates = [member for member in members if layer_in_file_name(member.name) == layer] or members
        if len(candidates) > 1:
            files = some(member.name for member in candidates)
            raise BadInput(_WHICH_FILE.format(layer=label(layer), files=files), file.name)
        return candidates[0]


def _without_suffix(name: str) -> str:
    return str(PurePosixPath(name.lower()).with_suffix(""))


def list_bands(file: GridFile) -> Message:
    """Return the numbers and names of a file's bands, for a message."""
    listed = []
    for number, band in enumerate(file.bands, 1):
        if band.names:
            listed.append(f"{number} {band.names[0]}")
        else:
            listed.append(str(number))
    return some(listed, _MOST_BANDS_NAMED)


def _band_for(file: GridFile, layer: str) -> Band:
    candidates = [band for band in file.bands if layer_of_band(band, file) == layer] or file.bands
    if len(candidates) > 1:
        raise BadInput(_WHICH_BAND.format(layer=label(layer), bands=list_bands(file)), file.name)
    return candidates[0]


def _band_called(file: GridFile, wanted: int | str) -> Band:
    """Return the band of this number or name, or else the one that holds the layer that the name tells."""
    key = str(wanted).strip().lower()
    found = [band for number, band in enumerate(file.bands, 1) if key in (str(number), *map(str.lower, band.names))]
    if not found and (layer := layer_named(key)):
        found = [band for band in file.bands if layer_of_band(band, file) == layer]
    if len(found) != 1:
        raise BadInput(_NO_SUCH_BAND.format(wanted=wanted, bands=list_bands(file)), file.name)
    return found[0]
