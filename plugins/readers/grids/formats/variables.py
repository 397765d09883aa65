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
from plugins.sdk import BadInput, File

_ATTRIBUTES = (
    *("units", "standard_name", "long_name", "axis", "grid_mapping", "crs_wkt", "spatial_ref", "epsg", "EPSG_code"),
    *("_FillValue", "missing_value", "scale_factor", "add_offset", "unit", "Units", "flag_meanings", "flag_bounds"),
)
_MOST_VARIABLES = 5_000
_LARGEST_CHUNK_BYTES = 2**30
_DAMAGED = "the NetCDF or HDF5 file is damaged or cut short; export or send it again"
_SELF_CONTAINED = "it refers to data in other files, which are never opened; save it as one file (nccopy)"


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except (OSError, ValueError, KeyError, IndexError, TypeError, RuntimeError, OverflowError, MemoryError):
        raise BadInput(_DAMAGED, name) from None


@dataclass(frozen=True)
class Variable:
    file_name: str
    name: str
    dimensions: tuple[str, ...]
    attributes: dict[str, Any]
    data: Any

    @property
    def shape(self) -> tuple[int, ...]:
        return self.data.shape

    @property
    def place(self) -> str:
        return f"{self.file_name}, variable {self.name}"

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, ""))

    @property
    def unit(self) -> str:
        return self.text("units") or self.text("unit") or self.text("Units")

    @property
    def holds_classes(self) -> bool:
        """Whether its values are the numbers of classes (CF conventions, section 3.5). One flag only marks a gap."""
        has_legend = len(self.text("flag_meanings").split()) > 1
        return has_legend or "flag_bounds" in self.attributes or "flag_values" in self.attributes

    def read(self, index: Any = ()) -> np.ndarray:
        """Unpacked, with NaN for fill values."""
        with _reading(self.file_name):
            stored = np.asarray(self.data[index])
            values = stored.astype(np.result_type(stored.dtype, np.float32).newbyteorder("="))
            for marker in ("_FillValue", "missing_value"):
                if marker in self.attributes:
                    values[values == values.dtype.type(self.attributes[marker])] = np.nan
            scale, offset = self.attributes.get("scale_factor", 1), self.attributes.get("add_offset", 0)
            return values if (scale, offset) == (1, 0) else values * np.float64(scale) + np.float64(offset)

    def hours(self) -> np.ndarray:
        """Of a time axis: hours since its first step."""
        factor = hours_per(self.text("units").split(" since")[0])
        times = self.read().astype(np.float64)
        if factor is None or times.ndim != 1 or not times.size or not (np.diff(times) > 0).all():
            raise BadInput("time must rise, in a unit such as 'seconds since 2000-01-01'; correct it", self.place)
        return (times - times[0]) * factor


def open_variables(file: File, resources: ExitStack) -> dict[str, Variable]:
    """The numeric variables, by their path in the file."""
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
    """Those at the top and one group down. Links are looked at, never followed."""
    if len(group) > (_MOST_VARIABLES // 10 if prefix else _MOST_VARIABLES):
        raise BadInput("it has thousands of variables; keep those of the flood", name)
    for key in group:
        link = group.get(key, getlink=True)
        if isinstance(link, h5py.ExternalLink):
            raise BadInput(_SELF_CONTAINED, name)
        member = group[key] if isinstance(link, h5py.HardLink) else None
        if isinstance(member, h5py.Dataset):
            if member.is_virtual or member.external:
                raise BadInput(_SELF_CONTAINED, name)
            if member.chunks and np.prod(member.chunks, dtype=float) * member.dtype.itemsize > _LARGEST_CHUNK_BYTES:
                raise BadInput(f"{key} is stored in chunks too large to unpack; rechunk it (nccopy -c)", name)
            yield prefix + key, member
        elif isinstance(member, h5py.Group) and key == "nodes" and not prefix:
            yield from _datasets(member, name, "nodes/")


def _dimensions(dataset: h5py.Dataset, path: str) -> tuple[str, ...]:
    """From the attributes, since HDF5's own functions for dimensions abort the process on a damaged file."""
    if "DIMENSION_LIST" not in dataset.attrs:
        return (path,) if dataset.ndim == 1 else ("",) * dataset.ndim
    axes = dataset.attrs["DIMENSION_LIST"]
    return tuple((dataset.file[axis[0]].name or "").lstrip("/") if len(axis) else "" for axis in axes)


def _attributes(stored: Mapping[str, Any]) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        value = value.flat[0] if isinstance(value, np.ndarray) and value.size else value
        return value.decode(errors="replace") if isinstance(value, bytes) else value

    keys = [key for key in _ATTRIBUTES if key in stored and not isinstance(stored[key], h5py.Empty)]
    if "flag_values" in stored and np.size(stored["flag_values"]) > 1:
        keys.append("flag_values")
    return {key: plain(stored[key]) for key in keys}


def _classic(file: File, resources: ExitStack) -> dict[str, Variable]:
    from scipy.io import netcdf_file

    if first_bytes(file, 4)[3:] not in (b"\x01", b"\x02"):
        raise BadInput("this kind of NetCDF (CDF-5) is not read; save it as NetCDF-4 (nccopy -k nc4)", file.name)
    opened = netcdf_file(resources.enter_context(file.path.open("rb")), mmap=True)
    # The variables' views keep the memory map alive; SciPy would warn about them when it closes the file.
    opened._mm_buf = None
    return {
        name: Variable(file.name, name, tuple(found.dimensions), _attributes(found._attributes), found.data)
        for name, found in opened.variables.items()
        if found.data.dtype.kind in "iuf"
    }
