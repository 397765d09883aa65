"""What a band holds by its file's own account, and whether that suits the layer that it is given as."""

from plugins.readers.core.problems import Warn
from plugins.readers.core.units import metres_per, symbol, units_in
from plugins.readers.grids.base.layer_units import AMOUNTS, UNIT_TAGS, is_unit_of_rise
from plugins.readers.grids.base.names import label, layer_among, layer_in_file_name, mentions_flow, stem_of
from plugins.readers.grids.base.raster import Band, GridFile
from plugins.sdk import BadInput, text

_HYDRAULIC = ("max_depth", "rise_rate", "max_velocity", "arrival_time")
# Their values pass every check on depths, so only the name can tell.
_LIKE_DEPTHS = ("water_level", "duration", "time", "arrival_time")

_CLASS_MAP = text(
    "it is a class map, whose values are the numbers of classes; give the {layer} itself",
    "dit is een klassenkaart, met klassenummers als waarden; geef de {layer} zelf",
)
_NAME_CONTRADICTS = text(
    "it is given as the {layer}, but its name says that it is the {named}; give the {layer}, or if this is it, rename "
    "it or give it with its band",
    "het is opgegeven als {layer}, maar volgens de naam is het de laag {named}; geef de {layer}, of als dit die is, "
    "hernoem het bestand of geef het op met de band erbij",
)
_NAME_SUGGESTS = text(
    "{file} is given as the {layer}, but its name suggests the {named}.",
    "{file} is opgegeven als {layer}, maar de naam wijst op {named}.",
)


def layer_of_band(band: Band, file: GridFile) -> str | None:
    """Return the layer by the band's own names, or else, for a file's only band, by the file's."""
    by_file = None
    if len(file.bands) == 1:
        by_file = layer_in_file_name(file.name)
    layer = layer_among(band.names) or by_file
    if layer in (None, *_HYDRAULIC, *AMOUNTS) and (band.holds_classes or by_file == "classes"):
        return "classes"
    if layer == "max_velocity":
        # A bare "speed" may be that at which the water rises.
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
        raise BadInput(_CLASS_MAP.format(layer=label(layer)), file.name)
    is_other_quantity = layer == "max_depth" and suggested in _LIKE_DEPTHS
    is_class_map = suggested == "classes" and layer in _HYDRAULIC
    if (is_other_quantity or is_class_map) and not confirmed:
        raise BadInput(_NAME_CONTRADICTS.format(layer=label(layer), named=label(suggested)), file.name)
    warn(_NAME_SUGGESTS.format(file=file.name, layer=label(layer), named=label(suggested)))
