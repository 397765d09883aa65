"""What every vector format is read into."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from plugins.readers.core import limits
from plugins.readers.core.problems import Warn, some
from plugins.sdk import BadInput, Message


@dataclass(frozen=True)
class Layer:
    """A geometry and the properties for each feature, in the file's own coordinate system.

    `degrees_by_default` says that the format prescribes WGS 84 where a file names no system.
    """

    geometries: NDArray[np.object_]
    properties: list[dict[str, object]]
    crs: pyproj.CRS | None
    degrees_by_default: bool = False


def check_count(count: int, place: str) -> None:
    """Refuse a layer with too many features."""
    if count > limits.MAX_FEATURES:
        message = Message(
            "it has more than {limit:,} features; keep those of your own region",
            "het bestand heeft meer dan {limit:,} objecten; houd alleen die van uw eigen regio over",
            limit=limits.MAX_FEATURES,
        )
        raise BadInput(message, place)


def choose_layer(names: list[str], wanted: str | None, hints: tuple[str, ...], place: str, warn: Warn) -> str:
    """Return the layer that was asked for, the only one, or the only one whose name holds a hint."""
    if not names:
        message = Message(
            "it holds no layer with features; give GeoJSON, a GeoPackage or a zipped shapefile",
            "het bestand bevat geen laag met objecten; geef GeoJSON, een GeoPackage of een gezipte shapefile",
        )
        raise BadInput(message, place)
    if wanted is not None:
        return _layer_named(names, wanted, place)
    if len(names) == 1:
        return names[0]
    return _layer_with_hint(names, hints, place, warn)


def _layer_named(names: list[str], wanted: str, place: str) -> str:
    found = [name for name in names if wanted.casefold() in (name.casefold(), Path(name).stem.casefold())]
    if len(found) != 1:
        message = Message(
            "it has no single layer {wanted!r}; its layers are {layers}",
            "het bestand heeft niet precies één laag {wanted!r}; de lagen zijn {layers}",
            wanted=wanted,
            layers=some(names),
        )
        raise BadInput(message, place)
    return found[0]


def _layer_with_hint(names: list[str], hints: tuple[str, ...], place: str, warn: Warn) -> str:
    found = [name for name in names if any(hint in Path(name).name.casefold() for hint in hints)]
    if len(found) != 1:
        message = Message(
            "it has several layers ({layers}); save the one you mean as a file of its own",
            "het bestand heeft meerdere lagen ({layers}); sla de laag die u bedoelt op als een eigen bestand",
            layers=some(names),
        )
        raise BadInput(message, place)
    warn(
        Message(
            "Of the layers of {place} ({layers}), only {chosen} was read.",
            "Van de lagen van {place} ({layers}) is alleen {chosen} gelezen.",
            place=place,
            layers=some(names),
            chosen=found[0],
        )
    )
    return found[0]


def read_with_gdal(path: Path, crs: pyproj.CRS | None, place: str, warn: Warn, **options: str) -> Layer:
    """Let GDAL read a file whose content was checked, and which stands in a folder with nothing else.

    `options` go to pyogrio: the `layer` of a GeoPackage, or the `encoding` of a shapefile.
    """
    # GDAL takes a while to load, and GeoJSON does not need it.
    import pyogrio.errors
    import pyogrio.raw

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            check_count(pyogrio.read_info(path, force_feature_count=True, **options)["features"], place)
            meta, _, wkb, columns = pyogrio.raw.read(path, force_2d=True, datetime_as_string=True, **options)
        geometries = shapely.from_wkb(wkb, on_invalid="fix")
    except BadInput:
        raise
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ValueError, RuntimeError) as error:
        message = Message(
            "the file is damaged ({cause}); export it again",
            "het bestand is beschadigd ({cause}); exporteer het opnieuw",
            cause=_without_folder(str(error), path)[:200],
        )
        raise BadInput(message, place) from None
    except shapely.errors.GEOSException as error:
        message = Message(
            "a geometry cannot be read ({cause}); export points, lines or polygons",
            "een geometrie is niet te lezen ({cause}); exporteer punten, lijnen of vlakken",
            cause=str(error),
        )
        raise BadInput(message, place) from None
    _pass_on_remarks(caught, path, place, warn)
    return Layer(geometries, _by_feature(meta["fields"].tolist(), columns, len(geometries)), crs)


def _without_folder(said: str, path: Path) -> str:
    """Return what GDAL said without our temporary folder, which means nothing to the user."""
    return said.replace(f"{path.parent}/", "")


def _pass_on_remarks(caught: list[warnings.WarningMessage], path: Path, place: str, warn: Warn) -> None:
    remarks = {_without_folder(str(each.message), path) for each in caught if each.category is RuntimeWarning}
    for remark in remarks:
        warn(
            Message(
                "{place}: {remark}",
                "{place}: bij het lezen bleek iets in het bestand niet in orde; controleer de laag ({remark})",
                place=place,
                remark=remark,
            )
        )


def _by_feature(names: list[str], columns: list[NDArray[np.generic]], count: int) -> list[dict[str, object]]:
    if len(columns) == 0:
        return [{} for _ in range(count)]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]
