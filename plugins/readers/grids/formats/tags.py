"""The national database's metadata, as GeoTIFF tags carry it."""

import math
import re
from datetime import datetime, timedelta
from typing import Any

_UNKNOWN = {"", "-999", "-999.0", "-9999", "-9999.0", "nan", "none", "null"}
_TECHNICAL = re.compile(r"band\d+|area_or_point|tifftag_.*|statistics_.*", re.IGNORECASE)
_MOMENT = re.compile(r"datum|^(start|einde) (berekening|simulatie)", re.IGNORECASE)
_EXCEL_EPOCH = datetime(1899, 12, 30)
# Toetspeil, plus or minus a number of decimation heights: "Katwijk_TP", "Noordwijk_TP+2D".
_LOAD = re.compile(
    r"tp[ _]?\(?(\+|-|plus|min)[ _]?(\d+(?:[.,]\d+)?)? ?d(?:h|ec|ecimering[a-z]*)?(?![a-z]|2d)"
    # In "TP_1D" a file name has lost the sign, so it tells no load.
    r"|(?<![a-z])tp(?![a-z+]|[ _]?\(?(?:[-+][ _]?\d|(?:plus|min)(?![a-z]))|[ _]*\d ?d(?![a-z\d]))"
)
_LOAD_IN_WORDS = {"above_design": r"boven[ _-]?maatgevend", "below_design": r"(onder|beneden)[ _-]?maatgevend"}
_MOST_TAGS = 500
_LONGEST_VALUE = 5_000


def clean(tags: dict[str, str]) -> dict[str, str]:
    """Without unknowns, and with ISO dates in place of Excel's serial numbers."""
    kept = {key.strip()[:200]: value.strip()[:_LONGEST_VALUE] for key, value in list(tags.items())[:_MOST_TAGS]}
    return {
        key: _moment(value) if _MOMENT.search(key) else value
        for key, value in kept.items()
        if value.lower() not in _UNKNOWN and not _TECHNICAL.fullmatch(key)
    }


def _number(written: str) -> float | None:
    try:
        value = float(written.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _moment(written: str) -> str:
    days = _number(written)
    if days is None or not 10_000 < days < 80_000:
        return written
    return (
        (_EXCEL_EPOCH + timedelta(minutes=round(days * 24 * 60))).isoformat(timespec="minutes").removesuffix("T00:00")
    )


def _return_period(written: str) -> float | None:
    """The tag is called a frequency, but usually holds the period."""
    period = re.sub(r"^1\s*[/:]\s*|\s*(jaar|jr)$", "", written)
    value = _number(re.sub(r"\D", "", period) if re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3})+", period) else period)
    if not value or value < 1e-12:
        return None
    return value if value >= 1 else 1 / value


def load_in(name: str) -> str | None:
    written = re.sub("[–−]", "-", name.lower())
    for load, words in _LOAD_IN_WORDS.items():
        if re.search(words, written):
            return load
    # Deltares (2011) writes "toetspeil plus een decimeringshoogte" and "plus tweemaal de decimeringhoogte".
    written = re.sub(r"minus(?![a-z])", "min", written)
    written = re.sub(r"(plus|min) (een|één|twee)(maal de)? (?=decimering)", r"\1 ", written)
    found = _LOAD.search(re.sub(r"toetspeil(?=[ _]?\(?(?:[-+]|(?:plus|min)(?![a-z])))", "tp", written))
    if not found:
        return None
    if found[2] and not _number(found[2]):
        return "design"
    return {None: "design", "+": "above_design", "plus": "above_design"}.get(found[1], "below_design")


def scenario_facts(metadata: dict[str, str]) -> dict[str, Any]:
    """What cleaned tags tell about the scenario; None where they do not."""
    told = {key.lower(): value for key, value in metadata.items()}
    x, y = (_number(told.get(f"{axis}-coordinaten doorbraaklocatie", "")) for axis in "xy")
    name = told.get("scenarionaam") or told.get("name")
    return {
        "name": name,
        "breach": (x, y) if x and y else None,
        "breach_name": told.get("naam doorbraaklocatie"),
        "return_period": _return_period(told.get("overschrijdingsfrequentie", "")),
        "load": load_in(name or ""),
    }
