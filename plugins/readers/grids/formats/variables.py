"""The variables of a NetCDF or HDF5 file, classic or modern, behind one interface."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np

from plugins.readers.core.probing import survives
from plugins.readers.core.text import first_bytes
from plugins.readers.core.units import hours_per
from plugins.readers.grids.formats import hdf5_probe
from plugins.sdk import BadInput, File, Message, text

_ATTRIBUTES = (
    *("units", "standard_name", "long_name", "axis", "grid_mapping", "crs_wkt", "spatial_ref", "epsg", "EPSG_code"),
    *("_FillValue", "missing_value", "scale_factor", "add_offset", "unit", "Units", "flag_meanings", "flag_bounds"),
)
_MOST_VARIABLES = 5_000
_LARGEST_CHUNK_BYTES = 2**30

_DAMAGED = Message(
    "the NetCDF or HDF5 file is damaged or cut short; export or send it again",
    "het NetCDF- of HDF5-bestand is beschadigd of afgebroken; exporteer of verstuur het opnieuw",
)
_NOT_SELF_CONTAINED = Message(
    "it refers to data in other files, which are never opened; save it as one file (nccopy)",
    "het verwijst naar gegevens in andere bestanden, en die worden nooit geopend; sla het op als één bestand (nccopy)",
)
_UNUSABLE_TIME = Message(
    "time must rise, in a unit such as 'seconds since 2000-01-01'; correct it",
    "de tijd moet oplopen, in een eenheid zoals 'seconds since 2000-01-01'; verbeter dat",
)
_TOO_MANY_VARIABLES = Message(
    "it has thousands of variables; keep those of the flood",
    "het heeft duizenden variabelen; bewaar alleen die van de overstroming",
)
_CHUNKS_TOO_LARGE = text(
    "{variable} is stored in chunks too large to unpack; rechunk it (nccopy -c)",
    "{variable} is opgeslagen in blokken die te groot zijn om uit te pakken; deel ze opnieuw in (nccopy -c)",
)
_CDF_5 = Message(
    "this kind of NetCDF (CDF-5) is not read; save it as NetCDF-4 (nccopy -k nc4)",
    "deze soort NetCDF (CDF-5) wordt niet gelezen; sla het op als NetCDF-4 (nccopy -k nc4)",
)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn the errors that the libraries raise on a damaged file into a refusal."""
    try:
        yield
    except BadInput:
        raise
    except (OSError, ValueError, KeyError, IndexError, TypeError, RuntimeError, OverflowError, MemoryError):
        raise BadInput(_DAMAGED, name) from None


@dataclass(frozen=True)
class Variable:
    """A numeric variable. Its `data` is read only when it is indexed."""

    file_name: str
    name: str
    dimensions: tuple[str, ...]
    attributes: dict[str, Any]
    data: h5py.Dataset | np.ndarray

    @property
    def shape(self) -> tuple[int, ...]:
        return self.data.shape

    @property
    def place(self) -> Message:
        return Message("{file}, variable {name}", "{file}, variabele {name}", file=self.file_name, name=self.name)

    def text(self, attribute: str) -> str:
        """Return an attribute as text, which is empty if the variable lacks it."""
        return str(self.attributes.get(attribute, ""))

    @property
    def unit(self) -> str:
        return self.text("units") or self.text("unit") or self.text("Units")

    @property
    def holds_classes(self) -> bool:
        """Whether its values are the numbers of classes (CF conventions, section 3.5). One flag only marks a gap."""
        has_legend = len(self.text("flag_meanings").split()) > 1
        return has_legend or "flag_bounds" in self.attributes or "flag_values" in self.attributes

    def read(self, index: slice | tuple[object, ...] = ()) -> np.ndarray:
        """Return the values at an index, or all of them: unpacked, and with NaN for fill values."""
        with _reading(self.file_name):
            stored = np.asarray(self.data[index])  # type: ignore[index]
            values = stored.astype(np.result_type(stored.dtype, np.float32).newbyteorder("="))
            for marker in ("_FillValue", "missing_value"):
                if marker in self.attributes:
                    values[values == values.dtype.type(self.attributes[marker])] = np.nan
            scale = self.attributes.get("scale_factor", 1)
            offset = self.attributes.get("add_offset", 0)
            if (scale, offset) == (1, 0):
                return values
            return values * np.float64(scale) + np.float64(offset)

    def hours(self) -> np.ndarray:
        """Return the values of a time axis as hours since its first step."""
        factor = hours_per(self.text("units").split(" since")[0])
        times = self.read().astype(np.float64)
        if factor is None or times.ndim != 1 or not times.size or not (np.diff(times) > 0).all():
            raise BadInput(_UNUSABLE_TIME, self.place)
        return (times - times[0]) * factor


