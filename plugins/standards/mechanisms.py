"""The failure mechanisms of the regional method: their names, their labels and their element lengths."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, Field, StringConstraints

from plugins.sdk import Message, Text, text

# Raise it when the same input gives another answer. The results of the plugins that run this module then turn stale.
# It stands apart from that of `plugins.standards`, since most mechanisms use no IPO class.
__version__ = "1.0.0"

HEIGHT = "overtopping"
STABILITY = "macrostability"
PIPING = "piping"
STANDARD = (HEIGHT, STABILITY, PIPING)

LABELS: dict[str, Text] = {
    HEIGHT: text("Height", "Hoogte"),
    STABILITY: text("Macrostability", "Macrostabiliteit"),
    PIPING: text("Piping"),
}

ELEMENT_LENGTH_M = {STABILITY: 50.0, PIPING: 300.0}
"""The length of levee that fails independently, from Veiligheidsbenadering regionale keringen (2024).

Height has no length effect.
"""

LONGEST_M = 1e6
"""No section or element is longer."""

# In lower case, and without spaces, hyphens and underscores.
_OTHER_NAMES = {
    HEIGHT: ("height", "hoogte", "overflow", "overloop", "overslag", "golfoverslag", "gekb"),
    STABILITY: (
        "stability",
        "stabiliteit",
        "macrostabiliteit",
        "innerslopestability",
        "stabiliteitbinnenwaarts",
        "macrostabiliteitbinnenwaarts",
        "stbi",
    ),
    PIPING: ("stph",),
}
_STANDARD_NAME = {other: name for name, others in _OTHER_NAMES.items() for other in (name, *others)}


def mechanism_name(written: str) -> str:
    """Return the standard name of a mechanism, however it was written. Any other keeps its own, in lower case."""
    lower_case = written.lower()
    compact = re.sub(r"[\s_-]", "", lower_case)
    return _STANDARD_NAME.get(compact, lower_case)


def mechanism_label(name: str) -> Text:
    """Return the English and Dutch label of a standard mechanism. Any other shows as it is spelt."""
    return LABELS.get(name) or text(name)


def mechanism_in_words(name: str) -> str:
    """Return a mechanism as a sentence names it: by its name in English, and by its label in Dutch."""
    if name not in LABELS:
        return name
    return Message.verbatim(name, LABELS[name].nl.lower())


def each_named_once(per_mechanism: Any) -> Any:
    """Refuse a JSON object that holds one mechanism under two of its names, since one value would be lost."""
    if not isinstance(per_mechanism, dict):
        return per_mechanism
    first_spelling: dict[str, object] = {}
    for written in per_mechanism:
        name = mechanism_name(str(written).strip())
        first = first_spelling.setdefault(name, written)
        if first != written:
            raise ValueError(
                Message(
                    "{first} and {second} are the same mechanism; keep one",
                    "{first} en {second} zijn hetzelfde faalmechanisme; houd er één over",
                    first=first,
                    second=written,
                )
            )
    return per_mechanism


Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
"""A name that a user gives, such as that of a section or a load group."""
Mechanism = Annotated[Label, AfterValidator(mechanism_name)]
ElementLength = Annotated[float, Field(ge=1, le=LONGEST_M)]
