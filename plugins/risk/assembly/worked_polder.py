"""The section probabilities of the worked example in Veiligheidsbenadering regionale keringen (HKV, 9 April 2024)."""

from typing import Any

from plugins.standards.mechanisms import HEIGHT, PIPING, STABILITY

# Section, probability per year, and load group.
_HEIGHT = [
    ("1", "1/298000", "NW storm"),
    ("2", "1/169000", "NW storm"),
    ("5a", "1/45500", "NW storm"),
    ("5b", "1/920", "NW storm"),
    ("4", "1/1950", "boezem"),
    ("6", "1/67000", "lake"),
    ("3", "1/1900", "river"),
    ("7", "1/21500", "SSW storm"),
]
# Section, and probability per year.
_STABILITY = [("1", "1/4500"), ("2", "0"), ("3", "1/295"), ("4", "1/7700"), ("5", "1/15100"), ("6", "0")]
# Section, probability per year, and cross-section.
_PIPING = [
    ("A", "1/10700", "054"),
    ("B", "1/3400", "203"),
    ("B", "1/12800", "205"),
    ("C", "1/1.20E9", "342"),
    ("C", "1/1.04E8", "347"),
]


def _result(mechanism: str, section: str, probability: str, **more: str) -> dict[str, Any]:
    return {"section": section, "mechanism": mechanism, "probability": probability, "whole_section": True, **more}


RESULTS = [
    *(_result(HEIGHT, section, probability, load_group=group) for section, probability, group in _HEIGHT),
    *(_result(STABILITY, section, probability) for section, probability in _STABILITY),
    *(_result(PIPING, section, probability, cross_section=name) for section, probability, name in _PIPING),
]
