"""GeoTIFF, with one band or many."""

import math
import warnings
from contextlib import ExitStack
from functools import partial

import numpy as np
import rasterio
from rasterio.enums import Interleaving, MaskFlags
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader

from plugins.readers.grids.base import limits
from plugins.readers.grids.base.cleaning import as_float32, blank
from plugins.readers.grids.base.crs import epsg_of
from plugins.readers.grids.base.frame import Frame, Window, check_size
from plugins.readers.grids.base.layer_units import UNIT_TAGS
from plugins.readers.grids.base.raster import Band, GridFile, Raster
from plugins.sdk import BadInput, File, Message, text

_NAME_TAGS = ("standard_name", "netcdf_varname", "quantity", "grootheid")

_DAMAGED = Message(
    "the GeoTIFF is damaged or cut short; export it, or send it, again",
    "de GeoTIFF is beschadigd of afgebroken; exporteer of verstuur het bestand opnieuw",
)
_TOO_MANY_BANDS = text(
    "it has {count} bands, over the limit of {most}; keep the maxima",
    "het heeft {count} banden, meer dan de limiet van {most}; bewaar alleen de maxima",
)
_PICTURE = Message(
    "it holds a picture, not values; export the raw data instead of a rendered image",
    "het bevat een afbeelding, geen waarden; exporteer de ruwe gegevens in plaats van een gerenderd beeld",
)
_BLOCKS_TOO_LARGE = Message(
    "it is stored in blocks too large to unpack; save it tiled (TILED=YES)",
    "het is opgeslagen in blokken die te groot zijn om uit te pakken; sla het op in tegels (TILED=YES)",
)
_NO_POSITION = Message(
    "the TIFF holds no position (a .tfw beside it is not read); save it as a GeoTIFF",
    "de TIFF bevat geen ligging (een .tfw ernaast wordt niet gelezen); sla het bestand op als GeoTIFF",
)
_NOT_NORTH_UP = Message(
    "the grid is rotated or mirrored; warp it to a north-up grid (gdalwarp)",
    "het raster is gedraaid of gespiegeld; zet het om in een raster met het noorden boven (gdalwarp)",
)

# A missing position is refused below, with a remedy.
warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)


def gdal_settings() -> rasterio.Env:
    """Return the settings under which GDAL sees no file beside the one it is given, and keeps a small cache."""
    return rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO", GDAL_CACHEMAX=192 * 2**20)


def open_geotiff(file: File, resources: ExitStack) -> GridFile:
    """Offer the bands of a GeoTIFF. Call this, and read the bands, under `gdal_settings`."""
    try:
        # With its own driver forced and its overviews hidden, a file has no way to name another.
        open_file = partial(rasterio.open, file.path.absolute(), driver="GTiff", GEOREF_SOURCES="INTERNAL")
        dataset = resources.enter_context(open_file(OVERVIEW_LEVEL="NONE"))
        _check_layout(dataset, file.name)
        # Hiding the overviews hides the bands' descriptions too. Ask this dataset nothing else.
        with open_file() as plain:
            descriptions = plain.descriptions
        frame = _frame(dataset, file.name)
        epsg = epsg_of(dataset.crs, file.name)
        tags = dataset.tags()
        bands = [
            Band(
                _names(description, dataset, number, tags),
                partial(_TiffBand, file.name, frame, epsg, dataset, number),
                unit=_unit(dataset, number),
                holds_classes=_holds_classes(dataset, number),
            )
            for number, description in enumerate(descriptions, 1)
        ]
    except (RasterioError, CRSError, UnicodeDecodeError):
        raise BadInput(_DAMAGED, file.name) from None
    return GridFile(file.name, bands, tags)


def _check_layout(dataset: DatasetReader, name: str) -> None:
    check_size(name, dataset.height, dataset.width)
    if dataset.count > limits.MOST_BANDS:
        raise BadInput(_TOO_MANY_BANDS.format(count=dataset.count, most=limits.MOST_BANDS), name)
    number_type = dataset.dtypes[0]
    if number_type.startswith("complex") or (number_type == "uint8" and _is_picture(dataset)):
        raise BadInput(_PICTURE, name)
    block_bytes = math.prod(dataset.block_shapes[0]) * np.dtype(number_type).itemsize
    if dataset.interleaving == Interleaving.pixel:
        # Such a block holds all the bands.
        block_bytes *= dataset.count
    if block_bytes > limits.LARGEST_TIFF_BLOCK_BYTES:
        raise BadInput(_BLOCKS_TOO_LARGE, name)


