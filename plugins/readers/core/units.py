"""Units as files spell them: in a tag, in a name such as `depth_cm`, or in a note such as `#UNIT=ft`."""

import re
import unicodedata
from collections.abc import Collection

# How many metres, hours, square metres or metres per hour go into one of each unit.
METRES = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "inch": 0.0254}
HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0}
SQUARE_METRES = {"m2": 1.0, "ha": 1e4, "km2": 1e6, "ft2": 0.3048**2, "acre": 4046.8564224, "mi2": 1609.344**2}
METRES_PER_HOUR = {f"{length}/{time}": METRES[length] / HOURS[time] for length in METRES for time in HOURS}
KNOWN = frozenset((*METRES, *HOURS, *SQUARE_METRES, *METRES_PER_HOUR))

# English only: these are words that the readers look for in a file.
_SPELLINGS = {
    "m": "meter meters metre metres",
    "dm": "decimeter decimeters decimetre decimetres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "km": "kilometer kilometers kilometre kilometres",
    "ft": "foot feet voet ftus",
    "inch": "inches",
    "s": "sec secs second seconds seconde seconden",
    "min": "mins minute minutes minuut minuten",
    "h": "hr hrs hour hours u uur uren",
    "d": "day days dag dagen etmaal",
    "ha": "hectare hectares",
    "m2": "sqm",
    "km2": "sqkm",
    "ft2": "sqft",
    "acre": "acres",
}
_SYMBOLS = {spelling: symbol for symbol, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# The vertical datums of the Netherlands, Belgium and North America, and (mean) sea level.
_DATUM = re.compile(r"(?<![a-z])(?:m ?)?(?:n\.?a\.?p|msl|taw|navd|a\.?s\.?l)(?![a-z])")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]")
# "unit=ft", "zunits feet" or "eenheid is cm".
_DECLARATION = re.compile(r"(?<![a-z])z?(?:units?|eenheid|eenheden)\s*[=:,;\s]\s*(?:(?:is|are|in)\s+)?([^,;]{1,40})")
# As a bare word these mean something else as often: the foot of a slope, a minimum, a second run, a symbol.
_ALSO_WORDS = frozenset(("foot", "voet", "min", "second", "day", "dag", "h", "d", "u"))
# A rain of 70 mm or a sea 3 ft higher is an amount. No scenario is named after more than this, in m.
_LARGEST_AMOUNT_M = 10
_LONGEST_TEXT = 500
# English only: these are words that the readers look for in a file, such as "k€", "x 1000" and "mln".
_MULTIPLES = {
    1e3: r"\bk ?(€|eur(os?)?\b)|\b(x|in) ?€? ?1[., ]?000 ?(€|eur)|\bx ?€? ?1[., ]?000(?![.,]?\d)"
    r"|\b(thousands|duizendtallen|duizenden)\b|\b(thousand|duizend) (eur|people|persons|inw)",
    1e6: r"\bm(€|eur(os?)?\b)|\b(mln|mio|miljoen|miljoenen|millions?)\b|\bx ?€? ?1[., ]?000[., ]?000\b",
}
# In a name these may be a return period or a cell size. `plain` writes 10³ as 103.
_MULTIPLES_IN_A_UNIT = {
    1e3: r"(?<![\d.,])(1[., ]?000|1e\+?0?3|10(\*\*)?3)(?![.,]?\d| ?m\b)|\b(thousand|duizend)\b",
    1e6: r"(?<![\d.,])(1[., ]?000[., ]?000|1e\+?0?6|10(\*\*)?6)(?![.,]?\d)|^m ?(€|eur)",
}


def plain(text: str) -> str:
    """Return the text in lower case, with km² and km^2 written as km2."""
    return unicodedata.normalize("NFKC", text[:_LONGEST_TEXT]).lower().replace("−", "-").replace("^", "")


def names_a_datum(unit: str) -> bool:
    """Say whether a unit counts from a datum, as "m NAP" does, and so belongs to a level."""
    return _DATUM.search(plain(unit)) is not None


def symbol(unit: str) -> str:
    """Return a unit in one spelling, without its datum: "metres hour-1" is "m/h", and "cm +NAP" is "cm"."""
    written = plain(unit).strip(" []().\"'").removeprefix("in ").replace(" per ", "/")
    written = re.sub(r"\s*(?:[+_]|t\.?o\.?v\.?|above|boven)?\s*(?:n\.?a\.?p|msl|taw)\.?$", "", written)
    written = re.sub(r"^us survey |^international ", "", written)
    # NetCDF writes m/s as "m s-1", "m.s-1" or "m s**-1".
    if written.endswith("-1"):
        written = "/".join(written.removesuffix("-1").rstrip("*").replace(".", " ").split())
    if written == "in":
        return "inch"
    return "/".join(_SYMBOLS.get(part.strip(), part.strip()) for part in written.split("/"))


def metres_per(unit: str) -> float | None:
    """Return the metres in one of this unit, or None if it is no unit of length."""
    return METRES.get(symbol(unit))


