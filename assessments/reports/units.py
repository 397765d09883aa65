"""A unit in the active language. A field with any other word in its unit declares `unit_nl`."""

from django.utils.translation import gettext, gettext_noop

PER_YEAR = "1/year"

_WORDS = (
    gettext_noop("year"),
    gettext_noop("day"),
    gettext_noop("fatalities"),
    gettext_noop("people"),
    gettext_noop("cell"),
    gettext_noop("million euro"),
)


def unit_name(unit: str) -> str:
    """Return a unit such as "m/year" with its common words translated. Symbols stay as they are."""
    if unit == PER_YEAR:
        return gettext("per year")
    return "/".join(map(_word, unit.split("/")))


def _word(word: str) -> str:
    if word in _WORDS:
        return gettext(word)
    return word
