"""What a probability from elsewhere says of the length effect that the assembly will give it."""

from plugins.sdk import Context, Message, text
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, STANDARD

_NO_LENGTH_EFFECT = Message(
    "Without element_length_m, the assembly gives this mechanism no length effect.",
    "Zonder element_length_m geeft de assemblage dit faalmechanisme geen lengte-effect.",
)
_LONG_ELEMENT = text(
    "element_length_m exceeds the usual {usual:g} m for this mechanism, which lessens the length effect.",
    "element_length_m is groter dan de gebruikelijke {usual:g} m voor dit faalmechanisme, wat het lengte-effect "
    "verkleint.",
)


def warn_of_length_effect(mechanism: str | None, element_length_m: float | None, context: Context) -> None:
    """Warn where a cross-section's probability gets a smaller length effect than is usual, or none by default."""
    usual = ELEMENT_LENGTH_M.get(mechanism or "")
    if element_length_m is None and mechanism not in STANDARD:
        context.warn(_NO_LENGTH_EFFECT)
    elif element_length_m and usual and element_length_m > usual:
        context.warn(_LONG_ELEMENT, usual=usual)
