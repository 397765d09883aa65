"""The unit of a layer, from all that its file says: its unit tag, its band's names and its own name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from plugins.readers.core import units
from plugins.readers.core.problems import Warn, some
from plugins.readers.grids.base.names import label, words_of
from plugins.sdk import BadInput, text

AMOUNTS = ("population", "damage", "fatalities")
UNIT_TAGS = ("units", "unit", "eenheid", "unittype", "unit_type")

_LENGTHS = {unit: metres for unit, metres in units.METRES.items() if unit != "km"}
_VELOCITIES = {unit: per_hour / 3600 for unit, per_hour in units.METRES_PER_HOUR.items()}
# To m, h, m/h and m/s.
_FACTORS = {
    "max_depth": _LENGTHS,
    "terrain": _LENGTHS,
    "arrival_time": units.HOURS,
    "rise_rate": units.METRES_PER_HOUR,
    "max_velocity": _VELOCITIES,
}
# The rasters that Lizard makes of a 3Di run carry no unit. These are from its guide to interpolated depths.
_UNITS_OF_PRODUCTS = {("rise_rate", "rise velocity quad"): "m/s", ("arrival_time", "depth first dtri"): "s"}
_UNSTATED = ("", "-", "1", "unknown", "none")
_CELL = r"(\bper |/ ?)(grid ?|raster)?(cell?|pixel)\b"
_DENSITY = r"density|\b(pop)?dens\b|dichtheid|\bper ?\d+ ?(k?m2|ha)\b"
_COUNTED = r"people|person|inhabitant|inw|population|capita|count|number|aantal|fatalit|slachtoffer|getroffen|eur|€"
_LONGEST_QUOTE = 40

_SEVERAL_UNITS = text(
    "its tags and names give several units ({units}); keep the true one",
    "de tags en namen geven meerdere eenheden ({units}); laat alleen de juiste staan",
)
_UNIT_OF_LEVELS = text(
    "its unit is {unit!r}, so it holds water levels; give the depth above the ground, or correct the unit",
    "de eenheid is {unit!r}, dus dit zijn waterstanden; geef de waterdiepte boven maaiveld, of verbeter de eenheid",
)
_UNKNOWN_UNIT = text(
    "its unit is {unit!r}, which is not a known unit of {layer}; give the right layer, or correct the unit",
    "de eenheid is {unit!r}, en dat is geen bekende eenheid van {layer}; geef de juiste laag, of verbeter de eenheid",
)
_UNSUITED_UNIT = text(
    "its unit is {unit!r}, which does not suit the {layer}; give the right layer",
    "de eenheid is {unit!r}, en die past niet bij de {layer}; geef de juiste laag",
)
_UNCLEAR_UNIT = text(
    "The name of {place} mentions {mentioned}, but it is read in {unit}; declare its unit.",
    "De naam van {place} noemt {mentioned}, maar het raster is gelezen in {unit}; vermeld de eenheid in het bestand.",
)
_CONVERTED_BY_TAG = text(
    "{place} declares its unit as {unit}, and was converted.", "{place} noemt als eenheid {unit}, en is omgerekend."
)
_CONVERTED_BY_NAME = text(
    "The name of {place} gives its unit as {unit}, and it was converted.",
    "De naam van {place} noemt als eenheid {unit}; het raster is omgerekend.",
)
_DENSITY_WITHOUT_AREA = text(
    "it seems to hold a density or a share, but does not say per which area; give the {layer} per cell, or put "
    "per_cell, per_m2, per_ha or per_km2 in its name or unit",
    "het lijkt een dichtheid of een aandeel te bevatten, maar zegt niet per welk oppervlak; geef de {layer} per cel, "
    "of zet per_cell, per_m2, per_ha of per_km2 in de naam of de eenheid",
)
_READ_PER_CELL = text(
    "{place} declares the unknown unit {unit}; it is read as the {layer} per cell.",
    "{place} noemt de onbekende eenheid {unit}; het raster is gelezen als {layer} per cel.",
)
_MULTIPLE = text(
    "{place} counts in units of {factor:,.0f}, by its name or unit, and was converted.",
    "{place} telt volgens de naam of eenheid in veelvouden van {factor:,.0f}, en is omgerekend.",
)
_PER_AREA = text(
    "{place} holds amounts per {area}, by its name or unit; they were multiplied by the area of a cell.",
    "{place} bevat volgens de naam of eenheid waarden per {area}; die zijn vermenigvuldigd met het oppervlak van een "
    "cel.",
)


@dataclass(frozen=True)
class Conversion:
    """Stored values times `factor` are in the layer's own unit, or for a density in that unit per m²."""

    factor: float = 1.0
    is_density: bool = False
    from_name: bool = False


def conversion(layer: str, tag: str, names: Sequence[str], place: str, warn: Warn) -> Conversion:
    """Return how to convert a layer whose unit tag is `tag`, and whose band and file are called `names`."""
    if units.symbol(tag) in _UNSTATED:
        tag = ""
    if layer in AMOUNTS:
        return _of_amount(layer, tag, names, place, warn)
    if layer in _FACTORS:
        return _of_quantity(layer, tag, names, place, warn)
    return Conversion()