def _is_picture(dataset: DatasetReader) -> bool:
    return [colour.name for colour in dataset.colorinterp[:3]] == ["red", "green", "blue"]


def _frame(dataset: DatasetReader, name: str) -> Frame:
    dx, skew_x, west, skew_y, step_y, first_y = dataset.transform[:6]
    if dataset.transform.is_identity or not np.isfinite(dataset.transform[:6]).all():
        raise BadInput(_NO_POSITION, name)
    shift_of_far_corner = max(abs(skew_x) * dataset.height, abs(skew_y) * dataset.width)
    if dx <= 0 or step_y == 0 or shift_of_far_corner > dx / 100:
        raise BadInput(_NOT_NORTH_UP, name)
    north = max(first_y, first_y + step_y * dataset.height)
    return Frame(west, north, dx, abs(step_y), dataset.height, dataset.width)


def _names(description: str | None, dataset: DatasetReader, number: int, tags: dict[str, str]) -> tuple[str, ...]:
    """Return all that the file calls a band, the most telling name first."""
    own = _band_tags(dataset, number)
    found = [description, own.get("name"), own.get("long_name"), tags.get(f"band{number}")]
    found += [own.get(key) for key in _NAME_TAGS]
    return tuple(dict.fromkeys(name for name in found if name))


def _band_tags(dataset: DatasetReader, number: int) -> dict[str, str]:
    """Return a band's tags by their keys in lower case. The file's tags hold for its only band too."""
    tags = {}
    if dataset.count == 1:
        # The file's own name tag is that of the scenario.
        tags = {key.lower(): value for key, value in dataset.tags().items() if key.lower() != "name"}
    return tags | {key.lower(): value for key, value in dataset.tags(number).items()}


def _unit(dataset: DatasetReader, number: int) -> str:
    """Return the band's unit, but not the "metre" that GDAL gives every band of a file in RD New with NAP heights."""
    own = _band_tags(dataset, number)
    tagged = next((own[key] for key in UNIT_TAGS if own.get(key)), "")
    native = dataset.units[number - 1] or ""
    if native and native != "metre":
        return str(native)
    if native and dataset.crs and dataset.crs.to_wkt().startswith("COMP"):
        return tagged
    return tagged or native


def _holds_classes(dataset: DatasetReader, number: int) -> bool:
    """Say whether the band has a legend: the flags of a NetCDF variable, or a palette for numbers without a unit."""
    own = _band_tags(dataset, number)
    if len(own.get("flag_meanings", "").split()) > 1 or "," in own.get("flag_values", ""):
        return True
    has_palette = dataset.colorinterp[number - 1].name == "palette"
    return has_palette and dataset.scales[number - 1] == 1 and not _unit(dataset, number)


class _TiffBand(Raster):
    def __init__(self, file_name: str, frame: Frame, epsg: int | None, dataset: DatasetReader, number: int) -> None:
        name = file_name
        if dataset.count > 1:
            name = Message("{file}, band {number}", "{file}, band {number}", file=file_name, number=number)
        super().__init__(name, frame, epsg)
        self._dataset = dataset
        self._number = number
        self._nodata = dataset.nodatavals[number - 1]
        self._scale = dataset.scales[number - 1]
        self._offset = dataset.offsets[number - 1]
        self._masked = MaskFlags.per_dataset in dataset.mask_flag_enums[number - 1]
        self._south_up = dataset.transform.e > 0
        self.unit = _unit(dataset, number)
        self.stored_as_integers = "int" in dataset.dtypes[number - 1] and self._scale == 1

    def read(self, window: Window) -> np.ndarray:
        rows, columns = window
        if self._south_up:
            rows = slice(self.frame.rows - rows.stop, self.frame.rows - rows.start)
        stored = (rows.start, rows.stop), (columns.start, columns.stop)
        try:
            values = as_float32(self._dataset.read(self._number, window=stored))
            if self._masked:
                values[self._dataset.read_masks(self._number, window=stored) == 0] = np.nan
        except RasterioError:
            raise BadInput(_DAMAGED, self.name) from None
        if self._nodata is not None:
            blank(values.reshape(-1), as_float32(self._nodata).flat[0])
        if (self._scale, self._offset) != (1, 0):
            values = as_float32(values * np.float64(self._scale) + self._offset)
        if self._south_up:
            return np.ascontiguousarray(values[::-1])
        return values
