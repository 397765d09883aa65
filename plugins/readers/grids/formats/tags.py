"""The national database's metadata, as GeoTIFF tags carry it."""

import math
import re
from datetime import datetime, timedelta
from typing import TypedDict

from plugins.readers.grids.simulation import Load

_UNKNOWN = {"", "-999", "-999.0", "-9999", "-9999.0", "nan", "none", "null"}
_TECHNICAL = re.compile(r"band\d+|area_or_point|tifftag_.*|statistics_.*", re.IGNORECASE)
_MOMENT = re.compile(r"datum|^(start|einde) (berekening|simulatie)", re.IGNORECASE)
_EXCEL_EPOCH = datetime(1899, 12, 30)
# Excel counts days. These are the years 1927 and 2119.
_EARLIEST_DAY = 10_000
_LATEST_DAY = 80_000
# Toetspeil, plus or minus a number of decimation heights: "Katwijk_TP", "Noordwijk_TP+2D".
_LOAD = re.compile(
    r"tp[ _]?\(?(?P<sign>\+|-|plus|min)[ _]?(?P<heights>\d+(?:[.,]\d+)?)? ?d(?:h|ec|ecimering[a-z]*)?(?![a-z]|2d)"
    # In "TP_1D" a file name has lost the sign, so it tells no load.
    r"|(?<![a-z])tp(?![a-z+]|[ _]?\(?(?:[-+][ _]?\d|(?:plus|min)(?![a-z]))|[ _]*\d ?d(?![a-z\d]))"
)
_LOAD_IN_WORDS: dict[Load, str] = {
    "above_design": r"boven[ _-]?maatgevend",
    "below_design": r"(onder|beneden)[ _-]?maatgevend",
}
_MOST_TAGS = 500
_LONGEST_KEY = 200
_LONGEST_VALUE = 5_000


class ScenarioFacts(TypedDict):
    """What tags tell about a scenario, with None where they do not. `return_period` is in years."""

    name: str | None
    breach: tuple[float, float] | None
    breach_name: str | None
    return_period: float | None
    load: Load | None


def clean(tags: dict[str, str]) -> dict[str, str]:
    """Return the tags without unknowns and technical ones, and with ISO dates in place of Excel's serial numbers."""
    first_tags = list(tags.items())[:_MOST_TAGS]
    shortened = {key.strip()[:_LONGEST_KEY]: value.strip()[:_LONGEST_VALUE] for key, value in first_tags}
    cleaned = {}
    for key, value in shortened.items():
        if value.lower() in _UNKNOWN or _TECHNICAL.fullmatch(key):
            continue
        if _MOMENT.search(key):
            value = _iso_moment(value)
        cleaned[key] = value
    return cleaned


def _number(written: str) -> float | None:
    try:
        value = float(written.replace(",", "."))
    except ValueError:
        return None
    if not math.isfinite(value):
        return None
    return value


def _iso_moment(written: str) -> str:
    days = _number(written)
    if days is None or not _EARLIEST_DAY < days < _LATEST_DAY:
        return written
    moment = _EXCEL_EPOCH + timedelta(minutes=round(days * 24 * 60))
    return moment.isoformat(timespec="minutes").removesuffix("T00:00")


def _return_period(written: str) -> float | None:
    """Return the period in years. The tag is called a frequency, but usually holds the period."""
    period = re.sub(r"^1\s*[/:]\s*|\s*(jaar|jr)$", "", written)
    has_thousands_separators = re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3})+", period)
    if has_thousands_separators:
        period = re.sub(r"\D", "", period)
    value = _number(period)
    if not value or value < 1e-12:
        return None
    if value < 1:
        return 1 / value
    return value


def load_in(name: str) -> Load | None:
    """Return the load that the name of a scenario or a file tells, as Katwijk_TP+1D does, or else None."""
    written = re.sub("[–−]", "-", name.lower())
    for load, words in _LOAD_IN_WORDS.items():
        if re.search(words, written):
            return load
    # Deltares (2011) writes "toetspeil plus een decimeringshoogte" and "plus tweemaal de decimeringhoogte".
    written = re.sub(r"minus(?![a-z])", "min", written)
    written = re.sub(r"(plus|min) (een|één|twee)(maal de)? (?=decimering)", r"\1 ", written)
    written = re.sub(r"toetspeil(?=[ _]?\(?(?:[-+]|(?:plus|min)(?![a-z])))", "tp", written)
    found = _LOAD.search(written)
    if not found:
        return None
    adds_nothing = found["heights"] and not _number(found["heights"])
    if found["sign"] is None or adds_nothing:
        return "design"
    if found["sign"] in ("+", "plus"):
        return "above_design"
    return "below_design"


def scenario_facts(metadata: dict[str, str]) -> ScenarioFacts:
    """Return what cleaned tags tell about the scenario."""
    told = {key.lower(): value for key, value in metadata.items()}
    x = _number(told.get("x-coordinaten doorbraaklocatie", ""))
    y = _number(told.get("y-coordinaten doorbraaklocatie", ""))
    breach = None
    if x and y:
        breach = (x, y)
    name = told.get("scenarionaam") or told.get("name")
    return ScenarioFacts(
        name=name,
        breach=breach,
        breach_name=told.get("naam doorbraaklocatie"),
        return_period=_return_period(told.get("overschrijdingsfrequentie", "")),
        load=load_in(name or ""),
    )
