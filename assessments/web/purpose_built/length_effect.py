"""The length effect for the map, which shows too many sections at once to assemble them."""

from dataclasses import dataclass
from typing import Any

from django.contrib.gis.db.models.functions import Length

from plugins.risk.assembly.combination import element_count, with_length_effect
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, mechanism_name

# The outputs with which a result can overrule its plugin's declaration.
OUTPUTS = ("mechanism", "element_length_m", "whole_section")


@dataclass(frozen=True)
class SectionLength:
    """In m. `negligible` is the part that cannot fail, by mechanism."""

    whole: float
    negligible: dict[str, float]


def lengths_of(sections: Any) -> dict[int, SectionLength]:
    """Return the stated length of each of these revisions, or else that of its line, by record id."""
    rows = sections.values_list("record", "data__length_m", Length("geometry"), "data__negligible_length_m")
    lengths = {}
    for record_id, stated, drawn, negligible in rows:
        if whole := stated or (drawn and drawn.m):
            lengths[record_id] = SectionLength(whole, negligible or {})
    return lengths


def of_whole_section(probability: float, plugin: dict[str, Any], said: dict[str, Any], length: SectionLength) -> float:
    """Scale a cross-section's probability to its section. `said` holds the result's own `OUTPUTS`."""
    mechanism = mechanism_name(said.get("mechanism") or plugin["name"])
    element_length = said.get("element_length_m") or plugin["element_length_m"] or ELEMENT_LENGTH_M.get(mechanism)
    if said.get("whole_section") or not element_length:
        return probability
    at_risk = length.whole - length.negligible.get(mechanism, 0.0)
    return with_length_effect(probability, element_count(at_risk, element_length))