def is_unit_of_rise(tag: str, names: Sequence[str]) -> bool:
    """Say whether a speed is given per hour or per day, as a rise is and a current is not."""
    found = {units.symbol(tag)}.union(*(units.units_in(name, units.METRES_PER_HOUR) for name in names))
    return any(re.fullmatch(r"([dcm]?m|ft)/[hd]", unit) for unit in found)


def _of_quantity(layer: str, tag: str, names: Sequence[str], place: str, warn: Warn) -> Conversion:
    """Return the conversion of a length, a time or a speed."""
    factors = _FACTORS[layer]
    # A single letter between brackets is as often the symbol of the quantity: "depth (h)".
    bracketed = [unit for name in names for unit in units.bracketed_units(name) if len(unit) > 1]
    for written in filter(None, (tag, *bracketed)):
        _refuse_if_unsuited(written, layer, place)

    stated: set[str] = set()
    for name in names:
        stated |= units.units_in(name, factors)
    if tag:
        stated.add(units.symbol(tag))
    if len(stated) > 1:
        raise BadInput(_SEVERAL_UNITS.format(units=some(sorted(stated))), place)
    if not stated:
        stated = _units_of_product(layer, names)
    if not stated:
        _warn_of_unclear_unit(layer, names, place, warn)
        return Conversion()

    unit = stated.pop()
    if factors[unit] != 1:
        _warn_of_conversion(place, tag, unit, warn)
    return Conversion(factors[unit], from_name=not tag)


def _units_of_product(layer: str, names: Sequence[str]) -> set[str]:
    """Return the unit in which a known program writes the raster of this name, if there is one."""
    words = " ".join(map(words_of, names))
    return {unit for (holds, product), unit in _UNITS_OF_PRODUCTS.items() if holds == layer and product in words}


def _refuse_if_unsuited(written: str, layer: str, place: str) -> None:
    quoted = written[:_LONGEST_QUOTE]
    if layer == "max_depth" and units.names_a_datum(written):
        raise BadInput(_UNIT_OF_LEVELS.format(unit=quoted), place)
    if units.symbol(written) not in _FACTORS[layer]:
        raise BadInput(_UNKNOWN_UNIT.format(unit=quoted, layer=label(layer)), place)


def _warn_of_unclear_unit(layer: str, names: Sequence[str], place: str, warn: Warn) -> None:
    """Warn of a unit in a name that is not applied, since it may describe the scenario."""
    mentioned: set[str] = set()
    for name in names:
        mentioned |= units.units_in(name, units.KNOWN)
        mentioned |= units.doubtful_lengths_in(name)
        if layer == "arrival_time" and "min" in words_of(name).split():
            mentioned.add("min")
    own = next(unit for unit, factor in _FACTORS[layer].items() if factor == 1)
    mentioned -= {"m", own}
    if mentioned:
        warn(_UNCLEAR_UNIT.format(place=place, mentioned=some(sorted(mentioned)), unit=own))


def _warn_of_conversion(place: str, tag: str, unit: str, warn: Warn) -> None:
    if tag:
        warn(_CONVERTED_BY_TAG.format(place=place, unit=tag))
    else:
        warn(_CONVERTED_BY_NAME.format(place=place, unit=unit))


def _of_amount(layer: str, tag: str, names: Sequence[str], place: str, warn: Warn) -> Conversion:
    """Return the conversion of people or euros, which a file may count per area, and in thousands or millions."""
    wordings = [units.plain(wording).replace("_", " ") for wording in (tag, *names)]
    plain_tag = wordings[0]
    areas = {area for area in map(units.area_in, wordings) if area}
    if any(re.search(_CELL, wording) for wording in wordings):
        areas.add("cell")
    multiples = units.multiples_in(tag, is_unit=True).union(*map(units.multiples_in, names))

    if len(areas) > 1 or len(multiples) > 1:
        raise BadInput(_SEVERAL_UNITS.format(units=some(filter(None, (tag, *names)))), place)
    if not areas and (re.search(r"/|\bper\b|%", plain_tag) or re.search(_DENSITY, " ".join(wordings))):
        raise BadInput(_DENSITY_WITHOUT_AREA.format(layer=label(layer)), place)
    if tag and not areas and not multiples and not re.search(_COUNTED, plain_tag):
        _refuse_if_physical(tag, layer, place)
        warn(_READ_PER_CELL.format(place=place, unit=tag, layer=label(layer)))

    factor = next(iter(multiples), 1.0)
    area = next(iter(areas), "cell")
    if factor != 1:
        warn(_MULTIPLE.format(place=place, factor=factor))
    if area == "cell":
        return Conversion(factor)
    warn(_PER_AREA.format(place=place, area=area))
    return Conversion(factor / units.SQUARE_METRES[area], is_density=True)


def _refuse_if_physical(tag: str, layer: str, place: str) -> None:
    # GDAL gives every band the vertical unit of a compound coordinate system, so "metre" proves nothing.
    if units.symbol(tag) in units.KNOWN - {"m"}:
        raise BadInput(_UNSUITED_UNIT.format(unit=tag[:_LONGEST_QUOTE], layer=label(layer)), place)
