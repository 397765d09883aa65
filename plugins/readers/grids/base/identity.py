"""What a band holds by its file's own account, and whether that suits the layer that it is given as."""

from plugins.readers.core.problems import Warn
from plugins.readers.core.units import metres_per, symbol, units_in
from plugins.readers.grids.base.layer_units import AMOUNTS, UNIT_TAGS, is_unit_of_rise
from plugins.readers.grids.base.names import label, layer_among, layer_in_file_name, mentions_flow, stem_of
from plugins.readers.grids.base.raster import Band, GridFile
from plugins.sdk import BadInput

_HYDRAULIC = ("max_depth", "rise_rate", "max_velocity", "arrival_time")
# Their values pass every check on depths, so only the name can tell.
_LIKE_DEPTHS = ("water_level", "duration", "time", "arrival_time")


def layer_of_band(band: Band, file: GridFile) -> str | None:
    """Return the layer by the band's own names, or else, for a file's only band, by the file's."""
    by_file = layer_in_file_name(file.name) if len(file.bands) == 1 else None
    layer = layer_among(band.names) or by_file
    if layer in (None, *_HYDRAULIC, *AMOUNTS) and (band.holds_classes or by_file == "classes"):
        return "classes"
    if layer == "max_velocity":
        names = names_of(band, file, layer)
        if by_file == "rise_rate" and not any(map(mentions_flow, band.names)):
            return "rise_rate"
        if is_unit_of_rise(band.unit, names) and not any(map(mentions_flow, names)):
            return "rise_rate"
    return layer


def is_unnamed_speed(band: Band, file: GridFile) -> bool:
    """Say whether a band is in m/s, while its name tells no layer."""
    if layer_of_band(band, file):
        return False
    return symbol(band.unit) == "m/s" or any(units_in(name, ("m/s",)) for name in band.names)


def names_of(band: Band, file: GridFile, layer: str) -> tuple[str, ...]:
    """Return the names that may tell a band's unit. Of several bands, the file's name speaks for one."""
    if file.is_computed or (band.derived and layer != "max_depth"):
        return ()
    named = layer_in_file_name(file.name)
    if len(file.bands) == 1 or named == layer or (named is None and layer in ("max_depth", "population")):
        return (*band.names, stem_of(file.name))
    return band.names


def unit_in_file_tags(file: GridFile, layer: str) -> str:
    """Return the unit of length that a file of several bands declares as a whole, which can only be its depth's."""
    stated = [value for key, value in file.tags.items() if key.lower() in UNIT_TAGS and metres_per(value)]
    if layer != "max_depth" or not stated:
        return ""
    return stated[0]


def check_given_as(layer: str, band: Band, file: GridFile, warn: Warn, *, confirmed: bool) -> None:
    """Refuse or flag a band whose name tells another layer. One that the user chose by its band is `confirmed`."""
    suggested = layer_of_band(band, file)
    if suggested is None or suggested == layer or layer not in (*_HYDRAULIC, *AMOUNTS, "terrain"):
        return
    if band.holds_classes:
        raise BadInput(
            f"it is a class map, whose values are the numbers of classes; give the {label(layer)} itself", file.name
        )
    is_other_quantity = layer == "max_depth" and suggested in _LIKE_DEPTHS
    is_class_map = suggested == "classes" and layer in _HYDRAULIC
    if (is_other_quantity or is_class_map) and not confirmed:
        raise BadInput(
            f"it is given as the {label(layer)}, but its name says that it is the {label(suggested)}; give the "
            f"{label(layer)}, or if this is it, rename it or give it with its band",
            file.name,
        )
    warn(f"{file.name} is given as the {label(layer)}, but its name suggests the {label(suggested)}.")
