"""What every vector format is read into."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from plugins.readers.core import limits
from plugins.readers.core.problems import Warn, some
from plugins.sdk import BadInput


@dataclass(frozen=True)
class Layer:
    geometries: NDArray[np.object_]
    properties: list[dict[str, Any]]
    crs: pyproj.CRS | None
    degrees_by_default: bool = False


def check_count(count: int, place: str) -> None:
    if count > limits.MAX_FEATURES:
        raise BadInput(f"it has more than {limits.MAX_FEATURES:,} features; keep those of your own region", place)


def choose_layer(names: list[str], wanted: str | None, hints: tuple[str, ...], place: str, warn: Warn) -> str:
    """The layer that was asked for, the only one, or the only one whose name holds a hint."""
    if not names:
        raise BadInput("it holds no layer with features; give GeoJSON, a GeoPackage or a zipped shapefile", place)
    if wanted is not None:
        found = [name for name in names if wanted.casefold() in (name.casefold(), Path(name).stem.casefold())]
        if len(found) != 1:
            raise BadInput(f"it has no single layer {wanted!r}; its layers are {some(names)}", place)
        return found[0]
    if len(names) == 1:
        return names[0]
    found = [name for name in names if any(hint in Path(name).name.casefold() for hint in hints)]
    if len(found) != 1:
        raise BadInput(f"it has several layers ({some(names)}); save the one you mean as a file of its own", place)
    warn(f"Of the layers of {place} ({some(names)}), only {found[0]} was read.")
    return found[0]


def read_checked(path: Path, crs: pyproj.CRS | None, place: str, warn: Warn, **options: Any) -> Layer:
    """Let GDAL read a file whose content was checked, and which stands in a folder with nothing else."""
    import pyogrio.errors  # GDAL takes a while to load, and GeoJSON does not need it.
    import pyogrio.raw

    try:
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            check_count(pyogrio.read_info(path, force_feature_count=True, **options)["features"], place)
            meta, _, wkb, columns = pyogrio.raw.read(path, force_2d=True, datetime_as_string=True, **options)
        geometries = shapely.from_wkb(wkb, on_invalid="fix")
    except BadInput:
        raise
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ValueError, RuntimeError) as error:
        cause = str(error).replace(f"{path.parent}/", "")[:200]
        raise BadInput(f"the file is damaged ({cause}); export it again", place) from None
    except shapely.errors.GEOSException as error:
        raise BadInput(f"a geometry cannot be read ({error}); export points, lines or polygons", place) from None
    for remark in {str(r.message).replace(f"{path.parent}/", "") for r in remarks if r.category is RuntimeWarning}:
        warn(f"{place}: {remark}")
    names, values = meta["fields"].tolist(), [column.tolist() for column in columns]
    rows = zip(*values, strict=True) if values else [() for _ in geometries]
    return Layer(geometries, [dict(zip(names, row, strict=True)) for row in rows], crs)