def open_variables(file: File, resources: ExitStack) -> dict[str, Variable]:
    """Return the numeric variables, by their path in the file."""
    with _reading(file.name):
        if first_bytes(file, 3) == b"CDF":
            return _classic(file, resources)
        if not survives(hdf5_probe, file.path):
            raise BadInput(_DAMAGED, file.name)
        root = resources.enter_context(h5py.File(file.path, "r", locking=False))
        datasets = dict(_datasets(root, file.name))
        return {
            path: Variable(file.name, path, _dimensions(dataset, path), _attributes(dataset.attrs), dataset)
            for path, dataset in datasets.items()
            if dataset.dtype.kind in "iuf" and dataset.shape is not None
        }


def _datasets(group: h5py.Group, name: str, prefix: str = "") -> Iterator[tuple[str, h5py.Dataset]]:
    """Yield the datasets at the top, and in the group of 3Di's nodes. Links are looked at, never followed."""
    most = _MOST_VARIABLES
    if prefix:
        most //= 10
    if len(group) > most:
        raise BadInput(_TOO_MANY_VARIABLES, name)
    for key in group:
        link = group.get(key, getlink=True)
        if isinstance(link, h5py.ExternalLink):
            raise BadInput(_NOT_SELF_CONTAINED, name)
        if not isinstance(link, h5py.HardLink):
            continue
        member = group[key]
        if isinstance(member, h5py.Dataset):
            _check_storage(member, key, name)
            yield prefix + key, member
        elif isinstance(member, h5py.Group) and key == "nodes" and not prefix:
            yield from _datasets(member, name, "nodes/")


def _check_storage(dataset: h5py.Dataset, key: str, name: str) -> None:
    if dataset.is_virtual or dataset.external:
        raise BadInput(_NOT_SELF_CONTAINED, name)
    if dataset.chunks and np.prod(dataset.chunks, dtype=float) * dataset.dtype.itemsize > _LARGEST_CHUNK_BYTES:
        raise BadInput(_CHUNKS_TOO_LARGE.format(variable=key), name)


def _dimensions(dataset: h5py.Dataset, path: str) -> tuple[str, ...]:
    """Return the names of the dimensions, with an empty one where the file gives none.

    They are read from the attributes, since HDF5's own functions for dimensions abort the process on a damaged file.
    """
    if "DIMENSION_LIST" not in dataset.attrs:
        if dataset.ndim == 1:
            # A coordinate variable is its own dimension.
            return (path,)
        return ("",) * dataset.ndim
    names = []
    for scales in dataset.attrs["DIMENSION_LIST"]:
        name = ""
        if len(scales):
            name = dataset.file[scales[0]].name or ""
        names.append(name.lstrip("/"))
    return tuple(names)


def _plain(attribute: object) -> object:
    """Return an attribute as one number or one string."""
    if isinstance(attribute, np.ndarray) and attribute.size:
        attribute = attribute.flat[0]
    if isinstance(attribute, bytes):
        return attribute.decode(errors="replace")
    return attribute


def _attributes(stored: Mapping[str, Any]) -> dict[str, Any]:
    keys = [key for key in _ATTRIBUTES if key in stored and not isinstance(stored[key], h5py.Empty)]
    if "flag_values" in stored and np.size(stored["flag_values"]) > 1:
        keys.append("flag_values")
    return {key: _plain(stored[key]) for key in keys}


def _classic(file: File, resources: ExitStack) -> dict[str, Variable]:
    """Return the variables of a file in the classic format, which is no HDF5."""
    from scipy.io import netcdf_file

    if first_bytes(file, 4)[3:] not in (b"\x01", b"\x02"):
        raise BadInput(_CDF_5, file.name)
    opened = netcdf_file(resources.enter_context(file.path.open("rb")), mmap=True)
    # The variables' views keep the memory map alive; SciPy would warn about them when it closes the file.
    opened._mm_buf = None
    return {
        name: Variable(file.name, name, tuple(found.dimensions), _attributes(found._attributes), found.data)
        for name, found in opened.variables.items()
        if found.data.dtype.kind in "iuf"
    }
