"""The unit of a table's column, from its header and from the notes around the table.

A note gives a unit only in a clause that names the quantity, names the unit, and says nothing else: "Depths in feet".
A unit that it mentions in any other way is never applied.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from plugins.readers.core import units
from plugins.readers.core.problems import Warn, some
from plugins.sdk import BadInput, Message

# The words by which a note names a quantity, as patterns.
LEVELS = r"(buiten)?water ?(stand|level|hoogte|peil)(en|s)?|levels?|(toets|ontwerp)?peil(en)?"
DEPTHS = r"(water|inundatie|overstromings)?(diepte[ns]?|depths?)"
LENGTHS = r"(dijk)?(vak)?lengte[ns]?|lengths?"
DAMAGES = r"(max)?schade(s|bedrag|bedragen|tabel)?|damages?|bedragen|amounts|waarden|values"

_UNIT = r"units?|eenheid|eenheden"
# English only: these are words that a clause in a file may hold besides its quantity and its unit.
_FILLERS = (
    r"in|per|is|are|zijn|the|de|het|of|van|all|alle|given|gegeven|expressed|uitgedrukt|max|maximum|maximale|direct|"
    r"directe|water|flood|inundation|damage|curves?|functions?|vak|vakken|sections?|eur|euros?|square|vierkante|"
    r"above|boven|ground|maaiveld|t o v|tov|n ?a ?p|msl|prijspeil|(19|20)\d\d"
)
# What a title says in passing: a former unit, an amount ("12 km", but not the year in "2050 cm"), or a chainage.
_ASIDES = re.compile(
    r"\b(converted|omgerekend) (from|van|vanuit|uit) [^\s,;)]+( per [^\s,;)]+)?"
    r"|(?<![\w.,])(?!(19|20|21)\d\d\b|1 ?m(iljoen|illion|ln))\d[\d.,]* ?"
    r"((kilo|centi|milli|deci)?met(er|re)s?|[kcmd]?m|ft|feet|miljoen|millions?|mln|kg/m[3³])\b"
    r"|(?<!in )\bkm ?\d",
    re.IGNORECASE,
)
# One value with its unit, as in "lengte (km): 12,5" or "woningen per ha = 35".
_SETTING = re.compile(r"\w+( nap)?[)\]]? *[:=;][ ;]*(?!(19|20)\d\d\b)[-+]?\d[\d.,]*(?=$|; [a-z])")
# The first unit in "per hectare, omgerekend naar m2".
_BEFORE_CONVERSION = re.compile(r"\w+\W+(omgerekend|omgezet|converted) (naar|to) (?=(m2?|met(er|re)s?|si)\b)")
_BETWEEN_CLAUSES = re.compile(r"[;,]|(?<!\.\w)\. | - |\b(?:en|and|met|with)\b")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def current_text(note: str) -> str:
    """Return a note in lower case, without asides, single values, and what held before a conversion."""
    text = units.plain(_ASIDES.sub(" ", note[:500])).replace("_", " ")
    return _BEFORE_CONVERSION.sub("", _SETTING.sub(" ", text))


def statements(notes: Iterable[str], quantity: str) -> list[str]:
    """Return the clauses that hold the `quantity`, a pattern of words, and one more word, which may be its unit.

    A note that starts as "unit: ft" needs no quantity.
    """
    found = []
    for text in map(current_text, notes):
        subject = quantity
        if re.match(rf"\W*({_UNIT})\b", text):
            subject += f"|{_UNIT}"
        for clause in _clauses(text):
            without_currency = re.sub(r"\b(euros?|eur)/", "per ", clause)
            words = " ".join(re.findall(r"\w+(?:/m[23])?", without_currency))
            others = re.sub(rf"\b({quantity}|{_UNIT}|{_FILLERS})\b", " ", words).split()
            # A datum ties the unit to the level, whatever place is named between them.
            is_level = quantity == LEVELS and re.fullmatch(rf"({LEVELS}) .* in \w+ (t o v |tov |boven )?nap", words)
            if is_level or (len(others) == 1 and re.search(rf"\b({subject})\b", words)):
                found.append(clause)
    return found


def stated_unit(
    header: str,
    notes: Sequence[str],
    place: str,
    wanted: Collection[str] = units.METRES,
    quantity: str = LEVELS,
    warn: Warn | None = None,
) -> str | None:
    """Return the symbol of a column's unit of length, or None if the file does not say.

    `header` is the column's name, and `notes` are the table's titles and comments (`Table.notes`). A file that gives
    the column two of the `wanted` units is refused at `place`. If the notes only mention a unit, that goes to `warn`;
    without `warn` the file is refused.
    """
    found = units.units_in(header, wanted)
    clauses = statements(notes, quantity)
    if found:
        # Beside a header with a unit only an outright declaration counts.
        clauses = [clause for clause in clauses if units.declared_unit(clause)]
    for clause in clauses:
        found |= units.units_in(clause, wanted)
    if len(found) > 1:
        message = Message(
            "the header and the notes name several units ({units}); keep the true one",
            "de kop en de opmerkingen noemen meerdere eenheden ({units}); laat alleen de juiste staan",
            units=some(sorted(found)),
        )
        raise BadInput(message, place)
    if found:
        return found.pop()
    # Metres are what is assumed anyway, and kilometres in a title are a chainage.
    mentioned = {unit for note in notes for unit in units.units_in(current_text(note), wanted)} - {"m", "km"}
    if warn:
        report_mentions(mentioned, "m", place, warn)
    elif mentioned:
        message = Message(
            "a note mentions {units}; put the column's unit in its header",
            "een opmerking noemt {units}; zet de eenheid van de kolom in de kop",
            units=some(sorted(mentioned)),
        )
        raise BadInput(message, place)
    return None


def report_mentions(mentioned: Collection[str], used: str, place: str, warn: Warn) -> None:
    """Warn of the units that a table's notes mention without giving them to its values."""
    if mentioned:
        warn(
            Message(
                "{place}: a note mentions {units}, but the values are read in {used}; check the unit.",
                "{place}: een opmerking noemt {units}, maar de waarden zijn gelezen in {used}; controleer de eenheid.",
                place=place,
                units=some(sorted(mentioned)),
                used=used,
            )
        )


def _clauses(text: str) -> list[str]:
    """Return a note's clauses, each also without its brackets, and what stands between those."""
    parts = _BETWEEN_CLAUSES.split(text)
    # A quantity and its unit may stand in two cells.
    clauses = [*parts, *map(" ".join, pairwise(parts))]
    clauses += [_BRACKETS.sub(" ", part) for part in parts]
    for bracketed in _BRACKETS.findall(text):
        clauses += _BETWEEN_CLAUSES.split(bracketed)
    return clauses
