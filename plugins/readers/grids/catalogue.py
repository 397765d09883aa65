"""Open grid files by what they hold, whatever they are called, and pick layers from them."""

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
from plugins.sdk import BadInput, File, Grid

if TYPE_CHECKING:
    from plugins.readers.grids.formats.variables import Variable

_SIGNATURES = {
    (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"): "geotiff",
    (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"): "netcdf",
}
_KEYWORDS = {r"MAIN\s+DIMENSIONS": "incremental", r"N(COL|ROW)S\b": "ascii"}


def format_of(file: File) -> str | None:
    head = first_bytes(file, HEADER_BYTES)
    if found := [name for starts, name in _SIGNATURES.items() if head.startswith(starts)]:
        return found[0]
    text = head.decode(marked_encoding(head) or "utf-8", errors="replace").upper()
    return next((name for word, name in _KEYWORDS.items() if re.search(rf'(^|[\r\n])[ \t"\xa0]*{word}', text)), None)


@contextmanager
def open_catalogue(warn: Warn) -> Iterator["Catalogue"]:
    """Its rasters can be read inside this block, in this thread."""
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
        """The grid files in a zip or folder, or else the file itself."""
        if not is_archive(file):
            return [file]
        if file.path not in self._archives:
            self._archives[file.path] = open_archive(file, nested=True)
        archive = self._archives[file.path]
        self._projections |= {_stem(member.name): member for member in archive.files(".prj")}
        found = archive.files(*GRID_SUFFIXES)
        if not 0 < len(found) <= limits.MOST_GRID_FILES:
            wanted = f"1 to {limits.MOST_GRID_FILES:,} files ending in {', '.join(GRID_SUFFIXES)}"
            raise BadInput(f"it holds {len(found):,} grid files; give one simulation, with {wanted}", file.name)
        return found

    def variables(self, file: File) -> "dict[str, Variable]":
        from plugins.readers.grids.formats.variables import open_variables

        if file.path not in self._variables:
            self._variables[file.path] = open_variables(file, self._resources)
        return self._variables[file.path]

    def open(self, file: File) -> GridFile:
        if file.path not in self._files:
            self._files[file.path] = self._open(file)
        return self._files[file.path]

    def _open(self, file: File) -> GridFile:
        match format_of(file):
            case "geotiff":
                return open_geotiff(file, self._resources)
            case "ascii":
                projection = self._projections.get(_stem(file.name))
                epsg = epsg_of_wkt(read_text(projection), projection.name) if projection else None
                return open_ascii(file, self._resources, epsg)
            case "netcdf":
                from plugins.readers.grids.formats.netcdf import open_netcdf

                return open_netcdf(file.name, self.variables(file), self._resources)
            case "incremental":
                raise BadInput("this is an incremental file; give it as incremental or as simulation", file.name)
        raise BadInput(
            "this is no GeoTIFF, ESRI ASCII grid (which starts with ncols and nrows), NetCDF or incremental file; "
            "save it as a GeoTIFF",
            file.name,
        )

    def raster(self, band: Band, file: GridFile, layer: str) -> Raster:
        """The band as this layer: without nodata values, in the layer's unit, and in RD New."""
        stored = band.open()
        names = names_of(band, file, layer)
        tag = stored.unit or unit_in_file_tags(file, layer)
        unit = conversion(layer, tag, names, stored.name, self.warn)
        if layer in ("max_depth", "rise_rate", "max_velocity") and any(map(is_no_maximum, names)):
            self.warn(f"The name of {stored.name} suggests that it is no maximum; it is used as the {label(layer)}.")
        cleaned: Raster = Cleaned(stored, unit.factor, file.name, self.warn)
        if layer in AMOUNTS:
            cleaned = NotNegative(cleaned, label(layer), self.warn)
        raster = in_rd(cleaned, file.name, self.warn, amounts=layer in AMOUNTS and not unit.is_density)
        raster.unit_from_name = unit.from_name and unit.factor != 1
        raster.time_step_h = stored.time_step_h
        return PerCell(raster) if unit.is_density else raster

    def pick(self, grid: Grid, layer: str) -> tuple[Band, GridFile]:
        file = self.open(self._member_for(grid.path, layer))
        band = _band_for(file, layer) if grid.band is None else _band_called(file, grid.band)
        check_given_as(layer, band, file, self.warn, confirmed=grid.band is not None)
        return band, file

    def layer(self, grid: Grid, layer: str) -> Raster:
        return self.raster(*self.pick(grid, layer), layer)

    def _member_for(self, file: File, layer: str) -> File:
        members = self.members(file)
        named = [member for member in members if layer_in_file_name(member.name) == layer] or members
        if len(named) > 1:
            listed = some(member.name for member in named)
            raise BadInput(f"it is unclear which file holds the {label(layer)} ({listed}); give that one", file.name)
        return named[0]


def _stem(name: str) -> str:
    return str(PurePosixPath(name.lower()).with_suffix(""))


def list_bands(file: GridFile) -> str:
    return some(
        (f"{number} {band.names[0]}" if band.names else number for number, band in enumerate(file.bands, 1)), 12
    )


def _band_for(file: GridFile, layer: str) -> Band:
    found = [band for band in file.bands if layer_of_band(band, file) == layer] or file.bands
    if len(found) > 1:
        raise BadInput(f"it is unclear which band holds the {label(layer)}; give one of {list_bands(file)}", file.name)
    return found[0]


def _band_called(file: GridFile, wanted: int | str) -> Band:
    key = str(wanted).strip().lower()
    found = [band for number, band in enumerate(file.bands, 1) if key in (str(number), *map(str.lower, band.names))]
    if not found and (layer := layer_named(key)):
        found = [band for band in file.bands if layer_of_band(band, file) == layer]
    if len(found) != 1:
        raise BadInput(f"it has no single band {wanted!r}; give one of {list_bands(file)}", file.name)
    return found[0]
