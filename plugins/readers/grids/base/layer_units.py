"""The unit of a layer, from all that its file says: its unit tag, its band's names and its own name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from plugins.readers.core import units
from plugins.readers.core.problems import Warn, some
from plugins.readers.grids.base.names import label, words_of
from plugins.sdk import BadInput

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
    factors = _FACTORS[layer]
    # A single letter between brackets is as often the symbol of the quantity: "depth (h)".
    bracketed = [text for name in names for text in units.bracketed_units(name) if len(text) > 1]
    for written in filter(None, (tag, *bracketed)):
        _refuse_if_unsuited(written, layer, place)
    named = set().union(*(units.units_in(name, factors) for name in names))
    stated = named | ({units.symbol(tag)} if tag else set())
    if len(stated) > 1:
        raise BadInput(f"its tags and names give several units ({some(sorted(stated))}); keep the true one", place)
    stated = stated or _units_of_product(layer, names)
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
    if layer == "max_depth" and units.names_a_datum(written):
        raise BadInput(
            f"its unit is {written[:40]!r}, so it holds water levels; give the depth above the ground, or correct "
            "the unit",
            place,
        )
    if units.symbol(written) not in _FACTORS[layer]:
        raise BadInput(
            f"its unit is {written[:40]!r}, which is not a known unit of {label(layer)}; give the right layer, or "
            "correct the unit",
            place,
        )


def _warn_of_unclear_unit(layer: str, names: Sequence[str], place: str, warn: Warn) -> None:
    mentioned: set[str] = set()
    for name in names:
        mentioned |= units.units_in(name, units.KNOWN)
        mentioned |= units.doubtful_lengths_in(name)
        if layer == "arrival_time" and "min" in words_of(name).split():
            mentioned.add("min")
    own = next(unit for unit, factor in _FACTORS[layer].items() if factor == 1)
    if mentioned := mentioned - {"m", own}:
        warn(f"The name of {place} mentions {some(sorted(mentioned))}, but it is read in {own}; declare its unit.")


def _warn_of_conversion(place: str, tag: str, unit: str, warn: Warn) -> None:
    if tag:
        warn(f"{place} declares its unit as {tag}, and was converted.")
    else:
        warn(f"The name of {place} gives its unit as {unit}, and it was converted.")


def _of_amount(layer: str, tag: str, names: Sequence[str], place: str, warn: Warn) -> Conversion:
    texts = [units.plain(text).replace("_", " ") for text in (tag, *names)]
    areas = {area for area in map(units.area_in, texts) if area}
    if any(re.search(_CELL, text) for text in texts):
        areas.add("cell")
    multiples = units.multiples_in(tag, is_unit=True).union(*map(units.multiples_in, names))
    if len(areas) > 1 or len(multiples) > 1:
        said = some(filter(None, (tag, *names)))
        raise BadInput(f"its tags and names give several units ({said}); keep the true one", place)
    if not areas and (re.search(r"/|\bper\b|%", texts[0]) or re.search(_DENSITY, " ".join(texts))):
        raise BadInput(
            f"it seems to hold a density or a share, but does not say per which area; give the {label(layer)} per "
            "cell, or put per_cell, per_m2, per_ha or per_km2 in its name or unit",
            place,
        )
    if tag and not areas and not multiples and not re.search(_COUNTED, texts[0]):
        _refuse_if_physical(tag, layer, place)
        warn(f"{place} declares the unknown unit {tag}; it is read as the {label(layer)} per cell.")
    factor = multiples.pop() if multiples else 1.0
    area = areas.pop() if areas else "cell"
    if factor != 1:
        warn(f"{place} counts in units of {factor:,.0f}, by its name or unit, and was converted.")
    if area == "cell":
        return Conversion(factor)
    warn(f"{place} holds amounts per {area}, by its name or unit; they were multiplied by the area of a cell.")
    return Conversion(factor / units.SQUARE_METRES[area], is_density=True)


def _refuse_if_physical(tag: str, layer: str, place: str) -> None:
    # GDAL gives every band the vertical unit of a compound coordinate system, so "metre" proves nothing.
    if units.symbol(tag) in units.KNOWN - {"m"}:
        raise BadInput(f"its unit is {tag[:40]!r}, which does not suit the {label(layer)}; give the right layer", place)
