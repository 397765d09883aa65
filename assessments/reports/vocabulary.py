"""Words for what a schema gives in English only: units, choices and the names of mechanisms."""

from django.utils.translation import gettext, gettext_noop, pgettext

_UNIT_WORDS = (
    gettext_noop("year"),
    gettext_noop("day"),
    gettext_noop("fatalities"),
    gettext_noop("people"),
    gettext_noop("cell"),
    gettext_noop("million euro"),
)
_MECHANISMS = {
    "overtopping": gettext_noop("Height"),
    "macrostability": gettext_noop("Macrostability"),
    "piping": gettext_noop("Piping"),
}
_PROPER_NAMES = {
    name.lower().replace(" ", "_").replace("-", "_"): name
    for name in ("Bishop", "Bligh", "Gumbel", "LIR", "Sellmeijer", "Uplift-Van", "Van Dantzig", "Weibull")
}


def unit_name(unit: str) -> str:
    if unit == "1/year":
        return gettext("per year")
    return "/".join(gettext(word) if word in _UNIT_WORDS else word for word in unit.split("/"))


def choice_name(choice: str) -> str:
    """The catalogue's context "choice" holds the built-in plugins' choices. Any other shows as it is spelt."""
    if choice in _PROPER_NAMES:
        return _PROPER_NAMES[choice]
    return pgettext("choice", choice.replace("_", " ")) if choice else choice


def term(name: str) -> str:
    """A key that users or plugins chose, which is translated only if it names a known mechanism."""
    return gettext(_MECHANISMS[name]) if name in _MECHANISMS else name