def hours_per(unit: str) -> float | None:
    """Return the hours in one of this unit, or None if it is no unit of time."""
    return HOURS.get(symbol(unit))


def declared_unit(note: str) -> str | None:
    """Return what a note such as "#UNIT=ft" or "eenheid: cm" declares, as it is written."""
    found = _DECLARATION.search(plain(note))
    if not found:
        return None
    return found[1].strip(" */\"'")


def bracketed_units(name: str) -> list[str]:
    """Return the known units that stand between brackets, as they are written."""
    return [text for text in _BRACKETED.findall(plain(name)) if symbol(text) in KNOWN]


def units_in(name: str, wanted: Collection[str] = METRES) -> set[str]:
    """Return the symbols of the `wanted` units that a header, a file name or a note gives its values.

    "level (cm NAP)", "depth_cm" and "depths in centimetres" all give {"cm"}. A unit that belongs to a number, as in
    "rain_70mm", does not count.
    """
    found = {symbol(text) for text in bracketed_units(name)}
    found.add(symbol(declared_unit(name) or ""))
    found.update(unit for unit, is_amount in _mentions(name) if not is_amount)
    return found.intersection(wanted)


def doubtful_lengths_in(name: str) -> set[str]:
    """Return the units of length that may belong to the number before them, or to the values: "depth_100_cm"."""
    return {unit for unit, is_amount in _mentions(name) if is_amount and unit in METRES}


def area_in(name: str) -> str | None:
    """Return the symbol of the area that an amount is per: "km2" for "people/km²" and for "inwoners_per_km2"."""
    text = plain(name).replace("_", " ")
    # "km-2", "square kilometre", "perkm2" and "/1 ha" are first written as "/km2", "km2", "per km2" and "per ha".
    text = re.sub(r"(?<![a-z])(k?m|ft)\**-2", r"/\g<1>2", text)
    text = re.sub(r"(?:square|sq\.?|vierkante) ?([a-z]+)", _squared, text)
    text = re.sub(r"per(?=k?m2|ha\b|hectare)", " per ", text)
    text = re.sub(r"(/|\bper) ?1 ?(?=k?m2|ha\b)", " per ", text)
    # An area with a number is the size of a cell, unless that number is a year.
    text = re.sub(r"(?<![a-z0-9])\d{1,3} (?=k?m2|ha\b)", "0", text)
    for number, word in re.findall(r"(?<![a-z0-9])(\d*)([a-z]+2?)(?![a-z0-9])", text):
        unit = _SYMBOLS.get(word, word)
        if unit in SQUARE_METRES and not number:
            return unit
    return None


def multiples_in(text: str, *, is_unit: bool = False) -> set[float]:
    """Return the factors that amounts are counted in: {1000.0} for "k€" and for "people (thousands)".

    A bare number, as in "1000 euro", counts only in a text that `is_unit`.
    """
    written = plain(text).replace("_", " ")
    patterns = list(_MULTIPLES.items())
    if is_unit:
        patterns += _MULTIPLES_IN_A_UNIT.items()
    return {factor for factor, pattern in patterns if re.search(pattern, written)}


def _squared(match: re.Match[str]) -> str:
    length = _SYMBOLS.get(match[1], match[1])
    if length in ("mile", "miles"):
        length = "mi"
    return f" {length}2"


def _mentions(name: str) -> list[tuple[str, bool]]:
    """Return each unit that stands as a word, and whether the number before it may claim it."""
    words = _words_in(name)
    symbols = [_SYMBOLS.get(word, word) for word in words]
    mentions = []
    position = 0
    while position < len(words):
        unit = symbols[position]
        before = ""
        if position > 0:
            before = words[position - 1]
        is_ordinary_word = words[position] in _ALSO_WORDS and before != "in"
        is_area = before in ("sq", "square", "vierkante")
        position += 1
        # A length and a time, as in "cm per uur", are one unit.
        rate = ""
        if position < len(words):
            rate = f"{unit}/{symbols[position]}"
        if rate in METRES_PER_HOUR:
            unit = rate
            position += 1
        elif unit not in KNOWN or is_ordinary_word or is_area:
            continue
        is_amount = before.isdecimal() and int(before) * METRES.get(unit, 0) <= _LARGEST_AMOUNT_M
        mentions.append((unit, is_amount))
    return mentions


def _words_in(name: str) -> list[str]:
    """Return a name's words without "per", also where they are written as one: "maxDepth", "cmNAP" or "dieptecm"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:_LONGEST_TEXT])
    text = re.sub(r"(?<![a-z])([cdm]?m|ft)(?=nap\b)", r"\1 ", plain(spaced))
    text = re.sub(r"(depth|diepte)(?=(?:[cdm]m|ft)(?![a-z0-9]))", r"\1 ", text)
    return [word for word in re.findall(r"[a-z0-9]+", text) if word not in ("per", "p")]
